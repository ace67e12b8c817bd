// Package resource sees a problem as agents that each want one of some resources: every
// constraint is then about one variable, or about who may hold one value together.
//
// By default each shard's table holds those values, and every move goes to each shard that has a
// rival. With "-p environment=actors", each resource is an actor on one node, which alone knows its
// holders. An agent in conflict asks its resources for their violation values, and tells only two
// of them of a move. Each look is then a round trip.
//
// A resource is a value, such as an assistant. The problem's constraints must each be of one
// variable, or be a hard all-different, all-equal, disjoint or limit on one value. Terms without
// least loads, generalised assignment and colouring are such problems. Of variables that must be
// equal, the first speaks for all.
//
// # Negotiation
//
// Where values have limits, or with environment=actors, the resources are actors that never let
// themselves be overloaded. An agent without a place asks up to 16 for their prices, and bids for
// the cheapest. If that is full, a holder yields and bids in its turn. Each yielding raises the
// price, which turns such chains away from where they have been. A chain ends at a resource with
// room, or after three times "patience" links.
//
// When all chains have ended, a new bout begins; the coordinator does nothing but say so. In 40
// bouts of growth, agents of different sizes change places, which gathers scraps of room. In 120
// bouts of trade, agents that have a place bid for one that they prefer. The two alternate until
// the run ends.
//
// On other problems, and in lock-step, agents that have sought a zero position for "patience"
// iterations tell their neighbours how much their leaving would relieve them. The highest bidder
// yields. It comes back when a position is free, or after a while with twice the patience.
package resource
