package engine

import (
	"math"

	"github.com/settle-solver/settle/problem"
)

// A Bound is what no assignment can beat, as the library's has it.
type Bound struct {
	Unassigned int64
	Cost, Gap  float64
}

// A rater is an application whose own cost is no sum over constraints.
type rater interface {
	// Rate returns the own cost of an assignment that is as long as the one with a
	// verdict, and cheaper for a search by some amount.
	Rate(v problem.Verdict, cheaper int64) float64
}

// least returns the highest of the workers' bounds that hold for the best assignment.
func (e *Engine) least() (least problem.Score, known bool) {
	best := e.best.Score
	for _, f := range e.findings {
		if f == nil || f.Bound == nil || e.stage.Survey.Problem != e.best.Problem {
			continue
		}
		least.Violations, known = max(least.Violations, f.Bound.Least.Violations), true
		if best.Violations <= f.Bound.Best.Violations {
			if least.Unassigned = max(least.Unassigned, f.Bound.Least.Unassigned); best.Unassigned <= f.Bound.Best.Unassigned {
				least.Cost = max(least.Cost, f.Bound.Least.Cost)
			}
		}
	}
	return least, known
}

// bound puts a search's bound in the problem's own terms. One that breaks a hard
// constraint has none.
func (e *Engine) bound(r *Result, least problem.Score) *Bound {
	if r.Verdict.Violations > 0 {
		return nil
	}
	best, p := e.best.Score, r.Problem
	b := &Bound{Unassigned: r.Verdict.Unassigned - max(0, best.Unassigned-least.Unassigned), Cost: p.Objective.Own(min(best.Cost, least.Cost))}
	if app, ok := p.Application.(rater); ok {
		b.Cost = app.Rate(r.Verdict, max(0, best.Cost-least.Cost))
	}
	if b.Cost != r.Verdict.Cost {
		b.Gap = math.Abs(b.Cost-r.Verdict.Cost) / max(math.Abs(b.Cost), math.Abs(r.Verdict.Cost))
	}
	return b
}
