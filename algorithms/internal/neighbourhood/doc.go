// Package neighbourhood proposes moves on a network of invariants. Where variables form a
// permutation, a circuit or a multiset, a move keeps that whole.
//
// # The search of cbls
//
// "cbls" stands for constraint-based local search. It runs a copy on each core of each node. The
// result's "violations" counts broken constraints, but the search sees more: each has a graded
// violation, such as the overload of a resource, or the least of a disjunction's parts.
//
// A presolve comes first:
//
//   - Bounds. Such as: "x + 3 ≤ y". And then: takes values from the domains.
//   - Slacks. Such as: a makespan, which is only pushed up and only wanted low. And then: defines
//     it as the least that will do.
//   - Structures. Such as: a permutation, a circuit, fixed counts of values. And then: starts with
//     it whole, and moves so that it stays so.
//   - Followers. Such as: "load[next[i]] = load[i] + demand[i]". And then: sets them along the
//     route after each move.
//
// A move is a new value, a swap of two variables or of two runs, a rotation or reversal within a
// permutation, or a change of a few links of a circuit. Or it is steered: a broken constraint, or
// the cost, is traced back through the definitions to a variable and a value that would help. Any
// move may grow into an ejection chain, in which each constraint that it has made worse is steered
// in turn. The kinds of move that gain get more of the time.
//
// Moves are taken by Metropolis's rule. As in GENET, a constraint that stays broken gains weight;
// as in Guided Local Search, the gains fade. Until there is a solution the cost is ignored, and a
// search that stalls starts afresh. From then on the cost counts, at a temperature that falls in
// ever longer rounds. Most rounds begin at the best solution of any search. The weights are scaled
// so that about 70% of the time is spent among solutions, and the rest just outside.
//
// Of Guided Local Search's penalties on the features of the cost it has none: the temperature does
// their work.
package neighbourhood
