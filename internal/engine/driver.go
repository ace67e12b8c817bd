package engine

import (
	"cmp"
	"context"
	"errors"
	"runtime"
	"time"

	"github.com/rs/zerolog"

	"github.com/settle-solver/settle/actors"
	"github.com/settle-solver/settle/clusters"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// A Driver carries out an engine's effects. Its fields are as in the library's options.
type Driver struct {
	Engine         *Engine
	Started        time.Time
	Threads, Nodes int
	Cluster        string
	Simulate       *actors.Network
	Checkpoint     *Checkpoint // may be nil
	Observe        func(Progress)
	Log            zerolog.Logger
}

// Network returns the one to simulate, with a machine for each worker unless it says.
func (d *Driver) Network() actors.Network {
	n := *d.Simulate
	n.Machines = cmp.Or(n.Machines, d.Nodes, d.Engine.stage.machines())
	return n
}

// Solve runs the stages. If only the last checkpoint fails, the result comes with the error.
func (d *Driver) Solve(ctx context.Context) (*Result, error) {
	e := d.Engine
	runner, closeSite, err := d.open(ctx)
	if err != nil {
		return nil, err
	}
	defer closeSite()
	if d.Simulate != nil { // it counts its own effort; this is for a machine that is far too slow
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, d.Started.Add(e.Limit+max(2*time.Second, e.Limit/2)))
		defer cancel()
	}
	for next := d.apply(e.Start()); next.Run != nil; {
		if next, err = d.run(ctx, runner, *next.Run); err != nil {
			return nil, err
		}
	}
	r, err := e.Result()
	if err != nil {
		return nil, err
	}
	return r, d.Checkpoint.save(r)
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
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		clock.Cancelled = protocol.Timeout
	} else if ctx.Err() != nil {
		clock.Cancelled = protocol.Interrupted
	}
	effects, err := d.Engine.Finish(o, clock)
	return d.apply(effects), err
}

// apply carries out the effects that concern no stage.
func (d *Driver) apply(effects Effects) Effects {
	for _, text := range effects.Warnings {
		d.Log.Warn().Msg(text)
	}
	for _, text := range effects.Infos {
		d.Log.Info().Msg(text)
	}
	if err := d.Checkpoint.update(d.Engine); err != nil { // the search is worth more than its checkpoint
		d.Log.Error().Err(err).Msg("the run goes on")
	}
	for _, at := range effects.Progress {
		d.Observe(at)
	}
	return effects
}

// open readies the place where the stages run.
func (d *Driver) open(ctx context.Context) (runner actors.Runner, closeSite func(), err error) {
	e := d.Engine
	surveyed := func(_ *problem.Problem, job *protocol.Job) (protocol.Cast, error) {
		return e.catalog.Cast(e.stage.Survey, job)
	}
	var client *clusters.Client
	switch {
	case d.Simulate != nil:
		return actors.NewSimulator(surveyed, d.Network(), e.Seed), func() {}, nil
	case d.Nodes > 0:
		client, err = clusters.Launch(ctx, d.Nodes, d.Threads, d.Log.Level(max(d.Log.GetLevel(), zerolog.WarnLevel)))
	case d.Cluster != "":
		var config clusters.Config
		if config, err = clusters.ReadConfig(d.Cluster); err == nil {
			client, err = clusters.Connect(ctx, config, d.Log)
		}
	default:
		return actors.NewDriver(actors.Local{Direct: surveyed, Threads: cmp.Or(d.Threads, runtime.GOMAXPROCS(0))}, d.Started), func() {}, nil
	}
	if err != nil {
		return nil, nil, err
	}
	return actors.NewDriver(client, d.Started), func() { client.Close() }, nil
}
