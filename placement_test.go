package settle

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/settle-solver/settle/actors"
)

const (
	largeLocal   = "gen:geometric,vertices=50000,edges=80000"
	largeRandom  = "gen:coloring,vertices=50000,edges=80000"
	largeFormula = "gen:sat,variables=50000,clauses=150000"
)

func simulated(method string, shards int) Options {
	o := using(method)
	o.Shards, o.Timeout, o.Simulate = shards, time.Minute, &actors.Network{Delay: 50 * time.Microsecond}
	return o
}

func TestDefaultPlacementFollowsSizeAndCut(t *testing.T) {
	for spec, cases := range map[string][]struct {
		method            string
		shards            int
		placement, reason string
	}{
		"gen:coloring": {{"genet", 4, "fixed", "small"}, {"auto", 0, "copies", "whole problem"}, {"walksat", 2, "copies", "small"}},
		largeLocal:     {{"genet", 4, "fixed", "large and local"}, {"auto", 4, "fixed", "large and local"}},
		largeRandom: {
			{"genet", 4, "roaming", "would cut"}, {"auto", 0, "roaming", "large"},
			{"genet", 1, "fixed", "one shard"}, {"genet searches=2", 0, "copies", "asked for"},
		},
		largeFormula: {{"genet", 4, "roaming", "no locality"}, {"auto", 2, "roaming", "large"}, {"probsat searches=2", 0, "copies", "asked for"}},
	} {
		p := load(t, spec)
		for _, c := range cases {
			if r := solve(t, p, simulated(c.method, c.shards)); r.Status != Solved || r.Placement != c.placement || !strings.Contains(r.PlacementReason, c.reason) {
				t.Errorf("%s on %s: %s, %s, as %s", c.method, spec, r.Status, r.Placement, r.PlacementReason)
			}
		}
	}
}

func TestImpossiblePlacementIsRefusedWithItsCause(t *testing.T) {
	p := load(t, "gen:coloring")
	for method, cause := range map[string]string{
		"genet roming":                          `did you mean "roaming"`,
		"tabu fixed":                            "these have: genet",
		"mgm roaming":                           "these can: genet",
		"faulty roaming":                        "cannot roam",
		"genet roaming mode=lockstep":           "mode=lockstep",
		"genet roaming learning=global":         "learning=global",
		"genet fixed searches=2":                "searches=2",
		"auto roaming searches=2":               "searches=2",
		"era roaming resolve=negotiate":         "resolve=negotiate",
		"min-conflicts roaming init=greedy":     "init=greedy",
		"min-conflicts roaming restart-after=9": "restart-after",
	} {
		if err := Check(p, using(method)); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: %v", method, err)
		}
	}
}

// Virtual time is the same on every machine, so it can be tested.
func TestMoreSimulatedMachinesAreFaster(t *testing.T) {
	for _, c := range []struct {
		spec, method string
		shards       int
		least        float64
	}{{largeLocal, "genet", 40, 12}, {largeRandom, "genet roaming", 8, 3}, {largeFormula, "probsat", 4, 2}} {
		p := load(t, c.spec)
		one, many := solve(t, p, simulated(c.method, 1)).Stats, solve(t, p, simulated(c.method, c.shards)).Stats
		if speedUp := one.SimulatedSeconds / many.SimulatedSeconds; speedUp < c.least {
			t.Errorf("%s on %s: %d shards are %.1f times as fast as one", c.method, c.spec, c.shards, speedUp)
		}
		if sum := many.WorkingSeconds + many.ApplyingSeconds + many.WaitingSeconds; math.Abs(sum/many.SimulatedSeconds-1) > 1e-6 || many.ApplyingSeconds <= one.ApplyingSeconds {
			t.Errorf("%s on %s: the time went to %+v", c.method, c.spec, many)
		}
	}
}

func TestRoamingShardsReportADeadlockInALargeGraph(t *testing.T) {
	p := *load(t, "gen:coloring,vertices=90000,edges=135000")
	p.Application, p.Constraints = nil, slices.Concat(p.Constraints, clique(t, 4, 3).Constraints)
	for _, method := range []string{"genet on-deadlock=stop", "era on-deadlock=stop"} {
		r := solve(t, &p, simulated(method, 2))
		if r.Placement != "roaming" || r.Status != Unsatisfiable || r.StopReason != "deadlock" || !slices.Equal(r.Deadlocks[0].Variables, []string{"1", "2", "3", "4"}) {
			t.Errorf("%s: %s, %s, %s, %+v", method, r.Placement, r.Status, r.StopReason, r.Deadlocks)
		}
		if m := r.Movement; r.Algorithm == "era" && (m == nil || len(m.Constant)+len(m.Stable)+len(m.Variable) != p.Len()) {
			t.Error("ERA's agents were not all classed")
		}
	}
}

func TestRoamingShardsMendAllElseBesideAConflictThatStays(t *testing.T) {
	p := *load(t, "gen:coloring,vertices=5000,edges=7500")
	p.Application, p.Constraints = nil, slices.Concat(p.Constraints, clique(t, 4, 3).Constraints)
	for seed := range uint64(4) {
		o := simulated("genet roaming", 16)
		if o.Seed, o.Timeout = seed, 400*time.Millisecond; solve(t, &p, o).Violations != 1 {
			t.Errorf("seed %d: a conflict was lost", seed)
		}
	}
}

func TestEveryPlacementRunsOnThreadsAndOnNodes(t *testing.T) {
	for _, spec := range []string{"gen:geometric,vertices=3000,edges=5000", "gen:queens,n=20"} {
		p := load(t, spec)
		for _, placement := range []string{"fixed", "roaming", "copies"} {
			for _, o := range []Options{{Shards: 3}, {Nodes: 2, Threads: 1}} {
				o.Algorithm, o.Placement = "genet", placement
				if r := solve(t, p, o); r.Status != Solved || r.Placement != placement || r.Stats.Shards < 2 || r.Stats.WorkingSeconds <= 0 {
					t.Errorf("%s on %s: %s, %s, %+v", placement, spec, r.Status, r.Placement, r.Stats)
				}
			}
		}
	}
}
