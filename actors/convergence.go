package actors

import (
	"slices"
	"time"

	"github.com/settle-solver/settle/actors/internal/shard"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// convergence follows the shards of a split problem from their latest reports.
//
// Shards report unasked when they fall idle, and those reports are the first
// wave: the network is quiet when all are idle and the weighted counts of records
// sent and received agree. That is enough to learn on. To declare convergence, a
// second wave must find every shard as it was.
type convergence struct {
	lockstep bool
	members  [][]problem.Var
	values   []int32 // as they are gathered

	weightUpdate uint32
	owed         []uint32 // the weight update that each shard's report must have applied
	unasked      []int
	behind       int // shards whose report has not
	busy         int
	conflicted   int
	balance      uint64        // records sent less records received
	score        problem.Score // the sum of the shards' views

	changes   uint64 // counts the reports that differed from the one before
	probed    uint64 // changes when the last wave began in quiet, or 0
	confirmed bool   // that wave has closed
	seen      problem.Score
	hasSeen   bool
	restUntil time.Duration // a better score is not gathered before
}

func newConvergence(job *protocol.Job) *convergence {
	n := job.Workers()
	v := &convergence{
		lockstep: job.Lockstep, members: make([][]problem.Var, n), values: make([]int32, len(job.Owner)),
		owed: make([]uint32, n), unasked: make([]int, n), busy: n, changes: 1,
	}
	for variable, owner := range job.Owner {
		v.members[owner] = append(v.members[owner], problem.Var(variable))
	}
	return v
}

func (v *convergence) lags(w int, r *protocol.Report) bool { return int32(r.Lessons-v.owed[w]) < 0 }

func (v *convergence) account(w int, was, r *protocol.Report) {
	v.behind += count(v.lags(w, r)) - count(v.lags(w, was))
	v.busy += count(was.Idle) - count(r.Idle)
	v.conflicted += count(r.Troubled) - count(was.Troubled)
	v.balance += r.Sent - r.Received - (was.Sent - was.Received)
	v.score.Violations += r.Score.Violations - was.Score.Violations
	v.score.Unassigned += r.Score.Unassigned - was.Score.Unassigned
	v.score.Cost += r.Score.Cost - was.Score.Cost
	if r.Idle != was.Idle || r.Sent != was.Sent || r.Received != was.Received || r.Lessons != was.Lessons {
		v.changes++
	}
}

// quiet reports whether the shards wait for the coordinator.
func (v *convergence) quiet() bool {
	return v.behind == 0 && (v.lockstep || v.busy == 0 && v.balance == 0)
}

func (v *convergence) openWave() {
	clear(v.unasked)
	if v.probed, v.confirmed = 0, false; v.quiet() {
		v.probed = v.changes
	}
}

func (v *convergence) gather(w int, values []int32) {
	for i, variable := range v.members[w] {
		v.values[variable] = values[i]
	}
}

func (v *convergence) closeWave(restUntil time.Duration) []int32 {
	v.confirmed, v.restUntil = true, restUntil
	if v.converged() && (!v.hasSeen || v.score.Compare(v.seen) < 0) {
		v.seen, v.hasSeen = v.score, true
	}
	return slices.Clone(v.values)
}

// converged reports whether two waves in a row have agreed.
func (v *convergence) converged() bool { return v.confirmed && v.probed == v.changes }

// steer answers a shard's report, and acts if the network has fallen quiet.
func (c *coordinator) steer(w int, r *protocol.Report, out *protocol.Outbox) {
	v := c.split
	if r.Wave == 0 && r.Stop == protocol.StepLimit {
		if c.pool == 0 {
			c.finish(protocol.StepLimit, out)
			return
		}
		c.grant(w, out)
	} else if v.unasked[w]++; v.unasked[w] >= shard.MaxUnasked/2 {
		v.unasked[w] = 0
		out.Send(protocol.Address(w), new(protocol.Grant))
	}
	if !v.quiet() {
		return
	}
	goesOn := v.conflicted > 0 || v.busy > 0
	promising := (!v.hasSeen || v.score.Compare(v.seen) < 0) && (c.now >= v.restUntil || c.job.Met(v.score))
	switch {
	case goesOn && (!promising || v.converged()):
		c.advance(out)
	case v.converged():
		c.finish(protocol.LocalMinimum, out)
	case c.wave.open == 0:
		c.probe(protocol.Probe{Values: true}, out)
	}
}

// advance starts the next round, or has the shards with conflicts learn.
func (c *coordinator) advance(out *protocol.Outbox) {
	v := c.split
	v.weightUpdate++
	v.changes++
	var m protocol.Message = &protocol.Learn{Lesson: v.weightUpdate}
	if v.lockstep {
		m = &protocol.Round{Learn: v.busy == 0}
	}
	if v.busy == 0 {
		c.total.Learnings++
	}
	for w := range c.last {
		if v.lockstep || c.last[w].Troubled {
			v.owed[w], v.unasked[w] = v.weightUpdate, 0
			v.behind++
			out.Send(protocol.Address(w), m)
		}
	}
}

// grant gives a shard a small part of the steps that are left, so that few lie
// unused with idle shards when the limit is reached.
func (c *coordinator) grant(w int, out *protocol.Outbox) {
	if steps := min(c.pool, 1+c.pool/int64(8*len(c.last))); steps > 0 {
		c.pool -= steps
		out.Send(protocol.Address(w), &protocol.Grant{Steps: steps})
	}
}
