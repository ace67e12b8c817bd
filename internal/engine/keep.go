package engine

import (
	"slices"
	"time"

	"github.com/settle-solver/settle/internal/change"
	"github.com/settle-solver/settle/internal/ledger"
	"github.com/settle-solver/settle/problem"
)

// keepPatience is how long an open-ended run seeks fewer changes after its last gain.
const keepPatience = 2 * time.Second

// steady returns the problem to search: p, or p with a price on each change from the
// assignment that is to be kept.
func (e *Engine) steady(p *problem.Problem) (*problem.Problem, error) {
	if e.Keep != nil {
		p = change.Widen(p)
		home, err := change.Recall(p, *e.Keep)
		if err != nil {
			return nil, err
		}
		if e.home = &home; p.Check(home.Values).Cost >= ceiling(p) { // no price on changes can stand for that rule
			e.warn("the result to keep is past the problem's bound, so it is only started from")
			p, e.home = new(*p), nil
			p.Initial = home.Values
		}
	}
	if e.home == nil {
		return p, nil
	}
	steady := change.Steady(p, *e.home)
	if e.Keep != nil {
		steady.Initial = e.home.Values
	}
	if e.Keep != nil && !p.Partial && !e.Unaided {
		l := ledger.New(p, e.home.Values)
		l.Mend(min(e.Limit/4, time.Second))
		steady.Initial = l.Values()
	}
	return steady, nil
}

// unchanged returns the score of the assignment that is to be kept, if it is a solution
// still: no other has as few changes.
func (e *Engine) unchanged(p *problem.Problem) *problem.Score {
	if e.home == nil {
		return nil
	}
	if score := p.Check(e.home.Values); score.Solved() {
		return &score
	}
	return nil
}

// retract takes back the changes that the best assignment can do without, which a search
// that ignores costs leaves many of.
func (e *Engine) retract() {
	if e.home == nil || e.best.Values == nil || e.end.Optimal || e.stage.Survey.Problem != e.best.Problem {
		return
	}
	l := ledger.New(e.best.Problem, e.home.Values)
	for v, to := range e.best.Values {
		l.Move(problem.Var(v), to)
	}
	l.Retract(false, moment)
	e.offer(slices.Clone(l.Values()))
}
