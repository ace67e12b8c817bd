package engine

import (
	"github.com/settle-solver/settle/internal/strategy"
	"github.com/settle-solver/settle/problem"
)

// An incumbent is the best assignment of all stages.
type incumbent struct {
	strategy.Best
	verdict *problem.Verdict // made when it is first needed
	judged  judgement
}

// offer takes an assignment that is better. Each stage's problem is that of the
// one before, or else so much tighter that all its solutions are.
func (b *incumbent) offer(p *problem.Problem, values []int32, score problem.Score) {
	better := score.Solved()
	if b.Values == nil || p == b.Problem {
		better = b.Values == nil || p.Prefers(score, b.Score)
	}
	if better {
		*b = incumbent{Best: strategy.Best{Problem: p, Values: values, Score: score, Gains: b.Gains + 1}, judged: judge(p, values)}
	}
}

// is reports whether the incumbent is that very slice.
func (b *incumbent) is(values []int32) bool {
	return len(values) > 0 && len(b.Values) > 0 && &values[0] == &b.Values[0]
}

func (b *incumbent) judge() *problem.Verdict {
	if b.verdict == nil {
		b.verdict = &problem.Verdict{Unassigned: b.Score.Unassigned, Cost: b.Problem.Objective.Own(b.Score.Cost)}
		if strategy.Judged(b.Problem) {
			if j, err := b.judged(); err == nil { // the result reports an error
				b.verdict = &j.Verdict
			}
		}
	}
	return b.verdict
}

// meets reports whether it is a solution as good as a target, which may be nil.
func (b *incumbent) meets(target *float64) bool {
	switch {
	case target == nil || !b.Solved() || b.Score.Cost >= ceiling(b.Problem):
		return false
	case !strategy.Judged(b.Problem):
		return b.Score.Cost <= b.Problem.Objective.Cost(*target)
	case b.Problem.Objective.Maximize:
		return b.judge().Cost >= *target
	default:
		return b.judge().Cost <= *target
	}
}
