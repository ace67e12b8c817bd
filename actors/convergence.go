package actors

import (
	"time"

	"github.com/settle-solver/settle/internal/flat"
	"github.com/settle-solver/settle/internal/replica"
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
	tally
	members flat.Index[problem.Var] // by shard: the variables whose values it reports
	values  []int32                 // as they are gathered

	probed    uint64 // changes when the last wave began in quiet, or 0
	confirmed bool   // that wave has closed
	seen      problem.Score
	hasSeen   bool
	restUntil time.Duration // a better score is not gathered before
}

func newConvergence(job *protocol.Job, branches, variables int) *convergence {
	members := flat.NewIndex(job.Workers(), func(add func(int32, problem.Var)) {
		for v, owner := range job.Owner {
			add(owner, problem.Var(v))
		}
		for shard := 0; job.Roaming && shard < job.Workers(); shard++ {
			for v, end := replica.Share(variables, shard, job.Workers()); v < end; v++ {
				add(int32(shard), v)
			}
		}
	})
	return &convergence{tally: newTally(branches, job.Lockstep), members: members, values: make([]int32, variables)}
}

func (v *convergence) membersOf(b branch) []problem.Var {
	return v.members.Items[v.members.At[b.head]:v.members.At[b.end]]
}

// quiet reports whether the shards wait for the coordinator.
func (v *convergence) quiet() bool { return v.settled() && (v.lockstep || v.balance == 0) }

func (v *convergence) openWave() {
	clear(v.unasked)
	if v.probed, v.confirmed = 0, false; v.quiet() {
		v.probed = v.changes
	}
}

func (v *convergence) gather(b branch, values []int32) {
	for i, variable := range v.membersOf(b) {
		v.values[variable] = values[i]
	}
}

func (v *convergence) closeWave(restUntil time.Duration) {
	v.confirmed, v.restUntil = true, restUntil
	if v.converged() && (!v.hasSeen || v.score.Compare(v.seen) < 0) {
		v.seen, v.hasSeen = v.score, true
	}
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
	} else if v.credit(w) {
		out.Send(c.branches[w].head, new(protocol.Grant))
	}
	if !v.quiet() {
		return
	}
	goesOn := v.conflicted > 0 || v.busy > 0
	promising := (!v.hasSeen || v.score.Compare(v.seen) < 0) && (c.now >= v.restUntil || c.job.Met(v.score))
	switch {
	case goesOn && (!promising || v.converged() || c.job.Roaming || c.live != nil): // roaming shards know no score, and live ones have told their moves
		c.advance(out)
	case v.converged() && c.job.Complete:
		c.finish(protocol.Exhausted, out)
	case v.converged():
		c.finish(protocol.LocalMinimum, out)
	case c.wave.open == 0:
		c.probe(protocol.Probe{Values: true}, out)
	}
}

// advance starts the next round, has the shards with conflicts learn, or has roaming
// ones rescan.
func (c *coordinator) advance(out *protocol.Outbox) {
	v := c.split
	var m protocol.Message = &protocol.Learn{Lesson: v.weightUpdate + 1}
	if v.lockstep {
		m = &protocol.Round{Learn: v.busy == 0}
	}
	if v.busy == 0 && !c.job.Roaming {
		c.total.Learnings++
	}
	for _, w := range v.assign(v.weightUpdate+1, c.last) {
		out.Send(c.branches[w].head, m)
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
