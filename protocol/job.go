package protocol

import (
	"errors"
	"slices"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/param"
)

// A Job is all that a node needs, beside the problem, to build its share of a
// run's workers for one epoch.
type Job struct {
	Algorithm string
	Params    param.Values
	Seed      uint64
	Epoch     uint32

	// Hosts gives each worker's node, as an index into the nodes of the epoch.
	Hosts []int32
	// Owner gives each variable's shard. It is nil unless the problem is split.
	Owner []int32
	// Scale, if not nil, says that a node needs only its part of the problem: its shards'
	// variables, their constraints, and the neighbours in those.
	Scale *Scale
	// Part, if not nil, says that the problem at hand is such a part, and gives its
	// variables' numbers in the whole, ascending. Messages use those numbers.
	Part []problem.Var
	// Roaming makes the workers shards that each may move any variable.
	Roaming bool
	// Start holds values to start from. It may be nil, or partial.
	Start []int32
	// Fixed, if not nil, marks the variables that keep their place in Start.
	Fixed []bool
	// Lockstep makes shards work in rounds.
	Lockstep bool
	// Live keeps fixed shards up while the problem changes. They report their moves in place
	// of their values.
	Live bool
	// Carry has fixed shards start with Weights, and put theirs in their final reports.
	Carry   bool
	Weights []Weight
	// Complete says that the shards have an optimal assignment once they have converged.
	Complete bool
	// Memory is about how many bytes each worker takes beside its table, where parameters set that.
	Memory int64

	// MaxSteps limits the steps of each independent search, or of all shards
	// together. Zero means no limit.
	MaxSteps int64
	// Target is the cost at or below which a solution ends the run.
	Target int64
}

// A Scale is what the tables of all parts of one problem must agree on.
type Scale struct {
	Soft                 bool
	Dearest, Rate, Grain int64
}

// Workers returns the number of workers.
func (j *Job) Workers() int { return len(j.Hosts) }

// Split reports whether the workers are the shards of one search, fixed or roaming.
func (j *Job) Split() bool { return j.Owner != nil || j.Roaming }

// Rand returns a worker's generator. Each epoch draws afresh.
func (j *Job) Rand(worker Address) Rand {
	return NewRand(j.Seed+uint64(j.Epoch), uint64(worker)+1<<40)
}

// Met reports whether an assignment with the given score ends the run.
func (j *Job) Met(s problem.Score) bool { return s.Solved() && s.Cost <= j.Target }

// Validate checks a job that came over the network against its problem.
func (j *Job) Validate(p *problem.Problem) error {
	switch {
	case j.Workers() == 0:
		return errors.New("the job has no workers")
	case j.Start != nil && !p.Fits(j.Start):
		return errors.New("the job's starting values do not fit its problem")
	case j.Fixed != nil && (j.Start == nil || len(j.Fixed) != p.Len()):
		return errors.New("the job's fixed variables do not fit its problem")
	case j.Owner != nil && (j.Roaming || len(j.Owner) != p.Len()),
		j.Live && (j.Owner == nil || j.Start == nil),
		j.Part != nil && (j.Owner == nil || j.Scale == nil || len(j.Part) != p.Len() || !slices.IsSorted(j.Part)),
		slices.ContainsFunc(j.Owner, func(shard int32) bool { return shard < 0 || int(shard) >= j.Workers() }):
		return errors.New("the job's placement does not fit its problem")
	}
	return nil
}

// A Cast builds the workers of one job. Hosts call it from several goroutines.
type Cast func(worker Address) Actor
