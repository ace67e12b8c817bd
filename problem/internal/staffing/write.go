package staffing

import (
	"strings"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/internal/sheet"
)

func yes(on bool) problem.Value {
	if on {
		return problem.Text("yes")
	}
	return problem.Text("")
}

func (l Load) cell() problem.Value { return problem.Float(l.float()) }

func (t *Term) courseList(courses []int) problem.Value {
	return problem.Text(list(courses, func(c int) string { return t.Courses[c].Name }))
}

func (t *Term) assistantName(a int) problem.Value {
	if a == Nobody {
		return problem.Text("")
	}
	return problem.Text(t.Assistants[a].Name)
}

// duty returns the cells load, kind, days, start, end and half.
func (c *Course) duty() []problem.Value {
	start, end := list(c.Meetings, func(m Meeting) string { return Clock(m.Start) }), list(c.Meetings, func(m Meeting) string { return Clock(m.End) })
	cells := []problem.Value{c.Load.cell()}
	for _, text := range []string{kindNames[c.Kind], list(c.Meetings, Meeting.days), start, end, halfNames[c.Half]} {
		cells = append(cells, problem.Text(text))
	}
	return cells
}

func table(name, columns string) *sheet.Table {
	return &sheet.Table{Name: name, Header: strings.Fields(columns)}
}

// Tables returns a generated term as the four tables from which it can be read again.
func (t *Term) Tables() []*sheet.Table {
	courses := table("courses", "course load kind days start end half needs_certificate assigned closed")
	assistants := table("assistants", "assistant capacity certified enrolled deficient")
	preferences, rules := table("preferences", "assistant course preference"), table("rules", "rule courses")
	for _, c := range t.Courses {
		row := append([]problem.Value{problem.Text(c.Name)}, c.duty()...)
		courses.Add(append(row, yes(c.NeedsCertificate), t.assistantName(c.Assigned), yes(c.Closed))...)
		for _, a := range c.willing() {
			preferences.Add(t.assistantName(a), problem.Text(c.Name), problem.Float(c.Preferences[a]))
		}
	}
	for _, a := range t.Assistants {
		assistants.Add(problem.Text(a.Name), a.Capacity.cell(), yes(a.Certified), t.courseList(a.Enrolled), t.courseList(a.Deficient))
	}
	for _, rule := range t.Rules {
		rules.Add(problem.Text(ruleNames[rule.Kind]), t.courseList(rule.Courses))
	}
	return []*sheet.Table{courses, assistants, preferences, rules}
}
