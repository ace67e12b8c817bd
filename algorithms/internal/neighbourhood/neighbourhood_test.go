package neighbourhood

import (
	"fmt"
	"testing"

	"github.com/settle-solver/settle/internal/invariant"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

func TestMovesKeepStructuresWholeAndReachAllOfThem(t *testing.T) {
	const n = 5
	for name, c := range map[string]struct {
		solutions int
		add       func(*problem.Builder, []problem.Var)
	}{
		"circuit":     {24, func(b *problem.Builder, x []problem.Var) { b.Add(&problem.Circuit{Vars: x}) }},
		"permutation": {120, func(b *problem.Builder, x []problem.Var) { b.Add(&problem.AllDifferent{Vars: x}) }},
		"arrangement": {60, func(b *problem.Builder, x []problem.Var) { b.Add(&problem.AllDifferent{Vars: x[:3]}) }},
		"routes": {24, func(b *problem.Builder, x []problem.Var) { // one link is fixed
			b.Add(&problem.Circuit{Vars: append(x[:n:n], b.Constant(-1)), First: -1})
		}},
		"inverse": {120, func(b *problem.Builder, x []problem.Var) {
			b.Add(&problem.Inverse{Left: x, Right: variables(b, "y", n)})
		}},
		"multiset": {30, func(b *problem.Builder, x []problem.Var) {
			for value, count := range []int64{2, 2, 1} {
				b.DefineIn("", &problem.Count{Vars: x, Value: b.Constant(int64(value))}, problem.Interval{Low: count, High: count})
			}
		}},
		"subcircuit": {1 + 10 + 20 + 30 + 24, func(b *problem.Builder, x []problem.Var) { b.Add(&problem.Circuit{Vars: x, Skips: true}) }},
	} {
		var b problem.Builder
		c.add(&b, variables(&b, "x", n))
		p, err := b.Build()
		if err != nil {
			t.Fatal(err)
		}
		network, r, seen, broken := invariant.New(p), protocol.NewRand(1, 0), map[string]bool{}, 0
		h := newNeighbourhood(network, &r)
		h.Scatter()
		for range 10_000 {
			if !pick(&r, h.proposals())() {
				continue
			}
			if network.Propagate(); network.Rise() > 0 {
				broken++
				network.Undo()
				continue
			}
			network.Commit()
			if network.Keep(); !p.Check(network.Kept()).Solved() {
				t.Fatalf("%s: %v is broken", name, network.Kept())
			}
			seen[fmt.Sprint(network.Kept())] = true
		}
		if len(seen) != c.solutions || broken > 0 {
			t.Errorf("%s: %d solutions, want %d; %d moves broke it", name, len(seen), c.solutions, broken)
		}
	}
}

func variables(b *problem.Builder, name string, n int) (vars []problem.Var) {
	for i := range n {
		vars = append(vars, b.Var(fmt.Sprint(name, i), b.Range(0, int64(n-1))))
	}
	return vars
}
