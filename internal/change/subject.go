package change

import (
	"fmt"
	"slices"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/param"
)

// A subject is what users know by one name: a variable, or one of several parts of one.
type subject struct {
	name  string
	v     problem.Var
	size  int32
	value func(position int32) problem.Value
}

// Variable finds one that has not been removed.
func (m *Model) Variable(name string) (problem.Var, bool) {
	v, ok := m.added[name]
	if !ok {
		v, ok = m.index[name]
	}
	return v, ok && !m.removed[v]
}

func (m *Model) whole(v problem.Var) subject {
	return subject{m.vars.VarName(v), v, m.vars.Domain(v).Len(), m.vars.Domain(v).Value}
}

func (m *Model) find(name string) (subject, bool) {
	if app, ok := m.base.Application.(locator); ok {
		if v, value, ok := app.Locate(name); ok && !m.removed[v] {
			return subject{name, v, m.vars.Domain(v).Len(), value}, true
		}
	}
	if v, ok := m.Variable(name); ok {
		return m.whole(v), true
	}
	return subject{}, false
}

func (m *Model) subject(name string) (subject, error) {
	s, ok := m.find(name)
	if !ok {
		return s, m.unknown(name)
	}
	return s, nil
}

// names lists all that users know, whether or not a variable stands behind it.
func (m *Model) names() []string {
	return m.Presenter()(slices.Repeat([]int32{problem.Unassigned}, m.vars.Len())).Unassigned
}

func (m *Model) unknown(name string) error {
	const most = 10_000 // that are worth comparing
	if v, was := m.index[name]; was && m.removed[v] {
		return fmt.Errorf("the variable %q has been removed", name)
	} else if m.vars.Len() > most {
		return fmt.Errorf("unknown variable: %q", name)
	}
	names := m.names()
	if slices.Contains(names, name) {
		return fmt.Errorf("the input leaves no value open to %q, so only the input can change it", name)
	}
	return param.Unknown("variable", name, names)
}
