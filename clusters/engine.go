package clusters

import (
	"context"
	"errors"
	"time"

	"github.com/rs/zerolog"

	"github.com/settle-solver/settle/actors"
	"github.com/settle-solver/settle/clusters/internal/store"
	"github.com/settle-solver/settle/internal/panics"
	"github.com/settle-solver/settle/internal/task"
)

// engine runs a detached job from where its record has it. It is a client of the cluster like
// any other, so a worker's loss is a new epoch. A busyError leaves the job to another try.
func (l *lease) engine(ctx context.Context, r store.Record, stop context.CancelCauseFunc) (err error) {
	defer panics.Catch(&err)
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
	config := n.config
	config.patience = 2 * tick // the job can wait in the store, at no cost to its time
	client := newClient(config, l.log.Level(max(l.log.GetLevel(), zerolog.ErrorLevel)), nil)
	defer client.Close()
	client.mu.Lock()
	client.hello.Job, client.hello.Term = r.ID, r.Term
	client.mu.Unlock()
	if err := client.join(ctx, n.heard()); err != nil {
		return busyError{err}
	}
	run.Site = jobSite{client, l, r.ID, stop}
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

// A jobSite deploys under the ID of a detached job. It stops the engine rather than wait for
// room or nodes, which would use up the job's time, and hold memory that others need.
type jobSite struct {
	client *Client
	lease  *lease
	id     string
	stop   context.CancelCauseFunc
}

// A stall is why an engine could not deploy, and since when.
type stall struct {
	error
	since time.Time
}

func (s jobSite) Deploy(ctx context.Context, d actors.Deployment) (actors.Crew, error) {
	d.ID = s.id
	l, began := s.lease, time.Now()
	crew, err := s.client.deploy(ctx, d, func(refusals int, cause error) bool {
		l.stalled.Store(&stall{cause, began}) // in case the time limit ends first
		return refusals == 0 || refusals < briefRefusals && time.Since(began) < time.Second
	})
	switch {
	case errors.As(err, &busyError{}), errors.Is(err, actors.ErrNoNodes):
		l.stalled.Store(&stall{err, began})
		s.stop(err)
		return nil, ctx.Err()
	case ctx.Err() == nil:
		l.stalled.Store(nil)
	}
	if err == nil && !l.deployed.Swap(true) {
		notify(l.due)
	}
	return crew, err
}
