package staffing

import (
	"math"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/internal/sheet"
)

// Is reports whether p is a staffing problem.
func Is(p *problem.Problem) bool {
	_, ok := p.Application.(*application)
	return ok
}

// Report returns a solution of a staffing problem as tables. The first, by course, is
// the only one unless all are asked for.
func Report(p *problem.Problem, s problem.Solution, all bool) ([]*sheet.Table, error) {
	pl, verdict, err := p.Application.(*application).judge(s)
	if err != nil {
		return nil, err
	}
	tables := []*sheet.Table{pl.byCourse(verdict.Reasons)}
	if !all {
		return tables, nil
	}
	summary := table("summary", "measure value")
	for _, name := range []string{"unassigned_courses", "preference_quality", "unused_assistants", "spare_capacity"} {
		summary.Add(problem.Text(name), problem.Float(math.Round(verdict.Metrics[name]*1000)/1000))
	}
	summary.Add(problem.Text("violations"), problem.Int(verdict.Violations))
	return append(tables, pl.byAssistant(), summary, pl.timetable(), pl.unstaffed(verdict.Reasons)), nil
}

func (pl *plan) byAssistant() *sheet.Table {
	t := table("assistants", "assistant capacity load_first_half load_second_half spare courses note")
	for a, assistant := range pl.Assistants {
		if assistant.Left {
			continue
		}
		used := pl.used[a]
		t.Add(problem.Text(assistant.Name), assistant.Capacity.cell(), used[0].load.cell(), used[1].load.cell(), pl.spare(a).cell(), pl.courseList(pl.holdings[a]), problem.Text(pl.shortfall(a, used)))
	}
	return t
}

// timetable lists each assistant's duties.
func (pl *plan) timetable() *sheet.Table {
	t := table("timetable", "assistant course preference load kind days start end half")
	for a, held := range pl.holdings {
		for _, c := range held {
			course := &pl.Courses[c]
			t.Add(append([]problem.Value{pl.assistantName(a), problem.Text(course.Name), problem.Float(course.Preferences[a])}, course.duty()...)...)
		}
	}
	return t
}

func (pl *plan) unstaffed(reasons map[string]string) *sheet.Table {
	t := table("unstaffed", "course smallest_change reason")
	for c, course := range pl.Courses {
		if pl.holder[c] == Nobody && !course.Closed {
			t.Add(problem.Text(course.Name), problem.Text(pl.describe(pl.remedy(c))), problem.Text(reasons[course.Name]))
		}
	}
	return t
}

func (pl *plan) byCourse(reasons map[string]string) *sheet.Table {
	t := table("plan", "course assistant preference load kind days start end half note")
	for c, course := range pl.Courses {
		a, preference, note := pl.holder[c], problem.Text(""), reasons[course.Name]
		switch {
		case a != Nobody:
			if preference = problem.Float(course.Preferences[a]); a == course.Assigned || course.Pinned {
				note = "fixed"
			}
		case course.Closed:
			continue
		}
		row := append([]problem.Value{problem.Text(course.Name), pl.assistantName(a), preference}, course.duty()...)
		t.Add(append(row, problem.Text(note))...)
	}
	return t
}
