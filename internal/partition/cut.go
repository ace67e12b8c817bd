package partition

import (
	"slices"

	"github.com/settle-solver/settle/problem"
)

// Cut returns the share of constraints with variables on more than one shard.
func Cut(p *problem.Problem, owner []int32) float64 {
	var scope []problem.Var
	cut := 0
	for _, c := range p.Constraints {
		scope = c.Scope(scope[:0])
		if slices.ContainsFunc(scope, func(v problem.Var) bool { return owner[v] != owner[scope[0]] }) {
			cut++
		}
	}
	return float64(cut) / float64(max(1, len(p.Constraints)))
}

// Expands reports whether the region around a few variables grows so fast, step by step,
// that any split of a large problem must cut many constraints. It takes a few passes
// over them and builds no index, so it spares a dense problem the work of [Split].
func Expands(p *problem.Problem) bool {
	const seeds, growth, widest = 16, 8, 16
	reached := make([]uint8, p.Len()) // in which step, from 1
	for i := 0; i < seeds && p.Len() > 0; i++ {
		reached[i*p.Len()/seeds] = 1
	}
	var scope []problem.Var
	for step, last := uint8(1), seeds; ; step++ {
		added := 0
		for _, c := range p.Constraints {
			if scope = c.Scope(scope[:0]); len(scope) > widest || !slices.ContainsFunc(scope, func(v problem.Var) bool { return reached[v] == step }) {
				continue
			}
			for _, v := range scope {
				if reached[v] == 0 {
					reached[v], added = step+1, added+1
				}
			}
		}
		if added < growth*last || step > 1 && added >= p.Len()/16 {
			return added >= growth*last
		}
		last = added
	}
}
