package scenarios

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"time"

	"github.com/rs/zerolog"

	"github.com/settle-solver/settle"
	"github.com/settle-solver/settle/actors"
	"github.com/settle-solver/settle/internal/churn"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// A venue is where trials run.
type venue func(ctx context.Context, t trial, o settle.Options) (outcome, error)

type outcome struct {
	*settle.Result
	shape
	repairs *churn.Figures
}

// A shape is what a record needs of its problem.
type shape struct {
	variables int
	maximize  bool
}

func shapeOf(p *problem.Problem) shape { return shape{p.Len(), p.Objective.Maximize} }

// simulationGrace is the real time that a simulated trial has beyond its limit, so that a
// busy machine does not change its row.
const simulationGrace = time.Minute

func graced(o settle.Options) settle.Options {
	if o.Started = time.Now(); o.Simulate != nil {
		o.Started = o.Started.Add(simulationGrace)
	}
	return o
}

// here runs trials in this process, so many at once.
func here(workers int, log zerolog.Logger) venue {
	problems := newProblems(workers)
	return func(ctx context.Context, t trial, o settle.Options) (outcome, error) {
		p, err := problems.load(t)
		if err != nil {
			return outcome{}, err
		}
		if o.Cluster != "" { // its losses are worth a line
			o.Log = log
		}
		began := time.Now()
		found, err := solve(ctx, p, graced(o), t.Changes)
		if err != nil {
			return found, err
		} else if found.StopReason == string(protocol.NoNodes) {
			return found, fmt.Errorf("%w, so it is no trial", actors.ErrNoNodes)
		}
		found.Stats.Seconds = time.Since(began).Seconds()
		return found, nil
	}
}

// solve follows the first solve with random changes, if there is a spec of them.
func solve(ctx context.Context, p *problem.Problem, o settle.Options, changes string) (found outcome, err error) {
	if found.shape = shapeOf(p); changes == "" {
		found.Result, err = settle.Solve(ctx, p, o)
		return found, err
	}
	spec, _ := churn.Parse(changes) // it has been checked
	o.Observe = nil
	s, err := spec.Open(ctx, p, o)
	if err != nil {
		return found, err
	}
	defer s.Close()
	figures, err := spec.Run(ctx, s, o.Seed, func(*settle.Revision) error { return nil })
	if found.repairs = &figures; err == nil {
		found.Result, err = s.Result()
	}
	return found, err
}

// onNodes runs each trial on one node of a cluster.
func onNodes(cluster *settle.Cluster) venue {
	type packed struct {
		source *settle.Source
		shape
	}
	// Far more trials may be under way than this machine could hold problems.
	cores := runtime.GOMAXPROCS(0)
	readers := make(chan struct{}, cores)
	sources := &cache[packed]{room: cores, read: func(t trial) (packed, error) {
		readers <- struct{}{}
		defer func() { <-readers }()
		p, source, err := settle.Pack(t.path(), t.Input)
		if err != nil {
			return packed{}, err
		}
		return packed{source, shapeOf(p)}, nil
	}}
	return func(ctx context.Context, t trial, o settle.Options) (outcome, error) {
		p, err := sources.load(t)
		if err != nil {
			return outcome{}, err
		}
		result, err := cluster.Solve(ctx, p.source, graced(o), t.timed())
		return outcome{Result: result, shape: p.shape}, err
	}
}

func (v venue) run(ctx context.Context, t trial) (*record, error) {
	var recorder Recorder
	o := t.solveOptions()
	o.Observe = recorder.Observe
	result, err := v(ctx, t, o)
	if err != nil {
		return nil, err
	}
	r := recorder.record(result.variables, result.Result)
	if r.Trial, r.Repairs = t.number, result.repairs; result.Violations == 0 && slices.Contains(t.experiment.plots, backbonePlot) {
		r.Assignment, r.Maximize = result.Assignment, result.maximize
	}
	return r, nil
}
