package actors

import (
	"github.com/settle-solver/settle/internal/watch"
	"github.com/settle-solver/settle/protocol"
)

func (c *coordinator) progress() Progress {
	p := Progress{Values: c.best.values, Score: c.best.score, Counters: c.past, Zero: c.detector.zero}
	p.Counters.Add(c.total)
	switch {
	case c.began < 0:
	case c.lost && c.pauses:
		p.Elapsed = c.until - c.began
	case c.stop != "":
		p.Elapsed = c.stopAt - c.began
	default:
		p.Elapsed = c.now - c.began
	}
	return p
}

func (c *coordinator) note(event string) {
	p := c.progress()
	p.Event = event
	c.news = append(c.news, p)
}

// publish is for the host to call: it passes the news to the run's observer.
func (c *coordinator) publish(lens watch.Lens, view func() watch.View) {
	for i := 0; i < len(c.news) && c.run.Observe != nil; i++ {
		c.run.Observe(c.news[i])
	}
	searching := c.live == nil || c.live.intent == revising
	if (len(c.news) > 0 || c.done) && lens.See != nil && searching {
		lens.See(view, c.done)
	}
	c.news = c.news[:0]
}

func (c *coordinator) outcome() Outcome {
	o := Outcome{
		Progress: c.progress(), Raw: c.best.raw, Stop: c.stop, Job: c.job, Nodes: c.nodes, Epochs: c.epochs,
		Livelock: c.detector.livelock, Winner: c.best.winner,
	}
	if c.lost && c.job.Epoch == uint32(c.epochs) { // the run ended while the nodes were taking up a new one
		o.Epochs++
	}
	if c.lost && c.pauses {
		o.Job, o.Nodes = c.longest.job, c.longest.nodes
	}
	if o.Values != nil && o.Score.Solved() && o.Score.Cost <= c.run.Target {
		o.Stop = protocol.Solved // it may have come with the final reports
	}
	if !o.Score.Solved() {
		o.Deadlocks = c.detector.deadlocks
	}
	if c.live != nil {
		return o
	}
	for _, r := range c.last {
		o.Findings = append(o.Findings, r.Findings)
	}
	o.Movement, o.Zeros = c.movement()
	o.Weights = c.weights()
	return o
}

func (c *coordinator) movement() ([]protocol.Movement, []int32) {
	if c.split == nil {
		if w := max(0, c.best.winner); w < len(c.last) && c.last[w].Watch != nil && len(c.last[w].Watch.Movement) == c.problem.Len() {
			return c.last[w].Watch.Movement, c.last[w].Watch.Zeros
		}
		return nil, nil
	}
	classes := make([]protocol.Movement, c.problem.Len())
	for w, b := range c.branches {
		watch, members := c.last[w].Watch, c.split.membersOf(b)
		if watch == nil || len(watch.Movement) != len(members) {
			return nil, nil
		}
		for i, v := range members {
			classes[v] = watch.Movement[i]
		}
	}
	return classes, nil
}
