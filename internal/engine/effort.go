package engine

import (
	"time"

	"github.com/settle-solver/settle/actors"
	"github.com/settle-solver/settle/protocol"
)

// Effort sums up the stages so far.
type Effort struct {
	protocol.Counters
	actors.Traffic
	// Elapsed is the time of search, real or virtual, and Wall what that really took.
	Elapsed, Wall time.Duration
	// Offered sums the time of search over the workers.
	Offered    time.Duration
	NCCC       int64
	Recoveries int64
	// Limited counts the steps as the step limit does.
	Limited int64

	stages int
}

func (e *Effort) add(o actors.Outcome, pooled bool, wall time.Duration) {
	e.Counters.Add(o.Counters)
	e.Traffic.Add(o.Traffic)
	e.stages, e.Recoveries = e.stages+1, e.Recoveries+int64(max(0, o.Epochs-1))+o.Traffic.Repairs
	e.Elapsed, e.Wall, e.NCCC = e.Elapsed+o.Elapsed, e.Wall+wall, e.NCCC+o.NCCC
	if o.Job != nil {
		e.Offered += o.Elapsed * time.Duration(o.Job.Workers())
	}
	e.Limited += limited(o.Counters.Steps, o.Job, pooled)
}

// include adds the effort of another solve.
func (e *Effort) include(other Effort) {
	e.Counters.Add(other.Counters)
	e.Traffic.Add(other.Traffic)
	e.Elapsed, e.Wall, e.Offered = e.Elapsed+other.Elapsed, e.Wall+other.Wall, e.Offered+other.Offered
	e.NCCC, e.Recoveries = e.NCCC+other.NCCC, e.Recoveries+other.Recoveries
}

// limited returns how many of a job's steps count: each independent search has the limit to itself.
func limited(steps int64, job *protocol.Job, pooled bool) int64 {
	if job != nil && !job.Split() && !pooled {
		return steps / int64(job.Workers())
	}
	return steps
}
