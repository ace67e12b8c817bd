// Package clusters spreads runs over processes and machines.
//
// A node ([Serve]) embeds a NATS server, finds its peers by gossip, and forms
// routes to them. A [Client] keeps a connection to every node, and is the site on
// which a coordinator deploys its workers. [Launch] makes a private cluster of
// child processes.
//
// A client and a node share a session, which ends at the first silence or lost
// message; the node then drops the session's work, and the client tells its
// coordinators to deploy again.
//
// Detached jobs are kept in JetStream. The node that holds the lease on one runs
// its engine, which is a client like any other.
//
// # Detached jobs
//
// The engine of a detached job runs on a node, and is a client of the cluster like any other.
// "clusters" cannot import it, so internal/task is the contract between them; a study's trials use
// the same. Moves stay on core NATS.
//
// The input is stored as its files. An encoded problem lacks what words and checks a result in the
// input's terms. So internal/bundle records what the reader opens, and the node's reader sees that
// and nothing else.
//
// The record is the lease. Each write names the revision that it replaces, and JetStream refuses it
// if another has come between. Once a node has claimed a job, no earlier engine can change its
// record, or so its result, whatever the clocks say. Time decides only when to claim: when the
// record has not changed for 2 s and no node's heartbeat names the job. Rendezvous hashing orders
// the nodes, so that they seldom race.
//
// Reads need no leader. JetStream's key-value and object stores watch and read through consumers,
// which wait out an election of 4 to 9 s. clusters/internal/store uses a stream as they do, but
// reads by direct gets, which any replica answers. So an heir searches while its claim is still
// under way, and stores nothing until that has succeeded.
//
// # Faults of detached jobs
//
// A job's engine does what the client of an ordinary run does. It runs on one node, which holds a
// lease on the job. It stores each gain, at most once a second, and so the last second's may be
// lost with it.
//
// What follows each fault:
//
//   - A node with only workers is lost: a new epoch, as in any run.
//   - The engine's node is killed or cut off: after 2 s of silence, another takes the lease and
//     goes on from the stored best. Weights, tabu lists and populations are built anew.
//   - That node comes back: its engine finds that another has the job, and stops. It has changed
//     nothing meanwhile.
//   - The engine's node gets SIGTERM: it stores its best, and hands the job on.
//   - The node that led the store is lost: the others elect a leader, which takes 4 to 9 s. Search,
//     "status" and "attach" go on; writes wait.
//   - Two of three nodes are down: nothing can be stored. Engines stop after 20 s, and start again
//     when a second node is back.
//   - All nodes restart: jobs go on from their stored best.
//   - Ten engines in a row are lost within 5 s of their start: the job fails, since it may be the
//     cause. It keeps its best result.
//
// # Replicas
//
// Up to three of the nodes with a "store" keep a replica, and each write is on the disks of a
// majority before it counts. A replica that has been behind for a minute moves to a node with a
// "store" and no replica, if there is one. That, like making the store, needs most of the nodes
// that have ever had a "store" to be up. So in a large cluster give three or five nodes one; the
// others work without.
//
// Detached jobs, by the number of nodes with a store:
//
//   - One, without "peers": outlive its restart. When another node with a store joins, it starts
//     anew and shares them. Until then, nodes without one stay "cut-off" from it.
//   - One, with "peers": are refused: JetStream has no group of one.
//   - Two: need both.
//   - Three or more: outlive any one, and then another once its replica has moved.
//
// To replace a machine, give the new one the old one's folder from "cluster init", and its address.
// An empty "store/" is filled from the others.
//
// # Sharing a node
//
// Jobs take turns at a node's threads, and get equal time whatever their numbers of workers. One
// that mostly waits for messages goes first when it has work, and workers read their messages while
// they wait. Carrying messages is not shared out: they pass through NATS in their order.
//
// A job that exceeds a limit by itself is refused, with the limit's name. One that only exceeds it
// together with other jobs waits for them. Nodes of "--nodes N" have no limits.
//
// Labels count even where an algorithm keeps no table of them, so 100,000 queens need a higher
// limits.labels. A job's memory is estimated beforehand, to about a factor of two. If the node's
// live heap passes limits.memory all the same, its newest job fails with that reason, and has 15 s
// to go before the next is ended. A process lets its heap grow by 96 MB or 15% between collections,
// whichever is more, unless GOGC is set. For a hard bound, add "MemoryMax=" to the systemd unit;
// the default limit follows it.
package clusters
