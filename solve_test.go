package settle

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/settle-solver/settle/actors"
	"github.com/settle-solver/settle/agents"
	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/generate"
	"github.com/settle-solver/settle/problem/param"
)

// suitable returns a formula, or a problem of its own kind for an algorithm that takes none.
func suitable(t *testing.T, algorithm, formula string) *problem.Problem {
	kinds := map[string]string{"assign": "gen:staffing", "hea": "gen:coloring", "eax": "gen:tsp", "ejection": "gen:gap"}
	return load(t, cmp.Or(kinds[algorithm], formula))
}

func TestEveryAlgorithmSolvesInProcessAndOnNodes(t *testing.T) {
	for _, a := range bundled {
		p := suitable(t, a.Name, "gen:sat,variables=20,clauses=40")
		for _, o := range []Options{{Shards: 3}, {Nodes: 2}} {
			if o.Algorithm, o.Seed = a.Name, 1; a.Name == "eax" || a.Name == "ejection" { // any cost will do
				o.Target = new(1e12)
			}
			r := solve(t, p, o)
			if stuck := slices.Contains([]string{"mgm", "mgm2", "dsa", "maxsum"}, a.Name); r.Status != Solved && (!stuck || r.StopReason != "local-minimum") {
				t.Errorf("%s on %d nodes: %s, %s", a.Name, o.Nodes, r.Status, r.StopReason)
			}
			if r.Stats.Nodes != max(1, o.Nodes) || (r.Stats.RemoteMessages > 0) != (o.Nodes > 0) {
				t.Errorf("%s on %d nodes: %+v", a.Name, o.Nodes, r.Stats)
			}
		}
	}
}

func TestLimitsHoldWhereNoMoveIsPossible(t *testing.T) {
	p := clique(t, 3, 1)
	for _, a := range bundled {
		for _, o := range []Options{{Timeout: 1}, {Timeout: 20 * time.Millisecond}, {MaxSteps: 100}, {MaxSteps: 100, Shards: 3}} {
			if o.Algorithm = a.Name; Check(p, o) == nil {
				if r := solve(t, p, o); r.Status == Solved || o.MaxSteps > 0 && r.StopReason == "timeout" {
					t.Errorf("%s: %s, %s", a.Name, r.Status, r.StopReason)
				}
			}
		}
	}
}

func TestInterruptKeepsTheBest(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	o := Options{Algorithm: "genet", Shards: 2, Observe: func(at Progress) {
		if at.Violations == 1 {
			cancel()
		}
	}}
	r, err := Solve(ctx, clique(t, 6, 5), o)
	if err != nil || r.StopReason != "interrupted" || r.Violations != 1 || len(r.Assignment) != 6 {
		t.Fatalf("%+v, %v", r, err)
	}
}

