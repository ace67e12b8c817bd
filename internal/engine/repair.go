package engine

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/settle-solver/settle/actors"
	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/internal/change"
	"github.com/settle-solver/settle/internal/strategy"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

const (
	// standingTime is the least that the agents get to be placed in, whatever a revision's limit.
	standingTime = 30 * time.Second
	// moment is how long chains are sought, and how long agents may stall, at first; and how
	// long moves are taken back.
	moment = 50 * time.Millisecond
	// costPatience is how long a revision goes on without a gain, once only costs are left.
	costPatience = 250 * time.Millisecond
	// deputyPatience is how long agents that repair for another algorithm may stall.
	deputyPatience = time.Second
)

// A repair is one revision at work.
type repair struct {
	*Session
	started time.Time
	limit   time.Duration
	effort  Effort
	// These take time in proportion to the problem, and most repairs need none.
	changed func() *problem.Problem
	survey  func() *environment.Survey
	task    func() (change.Search, error)
}

// newRepair takes the model as the revision is to have it.
func (s *Session) newRepair(limit time.Duration) *repair {
	r := &repair{Session: s, limit: limit, changed: sync.OnceValue(s.model.Problem)}
	r.survey = sync.OnceValue(func() *environment.Survey { return environment.Examine(r.changed()) })
	r.task = sync.OnceValues(func() (change.Search, error) { return s.taskOf(r.changed()) })
	return r
}

// run leaves the best assignment that it finds in the ledger, and its ending in the session.
func (r *repair) run(ctx context.Context) (Effort, error) {
	s := r.Session
	r.started = time.Now()
	s.venue.Renew(r.started)
	if err := r.escalate(ctx); err != nil {
		return r.effort, err
	}
	s.ledger.Confine()
	s.ledger.Retract(s.isSteady(), moment)
	r.explain()
	s.total.Effort.include(r.effort)
	return r.effort, nil
}

// escalate tries the cheap ways first: short chains, the agents for a moment, long chains,
// the agents for good, and a search of the algorithm that they stand in for.
func (r *repair) escalate(ctx context.Context) error {
	aided, patience := !r.base.Partial && !r.first.Engine.Unaided, protocol.Never/2
	if r.first.Engine.asked.Deputy != nil {
		patience = deputyPatience
	}
	if r.model.Widened && !r.base.Partial {
		r.mendNarrowly()
	} else if aided {
		r.ledger.Mend(min(r.limit/8, moment))
	}
	if r.repairer == nil {
		return r.search(ctx)
	}
	if aided {
		if stalled, err := r.revise(ctx, moment); !stalled {
			return err
		}
		r.ledger.Mend(min(r.limit/4, 10*moment))
	}
	if stalled, err := r.revise(ctx, patience); !stalled || patience != deputyPatience {
		return err
	}
	return r.search(ctx)
}

// mendNarrowly opens a value that is not in use only where it finds no chain without one.
func (r *repair) mendNarrowly() {
	l := r.ledger
	for open := 1 + slices.Max(l.Home()); open <= r.model.Bare().Domain(0).Len() && (l.Score().Violations > 0 || len(r.missing()) > 0); open++ {
		l.MendBelow(open, min(r.limit/32, moment))
	}
}

// fill gives a value to each variable that has lost its own. Where fewer values are
// better, it prefers the first.
func (s *Session) fill() {
	if strategy.Tightens(s.base) {
		s.ledger.Fill(nil)
	} else {
		s.ledger.Fill(&s.rand)
	}
}

// explain completes the ending of a revision. Agents that ran out of time have made
// whatever diagnosis was due.
func (r *repair) explain() {
	s, last := r.Session, &r.last
	if s.ledger.Score().Violations == 0 && len(s.missing()) == 0 {
		if *last = (ending{stop: last.stop}); last.stop == protocol.Deadlock {
			last.stop = protocol.Solved
		}
		return
	}
	cut := s.repairer != nil && len(s.missing()) == 0 && (last.stop == protocol.Timeout || last.stop == protocol.StepLimit || last.stop == protocol.Interrupted)
	if !proven(last.deadlocks) && !cut {
		if found := actors.Diagnose(r.survey(), s.ledger.Values()); proven(found) {
			last.deadlocks = found
		}
	}
	if s.model.Widened { // what rests on the last spare value is no proof
		d := s.model.Bare().Domain(0)
		last.infeasible, last.deadlocks = false, slices.DeleteFunc(last.deadlocks, func(g actors.Deadlock) bool { return slices.Contains(g.Values, d.Value(d.Len()-1)) })
	}
	last.infeasible = last.infeasible || proven(last.deadlocks) && !s.base.Partial
	if proven(last.deadlocks) && (last.stop == protocol.Solved || last.stop == protocol.LocalMinimum) {
		last.stop = protocol.Deadlock
	} else if last.stop == protocol.Solved {
		last.stop = protocol.Exhausted
	}
}
