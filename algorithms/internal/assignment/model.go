// Package assignment solves generalised assignment problems: items go to bins of
// limited capacity, at a cost, and some items must not share a bin.
//
// All of it rests on one relaxation. Once each item has a price, and may be taken
// by any number of bins, each bin has a knapsack problem of its own. The best prices
// give a bound ([relaxation]), branching closes the gap ([tree]), and bins that
// outbid each other from those prices find the assignments ([auction]).
package assignment

import (
	"slices"

	"github.com/settle-solver/settle/internal/flat"
	"github.com/settle-solver/settle/problem"
)

// A load has two dimensions, such as the halves of a term.
type load [2]int64

func (l load) plus(m load) load   { return load{l[0] + m[0], l[1] + m[1]} }
func (l load) minus(m load) load  { return load{l[0] - m[0], l[1] - m[1]} }
func (l load) within(m load) bool { return l[0] <= m[0] && l[1] <= m[1] }
func (l load) sum() int64         { return l[0] + l[1] }

// A bin is a value. With one limit only, its second dimension repeats the first.
type bin struct {
	first, end   int32 // its options
	limit, least load
	limits       int
	// grain is the unit of its options' sizes, and exact says that none is rounded.
	// split says that a size has both dimensions, and not their sum in the second.
	grain        int64
	exact, split bool
}

// A size is a load in a bin's grains, rounded down.
type size [2]uint8

func (b *bin) size(l load) size {
	if b.split {
		return size{uint8(l[0] / b.grain), uint8(l[1] / b.grain)}
	}
	return size{0, uint8(l.sum() / b.grain)}
}

func (s size) within(t size) bool { return s[0] <= t[0] && s[1] <= t[1] }
func (s size) minus(t size) size  { return size{s[0] - t[0], s[1] - t[1]} }
func (s size) sum() float64       { return float64(int(s[0]) + int(s[1])) }

// shortfalls counts the least loads that a bin is below.
func (b *bin) shortfalls(used load) (n int64) {
	for d := range b.limits {
		if used[d] < b.least[d] {
			n++
		}
	}
	return n
}

// An item is a variable, or several that must have the same value if they have one.
type item struct {
	weight int32       // the number of its variables
	sole   problem.Var // its variable if it has one only, or none
	bulk   float64     // the least load of all of them in any bin
	heft   float64     // its bulk over the mean one
	twin   int32       // the next in a ring of items that differ only in name
}

// An option is a way to place an item. This is the part that inner loops read.
type option struct {
	item int32
	size size
	left uint8 // how many of the item's variables it leaves unassigned
	// circle numbers sets of its bin's options. No two of different sets can share the bin.
	circle uint8
	cost   float64
}

// A placement is the rest of an option.
type placement struct {
	bin    int32 // or nowhere
	load   load
	labels []problem.Label
}

const (
	nowhere = -1 // the bin of an item that is left out
	none    = -1
)

// A Model is read-only, so any number of solvers may share it.
type Model struct {
	variables int
	items     []item
	bins      []bin
	// options are in order of bin, circle and item. Those that leave an item out come last.
	options    []option
	placements []placement
	choices    flat.Index[int32] // the options of each item
	rivals     rivalry

	// strict says that items were merged through a variable that they share. That
	// loses some assignments, but no complete one.
	strict bool
	// composite says that some item has several variables.
	composite bool
	// unit is the usual difference between an item's cheapest options, and dearest the
	// most that all can cost. amounts lists the costs that occur, if they are few.
	unit, dearest float64
	amounts       []int64
}

// omission returns the option that leaves an item out.
func (m *Model) omission(item int32) int32 { return int32(len(m.options)-len(m.items)) + item }

// clash reports whether two options of different items cannot share their bin.
func (m *Model) clash(a, b int32) bool {
	if m.rivals.rows == nil {
		return false
	}
	if x, y := m.items[m.options[a].item].sole, m.items[m.options[b].item].sole; x != none && y != none {
		return m.rivals.has(x, y)
	}
	for _, x := range m.placements[a].labels {
		for _, y := range m.placements[b].labels {
			if m.rivals.has(x.Var, y.Var) {
				return true
			}
		}
	}
	return false
}

func (m *Model) clashes(o int32, others []int32) bool {
	for _, other := range others {
		if m.clash(o, other) {
			return true
		}
	}
	return false
}

// values returns the assignment in which each item has an option, or none.
func (m *Model) values(chosen []int32) []int32 {
	values := slices.Repeat([]int32{problem.Unassigned}, m.variables)
	for _, o := range chosen {
		if o != none {
			for _, l := range m.placements[o].labels {
				values[l.Var] = l.Value
			}
		}
	}
	return values
}

// below returns the highest total under a cost that an assignment can have, or -1.
func (m *Model) below(cost int64) int64 {
	const most = 1 << 17 // from here up, nearly every total can be made
	if m.amounts == nil || cost <= 0 || cost > most {
		return cost - 1
	}
	made, highest := make([]bool, cost), int64(0)
	made[0] = true
	for total := range cost {
		for _, amount := range m.amounts {
			if made[total] && total+amount < cost {
				made[total+amount], highest = true, max(highest, total+amount)
			}
		}
	}
	return highest
}

// A rivalry has a bit for each two variables that must not have the same value.
type rivalry struct {
	words int
	rows  []uint64
}

func (r *rivalry) has(u, v problem.Var) bool {
	return r.rows[int(u)*r.words+int(v>>6)]>>(v&63)&1 != 0
}

// part sets each of some variables against each of some others.
func (r *rivalry) part(variables int, some, others []problem.Var) {
	if r.rows == nil {
		r.words = (variables + 63) / 64
		r.rows = flat.Make[uint64](variables * r.words)
	}
	mask := make([]uint64, r.words)
	for _, v := range others {
		mask[v>>6] |= 1 << (v & 63)
	}
	for _, u := range some {
		row := r.rows[int(u)*r.words:]
		for i, word := range mask {
			row[i] |= word
		}
	}
}
