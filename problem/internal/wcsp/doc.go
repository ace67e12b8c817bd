// Package wcsp reads and writes toulbar2's format of weighted constraint problems.
//
// This is toulbar2's format of weighted constraint problems. Variables and values count from 0, in
// results too.
//
//	costs 2 3 2 10
//	3 2
//	1 0 0 2
//	0 4
//	2 1
//	2 0 1 2 2
//	1 0 10
//	2 1 0
//
// The parts, in order:
//
//   - Header: name, variables, largest domain, cost functions, upper bound.
//
//   - Domains: the size of each.
//
//   - A cost function: arity, its variables, default cost, number of tuples.
//
//   - A tuple: its values, then its cost.
//
//   - A single cost at or above the upper bound is hard. A total that reaches it is no solution
//     either: it counts as one violation, and "reasons" says so.
//
//   - A negative arity shares a function's table. A tuple count of -N uses the Nth shared table.
//
//   - "-1 salldiff MEASURE COST", in place of the default cost and the count, is a soft
//     all-different. The measure "var" charges each variable that would have to change; "dec" and
//     "decbi" charge each equal pair.
//
//   - Other global cost functions, and interval variables, are refused by name.
//
// # Writing
//
// "settle convert" writes positions in place of names and values, and whole costs from 0 up. Where
// the problem maximises, or has fractional or negative costs, the header's name says how to get its
// own cost back, as in "meetings;objective=(cost+0)/10".
package wcsp
