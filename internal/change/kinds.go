package change

import (
	"slices"

	"github.com/settle-solver/settle/problem"
)

// This is all that a change knows of the kinds of constraint.

// without returns a constraint as it holds among the variables that are not gone, or nil
// where it says nothing without all of them.
func without(c problem.Constraint, gone func(problem.Var) bool) problem.Constraint {
	var room [8]problem.Var
	if !slices.ContainsFunc(c.Scope(room[:0]), gone) {
		return c
	}
	rest := func(vars []problem.Var) []problem.Var { return slices.DeleteFunc(slices.Clone(vars), gone) }
	switch c := c.(type) {
	case *problem.AllEqual:
		return &problem.AllEqual{Vars: rest(c.Vars)}
	case *problem.Disjoint:
		return &problem.Disjoint{Left: rest(c.Left), Right: rest(c.Right)}
	case *problem.AllDifferent:
		a := &problem.AllDifferent{Vars: rest(c.Vars), Cost: c.Cost}
		for i, offset := range c.Offsets {
			if !gone(c.Vars[i]) {
				a.Offsets = append(a.Offsets, offset)
			}
		}
		return a
	case *problem.AtMost:
		a := &problem.AtMost{Limit: c.Limit, Least: c.Least, Cost: c.Cost}
		for i, l := range c.Labels {
			if gone(l.Var) {
				continue
			}
			if a.Labels = append(a.Labels, l); c.Loads != nil {
				a.Loads = append(a.Loads, c.Loads[i])
			}
		}
		return a
	}
	return nil
}

// unary returns constraints that charge v for each position. Where it can, it makes them
// clauses, which more algorithms take.
func unary(p *problem.Problem, v problem.Var, clauses bool, cost func(position int32) int64) (constraints []problem.Constraint) {
	size := p.Domain(v).Len()
	if clauses && size == 2 {
		for j := range size {
			if charge := cost(j); charge != 0 {
				constraints = append(constraints, &problem.Clause{Literals: []problem.Label{{Var: v, Value: 1 - j}}, Cost: charge % problem.Forbidden})
			}
		}
		return constraints
	}
	r, _ := problem.NewRelation([]int32{size}, 0) // one domain is never too large
	for j := range size {
		if charge := cost(j); charge != 0 {
			r.Set([]int32{j}, charge)
		}
	}
	return []problem.Constraint{&problem.Table{Vars: []problem.Var{v}, Relation: r}}
}

func onlyClauses(p *problem.Problem) bool {
	return !slices.ContainsFunc(p.Constraints, func(c problem.Constraint) bool { _, ok := c.(*problem.Clause); return !ok })
}

// A scaler multiplies costs.
type scaler struct {
	factor    int64
	vars      *problem.Problem
	relations map[*problem.Relation]*problem.Relation
	overflow  bool
}

func (s *scaler) times(cost int64) int64 {
	const roomy = 1 << 44 // leaves room for sums and weights
	if cost == problem.Forbidden {
		return cost
	}
	s.overflow = s.overflow || max(cost, -cost) > roomy/s.factor
	return cost * s.factor
}

func (s *scaler) scaled(c problem.Constraint) problem.Constraint {
	switch c := c.(type) {
	case *problem.NotEqual:
		return withCost(s, c, func(c *problem.NotEqual) *int64 { return &c.Cost })
	case *problem.Clause:
		return withCost(s, c, func(c *problem.Clause) *int64 { return &c.Cost })
	case *problem.AllDifferent:
		return withCost(s, c, func(c *problem.AllDifferent) *int64 { return &c.Cost })
	case *problem.AtMost:
		return withCost(s, c, func(c *problem.AtMost) *int64 { return &c.Cost })
	case *problem.Linear:
		return withCost(s, c, func(c *problem.Linear) *int64 { return &c.Cost })
	case *problem.Formula:
		f := *c
		f.Cost, f.Factor, f.Floor, f.Infinity = s.times(f.Cost), s.times(f.Factor), s.times(f.Floor), min(f.Infinity, 1<<62/s.factor)*s.factor
		return &f
	case *problem.Table:
		return &problem.Table{Vars: c.Vars, Relation: s.relation(c)}
	}
	return c // it is hard
}

func withCost[C any](s *scaler, c *C, field func(*C) *int64) *C {
	twin := new(*c)
	*field(twin) = s.times(*field(c))
	return twin
}

func (s *scaler) relation(t *problem.Table) *problem.Relation {
	if s.relations[t.Relation] == nil {
		sizes := make([]int32, len(t.Vars))
		for i, v := range t.Vars {
			sizes[i] = s.vars.Domain(v).Len()
		}
		usual, others := t.Relation.Listing()
		r, _ := problem.NewRelation(sizes, s.times(usual)) // the table's own has these sizes
		for tuple, cost := range others {
			r.Set(tuple, s.times(cost))
		}
		s.relations[t.Relation] = r
	}
	return s.relations[t.Relation]
}
