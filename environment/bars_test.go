package environment

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestATableInheritsWeightsAndKeepsBars(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := drawProblem(t)
		o := Options{Weights: rapid.SampledFrom([]Weights{PerConstraint, PerPair, PerLink}).Draw(t, "weights"), Legacy: &Legacy{Fill: func(int, []int64) {}}}
		first := New(Examine(p), o)
		for range 30 {
			first.Move(drawMove(t, p))
			hard, soft := first.Violated()
			for _, id := range slices.Concat(hard, soft) {
				first.Learn(id)
			}
		}
		weights := map[int][]int64{}
		first.EachWeights(func(i int, gained []int64) { weights[i] = gained })
		o.OnDemand, o.Legacy.Fill = rapid.Bool().Draw(t, "on demand"), func(i int, gained []int64) { copy(gained, weights[i]) }
		heir := New(Examine(p), o)
		heir.Assign(first.Values())
		barred, at := drawMove(t, p)
		for _, j := range []int32{0, at} { // the second takes the place of the first
			if heir.Bar(barred, nil); j >= 0 && j != heir.Value(barred) {
				heir.Bar(barred, []int32{j})
			}
		}
		for v := range first.Len() {
			want := slices.Clone(first.Row(v))
			if v == barred && at >= 0 && at != heir.Value(v) {
				want[at] += barWeight * heir.Rate
			}
			if !slices.Equal(heir.Row(v), want) {
				t.Fatalf("variable %d has the row %v, not %v", v, heir.Row(v), want)
			}
		}
	})
}
