package engine

import (
	"maps"
	"slices"

	"github.com/settle-solver/settle/actors"
	"github.com/settle-solver/settle/internal/footprint"
	"github.com/settle-solver/settle/internal/partition"
	"github.com/settle-solver/settle/internal/strategy"
	"github.com/settle-solver/settle/problem/param"
	"github.com/settle-solver/settle/protocol"
)

// The numbers of shards that give one to every variable, and to every owner.
const (
	Each   = -1
	Agents = -2
)

// simulatedShards is how many a simulation has, unless it is told.
const simulatedShards = 4

// A plan turns a stage into jobs, for whichever nodes there are.
type plan struct {
	strategy.Stage
	algorithm *strategy.Algorithm
	// settled are the stage's parameters. The first job settles those that are auto,
	// for all stages in a row that ask for the same.
	settled  param.Values
	catalog  Catalog
	splitter *splitter
	byOwner  bool // with a shard for Each, variables of one owner share it
	seed     uint64
	// These are of the last job.
	placed Placed
	last   *protocol.Job
	nodes  int
}

// plan checks that a stage can run, and makes it the one at hand.
func (e *Engine) plan(st strategy.Stage) error {
	if last := e.stage; last != nil && last.Algorithm == st.Algorithm && last.Placement == st.Placement && maps.Equal(last.Params, st.Params) {
		last.Stage = st
		return nil
	}
	a, params, err := e.catalog.Configure(st.Algorithm, st.Params)
	if err == nil {
		err = e.catalog.tune(a, st.Survey, maps.Clone(params))
	}
	if err != nil {
		return err
	}
	next := &plan{Stage: st, algorithm: a, settled: params, catalog: e.catalog, splitter: &e.splitter, byOwner: e.byOwner}
	if err := next.checkPlacement(); err != nil {
		return err
	}
	e.stage = next
	return nil
}

func (p *plan) pooled() bool { return p.algorithm.Workers != nil }

// machines returns how many a simulation needs to give each worker its own.
func (p *plan) machines() int {
	if placement, _ := p.choose(simulatedShards, simulatedShards); placement != strategy.Copies {
		return p.shards(placement, simulatedShards, simulatedShards)
	}
	return p.copies(1, 1)
}

func (p *plan) split(shards int) actors.Placement {
	if groups := p.Survey.Problem.Groups; p.byOwner && groups != nil {
		owners := slices.Compact(slices.Sorted(slices.Values(groups)))
		owner := make([]int32, len(groups))
		for v, group := range groups {
			shard, _ := slices.BinarySearch(owners, group)
			owner[v] = int32(shard)
		}
		return actors.Placement{Owner: owner, Shards: len(owners), Cut: partition.Cut(p.Survey.Problem, owner)}
	}
	return p.splitter.split(p.Survey, shards)
}

// job is an [actors.Run.Plan].
func (p *plan) job(threads []int) *protocol.Job {
	nodes, total := len(threads), 0
	for _, n := range threads {
		total += n
	}
	job, cut := &protocol.Job{Algorithm: p.algorithm.Name, Seed: p.seed}, 0.0
	p.placed.Placement, p.placed.Reason = p.choose(nodes, total)
	workers := p.shards(p.placed.Placement, nodes, total)
	switch {
	case p.placed.Placement == strategy.Copies:
		workers = p.copies(nodes, total)
	case p.placed.Placement == strategy.Roaming:
		job.Roaming = true
		_, _ = p.algorithm.Roam(p.Survey, p.settled) // it settles some parameters, and has taken the others
	case workers > 1:
		split := p.split(workers)
		if workers, cut = split.Shards, split.Cut; workers > 1 {
			job.Owner = split.Owner
		}
	}
	var terms strategy.Terms
	if tune := p.algorithm.Tune; tune != nil { // a refusal comes again when the workers are built
		terms, _ = tune(p.Survey, p.settled, cut)
	}
	if job.Lockstep, job.Complete, job.Memory = terms.Lockstep, terms.Complete, terms.Memory; job.Owner != nil && p.algorithm.Local && !terms.Whole {
		job.Scale = p.Survey.Scale()
	}
	job.Params, job.Hosts = maps.Clone(p.settled), actors.Spread(workers, threads)
	p.last, p.nodes = job, nodes
	return job
}

// Footprint estimates the bytes of the first stage's workers, on one node with so many threads.
func (e *Engine) Footprint(threads int) int64 {
	return footprint.OfJob(e.stage.Survey.Problem, e.stage.job([]int{threads}), 0).Bytes
}
