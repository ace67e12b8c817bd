package service

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/settle-solver/settle"
	"github.com/settle-solver/settle/internal/change"
	"github.com/settle-solver/settle/internal/panics"
	"github.com/settle-solver/settle/internal/watch"
	"github.com/settle-solver/settle/problem"
)

// The states of a job. One that has finished runs again at each change.
const (
	running   = "running"
	finished  = "finished"
	cancelled = "cancelled"
	failed    = "failed"
)

// A summary is a job without its result.
type summary struct {
	ID   string `json:"id"`
	Name string `json:"name"`
	// Advice says what to try with an example.
	Advice  string    `json:"advice,omitempty"`
	Created time.Time `json:"created"`
	State   string    `json:"state"`
	Error   string    `json:"error,omitempty"`
	// Changeable says that it takes changes.
	Changeable bool   `json:"changeable"`
	Algorithm  string `json:"algorithm"`
	Revision   int    `json:"revision"`
	// Status is that of the best result so far.
	Status settle.Status `json:"status,omitempty"`
	// Pace is nil unless it is simulated.
	Pace *pace `json:"pace,omitempty"`
}

// A job is one problem's solve, and then its revisions. Its goroutine alone uses its session.
type job struct {
	id      string
	options settle.Options
	input   settle.Input
	// ctx ends when the job takes no more changes, and ended is closed when its workers have gone.
	ctx     context.Context
	end     context.CancelFunc
	ended   chan struct{}
	orders  chan order
	feed    feed
	painter painter

	mu      sync.Mutex
	state   summary
	problem *problem.Problem
	result  *settle.Result
	halt    context.CancelFunc // ends the search at hand
	course  course
}

// An order is a change that waits for its answer.
type order struct {
	text   json.RawMessage
	change settle.Change
	answer chan func() (*settle.Revision, error)
}

func newJob(u *upload, p *problem.Problem) *job {
	j := &job{id: strings.ToLower(rand.Text()[:10]), options: u.Options, input: u.Input, ended: make(chan struct{}), orders: make(chan order), problem: p, halt: func() {}}
	j.state = summary{ID: j.id, Name: p.Name, Created: time.Now(), State: running, Changeable: change.Refuse(p) == nil, Algorithm: u.Options.Algorithm}
	if j.state.Algorithm == "" {
		j.state.Algorithm = settle.Algorithms()[0].Name
	}
	if u.example != nil {
		j.state.Advice = u.example.advice
	}
	if u.Simulate {
		j.state.Pace = &pace{Paused: u.paused, Delay: u.Network.Delay.String(), delay: u.Network.Delay, changed: make(chan struct{})}
	}
	j.options.Observe, j.painter.feed = j.observe, &j.feed
	j.feed.replace("state", j.state)
	return j
}

func (j *job) summary() summary {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.state
}

// best returns the best result so far, which may be nil, with its problem.
func (j *job) best() (*problem.Problem, *settle.Result) {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.problem, j.result
}

// update changes the job under its lock, and tells those who follow it.
func (j *job) update(do func()) {
	j.mu.Lock()
	defer j.mu.Unlock()
	if do(); j.result != nil {
		j.state.Status, j.state.Revision = j.result.Status, j.result.Revision
	}
	j.feed.replace("state", j.state)
}

func (j *job) run() {
	err := j.work()
	j.update(func() {
		if j.state.Changeable = false; err != nil {
			j.state.State, j.state.Error = failed, err.Error()
		}
	})
	j.end()
	j.painter.wait()
	j.feed.close()
	close(j.ended)
}

func (j *job) work() (err error) {
	defer panics.Catch(&err)
	p, _ := j.best()
	if change.Refuse(p) != nil {
		result, err := settle.Solve(j.begin(), p, j.options)
		if err == nil {
			j.conclude(p, result)
		}
		return err
	}
	s, err := settle.Open(j.begin(), p, j.options)
	if err != nil {
		return err
	}
	defer s.Close()
	for err = j.take(s); err == nil && j.ctx.Err() == nil; {
		select {
		case o := <-j.orders:
			err = j.revise(s, o)
		case <-j.ctx.Done():
		}
	}
	return err
}

// begin returns the context of a search.
func (j *job) begin() context.Context {
	ctx, halt := context.WithCancel(j.ctx)
	j.update(func() { j.halt, j.state.State = halt, running })
	lens := watch.Lens{See: j.painter.see, Best: j.improve}
	if j.options.Simulate != nil {
		lens.Gate = func(view func() watch.View) time.Duration { return j.gate(ctx, view) }
	}
	return watch.With(ctx, lens)
}

func (j *job) improve(document []byte) {
	result := new(settle.Result)
	if json.Unmarshal(document, result) == nil {
		j.update(func() { j.result = result })
	}
}

func (j *job) take(s *settle.Session) error {
	result, err := s.Result()
	if err == nil {
		j.conclude(s.Problem(), result)
	}
	return err
}

// conclude ends a search.
func (j *job) conclude(p *problem.Problem, result *settle.Result) {
	result.Input = j.input
	j.painter.finish(p, result)
	j.update(func() {
		j.halt()
		j.note(j.course.end(result))
		if j.problem, j.result, j.state.State = p, result, finished; j.ctx.Err() != nil {
			j.state.State = cancelled
		}
	})
}

// revise answers an order, and returns an error that ends the job.
func (j *job) revise(s *settle.Session, o order) error {
	r, err := s.Change(j.begin(), o.change)
	if errors.Is(err, context.Canceled) {
		err = problem.Invalid("the change was stopped before it was applied")
	}
	if _, bad := errors.AsType[*problem.InputError](err); bad {
		j.update(func() { j.halt(); j.state.State = finished })
		o.answer <- func() (*settle.Revision, error) { return nil, err }
		return nil
	}
	if err == nil {
		err = j.take(s)
	}
	if err == nil {
		j.feed.add("revision", struct {
			*settle.Revision
			Change json.RawMessage `json:"change"`
		}{r, o.text})
	}
	o.answer <- func() (*settle.Revision, error) { return r, err }
	return err
}

// change waits for its turn, and then for its revision.
func (j *job) change(ctx context.Context, text []byte) (*settle.Revision, error) {
	c, err := settle.ParseChange(text)
	if err != nil {
		return nil, err
	}
	p, _ := j.best()
	if err := change.Refuse(p); err != nil {
		return nil, refuse(http.StatusConflict, "this job takes no changes: %v", err)
	}
	closed := refuse(http.StatusConflict, "this job takes no changes: it has been cancelled or made way for a newer one")
	if c.Limits = inputLimits; !j.summary().Changeable {
		return nil, closed
	}
	o := order{text, c, make(chan func() (*settle.Revision, error), 1)}
	select {
	case j.orders <- o:
	case <-j.ended:
		return nil, closed
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	select {
	case answer := <-o.answer:
		return answer()
	case <-j.ended:
		if len(o.answer) > 0 {
			return (<-o.answer)()
		}
		return nil, errors.New(j.summary().Error)
	}
}
