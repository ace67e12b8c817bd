package algorithms

import (
	"errors"

	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/internal/replica"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/param"
	"github.com/settle-solver/settle/protocol"
)

var (
	conflictsWalk  = param.Float("walk", 0.02, 0, 1, "the probability of a random value")
	conflictsSteps = param.Int("restart-after", 0, 1, 1e15, "steps between restarts; auto never restarts").OrAuto()
	conflictsInit  = param.Choice("init", "the first assignment; auto is greedy, but random on roaming shards", param.Auto, "greedy", "random")

	minConflicts = Algorithm{
		Name: "min-conflicts", Help: "give a variable in conflict its least conflicting value",
		Takes: anyConstraints, Accepts: constraints, Params: []param.Param{conflictsWalk, conflictsSteps, conflictsInit, restartsParam},
		Tune: func(_ *environment.Survey, params param.Values) error {
			params.Choose(conflictsInit, "greedy")
			return nil
		},
		start: startMinConflicts, roam: roamMinConflicts,
	}
)

type repairer struct {
	*walker
	walk         float64
	period, left int64
	unused       []int32 // positions that no variable took, where rows are on demand
}

func startMinConflicts(s *setting) search {
	r := &repairer{walker: newWalker(s, environment.Unweighted), walk: s.params.Float(conflictsWalk), period: unlimited(s.params, conflictsSteps)}
	r.step, r.left, r.restarts = r.repair, r.period, unlimited(s.params, restartsParam)
	switch {
	case s.params.Word(conflictsInit) == "random":
	case r.t.OnDemand():
		r.place = r.sample
	default:
		r.place = r.least
	}
	return r
}

func (r *repairer) repair() {
	if r.left--; r.left < 0 {
		r.left = r.period
		r.restart()
		return
	}
	v := r.pick(r.t.Conflicts())
	r.move(v, leastConflicting(r.t, v, r.walk, &r.rand))
}

func leastConflicting(t prices, v int32, walk float64, r *protocol.Rand) int32 {
	if r.Chance(walk) {
		return other(t, v, r)
	}
	to, _ := environment.Least(t.Row(v), -1, r)
	return to
}

func roamMinConflicts(_ *environment.Survey, params param.Values) (replica.Rule, error) {
	if params.Word(conflictsSteps) != param.Auto {
		return replica.Rule{}, errors.New("restart-after would have all shards start afresh together")
	}
	if params.Choose(conflictsInit, "random"); params.Word(conflictsInit) == "greedy" {
		return replica.Rule{}, errors.New("init=greedy gives the variables their values one after another")
	}
	walk := params.Float(conflictsWalk)
	return replica.Rule{Repair: func(t *replica.Turn) problem.Label {
		v := t.Pick()
		return problem.Label{Var: v, Value: leastConflicting(t.Replica, v, walk, &t.Rand)}
	}}, nil
}

func (r *repairer) least(v int32) int32 {
	to, _ := environment.Least(r.t.Row(v), -1, &r.rand)
	return to
}

// sample stands in for least where a row is too long to read for every variable.
// Such problems are mostly permutations, so it tries the unused positions.
func (r *repairer) sample(v int32) int32 {
	const tries = 200
	if len(r.unused) == 0 {
		for j := range r.t.Size(v) {
			r.unused = append(r.unused, j)
		}
	}
	best := noChoice()
	for try := 0; try < tries && best.delta > 0; try++ {
		i := r.rand.Below(int32(len(r.unused)))
		to := r.unused[i] % r.t.Size(v)
		best.offer(i, to, r.t.Price(v, to), &r.rand)
	}
	last := len(r.unused) - 1
	r.unused[best.v], r.unused = r.unused[last], r.unused[:last]
	return best.to
}
