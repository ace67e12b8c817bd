package algorithms

import (
	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/param"
	"github.com/settle-solver/settle/protocol"
)

var (
	cutsetPatience = param.Int("patience", 200, 1, 1e15, "alternations without a gain before it starts afresh")
	cutsetWalk     = param.Float("walk", 0.02, 0, 1, "the probability of a random value in the cutset")

	cutset = Algorithm{
		Name: "cutset", Help: "solve the forest outside a cycle cutset exactly, in turn with local search on the cutset",
		Takes: storedConstraints, Accepts: stored, Params: []param.Param{cutsetPatience, cutsetWalk, restartsParam},
		start: startCutset,
	}
)

type alternator struct {
	*walker
	forest   *forest
	walk     float64
	patience int64

	queue   []int32 // the cutset's variables that have yet to move before the forest
	stalled int64
	lowest  problem.Score // of this try
}

func startCutset(s *setting) search {
	a := &alternator{walker: newWalker(s, environment.Unweighted), walk: s.params.Float(cutsetWalk), patience: s.params.Int(cutsetPatience), stalled: -1}
	member, links := growForest(s.survey.Problem, &s.rand)
	a.forest, a.queue = newForest(a.t, member, links), make([]int32, 0, a.t.Len())
	a.step, a.restarts = a.alternate, unlimited(s.params, restartsParam)
	return a
}

func (a *alternator) alternate() {
	if n := len(a.queue); n > 0 {
		v := a.queue[n-1]
		if a.queue = a.queue[:n-1]; a.rand.Chance(a.walk) {
			a.move(v, a.other(v))
		} else {
			to, _ := environment.Least(a.t.Row(v), -1, &a.rand)
			a.move(v, to)
		}
		return
	}
	a.forest.solve(a.t, &a.rand)
	if a.stalled < 0 || a.t.Score().Compare(a.lowest) < 0 {
		a.lowest, a.stalled = a.t.Score(), 0
	} else if a.stalled++; a.stalled >= a.patience {
		a.stalled = -1
		a.restart()
		return
	}
	// Variables in no conflict take a turn too: their plateau moves free the forest.
	for v, member := range a.forest.member {
		if !member {
			a.queue = append(a.queue, int32(v))
		}
	}
	a.rand.Shuffle(a.queue)
}

func (a *alternator) findings() *protocol.Findings {
	return &protocol.Findings{HasCutset: true, Cutset: int(a.t.Len()) - len(a.forest.order)}
}
