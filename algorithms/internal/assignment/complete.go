package assignment

import (
	"cmp"
	"slices"
)

// complete gives each item that is left out its best option that still fits, the
// lightest item first, and counts the result.
func (m *Model) complete(partial []int32) (chosen []int32, t tally) {
	chosen = slices.Clone(partial)
	used, bundles := make([]load, len(m.bins)), make([][]int32, len(m.bins))
	place := func(o int32) {
		opt, at := m.options[o], m.placements[o]
		if chosen[opt.item] = o; at.bin != nowhere {
			used[at.bin], bundles[at.bin] = used[at.bin].plus(at.load), append(bundles[at.bin], o)
		}
		t[unassigned], t[cost] = t[unassigned]+int64(opt.left), t[cost]+int64(opt.cost)
	}
	var out []int32
	for i, o := range partial {
		if o == none || m.placements[o].bin == nowhere {
			out = append(out, int32(i))
		} else {
			place(o)
		}
	}
	slices.SortStableFunc(out, func(i, j int32) int { return cmp.Compare(m.items[i].bulk, m.items[j].bulk) })
	for _, i := range out {
		best := m.omission(i)
		for _, o := range m.choices.Of(i) {
			opt, at, other := m.options[o], m.placements[o], m.options[best]
			if (opt.left < other.left || opt.left == other.left && opt.cost < other.cost) &&
				used[at.bin].plus(at.load).within(m.bins[at.bin].limit) && !m.clashes(o, bundles[at.bin]) {
				best = o
			}
		}
		place(best)
	}
	for b := range m.bins {
		t[violations] += m.bins[b].shortfalls(used[b])
	}
	return chosen, t
}
