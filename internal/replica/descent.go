package replica

import (
	"github.com/settle-solver/settle/problem"
)

// Descent returns the repair of the algorithms that learn: the move of a culprit that
// gains most. Where none gains, the culprits have so many cycles in which to break their
// ties at random, and the conflict gains weight only if all stay.
//
// Shards scale only with such sideways moves. Without them it takes weight to cross a
// plateau, and each shard has to learn the same weights for itself.
func Descent(cycles int) func(*Turn) problem.Label {
	const (
		most       = 64 // of the culprits
		mostTosses = 6  // a wide plateau must not keep a conflict from learning
	)
	return func(t *Turn) problem.Label {
		best, gain, ties := Stay, int64(0), int32(0)
		for _, v := range t.Culprits[:min(len(t.Culprits), most)] {
			row, at := t.Row(v), t.Value(v)
			for j, price := range row {
				if g := row[at] - price; g >= gain && int32(j) != at {
					if ties++; g > gain {
						gain, ties = g, 1
					}
					if ties == 1 || t.Rand.Below(ties) == 0 {
						best = problem.Label{Var: v, Value: int32(j)}
					}
				}
			}
		}
		if gain == 0 && t.Rand.Uint64()&(1<<min(cycles*int(ties), mostTosses)-1) == 0 {
			return Stay
		}
		return best
	}
}
