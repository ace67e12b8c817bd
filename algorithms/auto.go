package algorithms

import (
	"maps"
	"strings"
	"time"

	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/internal/strategy"
	"github.com/settle-solver/settle/problem/param"
	"github.com/settle-solver/settle/protocol"
)

// Grow is auto's parameter that lets it lengthen a partial assignment.
var Grow = param.Switch("grow", true, "seek a longer partial assignment; off spends all time on the cost of the one at hand")

var auto = Algorithm{
	Name: "auto", Help: "looks at the problem, and runs the methods that suit it on all cores and nodes",
	Takes: "any problem", Accepts: func(*environment.Survey) bool { return true }, Params: []param.Param{Grow}, start: startPortfolio,
	begin: beginAuto, patience: func(took time.Duration) time.Duration { return 2*time.Second + took },
}

// localCut is the share of constraints that halving a local problem cuts, at most.
const localCut = 0.01

// beginAuto chooses GENET where the problem is better split, and else a portfolio.
func beginAuto(t strategy.Task) (strategy.Stage, strategy.Strategy) {
	s, p, split := t.Survey, t.Survey.Problem, t.Stage
	split.Algorithm, split.Params = "genet", nil
	switch {
	case p.Partial:
	case t.Shards != 0 && t.Shards != 1 && p.Structure == nil && !s.Soft:
		split.Chosen = "genet, split into the shards that were asked for"
		return split, nil
	case s.Graph && p.Len() >= strategy.Large && t.Params.Int(strategy.Searches) == 0 && t.Cut(s, 2) <= localCut:
		split.Chosen = "genet, split over all cores, as the problem is large and local"
		return split, nil
	}
	methods := Methods(s, t.Params)
	if t.Chosen, t.Share = "a portfolio of "+strings.Join(methods, ", "), p.Partial || s.Soft; len(methods) == 1 {
		t.Chosen = methods[0] + ", on every core"
	}
	if p.Partial && s.Soft && t.Params.On(Grow) {
		return growThenPolish(t)
	}
	return t.Stage, nil
}

// growThenPolish keeps the last third of the time for the cost of a partial
// assignment, since each longer one undoes what polishing had gained.
func growThenPolish(t strategy.Task) (strategy.Stage, strategy.Strategy) {
	growth := t.Stage
	if growth.Until = t.Limit * 2 / 3; t.OpenEnded {
		growth.Until = t.Limit / 2
	}
	return growth, func(s strategy.State) (strategy.Step, strategy.Strategy) {
		if s.Stop == protocol.Solved || s.Stop == protocol.Exhausted || s.Over() {
			return s.End, nil
		}
		polishing := t.Stage
		polishing.Params, polishing.Start = maps.Clone(t.Params), s.Best.Values
		polishing.Params[Grow.Name] = "off"
		return polishing, nil
	}
}
