package settle

import (
	"slices"
	"testing"

	"github.com/settle-solver/settle/actors"
	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/internal/strategy"
	"github.com/settle-solver/settle/protocol"
)

// relay is a whole algorithm of two stages: a few steps of GENET, and then tabu
// search from the best that those found.
var relay = strategy.Algorithm{
	Name: "relay", Accepts: func(*environment.Survey) bool { return true },
	Begin: func(t strategy.Task) (strategy.Stage, strategy.Strategy) {
		first, second := t.Stage, t.Stage
		first.Algorithm, first.Steps, second.Algorithm = "genet", 10, "tabu"
		return first, func(s strategy.State) (strategy.Step, strategy.Strategy) {
			if s.Stop != protocol.StepLimit || s.Over() {
				return s.End, nil
			}
			second.Start = s.Best.Values
			return second, nil
		}
	},
}

func TestAnAlgorithmOfStagesIsOneFileAndOneLine(t *testing.T) {
	defer func(before []*strategy.Algorithm) { registry.all = before }(registry.all)
	registry.all = append(slices.Clone(registry.all), &relay)

	for _, o := range []Options{{}, {Nodes: 2}, {Simulate: &actors.Network{}}} {
		o.Algorithm = relay.Name
		// Ten steps cannot colour it, and only the first stage has agents.
		var agents []bool
		o.Observe = func(at Progress) { agents = append(agents, at.Zero >= 0) }
		if r := solve(t, load(t, "gen:coloring"), o); r.Status != Solved || r.Algorithm != relay.Name || !slices.Equal(slices.Compact(agents), []bool{true, false}) {
			t.Errorf("%+v: %s by %s, with agents at %v", o, r.Status, r.Algorithm, agents)
		}
	}
}
