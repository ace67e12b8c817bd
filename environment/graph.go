package environment

import (
	"github.com/settle-solver/settle/internal/flat"
	"github.com/settle-solver/settle/problem"
)

// A Graph tells which constraints each variable stands in, and the reverse.
type Graph struct {
	scopes flat.Index[problem.Var]
	of     flat.Index[int32]
}

// NewGraph indexes a problem's constraints.
func NewGraph(p *problem.Problem) *Graph {
	g := &Graph{scopes: flat.Index[problem.Var]{At: flat.Make[int32](len(p.Constraints) + 1), Items: flat.Make[problem.Var](2 * len(p.Constraints))[:0]}}
	for i, c := range p.Constraints {
		g.scopes.Items = c.Scope(g.scopes.Items)
		g.scopes.At[i+1] = int32(len(g.scopes.Items))
	}
	g.of = flat.NewIndex(p.Len(), func(add func(problem.Var, int32)) {
		for c := range int32(len(p.Constraints)) {
			for _, v := range g.Scope(c) {
				add(v, c)
			}
		}
	})
	return g
}

// Scope returns the variables of the c-th constraint.
func (g *Graph) Scope(c int32) []problem.Var { return g.scopes.Of(c) }

// Constraints returns the constraints that v stands in, in ascending order.
func (g *Graph) Constraints(v problem.Var) []int32 { return g.of.Of(v) }
