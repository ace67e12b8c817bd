package engine

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/settle-solver/settle/internal/change"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// Any other algorithm searches a revision anew, from the last values.

// isSteady reports whether a revision seeks the fewest moves before the least cost.
func (s *Session) isSteady() bool { return s.first.Engine.Keep != nil || s.base.Partial }

// engine returns that of a search from some values.
func (s *Session) engine(p *problem.Problem, home *change.Home, limit time.Duration) (*Engine, error) {
	c := s.first.Engine.Config
	c.Initial, c.Keep, c.OpenEnded, c.Limit, c.Seed = nil, nil, false, cmp.Or(limit, c.Limit), c.Seed+uint64(s.revisions)
	c.home, c.inherited, c.revising = home, s.weights, true
	return New(s.first.Engine.catalog, p, c)
}

// taskOf returns what is to be searched of a changed problem, or why the algorithm cannot take it.
func (s *Session) taskOf(changed *problem.Problem) (change.Search, error) {
	task := s.model.Search(changed)
	_, err := s.engine(task.Problem, nil, 0)
	if err != nil && s.first.Engine.asked.Floors {
		task = task.WithoutFloors()
		_, err = s.engine(task.Problem, nil, 0)
	}
	return task, err
}

// search solves the changed problem from the ledger's values, with workers of its own.
func (r *repair) search(ctx context.Context) error {
	s, l := r.Session, r.ledger
	task, err := r.task()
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
