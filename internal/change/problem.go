package change

import (
	"fmt"
	"maps"
	"slices"

	"github.com/settle-solver/settle/internal/strategy"
	"github.com/settle-solver/settle/problem"
)

// An amender is an application that has words for what a change has done to its input.
type amender interface {
	Amend(p *problem.Problem, barred map[problem.Var][]int32, fixed, removed map[problem.Var]bool, left []problem.Value) problem.Application
}

// Literal reports whether the input's names and figures are those of its variables and
// constraints, so that the checker's score is all there is to a verdict.
func (m *Model) Literal() bool { return literal(m.base) }

func literal(p *problem.Problem) bool {
	app, ok := p.Application.(interface{ Literal() bool })
	return p.Application == nil || ok && app.Literal() && !strategy.Tightens(p)
}

// Presenter returns what names the values of the model as it is now, whatever becomes of it.
func (m *Model) Presenter() func(values []int32) problem.Solution {
	app := &revised{base: m.base, shape: m.shape}
	return func(values []int32) problem.Solution { return app.Present(nil, values) }
}

// Problem returns the changed problem, with a hard constraint for the bars of each variable.
// It shares nothing that a later change alters.
func (m *Model) Problem() *problem.Problem {
	p, barred := *m.bare, map[problem.Var][]int32{}
	for _, v := range m.Restricted() {
		if !m.removed[v] {
			barred[v] = m.Barred(v)
		}
	}
	app := &revised{base: m.base, shape: m.shape, whole: &p, bars: barring(&p, barred)}
	if own, ok := m.base.Application.(amender); ok {
		pinned, base := map[problem.Var]bool{}, *m.base
		for _, pin := range m.pins() {
			pinned[pin.Var] = true
		}
		base.Application = own.Amend(m.base, barred, pinned, m.removed, m.left)
		app.base, app.amended = &base, true
	}
	p.Constraints, p.Application, p.Initial, p.Declared = slices.Concat(p.Constraints, app.bars), app, nil, nil
	return &p
}

func barring(p *problem.Problem, barred map[problem.Var][]int32) (constraints []problem.Constraint) {
	clauses := onlyClauses(p)
	for _, v := range slices.Sorted(maps.Keys(barred)) {
		constraints = append(constraints, unary(p, v, clauses, func(j int32) int64 {
			if _, found := slices.BinarySearch(barred[v], j); found {
				return problem.Forbidden
			}
			return 0
		})...)
	}
	return constraints
}

// revised is the application of a changed problem. The input's own still presents and
// checks the variables that it has.
type revised struct {
	*shape
	base, whole *problem.Problem
	bars        []problem.Constraint
	amended     bool // the base's application knows of the bars, and of what is removed
}

// Judges says that no cost is to be read off a search's score.
func (*revised) Judges() {}

// presentOwn presents the input's variables, but for those that have been removed.
func (r *revised) presentOwn(values []int32) problem.Solution {
	if len(r.removed) == 0 {
		return r.base.Present(values)
	}
	values, hidden := slices.Clone(values), map[string]bool{}
	for v := range r.removed {
		if int(v) < len(values) {
			values[v], hidden[r.base.VarName(v)] = problem.Unassigned, true
		}
	}
	s := r.base.Present(values)
	s.Unassigned = slices.DeleteFunc(s.Unassigned, func(name string) bool {
		if app, ok := r.base.Application.(locator); ok {
			v, _, _ := app.Locate(name)
			return r.removed[v]
		}
		return hidden[name]
	})
	return s
}

func (r *revised) Present(_ *problem.Problem, values []int32) problem.Solution {
	s := r.presentOwn(values[:r.base.Len()])
	for v := problem.Var(r.base.Len()); int(v) < len(values); v++ {
		switch name := r.vars.VarName(v); {
		case r.removed[v]:
		case values[v] == problem.Unassigned:
			s.Unassigned = append(s.Unassigned, name)
		default:
			s.Assignment = append(s.Assignment, problem.Binding{Name: name, Value: r.vars.Domain(v).Value(values[v])})
		}
	}
	return s
}

func (r *revised) isAdded(name string) bool {
	v, ok := r.added[name]
	return ok && !r.removed[v]
}

// Base returns the input's problem as it is amended, and its part of a solution.
func (r *revised) Base(s problem.Solution) (*problem.Problem, problem.Solution) {
	if len(r.added) > 0 {
		s.Assignment = slices.DeleteFunc(slices.Clone(s.Assignment), func(b problem.Binding) bool { return r.isAdded(b.Name) })
		s.Unassigned = slices.DeleteFunc(slices.Clone(s.Unassigned), r.isAdded)
	}
	return r.base, s
}

// Interpret implements [problem.Application].
func (r *revised) Interpret(_ *problem.Problem, s problem.Solution) ([]int32, error) {
	base, own := r.Base(s)
	values, err := base.Interpret(own)
	if err != nil {
		return nil, err
	}
	values = append(values, slices.Repeat([]int32{problem.Unassigned}, r.vars.Len()-len(values))...)
	for v := range r.removed {
		if values[v] != problem.Unassigned {
			return nil, fmt.Errorf("the variable %q has been removed", r.vars.VarName(v))
		}
	}
	for i := 0; i < len(s.Assignment) && len(r.added) > 0; i++ {
		if b := s.Assignment[i]; r.isAdded(b.Name) {
			v := r.added[b.Name]
			if values[v] = r.vars.Domain(v).Index(b.Value); values[v] < 0 {
				return nil, fmt.Errorf("variable %q cannot take the value %s", b.Name, b.Value)
			}
		}
	}
	return values, nil
}

func (r *revised) Check(_ *problem.Problem, s problem.Solution) (problem.Verdict, error) {
	values, err := r.Interpret(nil, s)
	if err != nil {
		return problem.Verdict{}, err
	}
	base, own := r.Base(s)
	verdict, err := base.Verify(own)
	if verdict.Unassigned = int64(len(r.Present(nil, values).Unassigned)); literal(r.base) {
		score := r.whole.Check(values)
		verdict.Violations, verdict.Cost = score.Violations, r.whole.Objective.Own(score.Cost)
		return verdict, err
	}
	extra := *r.whole
	if extra.Constraints, extra.Objective.Offset = nil, 0; !r.amended {
		extra.Constraints = slices.Clone(r.bars)
	}
	for _, rule := range r.rules[r.own:] {
		extra.Constraints, extra.Objective.Offset = append(extra.Constraints, rule.Constraints...), extra.Objective.Offset+rule.Offset
	}
	score := extra.Check(values)
	if verdict.Violations += score.Violations; !strategy.Judged(r.base) {
		verdict.Cost += extra.Objective.Own(score.Cost)
	}
	return verdict, err
}
