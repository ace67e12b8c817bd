package engine

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/settle-solver/settle/actors"
	"github.com/settle-solver/settle/internal/change"
	"github.com/settle-solver/settle/internal/ledger"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// A Session goes on solving a problem as it changes. Its first solve is an ordinary one.
// After that, agents stay up and repair what each change disturbs, and any other algorithm
// searches anew from the last values.
type Session struct {
	first *Driver
	base  *problem.Problem
	venue venue
	// busy is closed when the goroutine of the last solve has ended, which may be after it
	// was left behind.
	busy <-chan struct{}

	model    *change.Model // nil until the first solve has ended
	ledger   *ledger.Ledger
	repairer *Engine // of the agents that stand, or nil
	weights  []protocol.Weight
	rand     protocol.Rand

	total     Result // of the first solve, with the effort of all
	last      ending
	history   []step
	revisions int
}

// An ending is what a revision has found beside its assignment.
type ending struct {
	stop              protocol.Reason
	infeasible, empty bool
	deadlocks         []actors.Deadlock
	livelock          []problem.Var
}

// A step is what undoes a revision.
type step struct {
	ending
	former []problem.Label
}

// A Revision is the answer to a change. Of its result's solution it has only what is
// unassigned, and what has changed.
type Revision struct {
	Result
	Warnings []string
}

// Open solves a problem, and keeps the venue for its changes. The session is nil if the result is.
func (d *Driver) Open(ctx context.Context, p *problem.Problem, algorithm string) (*Session, *Result, error) {
	if err := change.Refuse(p); err != nil {
		return nil, nil, err
	}
	s := &Session{first: d, base: p}
	d.venue = &s.venue
	r, err := d.Solve(ctx, p, algorithm)
	if s.busy = d.escort.ended; err == nil {
		s.total, s.last = *r, ending{r.Stop, r.Infeasible, r.Empty, r.Deadlocks, r.Lead.Livelock}
		if s.idle() && ctx.Err() == nil {
			if err = s.ready(ctx); ctx.Err() != nil {
				err = nil
			}
		}
	}
	if err != nil {
		s.Close()
		return nil, nil, err
	}
	return s, r, nil
}

// Close ends the workers, and any nodes that were started.
func (s *Session) Close() {
	if s.idle() {
		s.venue.close()
	} else {
		go func() { <-s.busy; s.venue.close() }()
	}
}

func (s *Session) idle() bool {
	select {
	case <-s.busy:
		return true
	default:
		return false
	}
}

// ready waits for what was left behind, and the first time has the agents stand.
func (s *Session) ready(ctx context.Context) error {
	select {
	case <-s.busy:
	case <-ctx.Done():
		if !s.idle() {
			return ctx.Err()
		}
	}
	if s.model != nil {
		return nil
	}
	e := s.first.Engine
	if e == nil { // what was left behind has refused the options
		return errors.New(s.first.Prepare().Error())
	}
	if err := s.venue.open(ctx, s.first); err != nil {
		return cmp.Or(ctx.Err(), err)
	}
	model, err := change.NewModel(s.base)
	if err != nil {
		return err
	}
	values, err := model.Problem().Interpret(s.total.Solution)
	if err != nil {
		return err
	}
	if s.model, s.rand = model, protocol.NewRand(e.Seed, 1<<60); e.best.Problem == e.first.Survey.Problem && model.Bare() == s.base {
		s.weights = e.weights
	}
	s.last.livelock, s.last.deadlocks = s.renumber(s.last.livelock), slices.Clone(s.last.deadlocks)
	for i, d := range s.last.deadlocks {
		s.last.deadlocks[i].Variables = s.renumber(d.Variables)
	}
	s.reshape(values)
	return s.stand(ctx)
}

// renumber returns the model's numbers for some of the first solve's variables.
func (s *Session) renumber(vars []problem.Var) (own []problem.Var) {
	for _, v := range vars {
		u, _ := s.model.Variable(s.base.VarName(v))
		own = append(own, u)
	}
	return own
}

// reshape makes the ledger of the model's bare problem, at the values of the one before.
func (s *Session) reshape(values []int32) {
	p := s.model.Bare()
	known := min(len(values), p.Len())
	s.ledger = ledger.New(p, slices.Concat(values[:known], slices.Repeat([]int32{problem.Unassigned}, p.Len()-known)))
	for v := problem.Var(known); int(v) < p.Len(); v++ {
		s.ledger.Move(v, s.model.Initial(v))
	}
	for _, v := range s.model.Restricted() {
		s.ledger.Bar(v, s.model.Barred(v))
	}
}

// Change applies a change, and repairs the assignment. A [problem.InputError] leaves all as it
// was, and so does ctx's own error. Any other ends the session.
func (s *Session) Change(ctx context.Context, c change.Change) (*Revision, error) {
	if err := s.ready(ctx); err != nil {
		return nil, err
	}
	started, present, before := time.Now(), s.model.Presenter(), s.ledger
	edit, err := s.model.Apply(c)
	if err != nil {
		return nil, err
	}
	repair := s.newRepair(cmp.Or(c.Timeout, s.first.Limit))
	if !c.Undo && (edit.Reshaped || s.repairer == nil) {
		if _, err := repair.task(); err != nil {
			s.model.Undo()
			return nil, err
		}
	}
	s.model.Settle()
	s.revisions++
	if err := s.adopt(ctx, edit); err != nil {
		return nil, err
	}
	r, was := &Revision{Warnings: edit.Warnings}, s.last
	if c.Undo {
		s.undo()
	} else if r.Effort, err = repair.run(ctx); err != nil {
		return nil, errors.New(err.Error()) // it is not the change's fault
	}
	former := s.ledger.Commit()
	if !c.Undo {
		s.history = append(s.history[max(0, len(s.history)-change.MostUndone+1):], step{was, former})
	}
	if edit.Reshaped || !s.model.Literal() {
		err = s.reviewAll(r, present(formerValues(before, s.ledger, former)))
	} else {
		s.review(r, former)
	}
	r.Effort.Wall = time.Since(started)
	return r, err
}

// adopt brings the ledger up to an edit, and places the agents again if it needs that.
func (s *Session) adopt(ctx context.Context, edit change.Edit) error {
	if edit.Reshaped {
		s.reshape(s.ledger.Values())
	}
	for _, v := range edit.Disturbed {
		s.ledger.Bar(v, s.model.Barred(v))
		s.ledger.Disturb(v)
	}
	if !edit.Reshaped {
		return nil
	}
	if weights := s.venue.Retire(ctx); weights != nil {
		s.weights = weights
	}
	return s.stand(ctx)
}

// undo returns to the revision before, whose problem the model has again.
func (s *Session) undo() {
	last := s.history[len(s.history)-1]
	s.history, s.last = s.history[:len(s.history)-1], last.ending
	for _, l := range last.former {
		if int(l.Var) < s.model.Bare().Len() {
			s.ledger.Move(l.Var, l.Value)
		}
	}
}
