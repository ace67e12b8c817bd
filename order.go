package settle

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"time"

	"github.com/fxamacker/cbor/v2"

	"github.com/settle-solver/settle/actors"
	"github.com/settle-solver/settle/internal/task"
	"github.com/settle-solver/settle/problem"
)

// An order is the options of a task, and part of the format of stored jobs.
type order struct {
	Algorithm              string
	Params                 map[string]string
	Seed                   uint64
	Timeout                time.Duration
	MaxSteps               int64
	Target                 *float64
	Threads, Shards, Nodes int
	Placement              string
	Simulate               *actors.Network
	// Initial is a result document, and Input is for the new one.
	Initial []byte
	Input   Input
	// Lead is how long after the start the time limit begins.
	Lead    time.Duration
	Watched bool
}

func (s *Source) order(in Input, o Options) (t task.Task, err error) {
	if o.Keep != nil {
		return t, problem.Invalid("a job that is left to the nodes cannot keep a result: stay attached to the cluster for that")
	}
	in.Infinity = min(in.Infinity, math.MaxFloat64) // JSON has no infinity
	d := order{
		Algorithm: o.Algorithm, Params: o.Params, Seed: o.Seed, Timeout: o.Timeout, MaxSteps: o.MaxSteps, Target: o.Target,
		Threads: o.Threads, Shards: o.Shards, Nodes: o.Nodes, Placement: o.Placement, Simulate: o.Simulate,
		Input: in, Lead: max(0, time.Until(o.Started)), Watched: o.Observe != nil,
	}
	if o.Initial != nil {
		if d.Initial, err = json.Marshal(o.Initial); err != nil {
			return t, err
		}
	}
	t = s.task
	t.Algorithm = o.algorithm()
	t.Options, err = cbor.Marshal(d)
	return t, err
}

// carryOut is the engine of a node.
func carryOut(ctx context.Context, p *problem.Problem, run task.Run) (task.Standing, error) {
	var d order
	err := decoder.Unmarshal(run.Options, &d)
	o := Options{
		Algorithm: d.Algorithm, Params: d.Params, Seed: d.Seed, Timeout: d.Timeout, MaxSteps: d.MaxSteps, Target: d.Target,
		Threads: d.Threads, Shards: d.Shards, Nodes: d.Nodes, Placement: d.Placement, Simulate: d.Simulate, Log: run.Log,
	}
	if err == nil && d.Initial != nil {
		err = json.Unmarshal(d.Initial, &o.Initial)
	}
	switch {
	case err != nil:
		return task.Standing{}, fmt.Errorf("the job's options are damaged: %w", err)
	case run.Site != nil:
		return (&detached{Options: o, input: d.Input, run: run}).solve(ctx, p)
	}
	var answer tried
	if d.Watched {
		o.Observe = answer.note
	}
	o.Started = time.Now().Add(d.Lead)
	if answer.Result, err = o.solve(ctx, p, run.Local(o.Threads)); err != nil {
		return task.Standing{}, err
	}
	answer.Result.Stats.Seconds += d.Lead.Seconds()
	data, err := json.Marshal(answer)
	return task.Standing{Result: data}, err
}

// tried is what a node tells of a solve that it has run by itself.
type tried struct {
	Result *Result
	Course []Progress
}

// note keeps the gains.
func (t *tried) note(at Progress) {
	if n := len(t.Course); n > 0 {
		if last := t.Course[n-1]; last.Violations == at.Violations && last.Unassigned == at.Unassigned && last.Cost == at.Cost {
			return
		}
	}
	t.Course = append(t.Course, at)
}
