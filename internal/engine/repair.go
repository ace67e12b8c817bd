package engine

import (
	"cmp"
	"context"
	"maps"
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

// isSteady reports whether a revision seeks the fewest moves before the least cost.
func (s *Session) isSteady() bool { return s.first.Engine.Keep != nil || s.base.Partial }

// engine returns that of a search from some values.
func (s *Session) engine(p *problem.Problem, home *change.Home, limit time.Duration) (*Engine, error) {
	c := s.first.Engine.Config
	c.Initial, c.Keep, c.OpenEnded, c.Limit, c.Seed = nil, nil, false, cmp.Or(limit, c.Limit), s.rand.Uint64()>>16
	c.home, c.inherited, c.revising = home, s.weights, true
	return New(s.first.Engine.catalog, p, c)
}

// task returns what is to be searched of a changed problem, or why the algorithm cannot take it.
func (s *Session) task(changed *problem.Problem) (change.Search, error) {
	task := s.model.Search(changed)
	_, err := s.engine(task.Problem, nil, 0)
	if err != nil && s.first.Engine.asked.Floors {
		task = task.WithoutFloors()
		_, err = s.engine(task.Problem, nil, 0)
	}
	return task, err
}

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

// A repair is one revision at work.
type repair struct {
	*Session
	started time.Time
	limit   time.Duration
	effort  Effort
	// These take time in proportion to the problem, and most repairs need neither.
	changed func() *problem.Problem
	survey  func() *environment.Survey
}

// repair leaves the best assignment that it finds in the ledger, and its ending in the session.
func (s *Session) repair(ctx context.Context, limit time.Duration) (Effort, error) {
	r := &repair{Session: s, started: time.Now(), limit: limit, changed: sync.OnceValue(s.model.Problem)}
	r.survey = sync.OnceValue(func() *environment.Survey { return environment.Examine(r.changed()) })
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

// search solves the changed problem from the ledger's values, with workers of its own.
func (r *repair) search(ctx context.Context) error {
	s, l := r.Session, r.ledger
	task, err := s.task(r.changed())
	if err != nil {
		return err
	}
	var home *change.Home
	if s.isSteady() {
		home = new(change.HomeOf(l.Home(), l.Open))
	}
	if !task.Partial {
		s.fill()
	}
	s.assign(task.Honour(l.Values()))
	l.Mark()
	if best := l.Best(); best.Violations == 0 && len(s.missing()) == 0 && (home == nil && best.Cost == 0 || home != nil && len(l.Moved()) == 0) {
		s.last = ending{stop: protocol.Solved}
		return nil
	}
	task.Initial = slices.Clone(l.Values())
	e, err := s.engine(task.Problem, home, r.limit)
	if err != nil {
		return err
	}
	f := s.first
	d := &Driver{Prepare: func() error { return nil }, Engine: e, Started: r.started, Limit: r.limit, Simulate: f.Simulate, Observe: f.Observe, Log: f.Log, venue: &s.venue}
	found, err := d.Solve(ctx, task.Problem, e.asked.Name)
	if s.busy = d.escort.ended; err != nil {
		return err
	}
	if found.Values != nil {
		s.assign(task.Honour(found.Values))
	}
	if s.repairer == nil && found.weights != nil {
		s.weights = found.weights
	}
	if !task.Partial {
		s.fill()
	}
	if (home == nil || !task.Partial && len(s.missing()) > 0 || l.Score().Violations > l.Best().Violations) && !l.Keep() {
		l.Rewind()
	}
	s.last = ending{stop: found.Stop, infeasible: found.Infeasible, livelock: found.Lead.Livelock}
	if !proven(found.Deadlocks) { // a proof is to be of the problem as users know it
		s.last.deadlocks = found.Deadlocks
	}
	r.effort.include(found.Effort)
	return nil
}

// assign takes a search's values, but for those that are barred.
func (s *Session) assign(values []int32) {
	for v, to := range values {
		if !s.ledger.Open(problem.Var(v), to) {
			to = problem.Unassigned
		}
		s.ledger.Move(problem.Var(v), to)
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
