package strategy

import (
	"time"

	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// Tightens reports whether p is optimised by solving ever tighter problems.
func Tightens(p *problem.Problem) bool {
	_, ok := p.Application.(problem.Tightener)
	return ok
}

// Judged reports whether only p's application can tell what an assignment costs:
// a number of colours or a mean preference is no sum over constraints.
func Judged(p *problem.Problem) bool {
	_, judges := p.Application.(interface{ Judges() })
	return judges || Tightens(p) || p.Partial && p.Application != nil
}

// firstPatience is how long each of several tighter problems is tried without a
// gain. It doubles whenever all have failed.
const firstPatience = 20 * time.Millisecond

// tightening improves a solution by having an algorithm solve ever tighter
// problems: with one colour fewer, or without one frequency.
type tightening struct {
	Task
	algorithm *Algorithm

	attempt  int // counts the tighter problems of the best solution
	patience time.Duration
	only     bool // each solution so far has had one tighter problem
	gains    int
	gainedAt time.Duration
}

func (t tightening) begin(s State) (Step, Strategy) {
	if !s.Best.Solved() || !Tightens(s.Best.Problem) {
		return s.End, nil
	}
	t.patience, t.only, t.gains, t.gainedAt = firstPatience, true, s.Best.Gains, s.Spent
	return t.tighten(s)
}

func (t tightening) tighten(s State) (Step, Strategy) {
	if s.Over() {
		return s.End, nil
	}
	if patience := t.algorithm.Patience; t.OpenEnded && patience != nil && s.Spent-t.gainedAt > patience(t.gainedAt) {
		return End{Stop: protocol.LocalMinimum}, nil
	}
	tightener := s.Best.Problem.Application.(problem.Tightener)
	tighter, start := tightener.Tighten(s.Best.Problem, s.Best.Values, t.attempt)
	switch {
	case tighter == nil && t.attempt == 0:
		return End{Stop: protocol.Solved, Optimal: true}, nil
	case tighter == nil:
		t.attempt, t.patience = 0, 2*t.patience
		return t.tighten(s)
	case t.only:
		other, _ := tightener.Tighten(s.Best.Problem, s.Best.Values, 1)
		t.only = other == nil
	}
	if t.Survey, t.Start = environment.Examine(tighter), start; !t.only {
		t.Patience = t.patience
	}
	if !t.algorithm.Accepts(t.Survey) {
		return End{Stop: protocol.LocalMinimum}, nil
	}
	stage, rest := t.algorithm.attempt(t.Task)
	return stage, then(rest, t.review)
}

func (t tightening) review(s State) (Step, Strategy) {
	switch t.attempt++; {
	case s.Best.Gains > t.gains:
		t.attempt, t.gains, t.gainedAt = 0, s.Best.Gains, s.Spent
	case !t.only:
	case s.Stop != protocol.Exhausted:
		return s.End, nil
	case t.Survey.Graph: // only with colours does the tighter problem hold every better solution
		return End{Stop: s.Stop, Optimal: true}, nil
	default:
		return End{Stop: protocol.LocalMinimum}, nil
	}
	return t.tighten(s)
}
