// Package pressure says how hard a search of a network is pressed: toward solutions by the
// weights of its terms, and toward a low cost by its temperature.
package pressure

import (
	"math"
	"slices"

	"github.com/settle-solver/settle/internal/invariant"
	"github.com/settle-solver/settle/protocol"
)

const (
	// firstScale makes a typical violation this many times as dear as the noise.
	firstScale = 6
	// A term that is broken gains about so many times its base weight in each round: slowly
	// while a first solution is sought, and faster when the search has to find its way back.
	seekingGain, returningGain = 0.05, 0.3
	// memory is the number of rounds in which a gain fades to a third.
	memory = 4000
	// stubborn is the number of rounds after which a broken term's weight grows exponentially.
	stubborn = 200
	// feasible is the share of rounds in which the search should pass a solution.
	feasible = 0.7
)

// Weights raises and lowers those of a network's terms. As in GENET a term that stays broken
// gains weight, and as in Guided Local Search the gains fade.
type Weights struct {
	// Scale multiplies them all. Once the cost counts, it keeps the search near solutions.
	Scale   float64
	ceiling float64 // of that, above which the cost would mean nothing

	gain   float64
	raised []*invariant.Term
	wait   int // steps, to the end of the round
	rounds int
	// passed says that the search has been at a solution in this round, and streak for how
	// many rounds the answer has been the same.
	passed, passedBefore bool
	streak               float64
}

// NewWeights returns those of a search that has yet to find a solution.
func NewWeights() Weights { return Weights{Scale: firstScale, gain: seekingGain} }

// Learn is called after each step, and reports whether it has raised weights.
func (w *Weights) Learn(broken []*invariant.Term) bool {
	const round, heaviest = 50, 1e9
	w.passed = w.passed || len(broken) == 0
	if w.wait--; w.wait > 0 {
		return false
	}
	for _, t := range broken {
		if t.Weight == t.Base {
			w.raised = append(w.raised, t)
		}
		if t.Age = min(t.Age+1, stubborn); t.Age == stubborn {
			t.Weight = min(t.Weight*1.01, heaviest)
		}
		t.Weight += w.gain * t.Base
	}
	if w.rounds++; w.rounds%(memory/10) == 0 {
		w.fade(0.9)
	}
	if w.ceiling > 0 {
		w.rescale()
	}
	w.wait, w.passed = round+2*len(broken), false
	return len(broken) > 0
}

func (w *Weights) fade(to float64) {
	w.raised = slices.DeleteFunc(w.raised, func(t *invariant.Term) bool {
		if t.Weight = t.Base + to*(t.Weight-t.Base); t.Weight < 1.01*t.Base {
			t.Weight = t.Base
		}
		return t.Weight == t.Base
	})
}

// rescale takes larger steps the longer it has gone one way.
func (w *Weights) rescale() {
	const floor = 0.02
	if w.streak++; w.passed != w.passedBefore {
		w.streak, w.passedBefore = 0, w.passed
	}
	if pace := 0.002 * (1 + min(w.streak/20, 30)); w.passed {
		w.Scale = max(floor, w.Scale*(1-pace*(1-feasible)))
	} else {
		w.Scale = min(w.ceiling, w.Scale*(1+pace*feasible))
	}
}

// Follow keeps the price of a violation the same in units of the cost, when the temperature has changed.
func (w *Weights) Follow(c *Cooling, before float64) {
	if w.ceiling = 10 + 10*c.Coldness*c.largest; before > 0 {
		w.Scale = max(min(w.Scale, 1), w.Scale*c.Coldness/before)
	}
}

// Vary draws another rate of learning, as none suits all problems. A search that has no
// solution also forgets what it has learnt.
func (w *Weights) Vary(solved bool, r *protocol.Rand) {
	if w.gain = returningGain * math.Pow(10, 1.5*r.Float()-0.75); !solved {
		w.gain = seekingGain * math.Pow(10, 1.5*r.Float()-0.5)
		w.fade(0)
	}
}
