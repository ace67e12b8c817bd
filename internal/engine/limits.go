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
