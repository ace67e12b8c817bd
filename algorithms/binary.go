package algorithms

import (
	"slices"

	"github.com/settle-solver/settle/internal/elimination"
	"github.com/settle-solver/settle/problem"
)

// maxPairs bounds a binary translation.
const maxPairs = 1 << 22

// pairable returns the variables of a constraint that is the same as one on each two of them.
func pairable(c problem.Constraint) []problem.Var {
	switch c := c.(type) {
	case *problem.AllEqual:
		return c.Vars
	case *problem.AllDifferent:
		if c.Cost == 0 {
			return c.Vars
		}
	}
	return nil
}

func countPairs(p *problem.Problem) (pairs int) {
	for _, c := range p.Constraints {
		n := len(pairable(c))
		pairs += n * (n - 1) / 2
	}
	return pairs
}

// binary translates mutex and equality. A capacity has no such form, and stays.
func binary(p *problem.Problem) *problem.Problem {
	q := *p
	q.Constraints = nil
	for _, c := range p.Constraints {
		equal, ok := c.(*problem.AllEqual)
		if !ok {
			q.Constraints = slices.AppendSeq(q.Constraints, elimination.Parts(c))
			continue
		}
		for i, v := range equal.Vars {
			for _, u := range equal.Vars[:i] {
				q.Constraints = append(q.Constraints, &problem.AllEqual{Vars: []problem.Var{u, v}})
			}
		}
	}
	return &q
}
