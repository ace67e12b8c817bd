package algorithms

import (
	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/internal/strategy"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/param"
	"github.com/settle-solver/settle/protocol"
)

var (
	lsWalk = param.Float("walk", 0.02, 0, 1, "the probability of a random value")
	lsWide = param.Choice("wide", "wide constraints are propagated, or else counted as pairs or whole, as in the thesis's experiments 3.2 and 3.1", "propagated", "pairs", "whole")

	ls = Algorithm{
		Name: "ls", Help: "the ERA thesis's hill-climber: min-conflicts that grows a good set, with propagation",
		Takes: storedConstraints, Accepts: stored, Params: []param.Param{lsWalk, lsWide, restartsParam},
		Tune: tuneLS, start: startLS, begin: beginLS,
	}
)

func propagates(params param.Values) bool { return params.Word(lsWide) == "propagated" }

func tuneLS(s *environment.Survey, params param.Values) error {
	if !propagates(params) && params.Int(restartsParam) > 0 {
		return problem.Invalid("with wide=%s there are no restarts: end it with --max-steps", params.Word(lsWide))
	}
	if params.Word(lsWide) == "pairs" && countPairs(s.Problem) > maxPairs {
		return problem.Invalid("wide=pairs would make more than %d constraints", maxPairs)
	}
	return nil
}

// beginLS leaves an assignment as it is where there is no propagation, to show what that costs.
func beginLS(t strategy.Task) (strategy.Stage, strategy.Strategy) {
	if propagates(t.Params) {
		return strategy.Plain(t)
	}
	return t.Stage, nil
}

// A goodSet search repairs the variables of its no-good set one by one. Each takes
// the least conflicting value among those that the good set leaves it, and joins
// that set for good. Filtering by the good set is the propagation that keeps a
// wide constraint's variables from nugatory moves.
type goodSet struct {
	*walker
	good   *environment.Table // holds the good set alone
	noGood []int32
	walk   float64
	fresh  bool // the try has not sorted its variables yet
}

func startLS(s *setting) search {
	if !propagates(s.params) {
		return startCounting(s)
	}
	g := &goodSet{
		walker: newWalker(s, environment.Unweighted), good: environment.New(s.survey, environment.Options{}),
		walk: s.params.Float(lsWalk), fresh: true,
	}
	g.noGood = make([]int32, 0, g.t.Len())
	g.step, g.restarts = g.repair, unlimited(s.params, restartsParam)
	return g
}

// divide starts a try. The good set is what was given, or else what breaks nothing.
func (g *goodSet) divide() {
	g.noGood, g.fresh = g.noGood[:0], false
	for v := range g.t.Len() {
		g.good.Move(v, problem.Unassigned)
	}
	for v := range g.t.Len() {
		chosen := g.given == nil && !g.t.Breaks(v) || g.given != nil && g.given[v] != problem.Unassigned
		if violations, _ := g.good.Entry(v, g.t.Value(v)); chosen && violations == 0 {
			g.good.Move(v, g.t.Value(v))
		} else {
			g.noGood = append(g.noGood, v)
		}
	}
	g.rand.Shuffle(g.noGood)
}

func (g *goodSet) repair() {
	if g.fresh {
		g.divide()
	}
	if n := len(g.noGood); n > 0 {
		g.admit(g.noGood[n-1])
		g.noGood = g.noGood[:n-1]
	}
	g.m.Checks, g.good.Checks = g.m.Checks+g.good.Checks, 0
	if len(g.noGood) == 0 {
		g.good.Keep()
		g.keep()
		if g.fresh = true; g.m.stop != protocol.Solved {
			g.restart()
		}
	}
}

func (g *goodSet) admit(v int32) {
	best, walks := noChoice(), g.rand.Chance(g.walk)
	for j, price := range g.t.Row(v) {
		if violations, _ := g.good.Entry(v, int32(j)); violations == 0 {
			best.offer(v, int32(j), price*int64(count(!walks)), &g.rand)
		}
	}
	g.move(v, best.to)
	g.good.Move(v, best.to)
}

func (g *goodSet) best() ([]int32, problem.Score) {
	all, score := g.t.Best()
	if good, kept := g.good.Best(); good != nil && g.survey.Problem.Partial && kept.Compare(score) <= 0 {
		return good, kept
	}
	return all, score
}
