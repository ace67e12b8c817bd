package change

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/settle-solver/settle/problem"
)

// MostUndone is how many changes in a row can be undone.
const MostUndone = 100

// A Model is a problem with the changes that have been applied to it. Variables keep their
// numbers: a new one comes last, and one that is removed stays, without a value.
//
// A change of domains only bars some positions, at a cost that follows the change. Any
// other makes a new [Model.Bare] problem.
type Model struct {
	// Widened says that the input's variables have more values than are wanted, the best first.
	Widened bool

	base  *problem.Problem
	index map[string]problem.Var // of the base's variables

	state
	bars    map[problem.Var][]bar
	history []past
	applied int
	bare    *problem.Problem
}

// A state is the part of a model that a change replaces, and never alters.
type state struct {
	*shape
	left []problem.Value // the values that have been removed
}

// A past is what a change has replaced.
type past struct {
	state
	bars map[problem.Var][]bar
}

// An Edit is what a change means for a search.
type Edit struct {
	// Reshaped says that the bare problem is another.
	Reshaped bool
	// Disturbed lists the variables whose bars or constraints differ, some perhaps twice.
	Disturbed []problem.Var
	Warnings  []string
}

// An unfixer is an application whose input fixes values, and whose model leaves those out.
type unfixer interface {
	Unfix(*problem.Problem) (*problem.Problem, []problem.Binding, error)
}

// A locator is an application whose users know other names and values than its variables have.
type locator interface {
	// Locate returns the variable behind a name, and what each of its positions means for it.
	Locate(name string) (problem.Var, func(position int32) problem.Value, bool)
}

// spare is how many more values a problem gets that has only as many as it needs as it is.
const spare = 16

// Widen returns p or, if its domain is only what some solution has needed, p with a wider one.
func Widen(p *problem.Problem) *problem.Problem {
	if app, ok := p.Application.(interface {
		Widen(*problem.Problem, int) *problem.Problem
	}); ok && p.Len() > 0 {
		return app.Widen(p, spare)
	}
	return p
}

// Refuse says why a problem cannot change, if it cannot.
func Refuse(p *problem.Problem) error {
	if p.Structure != nil {
		return problem.Invalid("a %s problem has no variables that a change could name or keep: start from an earlier result with --initial", p.Structure.Kind())
	}
	if p.Rich() {
		return problem.Invalid("a problem with defined variables or global constraints cannot be changed or kept: start from an earlier result with --initial")
	}
	return nil
}

// NewModel takes a problem that it does not [Refuse].
func NewModel(p *problem.Problem) (m *Model, err error) {
	var fixed []problem.Binding
	if app, ok := p.Application.(unfixer); ok {
		if p, fixed, err = app.Unfix(p); err != nil {
			return nil, err
		}
	}
	narrow := p
	p = Widen(p)
	m = &Model{base: p, Widened: p != narrow, index: make(map[string]problem.Var, p.Len()), state: state{shape: newShape(p)}, bars: map[problem.Var][]bar{}, bare: p}
	for v := range problem.Var(p.Len()) {
		m.index[p.VarName(v)] = v
	}
	t := &transaction{Model: m, former: map[problem.Var][]bar{}}
	for _, b := range fixed {
		err = errors.Join(err, t.fix(b.Name, b.Value))
	}
	return m, err
}

// Bare returns the problem without its bars, for a search that is told of them. Only
// [Model.Problem] can present and verify its assignments.
func (m *Model) Bare() *problem.Problem { return m.bare }

// A transaction is a change on its way in.
type transaction struct {
	*Model
	Edit
	former map[problem.Var][]bar
}

// Apply applies all of a change, or none of it.
func (m *Model) Apply(c Change) (Edit, error) {
	switch {
	case c.Undo && !c.empty():
		return Edit{}, problem.Invalid("undo stands alone")
	case c.Undo && len(m.history) == 0:
		return Edit{}, problem.Invalid("there is no change to undo: the last %d can be", MostUndone)
	case c.Undo:
		return m.Undo(), nil
	}
	m.applied++
	t, before := &transaction{Model: m, former: map[problem.Var][]bar{}}, m.state
	if err := t.apply(c); err != nil {
		m.restore(past{before, t.former})
		return Edit{}, problem.Invalid("%w", err)
	}
	if t.Reshaped = m.shape != before.shape; t.Reshaped {
		m.bare = m.problem(m.base)
	}
	m.history = append(m.history, past{before, t.former})
	return t.Edit, nil
}

// Settle forgets the changes that are too old to be undone. It is apart from Apply so that
// a change which is taken back at once costs none.
func (m *Model) Settle() { m.history = slices.Delete(m.history, 0, max(0, len(m.history)-MostUndone)) }

// Undo takes back the last change, which there must be.
func (m *Model) Undo() Edit {
	last := m.history[len(m.history)-1]
	m.history = slices.Delete(m.history, len(m.history)-1, len(m.history))
	edit := Edit{Reshaped: m.shape != last.shape}
	if m.restore(last); edit.Reshaped {
		m.bare = m.problem(m.base)
	}
	edit.Disturbed = slices.DeleteFunc(slices.Sorted(maps.Keys(last.bars)), func(v problem.Var) bool { return int(v) >= m.bare.Len() })
	return edit
}

func (m *Model) restore(p past) {
	m.state = p.state
	for v, bars := range p.bars {
		m.setBars(v, bars)
	}
}

func (t *transaction) apply(c Change) error {
	if c.structural() {
		t.shape = t.clone()
	}
	for _, step := range []struct {
		name string
		err  func() error
	}{
		{"remove: ", func() error { return each(c.RemoveConstraints, t.removeConstraint) }},
		{"remove: ", func() error { return t.removeBetween(c.RemoveBetween) }},
		{"remove: ", func() error { return t.removeVariables(c.RemoveVariables) }},
		{"remove: ", func() error { return each(c.RemoveValues, t.removeValue) }},
		{"", func() error { return t.add(c.Add, c.Limits) }},
		{"release: ", func() error { return each(c.Release, t.release) }},
		{"forbid: ", func() error { return eachKey(c.Forbid, t.forbid) }},
		{"fix: ", func() error { return eachKey(c.Fix, t.fix) }},
	} {
		if err := step.err(); err != nil {
			return fmt.Errorf("%s%w", step.name, err)
		}
	}
	return nil
}

func each[T any](items []T, do func(T) error) error {
	for _, item := range items {
		if err := do(item); err != nil {
			return err
		}
	}
	return nil
}

func eachKey[T any](items map[string]T, do func(string, T) error) error {
	return each(slices.Sorted(maps.Keys(items)), func(key string) error { return do(key, items[key]) })
}

// Removed reports whether v has been.
func (m *Model) Removed(v problem.Var) bool { return m.removed[v] }

// Removals counts the variables that have been removed.
func (m *Model) Removals() int { return len(m.removed) }
