package clusters

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/rs/zerolog"

	"github.com/settle-solver/settle/actors"
	"github.com/settle-solver/settle/clusters/internal/store"
	"github.com/settle-solver/settle/internal/task"
	"github.com/settle-solver/settle/problem"
)

// engine runs a detached job from where its record has it. It is a client of the cluster like
// any other, so a worker's loss is a new epoch. A busyError leaves the job to another try.
func (l *lease) engine(ctx context.Context, r store.Record) (err error) {
	defer caught(&err)
	n := l.node
	run := task.Run{Log: l.log, Started: time.Now().Add(-r.Spent), From: task.Standing{Tally: r.Tally, Best: r.Best}, Keep: l.keep}
	var source []byte
	for into, blob := range map[*[]byte]store.Blob{&source: r.Source, &run.Options: r.Options, &run.From.Result: r.Result} {
		if *into, err = l.read(ctx, r.ID, blob); err != nil {
			return err
		}
	}
	p, err := n.config.engine.Load(source)
	if err != nil {
		return err
	}
	// The node's own log tells of members that go.
	client := newClient(n.config, l.log.Level(max(l.log.GetLevel(), zerolog.ErrorLevel)), nil)
	defer client.Close()
	l.mu.Lock()
	l.client = client
	l.mu.Unlock()
	if err := client.join(ctx, n.heard()); err != nil {
		return busyError{err}
	}
	run.Site = jobSite{client, r.ID}
	last, err := n.config.engine.Solve(ctx, p, run)
	if err == nil {
		l.keep(last)
	}
	return err
}

// read tries for as long as the engine lasts.
func (l *lease) read(ctx context.Context, job string, b store.Blob) ([]byte, error) {
	for {
		data, err := l.store.Read(ctx, job, b)
		switch {
		case errors.Is(err, store.ErrNotFound):
			return nil, errors.New("a part of it is missing from the store")
		case err == nil, store.Lasting(err), ctx.Err() != nil:
			return data, err
		}
		l.rest(ctx)
	}
}

// A jobSite deploys under the ID of a detached job.
type jobSite struct {
	*Client
	id string
}

func (s jobSite) Deploy(ctx context.Context, d actors.Deployment) (actors.Crew, error) {
	d.ID = s.id
	return s.Client.Deploy(ctx, d)
}

// caught turns a panic into an error with its stack.
func caught(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("panic: %v\n\n%s", cause, debug.Stack())
	}
}

// A trial is a task that runs on this node alone, for as long as its client's session lasts.
type trial struct {
	session *session
	stop    context.CancelCauseFunc
}

// try starts a trial, which answers the call when it ends. The node must be locked.
func (s *session) try(call uint64, order trialOrder) error {
	n := s.node
	stored := s.problems[order.Blob]
	switch {
	case n.config.engine == nil:
		return errors.New("it hosts only workers")
	case stored == nil || stored.decode == nil || n.trials[order.ID] != nil:
		return errors.New("it does not have the trial's problem")
	}
	need := limits{Memory: order.Memory, Threads: int64(n.card.Takes(order.Threads))}
	if err := n.reserve(need); err != nil {
		return err
	}
	ctx, stop := context.WithCancelCause(context.Background())
	n.trials[order.ID] = &trial{s, stop}
	go func() {
		leave := n.lodge(stop)
		result, err := n.solve(ctx, stored.decode, order.Options)
		leave()
		answer := notice{Answers: call, Result: result}
		if answer.refuse(cmp.Or(context.Cause(ctx), err)); answer.Error != "" {
			answer.Result = nil
		}
		stop(nil)
		n.mu.Lock()
		delete(n.trials, order.ID)
		n.release(need)
		n.mu.Unlock()
		s.tell(answer)
	}()
	return nil
}

func (n *node) solve(ctx context.Context, decode func() (*problem.Problem, error), options []byte) (result []byte, err error) {
	defer caught(&err)
	p, err := decode()
	if err != nil {
		return nil, err
	}
	last, err := n.config.engine.Solve(ctx, p, task.Run{Options: options})
	return last.Result, err
}
