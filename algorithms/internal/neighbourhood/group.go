package neighbourhood

import (
	"math"
	"slices"

	"github.com/settle-solver/settle/internal/invariant"
)

// A group is a structure, with what its moves need to know.
type group struct {
	*invariant.Structure
	movable   []*node
	low, high int64 // of all values
	// uneven says that the variables' domains differ, so that a swap may be impossible.
	uneven bool
	// holders has a guess at the slot of each value, unless they are too many.
	holders []int64
}

func newGroup(s *invariant.Structure) *group {
	g := &group{Structure: s, low: math.MaxInt64, high: math.MinInt64}
	for _, x := range s.Vars {
		low, high := x.Bounds()
		if g.low, g.high = min(g.low, low), max(g.high, high); x.Index >= 0 {
			g.movable = append(g.movable, x)
		}
	}
	if s.Kind != invariant.Multiset && len(s.Vars) > 0 && g.high-g.low < int64(2*len(s.Vars)) {
		g.holders = make([]int64, g.high-g.low+1)
	}
	g.uneven = slices.ContainsFunc(g.movable, func(x *node) bool {
		first := g.movable[0]
		if g.links() {
			return x.Size() < int64(len(g.movable)-1)
		}
		return x.Size() != first.Size() || x.At(0) != first.At(0) || x.At(x.Size()-1) != first.At(x.Size()-1) || x.Size() < int64(len(g.movable)) && s.Kind == invariant.Permutation
	})
	return g
}

// links reports whether the variables are successors. g may be nil.
func (g *group) links() bool { return g != nil && g.Kind <= invariant.Subcircuit }

// set takes a step, and notes the value's holder.
func (h *Neighbourhood) set(x *node, value int64) {
	if h.network.Set(x, value); x.Index < 0 {
		return
	}
	if m := &h.members[x.Index]; m.group != nil && m.group.holders != nil {
		h.network.Store(&m.group.holders[value-m.group.low], int64(m.slot))
	}
}

// holder returns the slot of a variable that has a value, or -1 if it knows of none.
func (h *Neighbourhood) holder(g *group, value int64) int {
	if g.holders == nil || value < g.low || value > g.high {
		return h.seek(g, value)
	}
	guess := &g.holders[value-g.low]
	// Where there are spare values, the guess is seldom to blame.
	if g.Vars[*guess].Value() != value && (len(g.holders) <= len(g.Vars) && g.Whole() || h.rand.Below(int32(len(g.Vars))) < 16) {
		h.network.Work += int64(len(g.Vars) / 8)
		for slot, x := range g.Vars {
			g.holders[x.Value()-g.low] = int64(slot)
		}
	}
	if g.Vars[*guess].Value() != value {
		return -1
	}
	return int(*guess)
}

func (h *Neighbourhood) seek(g *group, value int64) int {
	h.network.Work += int64(len(g.Vars) / 16)
	for k, slot := 0, int(h.rand.Below(int32(len(g.Vars)))); k < len(g.Vars); k, slot = k+1, slot+1 {
		if slot == len(g.Vars) {
			slot = 0
		}
		if x := g.Vars[slot]; x.Value() == value && (g.Kind != invariant.Multiset || x.Index >= 0 && !x.Frozen()) {
			return slot
		}
	}
	return -1
}

// exchange gives x a value, and its own to one that has that.
func (h *Neighbourhood) exchange(g *group, x *node, value int64) bool {
	if slot := h.holder(g, value); slot >= 0 {
		h.put(g.Vars[slot], x.Value())
	} else if g.Kind == invariant.Multiset {
		return false
	}
	return h.put(x, value).apply()
}

// A reordering rotates a run of places by some of them or, if that is none, reverses it.
type reordering struct{ first, length, by int }

func (h *Neighbourhood) reordering(places int) reordering {
	const longest = 200
	r := reordering{length: 1 + int(h.length(int64(min(places, longest)-1)))}
	if r.first = int(h.rand.Below(int32(places - r.length + 1))); h.rand.Chance(0.75) {
		if r.by = int(h.length(int64(r.length / 2))); h.rand.Chance(0.5) {
			r.by = r.length - r.by
		}
	}
	return r
}

// of returns the i-th place of the run, and where its content goes.
func (r reordering) of(i int) (from, to int) {
	if r.by == 0 {
		return r.first + i, r.first + r.length - 1 - i
	}
	return r.first + i, r.first + (i+r.by)%r.length
}

// reorderVariables is for variables that are the places of a sequence.
func (h *Neighbourhood) reorderVariables() bool {
	g := pick(h.rand, h.rows)
	r := h.reordering(len(g.movable))
	for i := range r.length {
		from, to := r.of(i)
		h.put(g.movable[to], g.movable[from].Value())
	}
	return h.apply()
}

// reorderValues is for values that are the places of a sequence.
func (h *Neighbourhood) reorderValues() bool {
	g := pick(h.rand, h.rows)
	if g.holders == nil {
		return false
	}
	r := h.reordering(len(g.holders))
	for i := range r.length {
		from, to := r.of(i)
		if slot := h.holder(g, g.low+int64(from)); slot >= 0 {
			h.put(g.Vars[slot], g.low+int64(to))
		}
	}
	return h.apply()
}
