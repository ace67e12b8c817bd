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
	w := history{streaks: make([]uint8, agents)}
	if movement {
		w.moves = make([]uint32, agents)
	}
	return w
}

// restart forgets who was stuck, as the problem has changed.
func (w *history) restart(steps int64) {
	for _, v := range w.collided {
		w.streaks[v] = 0
	}
	w.samples, w.sampled, w.suspects, w.stuck, w.collided = 0, steps, w.suspects[:0], w.stuck[:0], w.collided[:0]
}

// sample looks at a table's agents, once they have had about one turn each.
func (w *history) sample(t *environment.Table, steps int64) {
	if steps-w.sampled < int64(len(t.Breakers()))/2 {
		return
	}
	if w.look(t, steps); w.moves != nil && len(w.zeros) < maxHistory {
		w.zeros = append(w.zeros, zero(t))
	}
}

// breakers knows which agents break a hard constraint.
type breakers interface {
	Breaks(v int32) bool
	Breakers() []int32
}

func (w *history) look(t breakers, steps int64) {
	w.suspects = slices.DeleteFunc(w.suspects, func(v int32) bool { return !t.Breaks(v) })
	if w.samples%window == 0 {
		w.stuck, w.suspects = w.suspects, w.stuck[:0]
		w.suspects = append(w.suspects, t.Breakers()...)
	}
	w.samples, w.sampled = w.samples+1, steps
}

func zero(t *environment.Table) int32 {
	return t.Len() - int32(len(t.Breakers())) - int32(t.Score().Unassigned)
}

func (w *history) moved(v int32) {
	if w.moves != nil && w.samples >= settling {
		w.moves[v]++
	}
}

// collide notes that a neighbour's move, made before it knew of v's, undid it.
func (w *history) collide(v int32) {
	if w.streaks[v] <= livelock {
		if w.streaks[v]++; w.streaks[v] == livelock && len(w.collided) < MaxNamed {
			w.collided = append(w.collided, v)
		}
	}
}

// clear notes that v's neighbours have caught up with it.
func (w *history) clear(v int32) {
	if w.streaks[v] < livelock {
		w.streaks[v] = 0
	}
}

func (w *history) report(c *base, final bool) *protocol.Watch {
	global := func(local []int32) (vars []problem.Var) {
		for _, v := range local[:min(len(local), MaxNamed)] {
			vars = append(vars, c.Vars[v])
		}
		return vars
	}
	r := &protocol.Watch{Stuck: global(w.stuck), Colliding: global(w.collided), Zero: int64(zero(c.table)), Windows: w.samples / window}
	if final && w.moves != nil {
		classes := make([]protocol.Movement, len(w.moves))
		for v, moves := range w.moves {
			classes[v] = w.class(int64(moves), c.table.Breaks(int32(v)))
		}
		r.Movement, r.Zeros = ascending(c.part, classes), w.zeros
	}
	return r
}

// class calls an agent variable if it moved in one iteration of twenty, and
// often enough for that to mean something.
func (w *history) class(moves int64, breaks bool) protocol.Movement {
	switch {
	case moves == 0 && !breaks:
		return protocol.Constant
	case moves >= window && moves*window >= w.samples:
		return protocol.Variable
	default:
		return protocol.Stable
	}
}