func TestPanicFailsTheRunWithItsStack(t *testing.T) {
	for _, o := range []Options{{}, {Nodes: 2}, {Simulate: &actors.Network{}}} {
		o.Algorithm = "faulty"
		_, err := Solve(t.Context(), clique(t, 4, 2), o)
		if _, input := errors.AsType[*problem.InputError](err); err == nil || input ||
			!strings.Contains(err.Error(), "the agent is broken") || !strings.Contains(err.Error(), "faulty.Act") {
			t.Errorf("%+v: %v", o, err)
		}
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	graph, tour := clique(t, 3, 3), load(t, "gen:tsp")
	for _, c := range []struct {
		p    *problem.Problem
		o    Options
		want string
	}{
		{graph, using("gennet"), `did you mean "genet"`},
		{graph, using("genet lerning=local"), `did you mean "learning"`},
		{graph, using("era p=2"), "from 0 to 1"},
		{graph, using("probsat"), "These can: auto, genet"},
		{tour, using("genet"), "These can: auto, gls"},
		{load(t, "gen:sat"), using("genet model=binary"), "use stable"},
		{graph, Options{Cluster: "node.yaml", Nodes: 2}, "standing cluster"},
		{graph, Options{Simulate: &actors.Network{Loss: 1}}, "loss"},
		{graph, Options{Initial: &Result{Assignment: Assignment{{Name: "9"}}}}, `no variable "9"`},
	} {
		_, err := Solve(t.Context(), c.p, c.o)
		if _, input := errors.AsType[*problem.InputError](err); !input || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

func TestTargetStopsTheRun(t *testing.T) {
	for spec, target := range map[string]float64{"gen:tsp": 1e12, "gen:royal-road": 16, "gen:staffing": 1} {
		if r := solve(t, load(t, spec), Options{Target: &target}); r.StopReason != "target" || r.Status != Solved {
			t.Errorf("%s: %s, %s at %v", spec, r.Status, r.StopReason, r.Cost)
		}
	}
}

func TestInitialSolutionNeedsNoMove(t *testing.T) {
	p := load(t, "gen:queens,n=30")
	first := solve(t, p, Options{})
	if again := solve(t, p, Options{Algorithm: "genet", Initial: first, Shards: 3}); again.Stats.Moves != 0 || !slices.Equal(again.Assignment, first.Assignment) {
		t.Errorf("%d moves led to %v", again.Stats.Moves, again.Assignment)
	}
}

func TestColoursAreLoweredToTheFewest(t *testing.T) {
	var graph strings.Builder
	if err := generate.Write("coloring", map[string]string{"vertices": "60", "edges": "330", "colors": "4"}, 1, "", &graph); err != nil {
		t.Fatal(err)
	}
	p, err := Load("-", Input{Stdin: strings.NewReader(graph.String())})
	if err != nil {
		t.Fatal(err)
	}
	if r := solve(t, p, Options{Simulate: &actors.Network{}}); r.Cost != 4 || !r.Optimal || p.Domain(0).Len() <= 4 {
		t.Errorf("from %d colours to %v; optimal: %t", p.Domain(0).Len(), r.Cost, r.Optimal)
	}
}

func TestAutoSplitsOnlyLargeLocalProblems(t *testing.T) {
	for spec, want := range map[string]string{
		"gen:geometric,vertices=60000,edges=90000": "genet", "gen:geometric,vertices=600,edges=900": "portfolio", "gen:sat": "probsat",
	} {
		if r := solve(t, load(t, spec), Options{Threads: 2}); !strings.Contains(r.Chosen, want) || r.Status != Solved || r.Stats.Shards != 2 {
			t.Errorf("%s: %s by %s on %d shards", spec, r.Status, r.Chosen, r.Stats.Shards)
		}
	}
}

func TestPigeonsAndTriangleAreProvenDeadlocks(t *testing.T) {
	for _, p := range []*problem.Problem{clique(t, 5, 4), clique(t, 3, 2)} {
		for _, o := range []Options{{}, {Shards: Each}, {Nodes: 2}} {
			o.Algorithm, o.Params = "era", map[string]string{"on-deadlock": "stop"}
			if r := solve(t, p, o); r.StopReason != "deadlock" || !r.Deadlocks[0].Proven || len(r.Deadlocks[0].Variables) != p.Len() {
				t.Errorf("%d variables: %s, %+v", p.Len(), r.StopReason, r.Deadlocks)
			}
		}
	}
}

func TestRemediesStaffMoreThanDeadlockLeaves(t *testing.T) {
	left := map[string]int{}
	if testing.Short() {
		t.Skip("it is long, and runs on one goroutine")
	}
	for seed := range uint64(5) {
		p := load(t, fmt.Sprintf("gen:staffing,ratio=0.88,seed=%d", seed))
		staffed, open, err := generate.Staffable(map[string]string{"ratio": "0.88"}, seed)
		if err != nil {
			t.Fatal(err)
		}
		left["optimum"] += open - staffed
		for _, method := range []string{"auto", "era", "era resolve=hybrid", "era resolve=dummy", "era resolve=dummy dummy=assistant", "era resolve=priority", "era resolve=negotiate"} {
			o := using(method)
			o.Seed, o.Timeout, o.Simulate = seed, 400*time.Millisecond, &actors.Network{Machines: 1}
			r := solve(t, p, o)
			if left[method] += len(r.Unassigned); r.Status != Partial || len(r.Deadlocks) == 0 || !r.Deadlocks[0].Proven {
				t.Errorf("%s, seed %d: %s, %+v", method, seed, r.Status, r.Deadlocks)
			}
		}
	}
	for method, n := range left {
		if method != "era" && n >= left["era"] || n < left["optimum"] || left["auto"] != left["optimum"] {
			t.Fatalf("courses left: %v", left)
		}
	}
}

func TestERAEndsAfterItsIterations(t *testing.T) {
	r := solve(t, load(t, "gen:staffing,preset=b"), using("era max-iterations=200 violation=count"))
	zeros := r.Movement.ZeroByIteration
	if r.StopReason != "deadlock" || len(zeros) > 201 || len(zeros) < 190 {
		t.Errorf("%s after %d iterations", r.StopReason, len(zeros))
	}
}

func TestDummyAssistantsLeaveThePlan(t *testing.T) {
	p, o := load(t, "gen:staffing,preset=f"), using("era resolve=dummy dummy=assistant")
	o.Nodes = 2
	r := solve(t, p, o)
	if r.StopReason != "deadlock" || r.Violations > 0 || len(r.Unassigned) < 2 || len(r.Unassigned) > 12 || r.Params["resolve"] != "dummy" {
		t.Errorf("%s with %d violations, and without %v", r.StopReason, r.Violations, r.Unassigned)
	}
	if err := Check(clique(t, 3, 2), o); err == nil || !strings.Contains(err.Error(), "needs a term") {
		t.Errorf("a graph gets %v", err)
	}
}

// A dawdler's first turn lasts until the test has ended.
type dawdler chan struct{}

func (d dawdler) Act(*agents.Self) agents.Action {
	<-d
	return agents.Action{}
}

func TestTimeLimitHoldsWhileAWorkerIsStuck(t *testing.T) {
	stuck := make(dawdler)
	defer close(stuck)
	for i, society := range []agents.Society{{New: agents.Same(stuck)}, {New: func() func() agents.Agent { <-stuck; return nil }}} {
		name := fmt.Sprintf("dawdler-%p-%d", stuck, i)
		Register(agents.Algorithm{Name: name, Found: func(*environment.Survey, param.Values, float64) (agents.Society, error) { return society, nil }})
		if r := solve(t, clique(t, 3, 2), Options{Algorithm: name, Timeout: 10 * time.Millisecond}); r.StopReason != "timeout" {
			t.Errorf("%s: %s", name, r.StopReason)
		}
	}
}
