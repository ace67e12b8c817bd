// Package invariant prices moves where variables are defined by others. It compiles a
// problem to a network of nodes, each of which is kept up to date as its inputs change. A
// move sets free nodes, the change runs through the network in topological order, and the move
// is then committed or undone.
//
// Each constraint has a graded violation, and a weight as in GENET. Each can also be steered:
// asked for a step that would lessen its violation.
//
// A table lists labels, so it cannot hold a domain of a billion values, nor the effect of a move on
// a sum of sums. For such a rich problem, this package prices a move by making it and taking it
// back. It stands beside "environment" and not in it, as all that is exported there is a promise.
// Workers, stages, checkpoints and the checker are those of any search.
//
// A definition comes after its arguments. The builder allows no other order, so a problem has no
// cycles, and the checker computes defined values in one pass. They need no position in an
// assignment, and so may exceed 32 bits. The FlatZinc reader breaks cycles: it leaves one variable
// free, and keeps its definition as an equation.
//
// The presolve is the search's own. The checker knows nothing of slacks, followers or structures,
// and each of those keeps a term unless it holds by construction. Property tests hold every kind
// against the checker, move by move, and the presolve against exhaustive search.
//
// # Proofs
//
// What is claimed, and when:
//
//   - Optimal: the objective has reached a bound that the domains imply.
//   - Unsatisfiable: the presolve empties a domain, or an all-different has too few values.
//   - Either: the free variables have so few assignments, a few thousand at most, that all were
//     checked. Those that MiniZinc introduces count too.
//
// Neither is claimed if a defined variable's bounds reach 2^48, as the model may have solutions
// beyond.
package invariant
