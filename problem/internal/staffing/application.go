package staffing

import (
	"fmt"
	"math"
	"slices"

	"github.com/settle-solver/settle/problem"
)

// application adds back the courses that the model left out, and judges plans
// by the tables.
type application struct {
	term                *Term
	variables           []problem.Var  // by course; -1 where there is none
	courses, assistants map[string]int // by key
}

func newApplication(t *Term, variables []problem.Var) *application {
	app := &application{t, variables, map[string]int{}, map[string]int{}}
	for c, course := range t.Courses {
		app.courses[Key(course.Name)] = c
	}
	for a, assistant := range t.Assistants {
		app.assistants[Key(assistant.Name)] = a
	}
	return app
}

// Sources returns the files that the term was read from.
func (app *application) Sources() []string { return app.term.Sources }

func (app *application) Present(p *problem.Problem, values []int32) problem.Solution {
	var s problem.Solution
	for c, course := range app.term.Courses {
		switch v := app.variables[c]; {
		case course.Closed:
		case course.Assigned != Nobody:
			s.Assignment = append(s.Assignment, problem.Binding{Name: course.Name, Value: problem.Text(app.term.Assistants[course.Assigned].Name)})
		case v >= 0 && values[v] != problem.Unassigned:
			s.Assignment = append(s.Assignment, problem.Binding{Name: course.Name, Value: p.Domain(v).Value(values[v])})
		default:
			s.Unassigned = append(s.Unassigned, course.Name)
		}
	}
	return s
}

// holders returns each course's assistant.
func (app *application) holders(s problem.Solution) ([]int, error) {
	holders := slices.Repeat([]int{Nobody}, len(app.term.Courses))
	for _, b := range s.Assignment {
		c, isCourse := app.courses[Key(b.Name)]
		a, isAssistant := app.assistants[Key(b.Value.String())]
		switch {
		case !isCourse:
			return nil, fmt.Errorf("the term has no course %q", b.Name)
		case !isAssistant:
			return nil, fmt.Errorf("the term has no assistant %q, who is given %s", b.Value, b.Name)
		case holders[c] != Nobody:
			return nil, fmt.Errorf("the course %q has two assistants", b.Name)
		}
		holders[c] = a
	}
	return holders, nil
}

// Interpret leaves a course unassigned where its assistant may not take it, so
// that a plan from before a change of the tables can be a start.
func (app *application) Interpret(p *problem.Problem, s problem.Solution) ([]int32, error) {
	holders, err := app.holders(s)
	if err != nil {
		return nil, err
	}
	values := slices.Repeat([]int32{problem.Unassigned}, p.Len())
	for c, a := range holders {
		if v := app.variables[c]; v >= 0 && a != Nobody {
			values[v] = p.Domain(v).Index(problem.Text(app.term.Assistants[a].Name))
		}
	}
	return values, nil
}

func (app *application) Check(_ *problem.Problem, s problem.Solution) (problem.Verdict, error) {
	_, verdict, err := app.judge(s)
	return verdict, err
}

// judge counts as a violation each course whose assignment breaks a rule, given
// the courses above it, and each assistant who has too little.
func (app *application) judge(s problem.Solution) (*plan, problem.Verdict, error) {
	holders, err := app.holders(s)
	if err != nil {
		return nil, problem.Verdict{}, err
	}
	pl, verdict := newPlan(app.term), problem.Verdict{Reasons: map[string]string{}}
	for c, a := range holders {
		course := &app.term.Courses[c]
		broken := !course.Closed && course.Assigned != Nobody && course.Assigned != a
		if a != Nobody {
			o, _ := pl.obstacle(c, a)
			broken = broken || o != none || course.Closed
			pl.give(c, a)
		}
		if broken {
			verdict.Violations++
		}
	}
	for c, course := range app.term.Courses {
		if holders[c] == Nobody && !course.Closed {
			verdict.Unassigned++
			verdict.Reasons[course.Name] = pl.reason(c)
		}
	}
	for a, used := range pl.used {
		if lack := app.term.shortfall(a, used); lack != "" {
			verdict.Violations++
			verdict.Reasons[app.term.Assistants[a].Name] = "the plan gives them " + lack
		}
	}
	verdict.Metrics = pl.metrics()
	verdict.Cost = verdict.Metrics["preference_quality"]
	return pl, verdict, nil
}

// Rate returns the mean preference of a plan that is as long as the one with a verdict,
// and cheaper in the model by some amount.
func (app *application) Rate(v problem.Verdict, cheaper int64) float64 {
	staffed := -v.Unassigned
	for _, course := range app.term.Courses {
		if !course.Closed {
			staffed++
		}
	}
	return min(5, v.Cost*math.Exp(float64(cheaper)/costScale/float64(max(1, staffed))))
}
