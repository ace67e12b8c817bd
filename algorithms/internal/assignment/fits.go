package assignment

import (
	"slices"

	"github.com/settle-solver/settle/problem"
)

const (
	maxVariables = 50_000  // their rivalry takes a bit for each two
	maxLabels    = 1 << 23 // one pass over all is a step that cannot be interrupted
	maxGroup     = 12      // variables of one item; each subset of them is an option
	maxCost      = 1 << 24 // sums of such stay exact in floating point
	maxRoom      = 128     // the sizes in a knapsack's table
)

// Fits reports whether p is an assignment problem: its constraints are costs of single
// variables, at most two limits on the load of each value, and hard rules on which
// variables share a value.
func Fits(p *problem.Problem) bool {
	limits, labels := map[int64]int{}, 0
	for v := 0; v < p.Len() && v <= maxVariables; v++ {
		labels += int(p.Domain(problem.Var(v)).Len())
	}
	if p.Structure != nil || p.Len() > maxVariables || labels > maxLabels {
		return false
	}
	for _, c := range p.Constraints {
		if !fits(p, c, limits) {
			return false
		}
	}
	groups, _ := groupsOf(p)
	return !slices.ContainsFunc(groups, func(vars []problem.Var) bool { return len(vars) > maxGroup })
}

func fits(p *problem.Problem, c problem.Constraint, limits map[int64]int) bool {
	switch c := c.(type) {
	case *problem.AllEqual, *problem.Disjoint:
		return true
	case *problem.NotEqual:
		return c.Cost == 0
	case *problem.AllDifferent:
		return c.Cost == 0 && c.Offsets == nil
	case *problem.AtMost:
		if c.Cost != 0 || len(c.Labels) == 0 {
			return c.Cost == 0 && c.Least == 0
		}
		code := codeOf(p, c.Labels[0])
		limits[code]++
		return limits[code] <= len(load{}) && !slices.ContainsFunc(c.Labels, func(l problem.Label) bool { return codeOf(p, l) != code })
	case *problem.Table:
		for j := int32(0); len(c.Vars) == 1 && j < p.Domain(c.Vars[0]).Len(); j++ {
			if cost := c.Relation.At([]int32{j}); cost > maxCost && cost != problem.Forbidden {
				return false
			}
		}
		return len(c.Vars) == 1
	}
	return false
}

func codeOf(p *problem.Problem, l problem.Label) int64 { return p.Domain(l.Var).Code(l.Value) }

// groupsOf joins the variables that must be equal, and reports whether two such
// constraints overlap.
func groupsOf(p *problem.Problem) (groups [][]problem.Var, overlap bool) {
	parent, tied := make([]problem.Var, p.Len()), make([]bool, p.Len())
	for v := range parent {
		parent[v] = problem.Var(v)
	}
	root := func(v problem.Var) problem.Var {
		for ; parent[v] != v; v = parent[v] {
			parent[v] = parent[parent[v]]
		}
		return v
	}
	for _, c := range p.Constraints {
		if equal, ok := c.(*problem.AllEqual); ok {
			for _, v := range equal.Vars {
				overlap, tied[v], parent[root(v)] = overlap || tied[v], true, root(equal.Vars[0])
			}
		}
	}
	groups = make([][]problem.Var, p.Len())
	for v := range problem.Var(p.Len()) {
		groups[root(v)] = append(groups[root(v)], v)
	}
	return slices.DeleteFunc(groups, func(vars []problem.Var) bool { return vars == nil }), overlap
}
