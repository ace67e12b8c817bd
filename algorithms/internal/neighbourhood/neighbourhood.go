package neighbourhood

import (
	"math/bits"
	"slices"

	"github.com/settle-solver/settle/internal/invariant"
	"github.com/settle-solver/settle/protocol"
)

type node = invariant.Node

// A Neighbourhood makes the moves of one search.
type Neighbourhood struct {
	network   *invariant.Network
	rand      *protocol.Rand
	leaders   []*node // the variables that follow no others
	followers []*node // that are not anchored
	members   []member
	rows      []*group // whose order a move can change
	plan      []invariant.Step
}

// A member is what is known of one of the network's variables.
type member struct {
	group    *group // or nil
	slot     int    // in that
	families [][]*node
}

// A proposal sets some variables, and reports whether it has.
type proposal func() bool

// newNeighbourhood returns the neighbourhood of a network.
func newNeighbourhood(n *invariant.Network, r *protocol.Rand) *Neighbourhood {
	h := &Neighbourhood{network: n, rand: r, members: make([]member, len(n.Vars))}
	for _, x := range n.Vars {
		if !x.Follows() {
			h.leaders = append(h.leaders, x)
		} else if !x.Anchored() {
			h.followers = append(h.followers, x)
		}
	}
	if h.leaders == nil {
		h.leaders = n.Vars
	}
	for _, s := range n.Structures {
		g := newGroup(s)
		for slot, x := range s.Vars {
			if x.Index >= 0 {
				h.members[x.Index].group, h.members[x.Index].slot = g, slot
			}
		}
		if len(g.movable) > 3 && s.Kind >= invariant.Permutation {
			h.rows = append(h.rows, g)
		}
	}
	for _, family := range n.Families {
		for _, x := range family {
			h.members[x.Index].families = append(h.members[x.Index].families, family)
		}
	}
	return h
}

// proposals returns the kinds of move that suit the network, which must have variables.
func (h *Neighbourhood) proposals() []proposal {
	all := []proposal{h.change, h.nudge, h.swap, h.swapRuns, h.repair, h.improve}
	if h.followers != nil {
		all = append(all, h.stray)
	}
	if h.rows != nil {
		all = append(all, h.reorderVariables, h.reorderValues)
	}
	return all
}

func pick[T any](r *protocol.Rand, items []T) T { return items[r.Below(int32(len(items)))] }

// length returns a number from 1 to most, and each doubling about as often.
func (h *Neighbourhood) length(most int64) int64 {
	limit := min(most, 1<<h.rand.Below(int32(bits.Len64(uint64(most))+1)))
	return 1 + int64(h.rand.Uint64()%uint64(limit))
}

// change gives a variable any other value.
func (h *Neighbourhood) change() bool {
	x := pick(h.rand, h.leaders)
	if m := h.members[x.Index]; m.group != nil && m.group.Kind == invariant.Subcircuit && h.rand.Chance(0.2) {
		return h.assign(x, m.group.First+int64(m.slot))
	}
	return h.assign(x, x.Other(h.rand))
}

// stray changes a follower, which in a loop is all that there is to change.
func (h *Neighbourhood) stray() bool {
	x := pick(h.rand, h.followers)
	return h.assign(x, x.Other(h.rand))
}

// nudge gives a variable a value near its own.
func (h *Neighbourhood) nudge() bool {
	x := pick(h.rand, h.leaders)
	rank, by := x.Rank(x.Value()), h.length(max(1, x.Size()/4))
	if rank+by >= x.Size() || rank >= by && h.rand.Chance(0.5) {
		by = -by
	}
	return h.assign(x, x.At(max(0, rank+by)))
}

