package actors

import (
	"slices"
	"time"

	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/problem"
)

// An incumbent keeps a run's best assignment, as the checker scores it.
type incumbent struct {
	survey *environment.Survey
	fixed  []bool
	pruner *environment.Table // made when a partial assignment first needs it

	values, raw []int32
	score       problem.Score
	winner      int
	// The last gain that was worth waiting for: polishing a cost by less than a
	// thousandth, or that of a partial assignment, does not keep a run alive.
	mark   problem.Score
	markAt time.Duration
}

// offer keeps raw if it is the best so far, and reports whether it is.
func (l *incumbent) offer(now time.Duration, raw []int32, worker int) bool {
	if l.raw != nil && slices.Equal(raw, l.raw) { // as the final reports often are
		return false
	}
	p, values := l.survey.Problem, raw
	score := p.Check(values)
	if p.Partial && score.Violations > 0 && p.Structure == nil {
		if l.pruner == nil {
			l.pruner = environment.New(l.survey, environment.Options{HardOnly: true})
		}
		l.pruner.Assign(raw)
		values = l.pruner.Consistent(l.fixed)
		score = p.Check(values)
	}
	if l.values != nil && !p.Prefers(score, l.score) {
		return false
	}
	l.gain(now, score, p)
	l.values, l.raw, l.winner = values, raw, worker
	return true
}

// gain takes a better score.
func (l *incumbent) gain(now time.Duration, score problem.Score, p *problem.Problem) {
	threshold := l.mark
	if threshold.Cost -= threshold.Cost / 1000; p.Partial {
		threshold.Cost = 0
	}
	if l.score = score; l.values == nil || p.Prefers(score, threshold) {
		l.mark, l.markAt = score, now
	}
}
