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
package clusters
