package invariant

import (
	"math/bits"
	"slices"

	"github.com/settle-solver/settle/problem"
)

// An invariant keeps what a sum cannot, from the arguments of its source.
type invariant interface {
	// start works out its state from scratch.
	start(n *Network)
	// notice is told that the argument in a slot has changed. It changes its state by
	// [Network.Store] alone, so that the move can be undone.
	notice(n *Network, slot int32, from, to int64)
	// steer seeks a step that brings the sum of one of its nodes toward a goal.
	steer(s *steering, x *Node, g goal) bool
}

// A refresher is an invariant that works out its node's sum once all arguments have changed.
type refresher interface {
	refresh(n *Network) int64
}

// A source is an invariant in its place in the network.
type source struct {
	invariant
	refresher refresher
	args      []*Node
	after     *source // which must be up to date as well
	level     int32
	visited   int32
}

type watcher struct {
	invariant invariant
	slot      int32
}

type saved struct {
	at  *int64
	was int64
}

// A Network is a problem at one assignment.
type Network struct {
	// Vars are the nodes that a search may set, in the order of the problem's variables.
	Vars []*Node
	// Idle are those on which nothing depends.
	Idle []*Node
	// Structures share no variable. Families are sets of variables that one constraint compares.
	Structures []*Structure
	Families   [][]*Node
	// Hopeless says that there is provably no solution.
	Hopeless bool
	// Work counts what has been done, in about the unit of a constraint check.
	Work int64

	problem *problem.Problem
	cost    *Node
	floor   int64 // of a solution's cost

	queues  [][]*Node // by level
	waiting []uint64  // the levels with a queue
	trail   []saved
	moved   []*Node
	vacated int64 // the last value that a variable has left
	charges
	following
	steering steering

	best   []int32
	unkept []*Node
}

// Cost returns the problem's, if no term is broken.
func (n *Network) Cost() int64 { return n.cost.value }

// Floor returns a cost that no solution is below.
func (n *Network) Floor() int64 { return n.floor }

// Store writes a number, which Undo restores.
func (n *Network) Store(at *int64, value int64) {
	n.trail = append(n.trail, saved{at, *at})
	*at = value
}

// Set gives a variable one of its values, as a part of the move at hand.
func (n *Network) Set(x *Node, value int64) {
	if x.value != value {
		n.vacated, x.frozen = x.value, true
		n.set(x, value)
	}
}

// Pin is Set, and holds a follower to the value even if it has that already.
func (n *Network) Pin(x *Node, value int64) {
	n.Set(x, value)
	x.frozen, n.moved = true, append(n.moved, x)
}

func (n *Network) set(x *Node, value int64) {
	was := x.value
	n.Store(&x.value, value)
	n.Work += int64(1 + len(x.readers) + len(x.watchers))
	for _, r := range x.readers {
		n.add(r.Node, r.coefficient*(value-was))
	}
	for _, w := range x.watchers {
		w.invariant.notice(n, w.slot, was, value)
	}
	if x.term != nil {
		n.charge(x.term, value-was)
	}
	if x.variable >= 0 {
		n.moved = append(n.moved, x)
	}
}

// add changes a node's sum.
func (n *Network) add(x *Node, change int64) {
	n.trail = append(n.trail, saved{&x.sum, x.sum})
	if x.sum += change; !x.queued && x.apply(x.sum) != x.value {
		n.enqueue(x)
	}
}

func (n *Network) enqueue(x *Node) {
	if !x.queued {
		x.queued, n.queues[x.level] = true, append(n.queues[x.level], x)
		n.waiting[x.level>>6] |= 1 << (x.level & 63)
	}
}

// Propagate brings all nodes up to date with the variables that have been set.
func (n *Network) Propagate() {
	for n.drain(); n.follow(); {
		n.drain()
	}
}

func (n *Network) drain() {
	for word := range n.waiting {
		for n.waiting[word] != 0 {
			level := word<<6 + bits.TrailingZeros64(n.waiting[word])
			for _, x := range n.queues[level] { // what they enqueue is of higher levels
				if x.refreshed {
					n.Store(&x.sum, x.source.refresher.refresh(n))
				}
				x.queued = false
				if value := x.apply(x.sum); value != x.value {
					n.set(x, value)
				}
			}
			n.queues[level] = n.queues[level][:0]
			n.waiting[word] &= n.waiting[word] - 1
		}
	}
}

// Undo takes back the move at hand, which must have been propagated.
func (n *Network) Undo() {
	for _, s := range slices.Backward(n.trail) {
		*s.at = s.was
	}
	n.finish()
}

// Commit keeps the move at hand, which must have been propagated.
func (n *Network) Commit() {
	for _, x := range n.moved {
		if !x.unkept {
			x.unkept, n.unkept = true, append(n.unkept, x)
		}
	}
	n.list()
	n.finish()
}

func (n *Network) finish() {
	for _, x := range n.moved {
		x.frozen = false
	}
	for _, t := range n.touched {
		t.touched = false
	}
	n.trail, n.moved, n.touched, n.rise, n.crowding = n.trail[:0], n.moved[:0], n.touched[:0], 0, 0
}

// Keep remembers the assignment, at a cost that follows what has moved since the last.
func (n *Network) Keep() {
	for _, x := range n.unkept {
		x.unkept, n.best[x.variable] = false, n.problem.Domain(x.variable).Find(x.value)
	}
	n.unkept = n.unkept[:0]
}

// Kept returns the assignment that was last remembered.
func (n *Network) Kept() []int32 { return n.best }

// Given returns the value that an assignment has for a variable, if that is open to it.
func (n *Network) Given(values []int32, x *Node) (value int64, open bool) {
	if values[x.variable] == problem.Unassigned {
		return 0, false
	}
	value = n.problem.Domain(x.variable).Code(values[x.variable])
	return value, x.Has(value)
}
