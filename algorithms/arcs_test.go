package algorithms

import (
	"math"
	"slices"
	"strconv"
	"testing"

	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/generate"
	"github.com/settle-solver/settle/protocol"
)

// unsupported removes values of a binary problem until all have supports, by the checker alone.
func unsupported(p *problem.Problem) (removed [][]int32, emptied bool) {
	removed = make([][]int32, p.Len())
	supports := func(v, j, u int32) bool {
		values := slices.Repeat([]int32{problem.Unassigned}, p.Len())
		for k := range p.Domain(u).Len() {
			if values[v], values[u] = j, k; !slices.Contains(removed[u], k) && p.Check(values).Violations == 0 {
				return true
			}
		}
		return false
	}
	for again := true; again; {
		again = false
		for v := range int32(p.Len()) {
			for j := range p.Domain(v).Len() {
				for u := range int32(p.Len()) {
					if u != v && !slices.Contains(removed[v], j) && !supports(v, j, u) {
						removed[v], again = slices.Sorted(slices.Values(append(removed[v], j))), true
					}
				}
			}
			emptied = emptied || len(removed[v]) == int(p.Domain(v).Len())
		}
	}
	return removed, emptied
}

func TestArcConsistencyAgreesWithItsTwin(t *testing.T) {
	pruned := 0
	for seed := range uint64(200) {
		planted := strconv.FormatBool(seed%2 == 0)
		p, err := generate.Build("csp", with{"variables": "7", "values": "4", "density": "0.4", "tightness": "0.55", "planted": planted}, seed)
		if err != nil {
			t.Fatal(err)
		}
		r := newReviser(environment.Examine(p))
		r.advance(&meter{until: math.MaxInt64})
		want, emptied := unsupported(p)
		if emptied {
			want = nil
		}
		if pruned += len(slices.Concat(want...)); !slices.EqualFunc(r.removed, want, slices.Equal) {
			t.Fatalf("seed %d: removed %v, want %v", seed, r.removed, want)
		}
		for _, search := range []string{"sweep", "sls"} {
			s := cutset.start(prepare(t, cutset, with{"arc-consistency": "on", "search": search, "patience": "1"}, p, make([]int32, p.Len()), seed))
			stop := walk(s, 2000).stop
			if values, score := s.best(); score != p.Check(values) || seed%2 == 0 && stop != protocol.Solved {
				t.Fatalf("seed %d, %s: %s at %+v", seed, search, stop, score)
			}
		}
	}
	if pruned < 200 {
		t.Errorf("only %d values were removed", pruned)
	}
}
