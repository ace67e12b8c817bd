package settle

import (
	"context"
	"errors"
	"time"

	"github.com/settle-solver/settle/internal/change"
	"github.com/settle-solver/settle/internal/engine"
	"github.com/settle-solver/settle/problem"
)

// A Change edits a problem. Its parts are applied in this order, and all or none.
type Change struct {
	// RemoveVariables also removes their constraints, but for those that can hold among the
	// rest, such as an all-different.
	RemoveConstraints, RemoveVariables []string
	// RemoveBetween removes the constraints that have just the variables of one of its lists.
	RemoveBetween [][]string
	// RemoveValues takes values from all variables, and frees those that were fixed to them.
	RemoveValues []problem.Value
	// Add holds sections of a YAML model: domains, variables and constraints.
	Add []byte
	// Release undoes Forbid and Fix.
	Release []string
	Forbid  map[string][]problem.Value
	Fix     map[string]problem.Value

	// Undo stands alone, and returns to the problem and the assignment before the last change.
	Undo bool
	// Timeout, unless 0, limits this revision in place of the session's.
	Timeout time.Duration
	// Limits are as in [Input], for what is added.
	Limits map[string]string
}

// ParseChange reads a change as "settle solve --changes" does: one JSON object.
func ParseChange(text []byte) (Change, error) {
	c, err := change.Parse(text)
	return Change(c), err
}

// A Revision is the answer to a change. Its fields are as in a [Result].
type Revision struct {
	// Revision counts the changes from 1.
	Revision   int               `json:"revision"`
	Status     Status            `json:"status"`
	StopReason string            `json:"stop_reason"`
	Violations int64             `json:"violations"`
	Cost       float64           `json:"cost"`
	Unassigned []string          `json:"unassigned"`
	Reasons    map[string]string `json:"reasons,omitempty"`
	Deadlocks  []Deadlock        `json:"deadlocks"`
	Livelock   []string          `json:"livelock,omitempty"`
	// Changed and Previous compare it with the revision before.
	Changed  Changed    `json:"changed"`
	Previous Assignment `json:"previous"`
	Warnings []string   `json:"warnings,omitempty"`
	// Seconds is the time from the change to its answer, and SearchSeconds that of the
	// search, real or virtual.
	Seconds       float64 `json:"seconds"`
	SearchSeconds float64 `json:"search_seconds"`
	// Moves counts all that the search made, of which few need have lasted.
	Moves int64 `json:"moves"`
}

// A Session goes on solving a problem as it changes. It is for one goroutine at a time.
type Session struct {
	options  Options
	engine   *engine.Session
	first    *Result
	revision int
	closed   bool
}

// Open is [Solve], and then keeps the workers and their nodes for changes. The limits in the
// options apply to each revision. Close the session when it is no longer needed.
func Open(ctx context.Context, p *problem.Problem, o Options) (*Session, error) {
	if o.Checkpoint != "" {
		return nil, problem.Invalid("a checkpoint is of one problem, so it does not go with changes")
	}
	o.changing = true
	d, err := o.driver(p)
	if err != nil {
		return nil, err
	}
	d.Checkpoint = o.shown(ctx)
	s, found, err := d.Open(ctx, p, o.algorithm())
	if err != nil {
		return nil, err
	}
	return &Session{options: o, engine: s, first: o.present(found)}, nil
}

// Change applies a change, and repairs the assignment. When ctx ends, it returns the best so
// far. A change that is a [problem.InputError] changes nothing, and nor does one that
// ctx ends before its turn. Any other error closes the session.
func (s *Session) Change(ctx context.Context, c Change) (*Revision, error) {
	if s.closed {
		return nil, errors.New("settle: the session is closed")
	} else if err := (Options{Timeout: c.Timeout}).Validate(); err != nil {
		return nil, err
	}
	found, err := s.engine.Change(ctx, change.Change(c))
	if _, bad := errors.AsType[*problem.InputError](err); err != nil && !bad && !errors.Is(err, ctx.Err()) {
		s.Close()
	}
	if err != nil {
		return nil, err
	}
	s.revision++
	r := new(Result)
	r.judge(&found.Result)
	r.compare(found.Solution.Changed)
	return &Revision{
		Revision: s.revision, Status: r.Status, StopReason: r.StopReason, Violations: r.Violations, Cost: r.Cost, Unassigned: r.Unassigned, Reasons: r.Reasons,
		Deadlocks: r.Deadlocks, Livelock: r.Livelock, Changed: r.Changed, Previous: r.Previous, Warnings: found.Warnings,
		Seconds: found.Effort.Wall.Seconds(), SearchSeconds: found.Effort.Elapsed.Seconds(), Moves: found.Effort.Moves,
	}, nil
}

// Result returns the whole document of the last revision, which the checker judges from
// scratch. Its Changed is since [Options.Keep], or else since the first result.
func (s *Session) Result() (*Result, error) {
	if s.revision == 0 {
		return new(*s.first), nil
	}
	found, err := s.engine.Result()
	if err != nil {
		return nil, err
	}
	o := s.options
	if o.Keep == nil {
		o.Keep = s.first
	}
	r := o.present(found)
	r.Revision = s.revision
	return r, nil
}

// Problem returns the problem as it is now, for [Verify] and [Result.Write].
func (s *Session) Problem() *problem.Problem { return s.engine.Problem() }

// Close ends the workers. The last result and problem can still be had.
func (s *Session) Close() {
	if !s.closed {
		s.closed = true
		s.engine.Close()
	}
}
