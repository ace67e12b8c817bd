package settle

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"maps"
	"runtime"
	"time"

	"github.com/settle-solver/settle/actors"
	"github.com/settle-solver/settle/internal/engine"
	"github.com/settle-solver/settle/internal/strategy"
	"github.com/settle-solver/settle/internal/watch"
	"github.com/settle-solver/settle/problem"
)

// Solve searches for an assignment of p. When ctx ends, it returns the best so
// far; see [Result.NoSearch] for when there is none. Bad options give a [problem.InputError]. If only the last checkpoint
// fails, the result comes with the error.
func Solve(ctx context.Context, p *problem.Problem, o Options) (*Result, error) {
	return o.solve(ctx, p, nil)
}

// solve hosts the workers on a site or, if that is nil, where the options say.
func (o *Options) solve(ctx context.Context, p *problem.Problem, site actors.Site) (*Result, error) {
	d, err := o.driver(p)
	if err != nil {
		return nil, err
	}
	d.Site, d.Checkpoint = site, o.shown(ctx)
	found, err := d.Solve(ctx, p, o.algorithm())
	if found == nil {
		return nil, err
	}
	return o.present(found), err
}

// shown returns what passes the best result to a lens, if ctx has one.
func (o *Options) shown(ctx context.Context) *engine.Checkpoint {
	best := watch.From(ctx).Best
	if best == nil {
		return nil
	}
	return engine.NewCheckpoint(nil, func(r *engine.Result) error {
		document, err := json.Marshal(o.present(r))
		if err == nil {
			best(document)
		}
		return err
	})
}

// LoadWithin is [Load] within the time limit of a solve. If that or ctx ends first, it
// returns the solve's result in place of a problem, and the reading goes on unseen.
func LoadWithin(ctx context.Context, path string, in Input, o Options) (*problem.Problem, *Result, error) {
	o.Started = cmp.Or(o.Started, time.Now())
	p, found, err := engine.Read(ctx, o.Started.Add(cmp.Or(o.Timeout, DefaultTimeout)), o.algorithm(), func() (*problem.Problem, error) { return Load(path, in) })
	if found == nil {
		return p, nil, err
	}
	return nil, o.present(found), err
}

// Check says why Solve would refuse a problem and options, without a search.
func Check(p *problem.Problem, o Options) error {
	_, err := o.prepared(p)
	return err
}

// Footprint is [Check], and also estimates the bytes that the first stage's workers would
// take on one machine, to within a factor of about two.
func Footprint(p *problem.Problem, o Options) (int64, error) {
	d, err := o.prepared(p)
	if err != nil {
		return 0, err
	}
	return d.Engine.Footprint(cmp.Or(o.Threads, runtime.GOMAXPROCS(0))), nil
}

// prepared returns a driver whose engine has accepted the problem.
func (o *Options) prepared(p *problem.Problem) (*engine.Driver, error) {
	d, err := o.driver(p)
	if err != nil {
		return nil, err
	}
	return d, d.Prepare()
}

func (o *Options) algorithm() string { return cmp.Or(o.Algorithm, catalog()[0].Name) }

// driver completes the options, and hands them to an engine.
func (o *Options) driver(p *problem.Problem) (d *engine.Driver, err error) {
	if p == nil {
		return nil, errors.New("settle: there is no problem to solve")
	}
	if err := o.Validate(); err != nil {
		return nil, err
	}
	if o.Started.IsZero() {
		o.Started = time.Now()
	}
	d = &engine.Driver{
		Started: o.Started, Limit: cmp.Or(o.Timeout, DefaultTimeout), Threads: o.Threads, Nodes: o.Nodes, Cluster: o.Cluster, Simulate: o.Simulate, Log: o.Log,
		Observe: func(at engine.Progress) { o.Observe(Progress(at)) },
	}
	own := *o // the preparation may outlive the call
	d.Prepare = func() error { return own.prepare(d, p) }
	return d, nil
}

func (o *Options) prepare(d *engine.Driver, p *problem.Problem) (err error) {
	checkpoint, err := o.checkpoints(p)
	if err != nil {
		return err
	}
	d.Checkpoint = cmp.Or(checkpoint, d.Checkpoint)
	config := engine.Config{
		Algorithm: o.Algorithm, Params: o.Params, Seed: o.Seed, Shards: o.Shards, Placement: strategy.Placement(o.Placement), Watched: o.Observe != nil,
		Limit: d.Limit, MaxSteps: o.MaxSteps, Target: o.Target, OpenEnded: o.Timeout == 0 && o.MaxSteps == 0 && o.Target == nil, Changing: o.changing, Unaided: o.Unaided,
	}
	if o.Initial != nil {
		config.Initial = new(o.Initial.solution())
	}
	if o.Keep != nil {
		config.Keep = new(o.Keep.solution())
	}
	if d.Engine, err = engine.New(catalog(), p, config); err == nil && o.Simulate != nil {
		err = d.Network().Validate()
	}
	return err
}

// checkpoints reads the one to resume from, and opens the one to save in.
func (o *Options) checkpoints(p *problem.Problem) (*engine.Checkpoint, error) {
	if o.Resume == "" && o.Checkpoint == "" {
		return nil, nil
	}
	digest, err := engine.DigestOf(p)
	if err == nil && o.Resume != "" {
		if o.Initial, err = engine.ReadCheckpoint[Result](o.Resume, digest); err == nil && o.Algorithm == "" {
			params := map[string]string{}
			maps.Copy(params, o.Initial.Params)
			maps.Copy(params, o.Params)
			o.Algorithm, o.Params = o.Initial.Algorithm, params
		}
	}
	if err != nil || o.Checkpoint == "" {
		return nil, err
	}
	return engine.OpenCheckpoint(o.Checkpoint, digest, func(r *engine.Result) ([]byte, error) { return json.Marshal(o.present(r)) })
}
