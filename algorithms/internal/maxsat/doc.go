// Package maxsat is a local search for hard and soft clauses, in which the two kinds gain
// weight by rules of their own, as in Chu, Cai and Luo's NuWLS. Other constraints of few
// variables become clauses.
//
// "weighting" starts by decimation: it satisfies clauses that have one literal left, hard before
// soft, and else sets a random variable. It then flips variables that gain weight, and at a local
// minimum satisfies a violated clause.
//
//   - Hard. Its weight rises: when it is violated at a local minimum. And falls: while the cost is
//     no better than the best so far.
//   - Soft. Its weight rises: when it is violated there and no hard one is, unless it has one
//     literal. And falls: back towards its cost, with time.
//
// The steps are shares of the weights, so the scale of the costs does not matter. They go from
// large to small in ever longer periods. NuWLS, from which the two kinds of weight come, has fixed
// steps.
//
// Any other constraint becomes a clause against each tuple that it charges for, while all tuples
// together have at most 2 million values. That suits few values and sparse tables; "gls" is better
// on dense ones.
package maxsat
