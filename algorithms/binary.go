package algorithms

import "github.com/settle-solver/settle/problem"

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
		vars := pairable(c)
		if vars == nil {
			q.Constraints = append(q.Constraints, c)
		}
		for i, v := range vars {
			for j, u := range vars[:i] {
				var pair problem.Constraint = &problem.AllEqual{Vars: []problem.Var{u, v}}
				if mutex, ok := c.(*problem.AllDifferent); ok && mutex.Offsets == nil {
					pair = &problem.NotEqual{X: u, Y: v}
				} else if ok {
					pair = &problem.AllDifferent{Vars: []problem.Var{u, v}, Offsets: []int64{mutex.Offsets[j], mutex.Offsets[i]}}
				}
				q.Constraints = append(q.Constraints, pair)
			}
		}
	}
	return &q
}
