package stats

import (
	"cmp"
	"math"
	"slices"
)

// A Comparison is Wilcoxon's signed-rank test of paired values. On values of 0 and 1 it is
// McNemar's exact test.
type Comparison struct {
	Higher, Lower int // pairs; the others are ties, which the test leaves out
	// Effect is the matched-pairs rank-biserial correlation, from -1 (all lower) to 1.
	Effect float64
	P      float64 // two-sided
}

// mostExact is the number of pairs up to which the ranks' own distribution is used, and
// not the normal one.
const mostExact = 200

// SignedRank tests whether some differences centre on 0.
func SignedRank(differences []float64) Comparison {
	d := slices.DeleteFunc(slices.Clone(differences), func(v float64) bool { return v == 0 })
	slices.SortFunc(d, func(a, b float64) int { return cmp.Compare(math.Abs(a), math.Abs(b)) })
	c, ranks, positive := Comparison{P: 1}, make([]int, len(d)), 0 // ranks are doubled, so that shared ones are whole
	for from, to := 0, 0; from < len(d); from = to {
		for to < len(d) && math.Abs(d[to]) == math.Abs(d[from]) {
			to++
		}
		for i := from; i < to; i++ {
			if ranks[i] = from + 1 + to; d[i] > 0 {
				c.Higher, positive = c.Higher+1, positive+ranks[i]
			}
		}
	}
	if total := len(d) * (len(d) + 1); total > 0 {
		c.Lower, c.Effect = len(d)-c.Higher, float64(2*positive-total)/float64(total)
		c.P = min(1, 2*tail(ranks, min(positive, total-positive)))
	}
	return c
}

// tail returns the chance that a random subset of the ranks sums to at most sum.
func tail(ranks []int, sum int) (chance float64) {
	if len(ranks) > mostExact {
		mean, variance := 0.0, 0.0
		for _, r := range ranks {
			mean, variance = mean+float64(r)/2, variance+float64(r)*float64(r)/4
		}
		return math.Erfc((mean-float64(sum))/math.Sqrt(2*variance)) / 2
	}
	chances := make([]float64, sum+1)
	chances[0] = 1
	for _, r := range ranks {
		for s := sum; s >= 0; s-- {
			if chances[s] /= 2; s >= r {
				chances[s] += chances[s-r] / 2
			}
		}
	}
	for _, c := range chances {
		chance += c
	}
	return chance
}

// Holm adjusts the p-values of tests that are read together.
func Holm(p []float64) []float64 {
	order, adjusted, floor := make([]int, len(p)), make([]float64, len(p)), 0.0
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Compare(p[i], p[j]) })
	for rank, i := range order {
		floor = max(floor, min(1, p[i]*float64(len(p)-rank)))
		adjusted[i] = floor
	}
	return adjusted
}
