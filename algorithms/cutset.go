package algorithms

import (
	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/param"
	"github.com/settle-solver/settle/protocol"
)

var (
	cutsetPatience = param.Int("patience", 200, 1, 1e15, "alternations without a gain before it starts afresh; the slides have 1")
	cutsetWalk     = param.Float("walk", 0.02, 0, 1, "the probability of a random value in a sweep")
	cutsetSearch   = param.Choice("search", "on the cutset: each variable takes a cheapest value, or the slides' steepest descent", "sweep", "sls")
	cutsetArcs     = param.Switch("arc-consistency", false, "first remove the values that have no support, as the slides do")

	cutset = Algorithm{
		Name: "cutset", Help: "solve the forest outside a cycle cutset exactly, in turn with local search on the cutset",
		Takes: storedConstraints, Accepts: stored, Params: []param.Param{cutsetPatience, cutsetWalk, cutsetSearch, cutsetArcs, restartsParam},
		Tune: func(s *environment.Survey, params param.Values) error {
			if params.On(cutsetArcs) && s.Problem.Partial {
				return problem.Invalid("arc-consistency=on removes values that a partial assignment may need")
			}
			return nil
		},
		start: startCutset,
	}
)

type alternator struct {
	*walker
	forest   *forest
	reviser  *reviser // nil once the domains are settled
	walk     float64
	patience int64
	// improve takes a step on the cutset, and reports whether there was one to take.
	improve func() bool

	queue   []int32 // the cutset's variables, of which a sweep drops those that have moved
	stalled int64
	lowest  problem.Score // of this try
}

func startCutset(s *setting) search {
	a := &alternator{walker: newWalker(s, environment.Unweighted), walk: s.params.Float(cutsetWalk), patience: s.params.Int(cutsetPatience), stalled: -1}
	member, links := growForest(s.survey.Problem, &s.rand)
	a.forest, a.queue = newForest(a.t, member, links), make([]int32, 0, a.t.Len())
	a.step, a.improve, a.place, a.restarts = a.alternate, a.sweep, a.draw, unlimited(s.params, restartsParam)
	if s.params.Word(cutsetSearch) == "sls" {
		a.improve = a.descend
	}
	if s.params.On(cutsetArcs) {
		a.reviser = newReviser(s.survey)
	}
	return a
}

func (a *alternator) advance(m *meter) {
	if a.reviser != nil {
		if !a.reviser.advance(m) {
			return
		}
		for v, removed := range a.reviser.removed {
			a.t.Bar(int32(v), removed)
		}
		a.reviser = nil
	}
	a.walker.advance(m)
}

// draw returns a random position that is open.
func (a *alternator) draw(v int32) int32 {
	for {
		if j := a.rand.Below(a.t.Size(v)); !a.t.Barred(v, j) {
			return j
		}
	}
}

func (a *alternator) alternate() {
	if a.improve() {
		return
	}
	a.forest.solve(a.t, &a.rand)
	if a.queue = a.queue[:0]; a.stalled < 0 || a.t.Score().Compare(a.lowest) < 0 {
		a.lowest, a.stalled = a.t.Score(), 0
	} else if a.stalled++; a.stalled >= a.patience {
		a.stalled = -1
		a.restart()
		return
	}
	for v, member := range a.forest.member {
		if !member {
			a.queue = append(a.queue, int32(v))
		}
	}
	a.rand.Shuffle(a.queue)
}

// sweep gives variables in no conflict a turn too: their plateau moves free the forest.
func (a *alternator) sweep() bool {
	n := len(a.queue)
	if n == 0 {
		return false
	}
	v := a.queue[n-1]
	if a.queue = a.queue[:n-1]; !a.rand.Chance(a.walk) {
		to, _ := environment.Least(a.t.Row(v), -1, &a.rand)
		a.move(v, to)
	} else if to := a.other(v); !a.t.Barred(v, to) {
		a.move(v, to)
	}
	return true
}

func (a *alternator) descend() bool {
	best := noChoice()
	for _, v := range a.queue {
		if a.t.InConflict(v) {
			a.consider(&best, v)
		}
	}
	if best.delta < 0 {
		a.move(best.v, best.to)
	}
	return best.delta < 0
}

func (a *alternator) findings() *protocol.Findings {
	return &protocol.Findings{HasCutset: true, Cutset: int(a.t.Len()) - len(a.forest.order)}
}
