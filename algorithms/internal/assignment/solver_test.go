package assignment

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// draw returns a small problem with every kind of rule that fits.
func draw(t *testing.T, rng *rand.Rand) *problem.Problem {
	var b problem.Builder
	n, bins, grain := 2+rng.IntN(6), 1+rng.IntN(4), []int64{1, 1, 97}[rng.IntN(3)]
	limits := make([][2]problem.AtMost, bins)
	var values []problem.Value
	var costs []int64
	var loads load
	var twins []problem.Var
	for v := range problem.Var(n) {
		if v == 0 || rng.IntN(4) > 0 {
			if len(twins) > 1 {
				b.Add(&problem.AllDifferent{Vars: twins})
			}
			values, costs, twins = nil, nil, nil
			for _, k := range slices.Sorted(slices.Values(rng.Perm(bins)[:1+rng.IntN(bins)])) {
				values, costs = append(values, problem.Int(int64(k))), append(costs, []int64{0, 0, 22, 51, 92, rng.Int64N(100), problem.Forbidden}[rng.IntN(7)])
			}
			size := rng.Int64N(4)*grain + rng.Int64N(grain)
			loads = []load{{size, size}, {size, size}, {size, 0}, {0, size}}[rng.IntN(4)]
		}
		twins = append(twins, b.Var(string('a'+v), b.Domain(values...)))
		relation, _ := problem.NewRelation([]int32{int32(len(values))}, 0)
		for j, value := range values {
			relation.Set([]int32{int32(j)}, costs[j])
			for d, size := range loads {
				if limit := &limits[int(value.Float())][d]; size > 0 {
					limit.Labels, limit.Loads = append(limit.Labels, problem.Label{Var: v, Value: int32(j)}), append(limit.Loads, size)
				}
			}
		}
		b.Add(&problem.Table{Vars: []problem.Var{v}, Relation: relation})
	}
	floors := rng.IntN(3) == 0
	for k := range limits {
		for d := range 1 + rng.IntN(2) {
			if limit := &limits[k][d]; limit.Labels != nil {
				if limit.Limit = 1 + rng.Int64N(6*grain); floors {
					limit.Least = rng.Int64N(limit.Limit + 1)
				}
				b.Add(limit)
			}
		}
	}
	for range rng.IntN(4) {
		var vars []problem.Var
		for _, v := range rng.Perm(n)[:2+rng.IntN(min(2, n-1))] {
			vars = append(vars, problem.Var(v))
		}
		b.Add([]problem.Constraint{&problem.AllDifferent{Vars: vars}, &problem.AllEqual{Vars: vars}, &problem.Disjoint{Left: vars[:1], Right: vars[1:]}}[rng.IntN(3)])
	}
	p, err := b.Build()
	if err != nil || !Fits(p) {
		t.Fatalf("the problem does not fit: %v", err)
	}
	return p
}

// exhaust returns the scores of all assignments that break nothing but least loads.
func exhaust(p *problem.Problem) (scores []problem.Score) {
	loose := *p
	loose.Constraints = slices.Clone(p.Constraints)
	for i, c := range p.Constraints {
		if limit, ok := c.(*problem.AtMost); ok {
			loose.Constraints[i] = &problem.AtMost{Limit: limit.Limit, Labels: limit.Labels, Loads: limit.Loads}
		}
	}
	values := slices.Repeat([]int32{problem.Unassigned}, p.Len())
	var extend func(v problem.Var)
	extend = func(v problem.Var) {
		if int(v) == p.Len() {
			scores = append(scores, p.Check(values))
			return
		}
		for values[v] = p.Domain(v).Len() - 1; values[v] >= 0; values[v]-- {
			if loose.Check(values).Violations == 0 {
				extend(v + 1)
			}
		}
		extend(v + 1)
	}
	extend(0)
	return scores
}

func TestProofsAgreeWithExhaustiveSearch(t *testing.T) {
	var proofs int
	for seed := range uint64(1500) {
		p := draw(t, rand.New(rand.NewPCG(seed, 1)))
		scores, s := exhaust(p), NewSolver(NewModel(p), protocol.NewRand(seed, 0), 0.9)
		for more := true; more; {
			more = s.Work(s.Checks + 500)
			values, best := s.Best()
			if got := p.Check(values); got != best {
				t.Fatalf("seed %d: the checker gives %v for a best of %v", seed, got, best)
			}
			if bound := s.Bound(); slices.ContainsFunc(scores, func(other problem.Score) bool { return refutes(other, bound, best) }) || s.Checks > 1e8 {
				t.Fatalf("seed %d: with a best of %v, the bound is %v after %d checks", seed, best, bound, s.Checks)
			}
		}
		_, best := s.Best()
		if want := slices.MinFunc(scores, problem.Score.Compare); s.Bound() == best && best != want || s.Bound() != best && !s.m.strict {
			t.Fatalf("seed %d: it ends at %v with the bound %v, and the optimum is %v", seed, best, s.Bound(), want)
		}
		if s.Bound() == best {
			proofs++
		}
	}
	if proofs < 1300 {
		t.Errorf("only %d proofs", proofs)
	}
}

func refutes(s, bound, best problem.Score) bool {
	return s.Violations < bound.Violations ||
		s.Violations <= best.Violations && (s.Unassigned < bound.Unassigned || s.Unassigned <= best.Unassigned && s.Cost < bound.Cost)
}

// The auction finds most optima first, so the tree is also tried alone: it must find an
// assignment at the optimum's figure, and none below.
func TestATreeAloneFindsTheOptimum(t *testing.T) {
	for seed := range uint64(1500) {
		p := draw(t, rand.New(rand.NewPCG(seed, 2)))
		m, best := NewModel(p), slices.MinFunc(exhaust(p), problem.Score.Compare)
		want := tally{best.Violations, best.Unassigned, best.Cost}
		for l := level(0); l < levels && !m.strict; l++ {
			root := newRelaxation(m, goalOf(l, want), new(int64))
			root.guess()
			found := false
			note := func(chosen []int32) {
				_, got := m.complete(chosen)
				found = found || slices.Equal(got[:l+1], want[:l+1])
			}
			for tree := newTree(root); !found && tree.step(want[l], note); {
			}
			if !found {
				t.Fatalf("seed %d: at level %d it misses %v", seed, l, want)
			}
		}
	}
}

func TestAKnapsackAgreesWithAllSubsets(t *testing.T) {
	for seed := range uint64(600) {
		rng := rand.New(rand.NewPCG(seed, 3))
		m := NewModel(draw(t, rng))
		k := &knapsack{Model: m, checks: new(int64)}
		for i := range m.bins {
			b, profits := &m.bins[i], map[int32]float64{}
			for o := b.first; o < b.end; o++ {
				profits[o] = float64(rng.IntN(30) - 5)
				k.offer(o, profits[o])
			}
			var best func(o int32, taken []int32, used load) float64
			best = func(o int32, taken []int32, used load) float64 {
				if o == b.end {
					return -7 * float64(b.shortfalls(used))
				}
				worth, more := best(o+1, taken, used), used.plus(m.placements[o].load)
				if more.within(b.limit) && !k.excludes(o, taken) {
					worth = max(worth, profits[o]+best(o+1, append(taken, o), more))
				}
				return worth
			}
			if got, want := k.solve(b, load{}, 7, seed%2 == 0), best(b.first, nil, load{}); got != want {
				t.Fatalf("seed %d, bin %d: got %v, want %v", seed, i, got, want)
			}
		}
	}
}
