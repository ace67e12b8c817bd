package engine

import (
	"cmp"
	"context"
	"errors"
	"strings"
	"time"

	"github.com/rs/zerolog"

	"github.com/settle-solver/settle/actors"
	"github.com/settle-solver/settle/internal/watch"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// A Driver carries out an engine's effects. Its fields are as in the library's options.
type Driver struct {
	// Prepare sets Engine and, if there is one, Checkpoint.
	Prepare    func() error
	Engine     *Engine
	Checkpoint *Checkpoint

	Started        time.Time
	Limit          time.Duration
	Threads, Nodes int
	Cluster        string
	Simulate       *actors.Network
	Observe        func(Progress)
	Log            zerolog.Logger

	// Site, if not nil, hosts the workers.
	Site actors.Site
	// Tally, if not nil, is told of the effort so far, in a result without a solution.
	Tally func(*Result)

	escort escort
	venue  *venue // of a session, which closes it
}

// Network returns the one to simulate, with a machine for each worker unless it says.
func (d *Driver) Network() actors.Network {
	n := *d.Simulate
	n.Machines = cmp.Or(n.Machines, d.Nodes, d.Engine.stage.machines())
	return n
}

// realLimit is the limit on the real clock. A short simulation gets longer, as a hiccup of
// the machine would else keep it from replaying. One that somebody can pause has none.
func (d *Driver) realLimit(ctx context.Context) time.Duration {
	if d.Simulate != nil && watch.From(ctx).Gate != nil {
		return protocol.Never / 4
	} else if d.Simulate != nil {
		return max(d.Limit, time.Second)
	}
	return d.Limit
}

// Solve runs the stages, from the standing of a solve that is yet to be prepared. If only
// the last checkpoint fails, the result comes with the error.
func (d *Driver) Solve(ctx context.Context, p *problem.Problem, algorithm string) (*Result, error) {
	s := &d.escort
	s.standing = unstarted(p, algorithm, preparing)
	var checkpoint *Checkpoint
	// Even a limit that has passed leaves time to refuse bad options.
	deadline := later(d.Started.Add(d.realLimit(ctx)+slack(d.Limit, p)), time.Now().Add(slack(0, p)/2))
	stop := s.accompany(ctx, deadline, overtime, func(ctx context.Context) {
		err := d.Prepare()
		if err == nil {
			s.do(func() { checkpoint = d.Checkpoint })
			err = d.solve(ctx)
		}
		s.do(func() { s.err = err })
	})
	r, err := s.result, s.err
	if r == nil && err == nil {
		r, err = s.standing.Result(cmp.Or(s.standing.result.Stop, stop))
	}
	if err != nil {
		return nil, err
	}
	return r, checkpoint.save(r)
}

func (d *Driver) solve(ctx context.Context) error {
	e, s := d.Engine, &d.escort
	// The search must end in time for its last values to be gathered.
	spare := max(-e.Limit/2, slack(e.Limit, e.first.Survey.Problem)-e.gathering)
	if d.Simulate == nil {
		e.Limit += min(0, spare)
	}
	s.do(func() {
		if s.standing = e.Standing(); d.Simulate == nil && (d.Nodes > 0 || d.Cluster != "") {
			s.standing.result.Unstarted = starting
		}
	})
	runner := d.venue
	if runner == nil {
		runner = new(venue)
		defer runner.close()
	}
	err := runner.open(ctx, d)
	if err != nil && ctx.Err() != nil {
		return nil
	} else if err != nil {
		return err
	}
	if d.Simulate != nil { // it counts its own effort; this is for a machine that is slower than that assumes
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, d.Started.Add(d.realLimit(ctx)+min(spare, spare/2)))
		defer cancel()
	}
	for next := d.apply(e.Start()); next.Run != nil; {
		if next, err = d.run(ctx, runner, *next.Run); err != nil {
			return err
		}
	}
	s.do(func() {
		if e.end.Stop == protocol.NoNodes {
			d.Log.Warn().Msg("no node has come back: the result is the best from before")
		}
		if s.standing.result.Stop = e.end.Stop; d.Simulate != nil && e.end.Stop == protocol.Timeout && runner.Spent() < e.Limit {
			d.Log.Warn().Msg("the real clock ended this simulation, so its seed may not replay it: end it by --max-steps for that")
		}
	})
	r, err := e.Result()
	s.do(func() { s.result = r })
	return err
}

func (d *Driver) run(ctx context.Context, runner actors.Runner, r actors.Run) (Effects, error) {
	stage, halt := context.WithCancel(ctx)
	defer halt()
	r.Observe = func(at actors.Progress) {
		if d.apply(d.Engine.Observe(at)).Halt {
			halt()
		}
	}
	began := time.Now()
	o, err := runner.Run(stage, r)
	if err != nil {
		return Effects{}, err
	}
	clock := Clock{Spent: runner.Spent(), Wall: time.Since(began)}
	if ctx.Err() != nil {
		clock.Cancelled = reasonOf(ctx)
	}
	effects, err := d.Engine.Finish(o, clock)
	return d.apply(effects), err
}

func reasonOf(ctx context.Context) protocol.Reason {
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		return protocol.Timeout
	}
	return protocol.Interrupted
}

// apply carries out the effects that concern no stage.
func (d *Driver) apply(effects Effects) Effects {
	d.escort.do(func() {
		d.escort.standing = d.Engine.Standing()
		for _, text := range effects.Warnings {
			if d.Simulate != nil || !strings.HasPrefix(text, actors.Recovery) { // a cluster's client logs its own losses
				d.Log.Warn().Msg(text)
			}
		}
		for _, text := range effects.Infos {
			d.Log.Info().Msg(text)
		}
		if err := d.Checkpoint.update(d.escort.standing); err != nil { // the search is worth more than its checkpoint
			d.Log.Error().Err(err).Msg("the run goes on")
		}
		if d.Tally != nil {
			d.Tally(&d.escort.standing.result)
		}
		for _, at := range effects.Progress {
			d.Observe(at)
		}
	})
	return effects
}
