// Package eax is a genetic algorithm for undirected tours, with Nagata and Kobayashi's edge
// assembly crossover. Where two tours differ, their edges fall into AB-cycles, which take an
// edge of each in turn. A child is tour A with B's side of some cycles, and with its
// subtours joined again.
//
// "eax" makes its members by "gls"'s descent, with Lin-Kernighan chains of up to five exchanges,
// from tours that often pass over the nearest neighbour. Where two members differ, their edges form
// cycles that take an edge of each in turn. A member takes over the twentieth of those that gain
// the most length for the least loss of the population's variety. If that breaks it into subtours,
// they are joined again.
//
// A population gains most as it converges, and a larger one ends better but later. So the first has
// "size" members and each next one three times as many, up to 300, until one would take over an
// eighth of the time that is left. That one grows to fit all of it, and hurries in the last fifth.
// Give the --timeout that you mean: a run that is interrupted early has only the result of its last
// finished population. Under --max-steps the sizes ignore the clock.
//
// Above "window" cities, 20,000 by default, the workers split the tour. They divide the plane into
// cells of about 7,000 cities. Each breeds a population on its cells in turn, with the rest of the
// tour fixed, and merges the others' tours with its own cell by cell. The next pass divides the
// plane at another angle. Every worker still holds the whole tour, and makes the first descent
// itself. A matrix of distances is never split.
package eax
