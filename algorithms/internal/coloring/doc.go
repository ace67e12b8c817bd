// Package coloring is the hybrid evolutionary algorithm for graph colouring: Galinier and
// Hao's partition crossover over a tabu search, in Moalic and Gondran's population of two.
//
// "hea" is a population of two. A child takes its parents' largest colour classes in turn, and a
// tabu search of "length" steps improves it. Both children replace their parents. The best child of
// every 30 comes back 30 children later, as the two would else soon be alike. When they are alike
// all the same, or have long ceased to gain, it starts afresh with searches a tenth longer.
//
// Until then, two islands breed one child each, which halves the time of a generation. Further
// pairs make further attempts. On a graph in which under a quarter of all pairs are edges, each
// attempt begins with one search that is 64 times as long.
//
// The tabu search does not scan the moves. It lists those that add at most one conflict as they
// arise. A forbidden move stays so even if it would be the best yet.
package coloring
