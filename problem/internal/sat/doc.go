// Package sat reads and writes DIMACS CNF and weighted CNF.
//
// # cnf
//
//	p cnf 3 3
//	1 -2 0
//	2 3 0
//	-1 -3 0
//
// A clause ends at its "0", and may span lines. Variables count from 1, and take "true" or "false".
//
// Oddities:
//
//   - A repeated literal, or a clause that always holds: simplified away.
//   - A header without its counts: accepted.
//   - No header: accepted with "--format cnf", or if some clause starts with a negative literal.
//   - SATLIB's closing "%" and "0": accepted.
//   - Lines without a "0", where a clause for each gives the header's count: each line ends its
//     clause, with a warning. SATLIB's "dubois100" is such a file.
//   - Any other count of clauses than the header's: a warning with both counts.
//   - A stray "0" after the declared clauses: ignored, with a warning.
//   - No "0" after the last declared clause: a warning. A file that ends within an earlier clause
//     is refused as truncated.
//
// # wcnf
//
// A clause starts with its weight. The cost is the sum of the weights of the broken soft clauses.
// With a header, a weight at or above the header's last number is hard:
//
//	p wcnf 2 3 10
//	10 1 2 0
//	3 -1 0
//	5 -2 0
//
// The form of 2022 has no header, and marks hard clauses with "h":
//
//	h 1 2 0
//	3 -1 0
//	5 -2 0
//
// A weight may have up to nine decimals, and may be negative: breaking that clause then lowers the
// cost. A soft weight may reach 2^50, and their sum 2^60. Under another extension, a file without a
// header is known by an "h" clause, or by "--format wcnf".
//
// # Answers
//
// --sat prints a formula's result in the SAT competition's lines. The "o" line gives the cost,
// where clauses have weights.
//
//	o 3
//	s SATISFIABLE
//	v 1 -2 0
//
// A weighted formula whose cost is proved the least gives "s OPTIMUM FOUND". A run that ends with a
// hard clause broken gives "s UNKNOWN".
package sat
