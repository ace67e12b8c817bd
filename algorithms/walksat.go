package algorithms

import (
	"math"

	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/internal/replica"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/param"
	"github.com/settle-solver/settle/protocol"
)

var (
	walkNoise = param.Float("noise", 0, 0, 1, "the probability of a random move; 1 is the pure random walk").OrAuto()

	walksat = Algorithm{
		Name: "walksat", Help: "repair a random violated constraint, greedily or at random",
		Takes: anyConstraints, Accepts: constraints, Params: []param.Param{walkNoise},
		Tune: func(s *environment.Survey, params param.Values) error {
			if clauses(s) && !s.Soft {
				params.ChooseNumber(walkNoise, 0.55*math.Pow(0.65, float64(max(0, min(s.Arity, 7)-3))))
			}
			params.ChooseNumber(walkNoise, 0.05)
			return nil
		},
		start: startWalksat, roam: roamWalksat,
	}
)

// Both forms take a move that breaks nothing whenever there is one, except in the
// pure random walk.
func startWalksat(s *setting) search {
	noise := s.params.Float(walkNoise)
	if f := newFlipper(s); f != nil {
		f.choose = func(scope []int32) int32 {
			best := noChoice()
			for _, v := range scope {
				best.offer(v, 0, int64(f.cnf.Breaks(v)), &f.rand)
			}
			if (best.delta > 0 || noise == 1) && f.rand.Chance(noise) {
				return scope[f.rand.Below(int32(len(scope)))]
			}
			return best.v
		}
		return f
	}
	w := newWalker(s, environment.Unweighted)
	w.step = func() {
		culprits := w.violated()
		if len(culprits) == 0 { // the constraint has no variables
			culprits = w.t.Conflicts()
		}
		l := walkMove(w.t, culprits, noise, &w.rand)
		w.move(l.Var, l.Value)
	}
	return w
}

func walkMove(t prices, culprits []int32, noise float64, r *protocol.Rand) problem.Label {
	best := noChoice()
	for _, v := range culprits[:min(len(culprits), horizon)] {
		if at := t.Value(v); t.Size(v) == 2 {
			best.offer(v, 1-at, t.Price(v, 1-at), r)
		} else if to, price := environment.Least(t.Row(v), at, r); to >= 0 {
			best.offer(v, to, price, r)
		}
	}
	if best.v < 0 || (best.delta > 0 || noise == 1) && r.Chance(noise) {
		best.v = culprits[r.Below(int32(len(culprits)))]
		best.to = other(t, best.v, r)
	}
	return best.label()
}

func roamWalksat(_ *environment.Survey, params param.Values) (replica.Rule, error) {
	noise := params.Float(walkNoise)
	return replica.Rule{Repair: func(t *replica.Turn) problem.Label { return walkMove(t.Replica, t.Culprits, noise, &t.Rand) }}, nil
}
