package actors

import (
	"context"
	"slices"
	"time"

	"github.com/settle-solver/settle/internal/watch"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// view is the run as the coordinator has last heard of it.
func (c *coordinator) view() watch.View {
	v := watch.View{Problem: c.problem, Values: c.best.raw, Elapsed: c.progress().Elapsed}
	if c.live != nil {
		v.Values = slices.Clone(c.live.Values())
	} else if c.latest != nil {
		v.Values = c.latest
	}
	if c.last == nil {
		return v
	}
	v.Owner, v.Nodes = c.job.Owner, make([]watch.Node, max(c.nodes, 1+int(slices.Max(c.job.Hosts))))
	for w, b := range c.branches {
		r := &c.last[w]
		for _, host := range c.job.Hosts[b.head:b.end] { // a branch reports one sum
			v.Nodes[host].Workers++
			v.Nodes[host].Moves += r.Counters.Moves / int64(b.end-b.head)
		}
		node := &v.Nodes[c.job.Hosts[b.head]]
		node.Messages, node.Bytes = max(node.Messages, r.NodeMessages), max(node.Bytes, r.NodeBytes)
	}
	return v
}

// A peeker is a shard that lets a simulator read its variables.
type peeker interface {
	Peek(values []int32) protocol.Counters
}

// view is the simulation as it is, whatever is still on its way to the coordinator.
func (w *simulation) view() watch.View {
	v := w.coordinator.view()
	for m := range v.Nodes {
		v.Nodes[m].Messages, v.Nodes[m].Bytes = w.machines[m].sent.Messages, w.machines[m].sent.Bytes
	}
	v.Elapsed = w.now - max(0, w.coordinator.began)
	if _, ok := w.workers[0].shard.(peeker); !ok || v.Owner == nil && len(w.workers) > 1 {
		return v
	}
	v.Values = slices.Repeat([]int32{problem.Unassigned}, v.Problem.Len())
	for m := range v.Nodes {
		v.Nodes[m].Moves = 0
	}
	for i, worker := range w.workers {
		v.Nodes[w.hosts[i]].Moves += worker.shard.(peeker).Peek(v.Values).Moves
	}
	return v
}

// pass waits at a gate once for each step of virtual time before the next event, or the end.
func (w *simulation) pass(ctx context.Context, end time.Duration) {
	const shortest = 10 * time.Microsecond
	for w.lens.Gate != nil && w.gateAt <= min(w.events.next(), end) && w.coordinator.stop == "" && ctx.Err() == nil {
		w.now = max(w.now, w.gateAt)
		w.network.Delay, w.gated = w.lens.Gate(w.view), true
		w.gateAt = w.now + max(w.network.Delay, shortest)
	}
}
