package replica

import (
	"math"
	"slices"

	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/problem"
)

// general is the replica of any constraints: a table that keeps only what its wide
// ones count. A conflict is two -1 and the number of a term.
type general struct {
	*environment.Table
	culprits, before, terms []int32
	flips                   []int64
}

func newGeneral(s *environment.Survey, rule Rule, values []int32) *general {
	t := environment.New(s, environment.Options{Weights: rule.Weights, HardOnly: rule.HardOnly, Replica: true})
	t.Assign(values)
	t.Checks = 0
	return &general{Table: t}
}

func (r *general) Culprits(c Conflict) []problem.Var {
	if r.culprits = r.culprits[:0]; r.Cost(c[2]) != 0 {
		r.culprits = r.Table.Culprits(c[2], r.culprits)
	}
	return r.culprits
}

func (r *general) Move(c Conflict, to problem.Label, made []Conflict) []Conflict {
	r.before = r.Table.Broken(to.Var, r.before[:0])
	if r.Set(to.Var, to.Value); r.Cost(c[2]) != 0 {
		made, r.before = append(made, c), append(r.before, c[2])
	}
	return r.appendBroken(to.Var, r.before, made)
}

func (r *general) Flips(vars []problem.Var) []int64 {
	r.flips = flipsOf(r, vars, r.flips[:0])
	return r.flips
}

func (r *general) Set(v problem.Var, to int32) { r.Table.Move(v, to) }

func (r *general) Broken(v problem.Var, found []Conflict) []Conflict {
	return r.appendBroken(v, nil, found)
}

func (r *general) Breaks(v problem.Var) bool {
	if r.Value(v) == problem.Unassigned {
		return false
	}
	violations, _ := r.Entry(v, r.Value(v))
	return violations > 0
}

func (r *general) appendBroken(v problem.Var, but []int32, found []Conflict) []Conflict {
	r.terms = r.Table.Broken(v, r.terms[:0])
	for _, id := range r.terms {
		if !slices.Contains(but, id) {
			found = append(found, Conflict{-1, -1, id})
		}
	}
	return found
}

func (r *general) Scan(share, shares int, found []Conflict) []Conflict {
	for id, end := Share(int(r.Terms()), share, shares); id < end; id++ {
		if r.Checks++; r.Cost(id) != 0 {
			found = append(found, Conflict{-1, -1, id})
		}
	}
	return found
}

func (r *general) Learn(c Conflict)        { r.Table.Learn(c[2]) }
func (r *general) Gained(c Conflict) int32 { return int32(min(r.Table.Gained(c[2]), math.MaxInt32)) }

func (r *general) Raise(c Conflict, gained int32) {
	r.Reinforce(c[2], max(0, int64(gained)-r.Table.Gained(c[2])))
}

func (r *general) Prefetch([]Conflict)          {}
func (r *general) PrefetchBroken([]problem.Var) {}

func (r *general) Bill() (checks int64) {
	checks, r.Checks = r.Checks, 0
	return checks
}
