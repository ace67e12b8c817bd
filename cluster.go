package settle

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/rs/zerolog"

	"github.com/settle-solver/settle/actors"
	"github.com/settle-solver/settle/clusters"
	"github.com/settle-solver/settle/internal/engine"
	"github.com/settle-solver/settle/internal/task"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// A Cluster hands whole solves to the nodes of a standing cluster. It serves any number at once.
type Cluster struct {
	client *clusters.Client
	log    zerolog.Logger
}

// Connect joins the cluster of any node file. ctx limits only the joining.
func Connect(ctx context.Context, file string, log zerolog.Logger) (*Cluster, error) {
	config, err := clusters.ReadConfig(file)
	if err != nil {
		return nil, err
	}
	client, err := clusters.Connect(ctx, config, log)
	if err != nil {
		return nil, err
	}
	return &Cluster{client, log}, nil
}

// Close leaves the cluster. Detached jobs go on.
func (c *Cluster) Close() error { return c.client.Close() }

// Detach stores a job in the cluster, and returns its ID. The job runs on all nodes, and
// outlives this process and any one of them. Its time limit counts only while it runs.
func (c *Cluster) Detach(ctx context.Context, path string, in Input, o Options) (id string, err error) {
	if o.Checkpoint != "" || o.Nodes > 0 || o.Simulate != nil {
		return "", problem.Invalid("a detached job keeps its best result in the cluster, and can neither write a checkpoint, start nodes nor be simulated")
	}
	p, source, err := Pack(path, in)
	if err != nil {
		return "", err
	}
	for _, warning := range p.Warnings {
		c.log.Warn().Msg(warning)
	}
	if err := Check(p, o); err != nil {
		return "", err
	}
	if _, err := o.checkpoints(p); err != nil {
		return "", err
	}
	t, err := source.order(in, o)
	if err != nil {
		return "", err
	}
	return c.client.Submit(ctx, t)
}

// Attach follows a detached job until it ends, and returns its result. observe may be nil.
// If ctx ends or the cluster is lost first, the job is not cancelled, and its best result so
// far comes with the error, as does that of a job that has failed.
func (c *Cluster) Attach(ctx context.Context, id string, observe func(Progress)) (*Result, error) {
	r, failure, err := c.follow(ctx, id, observe)
	if failure != "" {
		err = fmt.Errorf("job %s has failed: %s", id, failure)
	}
	return r, err
}

func (c *Cluster) follow(ctx context.Context, id string, observe func(Progress)) (_ *Result, failure string, _ error) {
	var t tally
	var told Progress
	job, last, err := c.client.Follow(ctx, id, func(s task.Standing) {
		if json.Unmarshal(s.Tally, &t) == nil && s.Best != nil && observe != nil {
			at := Progress{
				Seconds: t.SearchSeconds, Violations: s.Best.Violations, Unassigned: s.Best.Unassigned, Cost: s.Best.Cost,
				Steps: t.Steps, Moves: t.Moves, Learnings: t.Learnings, ConstraintChecks: t.ConstraintChecks, Zero: -1,
			}
			if at != told {
				told = at
				observe(at)
			}
		}
	})
	if job.State == "failed" {
		failure = job.Reason
	}
	r := new(Result)
	switch {
	case last.Result != nil:
		if err := json.Unmarshal(last.Result, r); err != nil {
			return nil, "", fmt.Errorf("the result of job %s is damaged: %w", id, err)
		}
	case err != nil || failure != "":
		return nil, failure, err
	default:
		*r = Result{
			Format: engine.ResultFormat, Status: Unsolved, StopReason: string(protocol.Interrupted), NoSearch: "the job was cancelled while it waited",
			Algorithm: job.Algorithm, Params: map[string]string{}, Assignment: Assignment{}, Unassigned: []string{}, Deadlocks: []Deadlock{},
		}
	}
	if t.SearchSeconds > r.Stats.SearchSeconds { // the search went on after its last gain
		r.Stats = t.Stats
	}
	if errors.Is(err, actors.ErrNoNodes) {
		r.StopReason = string(protocol.NoNodes)
	}
	return r, failure, err
}

// Problem reads that of a detached job, as [Result.Write] needs it for a table.
func (c *Cluster) Problem(ctx context.Context, id string) (*problem.Problem, error) {
	source, err := c.client.Source(ctx, id)
	if err != nil {
		return nil, err
	}
	return unpack(source)
}

// Cancel ends a detached job, and returns the result that it keeps. That is nil if the job
// had failed without one.
func (c *Cluster) Cancel(ctx context.Context, id string) (*Result, error) {
	if err := c.client.Cancel(ctx, id); err != nil {
		return nil, err
	}
	r, _, err := c.follow(ctx, id, nil)
	return r, err
}

// Remove takes a job that has ended out of the store, before it expires.
func (c *Cluster) Remove(ctx context.Context, id string) error { return c.client.Remove(ctx, id) }

// Threads returns how many the nodes have now, which is how many solves of one thread run at once.
func (c *Cluster) Threads() int { return c.client.Threads() }

// Solve is [Solve] on one node that has [Options.Threads] free, or all of them if it is to run alone. A
// simulation takes one. If the node is lost, it starts again on another. Observe is told of
// the gains when it has ended.
func (c *Cluster) Solve(ctx context.Context, source *Source, o Options, alone bool) (*Result, error) {
	if o.Checkpoint+o.Resume+o.Cluster != "" || o.Nodes > 0 && o.Simulate == nil {
		return nil, problem.Invalid("a solve on one node has neither checkpoints nor nodes of its own")
	}
	if err := o.Validate(); err != nil {
		return nil, err
	}
	t, err := source.order(Input{}, o)
	if err != nil {
		return nil, err
	}
	if t.Threads = 1; o.Simulate == nil {
		t.Threads, t.Search = o.Threads, 0
	}
	if alone {
		t.Threads = 0
	}
	data, err := c.client.Try(ctx, t)
	if err != nil {
		return nil, err
	}
	var answer tried
	if err := json.Unmarshal(data, &answer); err != nil {
		return nil, err
	}
	for _, at := range answer.Course {
		o.Observe(at)
	}
	return answer.Result, nil
}
