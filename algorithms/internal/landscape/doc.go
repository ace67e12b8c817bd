// Package landscape gives Guided Local Search its features and moves on each
// kind of problem: constraints, tours, workforces and networks of processors.
//
// The search descends on h = g + λ Σ p, where g is the true cost and the sum is over the penalties
// of the solution's features. At a local minimum, the features with the highest cost / (1 + p) gain
// a penalty. The result is the best solution by g. Each core runs a search of its own.
//
//   - Tables of one or two variables, such as radio links. Moves: a variable takes its cheapest
//     value. Links tied by an equality are one variable. A feature: a table at one of its costs.
//     Its cost: that cost.
//   - Other constraints, such as generalised assignment and the Royal Road. Moves: a variable takes
//     its cheapest value. A feature: a violated constraint; a table of one or two variables is one
//     at each of its costs. Its cost: what it charges.
//   - Tours. Moves: Lin-Kernighan chains of one or two exchanges, and Or-opt of up to three cities,
//     towards a city's six nearest and two in each quadrant. A feature: an edge. Its cost: its
//     length.
//   - Tours with a direction. Moves: two paths that follow each other change places, towards a
//     city's ten nearest. A feature: an arc. Its cost: its length.
//   - Workforces. Moves: a job is moved, swapped, put in place of another, or dropped. A feature: a
//     job with its engineer, or with nobody. Its cost: what the job adds.
//   - Processors. Moves: two cables trade ends. A feature: a link. Its cost: how far its ends are
//     from all processors.
//
// λ is "alpha" times the mean cost of a feature at the first local minimum, unless "lambda" is
// given in the problem's own units. It is rounded to the problem's smallest unit of cost, and is at
// least that. While a hard constraint is broken, only hard constraints are penalised. A step is a
// look at one variable, city, job or cable, or a round of penalties.
//
// settle adds these to the paper's method:
//
//   - "memory": halves all penalties after so many local minima. On constraints it also gives a few
//     variables random values, at most once in 1,000 minima.
//   - "focus": on soft tables of two variables, takes the best assignment of a long search and
//     searches it again in regions of up to 28 variables, then starts afresh.
//   - "sideways": allows moves that gain nothing, two for each penalty, on constraints.
//   - A price for violations: on other constraints, rises while the search is outside the hard
//     constraints and falls while it is inside, so that it can cross tight capacities.
//
// On constraints, each local minimum scans all violated ones. A problem with hundreds of thousands
// of differently weighted violations gets few penalties a second.
package landscape
