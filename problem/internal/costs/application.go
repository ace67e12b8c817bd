package costs

import (
	"fmt"

	"github.com/settle-solver/settle/problem"
)

// An Application is that of a model which says more than its constraints do.
type Application struct {
	problem.Plain
	// Top, if not nil, is the total from which an assignment is no solution: a search's
	// cost with the objective's offset.
	Top    *int64
	former func() (*problem.Problem, error)
}

// Ceiling returns the search's cost from which an assignment is no solution.
func (a Application) Ceiling(p *problem.Problem) (cost int64, ok bool) {
	if a.Top == nil {
		return 0, false
	}
	return *a.Top - p.Objective.Offset, true
}

// Literal reports whether a verdict is the checker's score, and nothing else.
func (a Application) Literal() bool { return a.Top == nil }

// Former returns the problem as [Build] would read it eagerly, or nil if it is the same.
func (a Application) Former() (*problem.Problem, error) {
	if a.former == nil {
		return nil, nil
	}
	return a.former()
}

// Check counts a total that reaches the bound as one violation.
func (a Application) Check(p *problem.Problem, s problem.Solution) (problem.Verdict, error) {
	values, err := a.Interpret(p, s)
	if err != nil {
		return problem.Verdict{}, err
	}
	score := p.Check(values)
	verdict := problem.Verdict{Violations: score.Violations, Unassigned: score.Unassigned, Cost: p.Objective.Own(score.Cost)}
	if ceiling, ok := a.Ceiling(p); ok && score.Solved() && score.Cost >= ceiling {
		verdict.Violations++
		verdict.Reasons = map[string]string{"total cost": fmt.Sprintf("%v is no better than the problem's bound of %v", verdict.Cost, p.Objective.Own(ceiling))}
	}
	return verdict, nil
}

// CeilingOf is [Application.Ceiling] for any problem.
func CeilingOf(p *problem.Problem) (cost int64, ok bool) {
	app, _ := p.Application.(Application)
	return app.Ceiling(p)
}
