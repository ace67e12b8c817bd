package staffing

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/settle-solver/settle/problem"
)

// Boost returns the term with dummy assistants, as in §5.2.4 of Zou's thesis. Each is like the
// assistant of the median capacity, or else large enough for any course, may take them all,
// and obeys the rules.
func (app *application) Boost(dummies int) (*problem.Problem, error) {
	t, dummy := *app.term, Assistant{Certified: true}
	if staff := slices.SortedFunc(slices.Values(t.Assistants), func(a, b Assistant) int { return cmp.Compare(a.Capacity, b.Capacity) }); len(staff) > 0 {
		dummy.Capacity, dummy.Most = staff[len(staff)/2].Capacity, staff[len(staff)/2].Most
	}
	t.Courses, t.Assistants = slices.Clone(t.Courses), slices.Clone(t.Assistants)
	for c, course := range t.Courses {
		if t.Courses[c].Preferences = map[int]float64{}; !course.Closed {
			dummy.Capacity = max(dummy.Capacity, course.Load)
		}
		maps.Copy(t.Courses[c].Preferences, course.Preferences)
		for d := range dummies {
			t.Courses[c].Preferences[len(t.Assistants)+d] = 1
		}
	}
	for number := 1; len(t.Assistants) < len(app.term.Assistants)+dummies; number++ {
		dummy.Name = fmt.Sprint("dummy ", number)
		if _, taken := app.assistants[Key(dummy.Name)]; !taken {
			t.Assistants = append(t.Assistants, dummy)
		}
	}
	return t.Problem()
}
