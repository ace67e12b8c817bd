package algorithms

import (
	"testing"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/problemtest"
	"github.com/settle-solver/settle/protocol"
)

func TestBinaryTranslationKeepsTheSolutions(t *testing.T) {
	for seed := range uint64(300) {
		p := problemtest.Random(seed, problemtest.Shape{Vars: 6, Values: 4, Constraints: 3, Soft: seed%2 == 0})
		q, r, values := binary(p), protocol.NewRand(seed, 0), make([]int32, p.Len())
		for range 50 {
			for v := range values {
				values[v] = r.Below(p.Domain(int32(v)).Len())
			}
			if a, b := p.Check(values), q.Check(values); a.Solved() != b.Solved() || a.Cost != b.Cost {
				t.Fatalf("seed %d: %v has %+v, and in pairs %+v", seed, values, a, b)
			}
		}
	}
}

// Four variables have three values, so some two clash. The other two break nothing.
func TestAWholeConstraintBlamesAllItsVariables(t *testing.T) {
	var b problem.Builder
	b.Numbered(1, 4, b.Range(1, 3))
	b.Add(&problem.AllDifferent{Vars: []problem.Var{0, 1, 2, 3}})
	p := built(t, &b)
	p.Partial = true
	for wide, want := range map[string]int64{"whole": 4, "pairs": 2, "propagated": 1} {
		s := ls.start(prepare(t, ls, with{"wide": wide}, p, nil, 1))
		walk(s, 200)
		if values, _ := s.best(); p.Check(values) != (problem.Score{Unassigned: want}) {
			t.Errorf("%s: %+v, want %d unassigned", wide, p.Check(values), want)
		}
	}
}
