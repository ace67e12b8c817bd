package change

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/param"
)

// A shape is a model's variables and constraints.
type shape struct {
	vars    *problem.Problem // holds all variables, and the names of domains
	added   map[string]problem.Var
	removed map[problem.Var]bool

	// rules has the input's own first, which are so many. An input that declares none has
	// one without a name or variables, of all its constraints.
	rules     []problem.Declaration
	own       int
	objective problem.Objective // its offset is that of no rule
}

func newShape(p *problem.Problem) *shape {
	s := &shape{vars: p, added: map[string]problem.Var{}, removed: map[problem.Var]bool{}, objective: p.Objective}
	covered := 0
	if p.Declared != nil {
		for _, r := range p.Declared.Constraints {
			covered += len(r.Constraints)
		}
	}
	if s.rules = []problem.Declaration{{Constraints: p.Constraints}}; p.Declared != nil && covered == len(p.Constraints) {
		s.rules = p.Declared.Constraints
	}
	for _, r := range s.rules {
		s.objective.Offset -= r.Offset
	}
	s.own, s.objective.Scale = len(s.rules), max(1, s.objective.Scale)
	return s
}

func (s *shape) clone() *shape {
	twin := *s
	twin.added, twin.removed, twin.rules = maps.Clone(s.added), maps.Clone(s.removed), slices.Clone(s.rules)
	return &twin
}

// problem returns the shape's, on the terms of the one that it began as.
func (s *shape) problem(base *problem.Problem) *problem.Problem {
	p := *s.vars
	p.Name, p.Partial, p.Nouns, p.Warnings, p.Objective = base.Name, base.Partial, base.Nouns, base.Warnings, s.objective
	p.Constraints, p.Application, p.Initial, p.Declared, p.Groups = nil, nil, nil, nil, slices.Clip(base.Groups)
	for _, r := range s.rules {
		p.Constraints, p.Objective.Offset = append(p.Constraints, r.Constraints...), p.Objective.Offset+r.Offset
	}
	for v := len(p.Groups); p.Groups != nil && v < p.Len(); v++ {
		p.Groups = append(p.Groups, slices.Max(p.Groups)+1)
	}
	return &p
}

var errOpaque = errors.New("this input is checked by rules of its own, so only a constraint that was added can be removed")

// drop empties a rule.
func (t *transaction) drop(i int) {
	t.Disturbed, t.rules[i] = append(t.Disturbed, t.rules[i].Vars...), problem.Declaration{}
}

// rewrite replaces each of a rule's constraints, or drops it where with returns nil.
func (t *transaction) rewrite(i int, with func(problem.Constraint) problem.Constraint) (changed bool) {
	rule := &t.rules[i]
	var kept []problem.Constraint
	for j, c := range rule.Constraints {
		other := with(c)
		if other != c {
			if t.Disturbed = c.Scope(t.Disturbed); !changed {
				changed, kept = true, slices.Clone(rule.Constraints[:j])
			}
		}
		if changed && other != nil {
			kept = append(kept, other)
		}
	}
	if changed {
		rule.Constraints = kept
	}
	return changed
}

func (t *transaction) removeConstraint(name string) error {
	switch i := slices.IndexFunc(t.rules, func(r problem.Declaration) bool { return r.Name == name }); {
	case i < 0 || name == "":
		var names []string
		for _, r := range t.rules {
			if r.Name != "" {
				names = append(names, r.Name)
			}
		}
		if t.Literal() && t.base.Declared == nil {
			return fmt.Errorf(`%w; the input's have no names, so give their variables under "between"`, param.Unknown("constraint", name, names))
		}
		return param.Unknown("constraint", name, names)
	case i < t.own && !t.Literal():
		return errOpaque
	default:
		t.drop(i)
		return nil
	}
}

// variables finds some by name.
func (m *Model) variables(names []string) (vars []problem.Var, err error) {
	for _, name := range names {
		v, ok := m.Variable(name)
		if s, part := m.find(name); !ok && part {
			return nil, fmt.Errorf("%q is part of the variable %q, which can only be removed whole", name, m.vars.VarName(s.v))
		} else if !ok {
			return nil, m.unknown(name)
		}
		vars = append(vars, v)
	}
	return vars, nil
}

// removeBetween removes the constraints that have just the variables of one of the scopes.
func (t *transaction) removeBetween(scopes [][]string) error {
	return each(scopes, func(names []string) error {
		vars, err := t.variables(names)
		if err != nil {
			return err
		}
		within := func(some, all []problem.Var) bool {
			return !slices.ContainsFunc(some, func(v problem.Var) bool { return !slices.Contains(all, v) })
		}
		same := func(scope []problem.Var) bool { return len(scope) > 0 && within(scope, vars) && within(vars, scope) }
		var scope []problem.Var
		found := false
		for i, r := range t.rules {
			hit := same(r.Vars)
			if hit {
				t.drop(i)
			} else if r.Vars == nil {
				hit = t.rewrite(i, func(c problem.Constraint) problem.Constraint {
					if scope = c.Scope(scope[:0]); same(scope) {
						return nil
					}
					return c
				})
			}
			if found = found || hit; hit && i < t.own && !t.Literal() {
				return errOpaque
			}
		}
		if !found {
			return fmt.Errorf("there is no constraint on just the variables %q", names)
		}
		return nil
	})
}

// removeVariables drops their constraints, but for those that can hold among the rest.
func (t *transaction) removeVariables(names []string) error {
	vars, err := t.variables(names)
	if err != nil || vars == nil {
		return err
	}
	gone := map[problem.Var]bool{}
	for _, v := range vars {
		gone[v], t.removed[v] = true, true
		t.rebar(v, func(bar) bool { return true }, bar{cause: removed, positions: positionsBelow(t.vars.Domain(v).Len())})
	}
	isGone := func(v problem.Var) bool { return gone[v] }
	for i, r := range t.rules {
		switch {
		case r.Vars == nil, len(r.Constraints) == 1 && slices.ContainsFunc(r.Vars, isGone) && without(r.Constraints[0], isGone) != nil:
			t.rewrite(i, func(c problem.Constraint) problem.Constraint { return without(c, isGone) })
			t.rules[i].Vars = slices.DeleteFunc(slices.Clone(r.Vars), isGone)
		case slices.ContainsFunc(r.Vars, isGone):
			t.drop(i)
		}
	}
	return nil
}

func positionsBelow(size int32) []int32 {
	positions := make([]int32, size)
	for j := range positions {
		positions[j] = int32(j)
	}
	return positions
}

// dropFloors lifts the least load of a value that has been removed.
func (t *transaction) dropFloors(value problem.Value) {
	isFloor := func(c problem.Constraint) bool {
		a, ok := c.(*problem.AtMost)
		return ok && a.Least > 0 && !slices.ContainsFunc(a.Labels, func(l problem.Label) bool { return t.vars.Domain(l.Var).Value(l.Value) != value })
	}
	for i, r := range t.rules {
		if slices.ContainsFunc(r.Constraints, isFloor) {
			t.shape = t.clone()
			t.rewrite(i, func(c problem.Constraint) problem.Constraint {
				if isFloor(c) {
					return nil
				}
				return c
			})
		}
	}
}
