package algorithms

import (
	"cmp"
	"os"
	"path/filepath"
	"testing"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/formats"
	"github.com/settle-solver/settle/protocol"
)

// public loads a benchmark instance, or skips the test.
func public(t testing.TB, path string) *problem.Problem {
	t.Helper()
	root := cmp.Or(os.Getenv("SETTLE_DATA"), "../../shared/data")
	if _, err := os.Stat(filepath.Join(root, "MANIFEST.tsv")); err != nil {
		t.Skip("no benchmark instances: set SETTLE_DATA")
	}
	p, err := formats.Load(filepath.Join(root, path), formats.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestGuidedSearchReachesKnownOptima(t *testing.T) {
	for path, optimum := range map[string]float64{
		"tsp/kroA100.tsp": 21282, "tsp/att48.tsp": 10628, "tsp/ulysses22.tsp": 7013, "tsp/gr24.tsp": 1272,
		"rlfap/SUBCELAR6/CELAR6-SUB0": 159, "wcsp/404.wcsp": 114, "wcsp/example.wcsp": 27, "wcsp/golomb4.wcsp": 6,
	} {
		p := public(t, path)
		for _, given := range []with{nil, {"fls": "off"}, {"focus": "off"}} {
			s := prepare(t, guided, given, p, nil, 1)
			s.job.Target = p.Objective.Cost(optimum)
			g := guided.start(s)
			stop := walk(g, 5_000_000).stop
			if values, _ := g.best(); stop != protocol.Solved || p.Objective.Own(p.Check(values).Cost) != optimum {
				t.Errorf("%s, %v: %s at %+v, want %v", path, given, stop, p.Check(values), optimum)
			}
		}
	}
}

func TestFastLocalSearchSavesWork(t *testing.T) {
	p, minima := generated(t, "tsp", with{"cities": "300"}), map[string]int64{}
	for _, fls := range []string{"on", "off"} {
		minima[fls] = walk(guided.start(prepare(t, guided, with{"fls": fls}, p, nil, 1)), 100_000).Learnings
	}
	if minima["on"] < 10*minima["off"] || minima["off"] == 0 {
		t.Errorf("local minima in the same number of steps: %v", minima)
	}
}

func TestALargeTourIsSetUpInSlices(t *testing.T) {
	p := generated(t, "tsp", with{"cities": "20000"})
	g, m := guided.start(prepare(t, guided, nil, p, nil, 1)), new(meter)
	for m.Steps == 0 {
		var out protocol.Outbox
		if m.slice(&out, g.advance); out.Checks > 16*protocol.Slice {
			t.Fatalf("a slice takes %d checks", out.Checks)
		}
		if values, score := g.best(); values != nil && p.Check(values) != score {
			t.Fatalf("%+v, but the checker finds %+v", score, p.Check(values))
		}
	}
}

// No flip gains inside a block that lacks two bits, whatever its penalty.
func TestOnlySidewaysMovesCrossTheRoyalRoad(t *testing.T) {
	p := generated(t, "royal-road", with{"blocks": "2", "size": "4"})
	for sideways, want := range map[string]protocol.Reason{"0": protocol.StepLimit, "2": protocol.Solved} {
		s := guided.start(prepare(t, guided, with{"sideways": sideways, "memory": "1e15"}, p, make([]int32, p.Len()), 1))
		if m := walk(s, 20_000); m.stop != want {
			t.Errorf("sideways=%s: %s after %d moves", sideways, m.stop, m.Moves)
		}
	}
}
