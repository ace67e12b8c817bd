package agents

import (
	"cmp"
	"maps"
	"slices"

	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/internal/strategy"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/param"
	"github.com/settle-solver/settle/protocol"
)

var (
	eraIterations = param.Int("iterations", 200, 1, 1e9, "with resolve=hybrid, dummy or priority: steps for each agent in one stage")
	eraFinish     = param.Choice("finish", "with resolve=hybrid: the search that extends what ERA leaves", "ls", "backtrack")
	eraDummy      = param.Choice("dummy", "with resolve=dummy: a dummy seats one agent, or is a whole assistant as in the thesis", "seat", "assistant")
)

// beginERA starts ERA's strategy. Without a staged remedy its assignment is left as
// it is, to show what deadlock costs.
func beginERA(t strategy.Task) (strategy.Stage, strategy.Strategy) {
	r, resolve := remedy{Task: t}, t.Params.Word(Resolve)
	switch resolve {
	case "hybrid":
		r.apply = remedy.hybrid
	case "dummy":
		if r.apply = remedy.dummy; wholeDummies(t.Params) {
			r.apply, r.Params = remedy.boost, maps.Clone(t.Params)
			r.Params[Resolve.Name], r.Params[eraDummy.Name] = Resolve.Default, eraDummy.Default
		}
	case "priority":
		r.apply = remedy.priority
	}
	if r.apply != nil || resolve == "negotiate" { // these leave variables unassigned
		survey, partial := *t.Survey, *t.Survey.Problem
		r.Survey, survey.Problem, partial.Partial = &survey, &partial, true
	}
	if r.AnySolution = r.Survey.Problem.Partial && marketOf(t.Survey, t.Params) == nil; r.apply == nil {
		return r.Stage, nil
	}
	r.Steps = t.Params.Int(eraIterations) * int64(max(1, t.Survey.Problem.Len()))
	return r.Stage, r.untilDeadlock
}

// A remedy is one of ERA's ways out of deadlock that take more than one stage. The
// others lie in its agents.
type remedy struct {
	strategy.Task
	apply func(remedy, strategy.State) (strategy.Step, strategy.Strategy)

	stages  int   // of plain ERA
	dummies int64 // resources that have been added
	fewest  int64 // unassigned variables so far
}

// untilDeadlock goes on with plain ERA while nothing proves that it is stuck.
func (r remedy) untilDeadlock(s strategy.State) (strategy.Step, strategy.Strategy) {
	const mostStages = 10
	if s.Last.Raw == nil || s.Last.Score.Solved() {
		return s.End, nil
	}
	if r.stages++; r.stages < mostStages && !s.Last.Deadlocked && !s.Over() {
		r.Start = s.Last.Raw
		return r.Stage, r.untilDeadlock
	}
	r.fewest = s.Last.Score.Unassigned + 1
	return r.apply(r, s)
}

func (r remedy) end(s strategy.State) (strategy.Step, strategy.Strategy) {
	if s.Best.Problem == r.Survey.Problem && s.Best.Solved() {
		s.Stop = protocol.Solved
	} else if !s.Over() {
		s.Stop = protocol.Deadlock
	}
	return s.End, nil
}

// priority lets the agents in deadlock take what is free, the lowest violation
// value first.
func (r remedy) priority(s strategy.State) (strategy.Step, strategy.Strategy) {
	return r.Admit(s.Last.Raw), r.end
}

// dummy adds dummy resources one by one, until they hold as many agents as the best
// assignment leaves out. The agents in most trouble withdraw to them.
func (r remedy) dummy(s strategy.State) (strategy.Step, strategy.Strategy) {
	if r.dummies, r.fewest = r.dummies+1, min(r.fewest, s.Last.Score.Unassigned); r.dummies >= r.fewest || s.Over() {
		return r.end(s)
	}
	t := strategy.HardTable(r.Survey, s.Last.Raw)
	for t.Score().Unassigned < r.dummies && len(t.Breakers()) > 0 {
		t.Move(slices.MaxFunc(t.Breakers(), func(u, v int32) int {
			return cmp.Compare(t.Price(u, t.Value(u)), t.Price(v, t.Value(v)))
		}), problem.Unassigned)
	}
	r.Start = slices.Clone(t.Values())
	return r.Stage, r.dummy
}

// A booster is the application of a problem that can be given dummy resources. Variables
// and values keep their names.
type booster interface {
	Boost(dummies int) (*problem.Problem, error)
}

func wholeDummies(params param.Values) bool { return params.Word(eraDummy) == "assistant" }

// boost adds whole dummy resources one by one, and has ERA start afresh with each, until it
// solves the problem. The agents that then hold a dummy stay unassigned.
func (r remedy) boost(s strategy.State) (strategy.Step, strategy.Strategy) {
	if r.dummies++; s.Last.Score.Solved() || s.Over() || r.dummies > int64(r.Survey.Problem.Len()) {
		return r.end(s)
	}
	boosted, err := r.Survey.Problem.Application.(booster).Boost(int(r.dummies))
	if err != nil {
		return r.end(s)
	}
	stage := r.Stage
	stage.Survey, stage.Relaxes, stage.Start = environment.Examine(boosted), r.Survey, nil
	return stage, r.boost
}

// hybrid fixes the consistent part and runs ERA on the rest, for as long as that
// gains. Another search then extends what is left.
func (r remedy) hybrid(s strategy.State) (strategy.Step, strategy.Strategy) {
	if s.Last.Score.Solved() || s.Over() {
		return r.end(s)
	}
	t := strategy.HardTable(r.Survey, s.Last.Values)
	r.Start, r.Fixed = s.Last.Values, make([]bool, t.Len())
	for v, value := range r.Start { // a variable to which they leave no value stays out
		r.Fixed[v] = value != problem.Unassigned || t.ZeroPosition(int32(v)) == problem.Unassigned
	}
	if s.Last.Score.Unassigned < r.fewest {
		r.fewest = s.Last.Score.Unassigned
		return r.Stage, r.hybrid
	}
	r.Algorithm, r.Params, r.Shards, r.Placement, r.AnySolution = r.Params.Word(eraFinish), nil, 0, "", false
	return r.Stage, r.end
}
