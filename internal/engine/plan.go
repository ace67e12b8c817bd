package engine

import (
	"cmp"
	"maps"

	"github.com/settle-solver/settle/actors"
	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/internal/strategy"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/param"
	"github.com/settle-solver/settle/protocol"
)

// Each is the number of shards that gives every variable its own.
const Each = -1

// simulatedShards is how many a simulation has, unless it is told.
const simulatedShards = 4

// A plan turns a stage into jobs, for whichever nodes there are.
type plan struct {
	strategy.Stage
	algorithm *strategy.Algorithm
	// settled are the stage's parameters. The first job settles those that are auto,
	// for all stages in a row that ask for the same.
	settled param.Values
	placer  *placer
	seed    uint64
}

// plan checks that a stage can run, and makes it the one at hand.
func (e *Engine) plan(st strategy.Stage) error {
	if last := e.stage; last != nil && last.Algorithm == st.Algorithm && maps.Equal(last.Params, st.Params) {
		last.Stage = st
		return nil
	}
	a, params, err := e.catalog.Configure(st.Algorithm, st.Params)
	if err == nil {
		err = e.catalog.tune(a, st.Survey, maps.Clone(params))
	}
	switch {
	case err != nil:
		return err
	case a.Splits && params.Int(strategy.Searches) > 1 && st.Shards != 0 && st.Shards != 1:
		return problem.Invalid("each of several independent searches has one shard: give searches or shards, not both")
	case !a.Splits && st.Shards > strategy.MaxWorkers:
		return problem.Invalid("%s would run a search on each shard, and there can be %d at most", a.Name, strategy.MaxWorkers)
	}
	e.stage = &plan{Stage: st, algorithm: a, settled: params, placer: &e.placer}
	return nil
}

func (p *plan) pooled() bool { return p.algorithm.Workers != nil }

// split reports whether the workers are the shards of one problem.
func (p *plan) split() bool { return p.algorithm.Splits && p.settled.Int(strategy.Searches) == 1 }

// workers returns how many there are on so many nodes, with so many threads in all.
func (p *plan) workers(nodes, threads int) int {
	variables := max(1, p.Survey.Problem.Len())
	switch {
	case p.pooled():
		return p.algorithm.Workers(p.settled, threads)
	case !p.split():
		if p.Survey.Vast() { // each search takes much memory
			threads = nodes
		}
		return cmp.Or(int(p.settled.Int(strategy.Searches)), max(0, p.Shards), threads)
	case p.Shards == Each:
		return variables
	case p.Shards > 0:
		return min(p.Shards, variables)
	case variables >= strategy.Large:
		return threads
	default:
		return min(nodes, variables)
	}
}

// machines returns how many a simulation needs to give each worker its own.
func (p *plan) machines() int {
	if p.split() {
		return p.workers(simulatedShards, simulatedShards)
	}
	return p.workers(1, 1)
}

// job is an [actors.Run.Plan].
func (p *plan) job(threads []int) *protocol.Job {
	total := 0
	for _, n := range threads {
		total += n
	}
	job := &protocol.Job{Algorithm: p.algorithm.Name, Seed: p.seed}
	workers, cut := p.workers(len(threads), total), 0.0
	if p.split() && workers > 1 {
		placement := p.placer.place(p.Survey, workers)
		if workers, cut = placement.Shards, placement.Cut; workers > 1 {
			job.Owner = placement.Owner
		}
	}
	if tune := p.algorithm.Tune; tune != nil { // a refusal comes again when the workers are built
		job.Lockstep, _ = tune(p.Survey, p.settled, cut)
	}
	job.Params, job.Hosts = maps.Clone(p.settled), actors.Spread(workers, threads)
	return job
}

// A placer keeps the last placement, which takes long to find.
type placer struct {
	survey *environment.Survey
	shards int
	last   actors.Placement
}

func (p *placer) place(s *environment.Survey, shards int) actors.Placement {
	if p.shards != shards || p.survey != s && !s.Graph { // fewer colours leave a graph as it is
		*p = placer{s, shards, actors.Place(s.Problem, shards)}
	}
	return p.last
}
