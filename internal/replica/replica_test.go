package replica

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/generate"
	"github.com/settle-solver/settle/problem/problemtest"
)

// sample returns a graph, a formula or a problem of all kinds. Only the last has twins
// among its constraints, which a fast path takes for one when it weighs them.
func sample(t *testing.T, seed uint64, r *rand.Rand) *problem.Problem {
	t.Helper()
	if seed%3 == 0 {
		return problemtest.Random(seed, problemtest.Shape{Vars: 8, Values: 4, Constraints: 12, Soft: seed%2 == 0})
	}
	p, err := generate.Build("coloring", map[string]string{"vertices": "12", "edges": "30"}, seed)
	if seed%3 == 1 {
		var b problem.Builder
		b.Numbered(1, 10, b.Bools())
		for _, mask := range r.Perm(1 << 10)[:60] {
			c := new(problem.Clause)
			for v := range int32(10) {
				if mask>>v&1 == 1 {
					c.Literals = append(c.Literals, problem.Label{Var: v, Value: r.Int32N(2)})
				}
			}
			if r.Shuffle(len(c.Literals), func(i, j int) { c.Literals[i], c.Literals[j] = c.Literals[j], c.Literals[i] }); mask > 0 {
				b.Add(c)
			}
		}
		p, err = b.Build()
	}
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func culpritsOf(r Replica, conflicts []Conflict) (all [][]problem.Var) {
	for _, c := range conflicts {
		if culprits := r.Culprits(c); len(culprits) > 0 {
			all = append(all, slices.Sorted(slices.Values(culprits)))
		}
	}
	slices.SortFunc(all, slices.Compare)
	return all
}

func violatedIn(table *environment.Table) (terms []int32, all [][]problem.Var) {
	for _, id := range slices.Concat(table.Violated()) {
		if culprits := table.Culprits(id, nil); len(culprits) > 0 {
			terms, all = append(terms, id), append(all, slices.Sorted(slices.Values(culprits)))
		}
	}
	return terms, all
}

func TestReplicaAgreesWithATable(t *testing.T) {
	for seed := range uint64(600) {
		r := rand.New(rand.NewPCG(seed, 0))
		p := sample(t, seed, r)
		s, values := environment.Examine(p), make([]int32, p.Len())
		weights := []environment.Weights{environment.Unweighted, environment.PerConstraint, environment.PerPair}[r.IntN(3)]
		table, replica := environment.New(s, environment.Options{Weights: weights}), Maker(s, Rule{Weights: weights}, values)()
		table.Assign(values)
		for range 40 {
			var conflicts []Conflict
			for share := range 3 {
				conflicts = replica.Scan(share, 3, conflicts)
			}
			terms, culprits := violatedIn(table)
			if got, want := culpritsOf(replica, conflicts), slices.SortedFunc(slices.Values(culprits), slices.Compare); !slices.EqualFunc(got, want, slices.Equal) {
				t.Fatalf("seed %d: the conflicts are %v, not %v", seed, got, want)
			}
			for v := range table.Len() {
				if replica.PrefetchBroken(slices.Repeat([]problem.Var{v}, 20)); !slices.Equal(replica.Row(v), table.Row(v)) || replica.Breaks(v) != table.Breaks(v) {
					t.Fatalf("seed %d: the row of %d is %v, not %v", seed, v, replica.Row(v), table.Row(v))
				}
			}
			conflicts = slices.DeleteFunc(conflicts, func(c Conflict) bool { return len(replica.Culprits(c)) == 0 })
			v := r.Int32N(table.Len())
			if len(conflicts) == 0 || r.IntN(4) == 0 {
				table.Move(v, r.Int32N(table.Size(v)))
				replica.Set(v, table.Value(v))
				continue
			}
			c := conflicts[r.IntN(len(conflicts))]
			replica.Prefetch(slices.Repeat([]Conflict{c}, 20))
			own := slices.Sorted(slices.Values(replica.Culprits(c)))
			if v = own[r.IntN(len(own))]; weights != environment.Unweighted && r.IntN(2) == 0 {
				term := c[2]
				if Fast(s) && seed%3 == 0 {
					continue
				} else if Fast(s) {
					term = terms[slices.IndexFunc(culprits, func(vars []problem.Var) bool { return slices.Equal(vars, own) })]
				}
				table.Learn(term)
				replica.Learn(c)
			} else if to := r.Int32N(table.Size(v)); to != table.Value(v) {
				table.Move(v, to)
				held := culpritsOf(replica, replica.Move(c, problem.Label{Var: v, Value: to}, slices.DeleteFunc(conflicts, func(other Conflict) bool { return other == c })))
				_, culprits = violatedIn(table)
				for _, vars := range culprits {
					if !slices.ContainsFunc(held, func(other []problem.Var) bool { return slices.Equal(vars, other) }) {
						t.Fatalf("seed %d: the move of %d has lost the conflict of %v", seed, v, vars)
					}
				}
			}
		}
	}
}
