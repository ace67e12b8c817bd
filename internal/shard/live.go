package shard

import (
	"fmt"
	"slices"

	"github.com/settle-solver/settle/agents"
	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// A live shard outlasts its run. It pauses when that ends, and goes on at the next change.
// All that it does between two changes costs in proportion to what moves.
type live struct {
	moved environment.Set // since its last report
	// shut holds the agents that have no open position, and so take no turns.
	shut map[int32]agents.Agent
}

// pause lets all agents sleep, so that only a change wakes them.
func (c *base) pause() {
	for _, v := range slices.Concat(c.turn[c.cursor:], c.next) {
		c.queued[v] = false
	}
	c.turn, c.next, c.cursor = c.turn[:0], c.next[:0], 0
}

// revise carries out orders, and wakes the agents that they disturb and those that still
// break a constraint. tell passes a move on to the peers.
func (c *base) revise(m *protocol.Revise, tell func(v int32)) {
	c.history.restart(c.counters.Steps)
	for _, o := range m.Orders {
		v := c.vet(o)
		if c.table.Bar(v, nil); o.Value != c.table.Value(v) {
			c.table.Move(v, o.Value)
			tell(v)
		}
		c.table.Bar(v, o.Barred)
		c.table.Checks += int64(1 + len(o.Barred))
		switch agent, was := c.live.shut[v]; {
		case len(o.Barred) == int(c.table.Size(v)) && !was:
			c.live.shut[v], c.agents[v] = c.agents[v], nil
		case len(o.Barred) < int(c.table.Size(v)) && was:
			c.agents[v] = agent
			delete(c.live.shut, v)
		}
	}
	// A frame may have woken one that is now shut.
	c.next = slices.DeleteFunc(c.next, func(v int32) bool { c.queued[v] = c.agents[v] != nil; return !c.queued[v] })
	for _, o := range m.Orders {
		c.wake(c.rank[o.Var])
	}
	for _, v := range slices.Concat(c.table.Woken(), c.table.Breakers()) {
		if c.society.Restless || c.table.InConflict(v) {
			c.wake(v)
		}
	}
}

// vet returns the local number of an order's agent.
func (c *base) vet(o protocol.Order) int32 {
	if c.live != nil && o.Var >= 0 && int(o.Var) < len(c.owner) && c.owner[o.Var] == c.shard {
		v := c.rank[o.Var]
		stray := func(j int32) bool { return j < 0 || j >= c.table.Size(v) || j == o.Value }
		if c.open(v, int64(o.Value)) && slices.IsSorted(o.Barred) && !slices.ContainsFunc(o.Barred, stray) {
			return v
		}
	}
	panic(fmt.Sprintf("an order does not fit: %+v", o))
}

// journal returns the moves that the coordinator has not heard of.
func (c *base) journal() (moves []problem.Label) {
	for _, v := range c.live.moved.Items() {
		moves = append(moves, problem.Label{Var: c.Vars[v], Value: c.table.Value(v)})
	}
	c.live.moved.Clear()
	return moves
}
