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
	"github.com/settle-solver/settle/protocol"
)

// A venue is where trials run. It returns the result, and the number of the problem's variables.
type venue func(ctx context.Context, t trial, o settle.Options) (_ *settle.Result, variables int, _ error)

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
	return func(ctx context.Context, t trial, o settle.Options) (*settle.Result, int, error) {
		p, err := problems.load(t)
		if err != nil {
			return nil, 0, err
		}
		if o.Cluster != "" { // its losses are worth a line
			o.Log = log
		}
		began := time.Now()
		result, err := settle.Solve(ctx, p, graced(o))
		if err != nil {
			return nil, 0, err
		} else if result.StopReason == string(protocol.NoNodes) {
			return nil, 0, fmt.Errorf("%w, so it is no trial", actors.ErrNoNodes)
		}
		result.Stats.Seconds = time.Since(began).Seconds()
		return result, p.Len(), nil
	}
}

// onNodes runs each trial on one node of a cluster.
func onNodes(cluster *settle.Cluster) venue {
	type packed struct {
		source    *settle.Source
		variables int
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
		return packed{source, p.Len()}, nil
	}}
	return func(ctx context.Context, t trial, o settle.Options) (*settle.Result, int, error) {
		p, err := sources.load(t)
		if err != nil {
			return nil, 0, err
		}
		result, err := cluster.Solve(ctx, p.source, graced(o), t.timed())
		return result, p.variables, err
	}
}

func (v venue) run(ctx context.Context, t trial) (*record, error) {
	var recorder Recorder
	o := t.solveOptions()
	o.Observe = recorder.Observe
	result, variables, err := v(ctx, t, o)
	if err != nil {
		return nil, err
	}
	r := recorder.record(variables, result)
	if r.Trial = t.number; result.Status == settle.Solved && slices.Contains(t.experiment.plots, backbonePlot) {
		r.Assignment = result.Assignment
	}
	return r, nil
}
