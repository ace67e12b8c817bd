package shard

import (
	"math"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// effort is a shard's account of its work.
type effort struct {
	counters protocol.Counters
	budget   int64 // steps left
	stop     protocol.Reason
	finished bool
	unasked  int // reports since the coordinator last spoke
}

// newEffort leaves a shard of a split search to wait for a grant of steps.
func newEffort(job *protocol.Job) effort {
	switch {
	case job.MaxSteps == 0:
		return effort{budget: math.MaxInt64}
	case job.Split():
		return effort{}
	default:
		return effort{budget: job.MaxSteps}
	}
}

// admits reports whether the shard still takes messages. One from the coordinator lets it
// report unasked again.
func (e *effort) admits(in protocol.Envelope) bool {
	if in.From == protocol.Coordinator {
		e.unasked = 0
	}
	return !e.finished
}

func (e *effort) grant(g *protocol.Grant) {
	if g.Steps > 0 && e.budget < math.MaxInt64-g.Steps {
		e.budget, e.stop = e.budget+g.Steps, ""
	}
}

// report starts the answer to a probe, which is nil where nobody asked.
func (e *effort) report(probe *protocol.Probe) *protocol.Report {
	r := &protocol.Report{Counters: e.counters, Stop: e.stop}
	if probe != nil {
		r.Wave, e.finished = probe.Wave, e.finished || probe.Final
	}
	return r
}

// firstValue returns where a variable starts, and its generator. Both follow from the
// seed and its number in the whole problem, so all shards agree without being told.
func firstValue(job *protocol.Job, seed uint64, v problem.Var, size int32, withdraws bool) (int32, protocol.Rand) {
	r := protocol.NewRand(seed, uint64(inWhole(job, v)))
	value := r.Below(size)
	if job.Start != nil && (job.Start[v] != problem.Unassigned || withdraws || job.Fixed != nil && job.Fixed[v]) {
		value = job.Start[v]
	}
	return value, r
}
