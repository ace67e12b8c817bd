package actors

import (
	"fmt"
	"time"

	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/internal/ledger"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// live is the coordinator's state where its shards outlast a run. They report moves, which
// the ledger checks, and pause where others would end.
type live struct {
	*ledger.Ledger
	intent  intent
	scoring time.Duration // of the whole problem

	// These are as they were when the revision began.
	before protocol.Counters
	epochs int
	start  problem.Score
}

// An intent is what a live coordinator is driven for.
type intent uint8

const (
	standing intent = iota
	revising
	retiring
)

// stays reports whether the epoch's shards have all paused, and can go on.
func (c *coordinator) stays() bool {
	return c.live != nil && c.live.intent != retiring && c.last != nil && !c.lost && c.err == nil && c.wave.open == 0
}

// revise readies the coordinator for another revision.
func (c *coordinator) revise(r Run, changed func() *environment.Survey) {
	l := c.live
	l.Mark()
	l.intent, l.before, l.epochs, l.start = revising, c.progress().Counters, c.epochs, l.Best()
	c.run, c.stop, c.done, c.began = r, "", false, -1
	c.best = incumbent{values: l.Values(), raw: l.Values(), score: l.start, mark: l.start, winner: -1}
	c.detector = detector{survey: changed, zero: -1}
}

// resume sets the shards of a live epoch to work.
func (c *coordinator) resume(now time.Duration, out *protocol.Outbox) {
	switch c.now = now; c.live.intent {
	case standing:
		c.done = true
		return
	case retiring:
		c.finish(protocol.Interrupted, out)
		return
	}
	if c.began < 0 {
		c.began, c.best.markAt, c.until = now, now, now
	}
	messages := make([]protocol.Revise, len(c.last))
	for _, o := range c.live.Orders(!c.ordered) {
		m := &messages[c.job.Owner[o.Var]]
		m.Orders = append(m.Orders, o)
	}
	for w := range c.last {
		was := c.last[w]
		c.last[w].Idle, c.last[w].Watch = false, nil
		c.split.account(w, &was, &c.last[w])
		out.Send(protocol.Address(w), &messages[w])
	}
	if c.ordered, c.pollAt = true, now+c.interval(); c.job.Lockstep {
		c.advance(out)
	}
	c.judge(out)
}

// follow has the ledger check a shard's moves.
func (c *coordinator) follow(w int, moves []problem.Label, out *protocol.Outbox) {
	for _, to := range moves {
		if !c.live.Follow(to) || int(c.job.Owner[to.Var]) != w {
			c.done, c.err = true, fmt.Errorf("worker %d reports a move that is not open to it", w)
			return
		}
	}
	if len(moves) > 0 && c.live.Keep() {
		c.best.gain(c.now, c.live.Best(), c.problem)
		c.detector.gained()
	}
	c.judge(out)
}

// judge ends a revision at its goal or its step limit. A variable that began without a
// value has no open position.
func (c *coordinator) judge(out *protocol.Outbox) {
	switch best := c.live.Best(); {
	case c.live.intent != revising:
	case best.Violations == 0 && best.Unassigned <= c.live.start.Unassigned && best.Cost <= c.run.Target:
		c.finish(protocol.Solved, out)
	case c.run.MaxSteps > 0 && c.progress().Counters.Steps-c.live.before.Steps >= c.run.MaxSteps:
		c.finish(protocol.StepLimit, out)
	}
}

// ripe reports whether a diagnosis, which costs in proportion to the whole problem, is due.
func (c *coordinator) ripe() bool {
	const shortest = 20 * time.Millisecond
	return c.live == nil || c.live.intent == revising && c.now-c.best.markAt >= shortest+20*c.live.scoring
}

// weights returns those of the shards' final reports, or of the best independent search.
func (c *coordinator) weights() (weights []protocol.Weight) {
	for w, r := range c.last {
		if c.split != nil || w == max(0, c.best.winner) {
			weights = append(weights, r.Weights...)
		}
	}
	return weights
}
