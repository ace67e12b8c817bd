// Package genetic is one population of the Guided Genetic Algorithm, of Lau and
// Tsang, and the store of the penalties that populations share.
//
// A gene is a variable, and the features are those of "gls". A chromosome's fitness is h, with
// violations before cost. Its template gives each gene the sum of the penalties of the features
// that the gene is part of. A step breeds one chromosome, and --max-steps is a total for all
// populations.
//
// The operators:
//
//   - Selection: roulette, by how much fitter a chromosome is than the least fit.
//   - Crossover: each gene comes from a parent in inverse proportion to its weight in the template,
//     and evenly where both weights are 0. A network is then repaired to fit its ports.
//   - Mutation: a gene is drawn in proportion to its weight, takes its best value, and loses 1 of
//     its weight. Without weights the draw is even.
//   - Replacement: parents and offspring are ranked together. The fittest that differ survive.
//   - Penalty: after "stale" cycles without a fitter chromosome, the fittest is penalised as in
//     "gls".
//
// penalties=off leaves out the last operator, which gives a plain genetic algorithm whose mutation
// is still greedy. populations=1 is the paper's algorithm, apart from "memory" and the price for
// violations.
//
// Each population is an actor, by default one for each thread of all nodes. The first also keeps
// the penalties. A stale population sends it the features to penalise, and goes on breeding until
// the answer brings its copy up to date. Every "exchange" cycles, a population trades its fittest
// chromosome with a random other. None waits for another. After a recovery they start from the best
// assignment so far, without penalties.
package genetic
