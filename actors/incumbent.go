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
func (b *incumbent) offer(now time.Duration, raw []int32, worker int) bool {
	if b.raw != nil && slices.Equal(raw, b.raw) { // as the final reports often are
		return false
	}
	p, values := b.survey.Problem, raw
	score := p.Check(values)
	if p.Partial && score.Violations > 0 && p.Structure == nil {
		if b.pruner == nil {
			b.pruner = environment.New(b.survey, environment.Options{HardOnly: true})
		}
		b.pruner.Assign(raw)
		values = b.pruner.Consistent(b.fixed)
		score = p.Check(values)
	}
	if b.values != nil && !p.Prefers(score, b.score) {
		return false
	}
	b.gain(now, score, p)
	b.values, b.raw, b.winner = values, raw, worker
	return true
}

// gain takes a better score.
func (b *incumbent) gain(now time.Duration, score problem.Score, p *problem.Problem) {
	threshold := b.mark
	if threshold.Cost -= threshold.Cost / 1000; p.Partial {
		threshold.Cost = 0
	}
	if b.score = score; b.values == nil || p.Prefers(score, threshold) {
		b.mark, b.markAt = score, now
	}
}
