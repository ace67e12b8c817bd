package algorithms

import (
	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/internal/replica"
	"github.com/settle-solver/settle/problem/param"
)

var breakout = Algorithm{
	Name: "breakout", Help: "steepest descent, in which the constraints violated at a local minimum gain weight",
	Takes: storedConstraints, Accepts: stored, start: startBreakout, roam: roamBreakout,
}

func startBreakout(s *setting) search {
	w := newWalker(s, environment.PerConstraint)
	w.step = func() {
		if best := w.steepest(); best.delta < 0 {
			w.move(best.v, best.to)
			return
		}
		hard, soft := w.t.Violated()
		for _, terms := range [2][]int32{hard, soft} {
			for _, id := range terms {
				w.t.Learn(id)
			}
		}
		w.m.Learnings++
	}
	return w
}

func roamBreakout(*environment.Survey, param.Values) (replica.Rule, error) {
	return replica.Rule{Weights: environment.PerConstraint, Repair: replica.Descent(2)}, nil
}
