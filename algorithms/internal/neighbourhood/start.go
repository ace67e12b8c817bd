package neighbourhood

import (
	"cmp"
	"slices"

	"github.com/settle-solver/settle/internal/invariant"
)

// A domain that is vast is mostly far from any solution, so a search starts near 0.
const vast = 1 << 20

// Scatter gives all variables random values, with which each group is whole if a greedy
// choice can make it so.
func (h *Neighbourhood) Scatter() {
	n := h.network
	for _, x := range slices.Concat(h.leaders, n.Idle) {
		if x.Size() > vast {
			n.Set(x, x.At(min(x.Rank(0), x.Size()-1)))
		} else if x.Index < 0 || h.members[x.Index].group == nil {
			n.Set(x, x.At(int64(h.rand.Below(int32(x.Size())))))
		}
	}
	for _, s := range n.Structures {
		h.deal(s)
	}
	n.Settle()
	n.Commit()
}

// Load gives the variables those values of an assignment that are open to them.
func (h *Neighbourhood) Load(values []int32) {
	for _, x := range slices.Concat(h.network.Vars, h.network.Idle) {
		if value, open := h.network.Given(values, x); open {
			h.set(x, value)
			h.network.Pin(x, value)
		}
	}
	h.network.Propagate()
	h.network.Commit()
}

// deal serves the variables with the fewest values first.
func (h *Neighbourhood) deal(s *invariant.Structure) {
	slots := make([]int32, len(s.Vars))
	for i := range slots {
		slots[i] = int32(i)
	}
	h.rand.Shuffle(slots)
	slices.SortStableFunc(slots, func(i, j int32) int { return cmp.Compare(s.Vars[i].Size(), s.Vars[j].Size()) })
	d := newDealer(s)
	for _, slot := range slots {
		x := s.Vars[slot]
		value, from := d.preferred(int(slot)), x.Rank(0)
		if x.Size() <= vast {
			from = int64(h.rand.Below(int32(x.Size())))
		}
		for k := int64(0); k < x.Size() && (!x.Has(value) || !d.fits(int(slot), value)); k++ {
			value = x.At((from + k) % x.Size())
			h.network.Work++
		}
		if d.give(int(slot), value); x.Index >= 0 {
			h.set(x, value)
		}
	}
}

// A dealer knows which values of a structure are left.
type dealer struct {
	*invariant.Structure
	taken map[int64]int // less what a multiset asks for
	// Of the paths that a circuit is made from, ends gives either end the other.
	ends []int
	left int // places without a successor
}

func newDealer(s *invariant.Structure) *dealer {
	d := &dealer{Structure: s, taken: map[int64]int{}, left: len(s.Vars)}
	for _, value := range s.Values {
		d.taken[value]--
	}
	for i := 0; i < len(s.Vars) && s.Kind <= invariant.Subcircuit; i++ {
		d.ends = append(d.ends, i)
	}
	return d
}

// preferred returns a value to try first, or else one that no variable has.
func (d *dealer) preferred(slot int) int64 {
	if d.Kind != invariant.Subcircuit {
		return -1 << 62
	}
	return d.First + int64(d.ends[slot]) // to skip the place, or else to close its path
}

func (d *dealer) fits(slot int, value int64) bool {
	switch place := value - d.First; {
	case d.Kind == invariant.Multiset:
		return d.taken[value] < 0
	case d.Kind == invariant.Permutation || d.taken[value] > 0:
		return d.taken[value] == 0
	default:
		return place >= 0 && place < int64(len(d.Vars)) && (int(place) != d.ends[slot] || d.left == 1 || d.Kind == invariant.Subcircuit)
	}
}

func (d *dealer) give(slot int, value int64) {
	if d.ends != nil && d.fits(slot, value) {
		first, last := d.ends[slot], d.ends[value-d.First]
		d.ends[first], d.ends[last] = last, first
	}
	d.taken[value]++
	d.left--
}
