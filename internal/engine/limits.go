package engine

import (
	"cmp"
	"math"
	"time"

	"github.com/settle-solver/settle/actors"
	"github.com/settle-solver/settle/internal/strategy"
	"github.com/settle-solver/settle/problem"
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

// run gives the stage at hand what is left of the solve's limits.
func (e *Engine) run() *actors.Run {
	st, p := e.stage, e.stage.Survey.Problem
	st.seed = e.Seed + uint64(e.effort.stages)<<48
	r := &actors.Run{
		Survey: st.Survey, Plan: st.job, Start: st.Start, Fixed: st.Fixed, MaxSteps: st.Steps, Pooled: st.pooled(), CheckCost: st.algorithm.CheckCost,
		Limit: cmp.Or(st.Until, e.Limit), Share: st.Share, StopAtDeadlock: st.settled.Word(strategy.OnDeadlock) == "stop",
	}
	if r.Carry = e.Changing && st.algorithm.Splits; e.effort.stages == 0 {
		r.Weights = e.inherited
	}
	switch {
	case st.AnySolution || strategy.Tightens(p):
		r.Target = math.MaxInt64
	case e.Target != nil && !strategy.Judged(p):
		r.Target = max(0, min(p.Objective.Cost(*e.Target), ceiling(p)-1))
	}
	if e.optimum != nil {
		r.Target = max(r.Target, e.optimum.Cost)
	}
	if left := max(1, e.MaxSteps-e.effort.Limited); e.MaxSteps > 0 && (st.Steps == 0 || left < st.Steps) {
		r.MaxSteps = left
	}
	if st.Patience > 0 || (e.OpenEnded || e.revising) && st.Steps == 0 {
		r.Patience = e.patience
	}
	return r
}

// patience says how long the stage goes on without a gain. One that has yet to
// satisfy the hard constraints uses all its time, unless that is proven impossible.
func (e *Engine) patience(best problem.Score, took time.Duration) time.Duration {
	switch s := e.stage.Survey; {
	case e.stage.Patience > 0:
		return e.stage.Patience
	case s.Problem.Partial: // long enough to look at all labels many times
		return 500*time.Millisecond + time.Duration(s.Labels)*30*time.Microsecond + took/2
	case best.Solved() && best.Cost >= ceiling(s.Problem):
		return protocol.Never
	case e.revising && (best.Solved() || e.best.Solved() || e.infeasible):
		return costPatience + took
	case e.home != nil && e.asked.Patience == nil && (best.Solved() || e.best.Solved()): // the price of its changes is no cost to be rid of
		return keepPatience + took
	case e.asked.Patience != nil && (best.Solved() || e.best.Solved() || e.infeasible):
		return e.asked.Patience(took)
	default:
		return protocol.Never
	}
}

// reached names the limit that allows no further stage, if there is one.
func (e *Engine) reached(clock Clock) protocol.Reason {
	switch {
	case clock.Spent >= e.Limit:
		return protocol.Timeout
	case clock.Cancelled == "" && e.MaxSteps > 0 && e.effort.Limited >= e.MaxSteps:
		return protocol.StepLimit
	default:
		return clock.Cancelled
	}
}
