package deadlock

import (
	"slices"

	"github.com/settle-solver/settle/problem"
)

// surroundings returns a problem without the constraints that lie far from the first
// stuck or unassigned variables, and conflicts. What has no solution in it has none in the whole.
func surroundings(p *problem.Problem, values []int32, stuck []problem.Var) *problem.Problem {
	const radius, most = 3, 1 << 16
	reached := make([]uint8, p.Len()) // in which step, from 1
	for _, v := range stuck[:min(len(stuck), maxSeeds)] {
		reached[v] = 1
	}
	for v, found := 0, 0; v < len(values) && found < maxSeeds; v++ {
		if values[v] == problem.Unassigned {
			reached[v], found = 1, found+1
		}
	}
	var scope []problem.Var
	reach := func(step uint8) {
		for _, v := range scope {
			if reached[v] == 0 {
				reached[v] = step
			}
		}
	}
	for i, found := 0, 0; i < len(p.Constraints) && found < maxSeeds; i++ {
		if c := p.Constraints[i]; p.Charged(c, values) == problem.Forbidden {
			scope, found = c.Scope(scope[:0]), found+1
			reach(1)
		}
	}
	near, taken := *p, make([]bool, len(p.Constraints))
	near.Constraints = nil
	for step := uint8(1); step <= radius && len(near.Constraints) < most/16; step++ {
		for i, c := range p.Constraints {
			if scope = c.Scope(scope[:0]); !taken[i] && len(near.Constraints) < most && slices.ContainsFunc(scope, func(v problem.Var) bool { return reached[v] == step }) {
				near.Constraints, taken[i] = append(near.Constraints, c), true
				reach(step + 1)
			}
		}
	}
	return &near
}
