// Package flatzinc reads FlatZinc, the language that MiniZinc compiles models to, and
// writes solutions as MiniZinc expects them.
//
// "settle solve model.fzn" gives settle's own result, and "settle minizinc run model.fzn" has
// MiniZinc's flags and output. Both read all of FlatZinc's constraints over integers and truth
// values, also with "_reif" or "_imp", and those of settle's library. Set variables and other
// solvers' constraints are refused by name. Compile with "--solver settle" in any case: a circuit
// that another library has decomposed is searched far worse.
//
// FlatZinc states relations, so the reader decides which variables are computed. Each gets the
// first of these that it has:
//
//  1. The constraint that "defines_var" names it in.
//  2. A function whose result it is. That includes a table's column that follows from the others,
//     and the two clauses by which MiniZinc makes a partial function total.
//  3. An equation in which it has a coefficient of 1, and is the objective or has the widest range.
//
// Where definitions form a cycle, one variable is left to the search: by preference one of a
// permutation, or else one of the model's own.
//
// A variable that settle has to choose can have 2^31 values, and one that it computes can reach
// 2^48. One that has more, even within the bounds that the linear constraints imply, gets those
// nearest to 0. A warning then says so, and nothing is claimed to be proved.
package flatzinc
