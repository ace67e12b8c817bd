package elimination

import (
	"iter"

	"github.com/settle-solver/settle/problem"
)

// Parts yields a hard all-different as its pairs, and any other constraint as it is.
func Parts(c problem.Constraint) iter.Seq[problem.Constraint] {
	return func(yield func(problem.Constraint) bool) {
		all, ok := c.(*problem.AllDifferent)
		if !ok || all.Cost != 0 {
			yield(c)
			return
		}
		for j := range all.Vars {
			for i := range j {
				pair := &problem.AllDifferent{Vars: []problem.Var{all.Vars[i], all.Vars[j]}}
				if all.Offsets != nil {
					pair.Offsets = []int64{all.Offsets[i], all.Offsets[j]}
				}
				if !yield(pair) {
					return
				}
			}
		}
	}
}