// partner returns a variable that x may well be able to trade values with.
func (h *Neighbourhood) partner(x *node) (y *node) {
	const tries = 4
	for range tries {
		switch m := h.members[x.Index]; {
		case m.group != nil:
			y = pick(h.rand, m.group.movable)
		case m.families != nil && h.rand.Chance(0.8):
			y = pick(h.rand, pick(h.rand, m.families))
		default:
			y = pick(h.rand, h.leaders)
		}
		if x.Value() != y.Value() && x.Has(y.Value()) && y.Has(x.Value()) {
			break
		}
	}
	return y
}

func (h *Neighbourhood) swap() bool {
	x := pick(h.rand, h.leaders)
	y := h.partner(x)
	if g := h.members[x.Index].group; g != h.members[y.Index].group || g.links() {
		return h.assign(x, y.Value())
	}
	return h.put(x, y.Value()).put(y, x.Value()).apply()
}

// swapRuns swaps two runs of variables that were declared in a row, such as some days of two rosters.
func (h *Neighbourhood) swapRuns() bool {
	const longest = 16
	x, vars := pick(h.rand, h.leaders), h.network.Vars
	i, j := int(x.Index), int(h.partner(x).Index)
	i, j = min(i, j), max(i, j)
	length := min(j-i, 1+int(h.length(longest)))
	back := min(i, int(h.rand.Below(int32(length))))
	for k := -back; k < length-back && j+k < len(vars); k++ {
		x, y := vars[i+k], vars[j+k]
		if g := h.members[x.Index].group; g == h.members[y.Index].group && !g.links() && !x.Follows() && !y.Follows() {
			h.put(x, y.Value()).put(y, x.Value())
		}
	}
	return h.apply()
}

// repair steers a broken term.
func (h *Neighbourhood) repair() bool {
	broken := h.network.Broken()
	return len(broken) > 0 && h.take(h.network.Repair(pick(h.rand, broken), h.rand))
}

// improve steers the cost.
func (h *Neighbourhood) improve() bool { return h.take(h.network.Improve(h.rand)) }

// Extend steers a term that the move at hand has made worse, as the next link of an ejection
// chain. It reports whether it has set anything.
func (h *Neighbourhood) Extend() bool {
	const tries = 2
	for range tries {
		if t := h.network.Worsened(h.rand); t == nil {
			return false
		} else if h.take(h.network.Repair(t, h.rand)) {
			return true
		}
	}
	return false
}

func (h *Neighbourhood) take(s invariant.Step, found bool) bool {
	return found && h.assign(s.Var, s.Value)
}

// assign gives x a value, and others what keeps its group whole. Where their domains rule
// that out, it now and then breaks the group, or some solutions could be out of reach.
func (h *Neighbourhood) assign(x *node, value int64) bool {
	m := h.members[x.Index]
	switch g := m.group; {
	case value == x.Value() || !x.Has(value):
		return false
	case g == nil || !g.Whole() && h.rand.Chance(0.5):
	case g.links() && g.Whole() && h.link(g, m.slot, int(value-g.First)):
		return true
	case (!g.links() || !g.Whole()) && h.exchange(g, x, value):
		return true
	case g.Whole() && (!g.uneven || h.rand.Chance(0.9)):
		return false
	}
	return h.put(x, value).apply()
}

// put plans a step.
func (h *Neighbourhood) put(x *node, value int64) *Neighbourhood {
	if value != x.Value() {
		h.plan = append(h.plan, invariant.Step{Var: x, Value: value})
	}
	return h
}

// apply takes the planned steps if all are possible, and reports whether it has taken any.
func (h *Neighbourhood) apply() bool {
	plan := h.plan
	h.plan = h.plan[:0]
	h.network.Work += int64(1 + len(plan))
	if slices.ContainsFunc(plan, func(s invariant.Step) bool { return s.Var.Frozen() || !s.Var.Has(s.Value) }) {
		return false
	}
	for _, s := range plan {
		h.set(s.Var, s.Value)
	}
	return len(plan) > 0
}

func (h *Neighbourhood) abandon() bool {
	h.plan = h.plan[:0]
	return false
}
