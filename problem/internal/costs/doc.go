// Package costs turns the real-valued tables and the expressions of a model into
// constraints with integer costs, of the fastest kinds that fit.
//
// # What an expression becomes
//
// The first row that fits applies.
//
// For each kind of expression:
//
//   - "C if a == b else 0", or the predicate "a != b": a not-equal constraint.
//   - A hard linear comparison of three or more integer variables: a linear constraint.
//   - Up to 2^16 tuples, or 2^20 over one or two variables: a table, if that is filled in a few
//     milliseconds for each constraint that shares it, or if it is a cost without a known bound.
//     Otherwise a linear constraint or a formula.
//   - A wider sum, without "bound" or --infinity: a constraint for each term.
//   - Anything else: a formula, which is evaluated on demand and is slower to search.
//
// The choice counts steps and not time, so a file always gives the same problem. The allowance for
// a table shrinks once a model has filled many.
//
// A formula that is a cost needs a bound: the best value that it can have. That of a compiled
// expression is proved. For any other, give "bound"; without it, an expression too wide for any
// table is taken never to be better than 0. A sample of tuples is checked when the file is read.
// During the search, a tuple that passes the bound or fails to evaluate is forbidden.
package costs
