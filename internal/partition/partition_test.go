package partition

import (
	"slices"
	"testing"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/generate"
)

func generated(t *testing.T, kind string, params map[string]string) *problem.Problem {
	t.Helper()
	p, err := generate.Build(kind, params, 1)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestSplitBalancesWorkWhereDensityDiffers(t *testing.T) {
	p := generated(t, "geometric", map[string]string{"vertices": "8000", "edges": "24000"})
	p.Constraints = slices.DeleteFunc(p.Constraints, func(c problem.Constraint) bool { return slices.Max(c.Scope(nil)) >= 4000 })
	owner, shards := Split(p, 7)
	g, work := neighbours(p), make([]int64, shards)
	for v, shard := range owner {
		work[shard] += g.work(int32(v))
	}
	if shards != 7 || slices.Max(work) > slices.Min(work)*11/10 {
		t.Errorf("the shards' work is %v", work)
	}
}

func TestOnlyAProblemWithoutLocalityExpands(t *testing.T) {
	dense := map[string]string{"vertices": "20000", "edges": "200000"}
	for kind, want := range map[string]bool{"coloring": true, "geometric": false} {
		p := generated(t, kind, dense)
		owner, _ := Split(p, 2)
		if cut := Cut(p, owner); Expands(p) != want || cut > 0.1 != want {
			t.Errorf("%s: it expands: %v, and halving cuts %.3f", kind, Expands(p), cut)
		}
	}
}
