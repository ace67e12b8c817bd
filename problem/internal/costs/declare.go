package costs

import (
	"slices"
	"strings"

	"github.com/settle-solver/settle/problem"
)

// A mark is where one of the model's own constraints begins.
type mark struct {
	name                       string
	pending, scope, constraint int
	offset                     int64
}

// Declare says that all that is added from here on is one constraint of the model's.
func (m *Model) Declare(name string) {
	m.marks = append(m.marks, mark{name: strings.Clone(name), pending: len(m.pending), scope: len(m.scopes)})
}

// Add counts the constraints too.
func (m *Model) Add(constraints ...problem.Constraint) {
	m.added += len(constraints)
	m.Builder.Add(constraints...)
}

// Inherit starts from a problem's variables, sense and scale.
func (m *Model) Inherit(p *problem.Problem) {
	m.Builder.Inherit(p)
	m.Maximize, m.scale = p.Objective.Maximize, float64(max(1, p.Objective.Scale))
}

// addPending adds all constraints, and notes where each declaration's begin.
func (m *Model) addPending() error {
	m.Declare("") // where the last one ends
	for i, next := 0, 0; i < len(m.marks); i++ {
		for ; next < m.marks[i].pending; next++ {
			if err := m.pending[next](); err != nil {
				return err
			}
		}
		m.marks[i].constraint, m.marks[i].offset = m.added, m.offset
	}
	return nil
}

func (m *Model) declarations(p *problem.Problem) *problem.Declarations {
	d, from := &problem.Declarations{Constraints: make([]problem.Declaration, 0, len(m.marks))}, mark{}
	for _, to := range m.marks {
		if from.name != "" || to.pending > from.pending {
			d.Constraints = append(d.Constraints, problem.Declaration{
				Name: from.name, Vars: slices.Clip(m.scopes[from.scope:to.scope]), Constraints: slices.Clip(p.Constraints[from.constraint:to.constraint]), Offset: to.offset - from.offset,
			})
		}
		from = to
	}
	return d
}
