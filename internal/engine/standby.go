package engine

import (
	"context"
	"maps"
	"time"

	"github.com/settle-solver/settle/actors"
	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/internal/strategy"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// Agents that stand by repair a revision where they are.

// stand places agents at the ledger's values, if the algorithm has any that can repair.
func (s *Session) stand(ctx context.Context) error {
	s.repairer = s.agents()
	if s.repairer == nil {
		return nil
	}
	r := *s.repairer.run()
	s.venue.live, r.Limit = r.Survey, max(standingTime, s.first.Limit)
	s.venue.Renew(time.Now())
	return s.venue.Stand(ctx, r, s.ledger)
}

// agents returns the engine whose first stage they are, or nil. They must read nothing but
// their rows, which is where bars show, and seek a complete assignment.
func (s *Session) agents() *Engine {
	first, p := s.first.Engine, s.model.Bare()
	if s.isSteady() || first.Placement == strategy.Copies || p.Len() == 0 || s.model.Widened {
		return nil
	}
	c := first.Config
	c.Initial, c.Placement, c.inherited, c.revising = nil, strategy.Fixed, s.weights, true
	bare := *p
	bare.Application, bare.Initial = nil, nil
	if first.asked.Deputy != nil {
		if c.Algorithm, c.Params = first.asked.Deputy(environment.Examine(&bare)), nil; c.Algorithm == "" {
			return nil
		}
	}
	e, err := New(first.catalog, &bare, c)
	if err != nil || e.stage.algorithm != e.asked || e.stage.Survey.Problem != &bare {
		return nil
	}
	if terms, _ := e.asked.Tune(e.stage.Survey, maps.Clone(e.stage.settled), 0); terms.Whole {
		return nil
	}
	return e
}

// revise has the agents that stand repair the assignment, and reports whether they have
// stalled: for so long, with something broken, and without a proof.
func (r *repair) revise(ctx context.Context, patience time.Duration) (stalled bool, err error) {
	r.fill()
	r.repairer.Limit, r.repairer.effort = r.limit, Effort{Limited: r.effort.Limited}
	run := *r.repairer.run()
	run.Patience = func(best problem.Score, took time.Duration) time.Duration {
		if best.Violations == 0 {
			return costPatience + took
		}
		return patience + took
	}
	run.Observe = r.observe
	began := time.Now()
	o, err := r.venue.Revise(ctx, run, r.survey)
	r.ledger.Rewind()
	r.last = ending{stop: o.Stop, deadlocks: o.Deadlocks, livelock: o.Livelock}
	r.effort.add(o, false, time.Since(began))
	return err == nil && o.Stop == protocol.LocalMinimum && r.ledger.Score().Violations > 0 && !proven(o.Deadlocks), err
}

// observe passes on the progress of the agents that stand, with the cost of their model.
func (s *Session) observe(at actors.Progress) {
	if s.first.Engine.Watched {
		s.first.Observe(progress(at, problem.Verdict{Violations: at.Score.Violations, Unassigned: at.Score.Unassigned - int64(s.model.Removals()), Cost: s.model.Bare().Objective.Own(at.Score.Cost)}))
	}
}
