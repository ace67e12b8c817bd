package staffing

import (
	"maps"
	"slices"

	"github.com/settle-solver/settle/problem"
)

// Unfix returns the term's problem with a variable for each fixed course too, and the fixed
// assignments. A change can then undo one, as when its assistant leaves.
func (app *application) Unfix(p *problem.Problem) (*problem.Problem, []problem.Binding, error) {
	t := *app.term
	t.Courses = slices.Clone(t.Courses)
	var fixed []problem.Binding
	for c, course := range t.Courses {
		if t.Courses[c].Assigned = Nobody; course.Assigned != Nobody && !course.Closed {
			fixed = append(fixed, problem.Binding{Name: course.Name, Value: t.assistantName(course.Assigned)})
		}
	}
	if fixed == nil {
		return p, nil, nil
	}
	open, err := t.Problem()
	if err == nil {
		open.Name, open.Warnings = p.Name, p.Warnings
	}
	return open, fixed, err
}

// Amend returns the application of the same model after some changes, so that the reasons
// and the workbook know of them.
func (app *application) Amend(p *problem.Problem, barred map[problem.Var][]int32, fixed, removed map[problem.Var]bool, left []problem.Value) problem.Application {
	t := *app.term
	t.Courses, t.Assistants = slices.Clone(t.Courses), slices.Clone(t.Assistants)
	for _, name := range left {
		if a, known := app.assistants[Key(name.String())]; known {
			t.Assistants[a] = Assistant{Name: t.Assistants[a].Name, Left: true}
		}
	}
	for c, v := range app.variables {
		course := &t.Courses[c]
		if len(left) > 0 {
			course.Preferences = maps.Clone(course.Preferences)
			maps.DeleteFunc(course.Preferences, func(a int, _ float64) bool { return t.Assistants[a].Left })
		}
		course.Pinned, course.Closed = fixed[v], course.Closed || removed[v]
		for _, j := range barred[v] {
			course.Barred = append(course.Barred, app.assistants[Key(p.Domain(v).Value(j).String())])
		}
	}
	return &application{&t, app.variables, app.courses, app.assistants}
}
