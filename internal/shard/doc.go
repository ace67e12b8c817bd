// Package shard hosts agents: it wakes them, applies their moves to the
// environment, and trades frames with the shards of their neighbours.
//
// # Fixed shards
//
// A message for each move would cost about a microsecond, and a call costs nanoseconds. So a shard
// hosts some agents and the table of their rows. A move updates local rows at once, wakes the
// agents whose rows changed, and goes once to each other shard that cares, batched in frames.
// Letters ride in the same frames. "--shards each" gives every agent its own PID and mailbox, and
// nothing else changes. "--shards agents" makes a shard of each agent that a pyDCOP or FRODO model
// names, so that "agent_messages" compares with their counts.
//
// The constraint graph is halved again and again across breadth-first walks, by work and not by
// count. Then variables move to where most of their neighbours are. A node is sent only its part:
// its shards' variables, their constraints, and the neighbours in those. Agents of your own may
// read anything, and those that send letters must agree on addresses, so their nodes get the whole
// problem. The client always holds the whole, for the checker.
//
// # Back-off and learning
//
// GENET's proof of convergence assumes that one modulator moves at a time. With delay, both ends of
// a violated cut constraint move together and clash again. The back-off prevents that:
//
//   - An agent whose conflict came from another shard moves with probability one half.
//   - An agent with neighbours on other shards rests after it moves, or means to try again, until
//     they have acknowledged it. That is one round trip on any network, and needs no clock.
//
// An agent that stays and tries again must rest too. Otherwise ERA's agents would draw until they
// drew a random-move, and spend nearly all their time resting in the worst places.
//
//   - "global". When weights rise: when all shards have converged, as in the paper. The default: up
//     to 10,000 variables, on one shard or where over 5% of constraints are cut.
//   - "local". When weights rise: when one shard has converged. The two ends of a cut constraint
//     can learn different weights. The default: otherwise.
//
// Global learning stalls a large run: each of its hundreds of steps waits for the slowest repair on
// any shard. With local learning, what is left is the round trips over the last few cut conflicts,
// so the back-off spends fewer. An agent rests only over a conflict that crosses shards. It moves
// seven times in eight if its neighbour has moved in knowledge of it, and now waits. And a shard
// that has converged once sends after a tenth of its usual slice of work.
//
// # Roaming shards
//
// A random graph has most of its edges cut, wherever its variables go. But its conflicts are few
// and far apart, so two repairs seldom meet. Roaming shards split the conflicts instead.
//
//   - A shard has a replica of all values, a bag of conflicts, and weights of its own. It may move
//     any variable, and never waits to do so.
//   - It keeps no prices, but finds them on demand, from lists that it prefetches. To follow
//     another shard's move then costs one store. Hard clauses and colourings have fast paths; other
//     constraints use a table without rows, which is several times slower.
//   - Moves go to all shards in updates with a Lamport stamp. The newest write wins, so replicas
//     agree once all updates are in.
//   - When all peers have acknowledged an update, its sender looks around those moves again. Of the
//     shards that broke a constraint together, the one that wrote last takes it. An idle shard also
//     rescans its share, at each of the coordinator's polls and when all are idle.
//   - An idle shard steals half of another's bag, with the weights.
//
// A step is the repair of one conflict. GENET and breakout make the best move among its variables.
// If none gains, each tie is broken at random for "k" cycles (2 in breakout), and the conflict
// gains weight only if all stay. Without those sideways moves, as with model=binary or "stable",
// every shard has to learn the same weights for itself, and more shards gain little. So GENET roams
// as "stable-sw" by default. Sending weights with the moves is no cure: it saves two shards a tenth
// of their steps, and makes 8 or 32 several times slower.
//
// Every shard hears every move, which bounds the speed-up; there can be 256 at most. No shard knows
// the score, so the best assignment is only the best that the coordinator happened to gather. That
// is why problems with costs do not roam unless told to.
package shard
