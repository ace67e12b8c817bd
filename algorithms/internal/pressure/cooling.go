package pressure

import (
	"math"
	"slices"

	"github.com/settle-solver/settle/protocol"
)

const (
	levels = 200 // of a round
	// A search has no clock, so each round gets half as much work again as the last.
	firstRound, growth, longestRound = 2e6, 1.5, 1e11
	// A round runs from this share of a large step in cost to that share of the smallest.
	hottest, coldest = 0.3, 0.1
	// resumes is the share of rounds that go on from the best solution, and begin less hot.
	resumes = 0.75
)

// A Cooling is a series of rounds, in each of which the temperature falls over the range of
// the steps in cost that moves have offered.
type Cooling struct {
	// Coldness is 1 over the temperature. It is 0 until the first round.
	Coldness float64
	// Resumes says that the round is to begin at the best solution.
	Resumes bool

	rand    *protocol.Rand
	steps   []float64 // a sample
	seen    int
	largest float64

	length       float64 // of the next round, in work
	due          int64   // work, to the next level
	factor, last float64
	tried, taken int // moves uphill at this level
}

// NewCooling returns one that looks at some moves before its first round.
func NewCooling(r *protocol.Rand) Cooling {
	return Cooling{rand: r, length: firstRound, due: firstRound / 20}
}

// Note is told by how much a move would change the cost, and whether it was taken.
func (c *Cooling) Note(change float64, taken bool) {
	const sample = 512
	if change <= 0 {
		return
	}
	if c.tried++; taken {
		c.taken++
	}
	if c.seen++; len(c.steps) < sample {
		c.steps = append(c.steps, change)
	} else if c.seen%16 == 0 {
		c.steps[c.rand.Below(sample)] = change
	}
}

// Cool counts some work, and reports whether a new round has begun. It hurries through the
// temperatures at which very many moves uphill are taken, or none.
func (c *Cooling) Cool(work int64) (anew bool) {
	if c.due -= work; c.due > 0 {
		return false
	}
	switch anew = c.Coldness == 0 || c.Coldness > c.last; {
	case anew:
		c.begin()
	case 4*c.taken > c.tried || c.taken == 0:
		c.Coldness *= math.Pow(c.factor, 4)
	default:
		c.Coldness *= c.factor
	}
	c.due, c.tried, c.taken = int64(c.length/levels), 0, 0
	return anew
}

func (c *Cooling) begin() {
	steps := slices.Sorted(slices.Values(c.steps))
	if len(steps) == 0 {
		steps = []float64{1}
	}
	hot, cold := hottest*steps[len(steps)*3/4], coldest*steps[0]
	if c.Resumes = c.rand.Chance(resumes) && c.Coldness > 0; c.Resumes {
		hot *= math.Pow(cold/hot, 0.7*c.rand.Float())
	}
	c.Coldness, c.last, c.factor = 1/hot, 1/cold, math.Pow(hot/cold, 1.0/levels)
	c.largest, c.length = steps[len(steps)-1], min(c.length*growth, longestRound)
}
