package change

import (
	"slices"

	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/internal/strategy"
	"github.com/settle-solver/settle/problem"
)

// A Search is a changed problem as a search is to see it, which knows of no bars.
type Search struct {
	*problem.Problem
	// pins are the fixed values that a partial assignment must have, and survey is that of
	// the problem before they were taken out of it.
	pins   []problem.Label
	survey *environment.Survey
}

// Search takes what [Model.Problem] has returned.
func (m *Model) Search(changed *problem.Problem) Search {
	s := Search{Problem: new(*changed)}
	shut := func(v problem.Var) bool { return len(m.Barred(v)) == int(m.vars.Domain(v).Len()) }
	if s.Partial {
		s.survey = environment.Examine(changed)
		s.pin(m)
	} else if slices.ContainsFunc(m.Restricted(), func(v problem.Var) bool { return shut(v) && !m.removed[v] }) {
		s.Constraints = nil // a search cannot leave those variables out, so it may give them any value
		for _, c := range changed.Constraints {
			if c = without(c, shut); c != nil {
				s.Constraints = append(s.Constraints, c)
			}
		}
	}
	return s
}

// pin keeps a search from gaining by leaving a fixed variable out. It gives each its load
// for good, and bars what is in its way. Of fixed values that clash, the later is barred.
func (s *Search) pin(m *Model) {
	t, pinned := strategy.HardTable(s.survey, nil), map[problem.Var]bool{}
	for _, pin := range m.pins() {
		if violations, _ := t.Entry(pin.Var, pin.Value); violations == 0 {
			t.Move(pin.Var, pin.Value)
			s.pins, pinned[pin.Var] = append(s.pins, pin), true
		}
	}
	if s.pins == nil {
		return
	}
	constraints := slices.Clone(s.Constraints)
	for i, c := range constraints {
		if a, ok := c.(*problem.AtMost); ok && a.Cost == 0 {
			rest := *without(a, func(v problem.Var) bool { return pinned[v] }).(*problem.AtMost)
			for j, l := range a.Labels {
				if t.Value(l.Var) == l.Value {
					rest.Limit, rest.Least = rest.Limit-a.Load(j), max(0, rest.Least-a.Load(j))
				}
			}
			if constraints[i] = &rest; rest.Labels == nil { // no search can mend it
				rest.Least = 0
			}
		}
	}
	barred := map[problem.Var][]int32{}
	for v := range t.Len() {
		for j := range t.Size(v) {
			if violations, _ := t.Entry(v, j); violations > 0 && !pinned[v] {
				barred[v] = append(barred[v], j)
			}
		}
	}
	s.Constraints = slices.Concat(constraints, barring(s.Problem, barred))
}

// WithoutFloors leaves least loads to the checker.
func (s Search) WithoutFloors() Search {
	s.Problem = new(*s.Problem)
	s.Constraints = slices.Clone(s.Constraints)
	for i, c := range s.Constraints {
		if a, ok := c.(*problem.AtMost); ok && a.Least > 0 {
			s.Constraints[i] = &problem.AtMost{Limit: a.Limit, Labels: a.Labels, Loads: a.Loads}
		}
	}
	return s
}

// Honour returns a partial assignment with all pins in it, and without what is in conflict.
func (s Search) Honour(values []int32) []int32 {
	if !s.Partial {
		return values
	}
	t, fixed := strategy.HardTable(s.survey, values), make([]bool, s.Len())
	for _, pin := range s.pins {
		t.Move(pin.Var, pin.Value)
		fixed[pin.Var] = true
	}
	return t.Consistent(fixed)
}
