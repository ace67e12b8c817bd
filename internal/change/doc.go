// Package change is a problem that changes: what a change says, the [Model] that it is
// applied to, and the costs that keep a search close to an earlier assignment.
//
// A session of the engine keeps one site for all revisions of a problem.
//
// Variables keep their numbers. A new one comes last and a removed one stays, without a value. A
// change of domain only bars positions: the table adds a high price to them, and no constraint
// changes. For other searches, and for a diagnosis, the bars become constraints.
//
// Shards outlast the run. Those of a live job pause where others would end, and report moves in
// place of values. internal/ledger passes just the constraints that these touch to the checker.
// Weights travel to a new epoch under a digest of their constraint's scope, which no placement or
// other change alters.
//
// The page looks through a lens. internal/watch carries it in the run's context, so that the
// library's options need not. A simulator waits at the lens's gate after each step.
//
// # How a change is repaired
//
// The first solve is an ordinary one. Its agents then move to fixed shards with their values and
// weights, and stay up: in the process, on nodes or in the simulator. Roaming shards keep no weight
// in common, so only their values move.
//
//  1. The engine seeks the shortest chain of moves for each new conflict, depth
//     first, for about 50 ms. A local search that misses a short repair wanders off, and moves far
//     more. --unaided leaves this out.
//  2. The agents concerned get an order with their bars and their value. They repair
//     what is left, and report their moves. If they stall, longer chains are sought for about 0.5
//     s, and they go on.
//  3. The checker judges anew each constraint whose variables have moved, and no
//     other.
//  4. The engine takes back the moves that were not needed. The shards pause until
//     the next change.
//
// What a change takes time in proportion to:
//
//   - "fix", "forbid", "release", and their "undo": what moves.
//   - remove.values: the variables.
//   - Any other change: the problem. It is a new epoch, in which the agents keep their values and
//     weights.
//   - An impossible change: the problem, to explain it.
//   - An input with rules of its own: the problem, as those rules check each revision whole.
//
// Agents stay up for GENET, ERA, DSA, MGM, DBA and others that read only their table. "auto" has
// GENET repair a problem without costs, and searches itself if that stalls for a second. In all
// other cases the algorithm searches anew from the last values: those over whole assignments, those
// with messages of their own, and any for a partial assignment, a graph without --colors, or with
// --keep. A change that the algorithm cannot take is refused. If a node is lost, the agents go on
// from their values, with the weights of the last change of shape.
//
// # Limits
//
// A graph without --colors may use up to 16 more than its greedy colouring, but opens a new one
// only to save a change. A bound on the total cost is checked, not sought: a result that is past it
// is only started from, with a warning. --keep goes with neither checkpoints nor --detach.
//
// Terms, radio links, assignments, a model with a bound on its total, and a graph without --colors
// are checked by rules of their own. Their own constraints cannot be removed, and a bound is on the
// input's own costs. Such a graph opens a new colour, up to 16 of them, only where no chain of
// moves is found without one. If an added constraint puts a term beyond "assign", least loads are
// checked but not sought.
package change
