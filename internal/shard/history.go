package shard

import (
	"slices"

	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

const (
	window     = 20  // iterations over which an agent must fail to count as stuck
	settling   = 2   // iterations in which even a constant agent may move
	maxHistory = 500 // iterations whose zero positions are counted
	livelock   = 24  // collisions in a row that name one
)

// MaxNamed bounds the variables that a shard lists in a report.
const MaxNamed = 1000

// A history is a shard's record of its agents, from which the coordinator tells
// deadlock and livelock.
type history struct {
	samples  int64
	sampled  int64   // the step of the last sample
	suspects []int32 // agents that have held no zero position in this window
	stuck    []int32 // those of the last whole window
	streaks  []uint8 // collisions in a row, by agent
	collided []int32 // agents whose streak has ever named a livelock
	moves    []uint32
	zeros    []int32
}

func newHistory(agents int32, movement bool) history {
	h := history{streaks: make([]uint8, agents)}
	if movement {
		h.moves = make([]uint32, agents)
	}
	return h
}

// restart forgets who was stuck, as the problem has changed.
func (h *history) restart(steps int64) {
	for _, v := range h.collided {
		h.streaks[v] = 0
	}
	h.samples, h.sampled, h.suspects, h.stuck, h.collided = 0, steps, h.suspects[:0], h.stuck[:0], h.collided[:0]
}

// sample looks at a table's agents, once they have had about one turn each.
func (h *history) sample(t *environment.Table, steps int64) {
	if steps-h.sampled < int64(len(t.Breakers()))/2 {
		return
	}
	if h.look(t, steps); h.moves != nil && len(h.zeros) < maxHistory {
		h.zeros = append(h.zeros, zero(t))
	}
}

// breakers knows which agents break a hard constraint.
type breakers interface {
	Breaks(v int32) bool
	Breakers() []int32
}

func (h *history) look(t breakers, steps int64) {
	h.suspects = slices.DeleteFunc(h.suspects, func(v int32) bool { return !t.Breaks(v) })
	if h.samples%window == 0 {
		h.stuck, h.suspects = h.suspects, h.stuck[:0]
		h.suspects = append(h.suspects, t.Breakers()...)
	}
	h.samples, h.sampled = h.samples+1, steps
}

func zero(t *environment.Table) int32 {
	return t.Len() - int32(len(t.Breakers())) - int32(t.Score().Unassigned)
}

func (h *history) moved(v int32) {
	if h.moves != nil && h.samples >= settling {
		h.moves[v]++
	}
}

// collide notes that a neighbour's move, made before it knew of v's, undid it.
func (h *history) collide(v int32) {
	if h.streaks[v] <= livelock {
		if h.streaks[v]++; h.streaks[v] == livelock && len(h.collided) < MaxNamed {
			h.collided = append(h.collided, v)
		}
	}
}

// clear notes that v's neighbours have caught up with it.
func (h *history) clear(v int32) {
	if h.streaks[v] < livelock {
		h.streaks[v] = 0
	}
}

func (h *history) report(c *base, final bool) *protocol.Watch {
	global := func(local []int32) (vars []problem.Var) {
		for _, v := range local[:min(len(local), MaxNamed)] {
			vars = append(vars, c.Vars[v])
		}
		return vars
	}
	r := &protocol.Watch{Stuck: global(h.stuck), Colliding: global(h.collided), Zero: int64(zero(c.table)), Windows: h.samples / window}
	if final && h.moves != nil {
		classes := make([]protocol.Movement, len(h.moves))
		for v, moves := range h.moves {
			classes[v] = h.class(int64(moves), c.table.Breaks(int32(v)))
		}
		r.Movement, r.Zeros = ascending(c.part, classes), h.zeros
	}
	return r
}

// class calls an agent variable if it moved in one iteration of twenty, and
// often enough for that to mean something.
func (h *history) class(moves int64, breaks bool) protocol.Movement {
	switch {
	case moves == 0 && !breaks:
		return protocol.Constant
	case moves >= window && moves*window >= h.samples:
		return protocol.Variable
	default:
		return protocol.Stable
	}
}
