// Package store keeps detached jobs in one JetStream stream. A job has a [Record], which is
// replaced by compare and swap, and blobs, which never change. All are sealed with the
// cluster's key.
//
// It uses the stream as the key-value and object stores do, but reads by direct gets alone.
// Their watchers and readers are consumers, which need a leader; any replica answers a direct
// get, also in the seconds that an election takes.
//
// The store has format 1. A node refuses a folder of a newer format, of another cluster name or
// secret, or that another node is using, and leaves it as it is.
//
// The folder holds:
//
//   - store.json: the format, the node's name in JetStream, and a fingerprint of the cluster.
//   - "shared/" or "alone/": jetStream's files, with the stream "settle-CLUSTER".
//
// The subjects begin with "settle.CLUSTER.store.":
//
//   - ID.record: JSON: the job's state, its lease, and the names of its blobs.
//   - ID.blob.NAME.N: a chunk of its input or options (CBOR), or of its best result document,
//     compressed with DEFLATE.
//
// Each message is the format's byte, a nonce, and the sealed content.
package store
