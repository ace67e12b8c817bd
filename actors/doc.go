// Package actors hosts a run: shards of agents, their placement, the
// coordinator, and two places for workers to live, Proto.Actor and the
// simulator.
//
// # Convergence
//
// Shards report unasked when they fall idle, with their counts of records sent and received. Each
// pair of shards weights its records by its own random odd number, so the totals agree only if
// those of every pair do, but for a chance of about 2⁻⁶⁴. When all shards are idle and the totals
// agree, nothing is in flight.
//
// That one wave is enough to start a global update, which saves a round trip each time. To end a
// run at a local minimum, a second wave must find every shard unchanged. A run counts as solved
// only when the checker has scored the gathered values.
//
// Above 32 shards, one coordinator would be the bottleneck. Reports and values then go up a tree of
// 16 branches a level, in which the first shard of a branch speaks for it. A run with --max-steps
// has no tree, as each shard borrows its own steps.
//
// # Search state is soft
//
// The coordinator gathers values from time to time. Any such set is an assignment, so the best one
// is always at hand, and it is all that a checkpoint holds.
//
// When a node goes or comes, a new epoch begins: workers are placed again, and go on from the last
// gathered values with fresh weights. Packets carry job, epoch and sequence number, and those of
// older epochs are dropped. A lost packet is sent again and starts no epoch: at 1% loss a run would
// otherwise restart every hundred packets. The same protocol.Link does that between real nodes and
// in the simulator.
//
// Every queue has a bound. Four frames at most are in flight from one fixed shard to another, and
// it stalls when 8,192 records wait behind them. A roaming shard stalls 16 updates ahead of its
// slowest peer. Between nodes, 32 packets at most are in flight, a lost one is sent again after 0.5
// s, and a run fails if 1 GiB queues up for one node.
//
// # The time limit of a simulation
//
// --timeout bounds the virtual clock, and also the simulator's own effort. That effort is counted,
// at 12 ns a check, 1.2 µs an event, and 0.6 µs a letter with 4 µs more between shards, so a run
// that is cut short still replays. A thousand busy machines therefore use up a limit long before
// their clock reaches it; "simulated_seconds" tells how far it got.
//
// If the real clock reaches the limit first, and at least a second, the run ends there with a
// warning, and does not replay. Give a generous --timeout with --max-steps where that must not
// happen.
package actors
