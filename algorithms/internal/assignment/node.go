package assignment

import "slices"

// A level is one of the three things that a score counts, the weightiest first.
type level int

const (
	violations level = iota
	unassigned
	cost
	levels
)

// A tally has a figure for each level.
type tally [levels]int64

func (t tally) less(u tally) bool { return slices.Compare(t[:], u[:]) < 0 }

// A goal is to lower one level, while those before it stay within their limits.
type goal struct {
	level  level
	limits tally // 0 from level on
}

func goalOf(l level, limits tally) goal {
	clear(limits[l:])
	return goal{l, limits}
}

// A node is the problem after some options were taken and others ruled out. Its
// free twins always have the same options open.
type node struct {
	*Model
	open   []bool  // by option
	count  []int32 // by item: its open options
	chosen []int32 // by item
	used   []load  // by bin
	// left and paid are the variables that the chosen options leave out, and their cost.
	left, allowance int64
	paid            float64

	trail  []int32 // options ruled out, and the complements of those taken
	forced []int32 // items that may have one option left
	failed bool
}

func newNode(m *Model, g goal) *node {
	n := &node{
		Model: m, open: slices.Repeat([]bool{true}, len(m.options)), count: make([]int32, len(m.items)),
		chosen: slices.Repeat([]int32{none}, len(m.items)), used: make([]load, len(m.bins)), allowance: int64(m.variables),
	}
	for i := range int32(len(m.items)) {
		n.count[i] = int32(len(m.choices.Of(i)))
	}
	if g.level == cost {
		n.allow(g.limits[unassigned])
	}
	return n
}

// allow limits the variables that may be left out.
func (n *node) allow(left int64) {
	n.allowance = left
	n.failed = n.failed || n.left > left
	for o, opt := range n.options {
		if int64(opt.left) > left-n.left && n.chosen[opt.item] == none {
			n.close(int32(o))
		}
	}
}

func (n *node) close(o int32) {
	if !n.open[o] {
		return
	}
	it := n.options[o].item
	n.open[o], n.trail = false, append(n.trail, o)
	if n.count[it]--; n.count[it] == 1 {
		n.forced = append(n.forced, it)
	}
	n.failed = n.failed || n.count[it] == 0
}

// ruleOut closes an option, and the same of its item's free twins.
func (n *node) ruleOut(o int32) {
	it := n.options[o].item
	for twin := n.items[it].twin; twin != it; twin = n.items[twin].twin {
		if n.chosen[twin] == none {
			n.close(n.choices.Of(twin)[slices.Index(n.choices.Of(it), o)])
		}
	}
	n.close(o)
}

// take chooses an open option, and closes those that cannot stand beside it.
func (n *node) take(o int32) {
	opt, at := n.options[o], &n.placements[o]
	n.chosen[opt.item], n.trail = o, append(n.trail, ^o)
	n.left, n.paid = n.left+int64(opt.left), n.paid+opt.cost
	for _, other := range n.choices.Of(opt.item) {
		if other != o {
			n.close(other)
		}
	}
	if at.bin != nowhere {
		b := &n.bins[at.bin]
		n.used[at.bin] = n.used[at.bin].plus(at.load)
		room := b.limit.minus(n.used[at.bin])
		for other := b.first; other < b.end; other++ {
			if n.free(other) && (!n.placements[other].load.within(room) || n.clash(o, other)) {
				n.close(other)
			}
		}
	}
	if opt.left > 0 && n.allowance-n.left < maxGroup {
		n.allow(n.allowance)
	}
}

// free reports whether an option is still to be decided.
func (n *node) free(o int32) bool { return n.open[o] && n.chosen[n.options[o].item] == none }

// propagate takes each option that is its item's last, and reports whether the node
// may still hold an assignment.
func (n *node) propagate() bool {
	for len(n.forced) > 0 && !n.failed {
		it := n.forced[len(n.forced)-1]
		n.forced = n.forced[:len(n.forced)-1]
		if i := slices.IndexFunc(n.choices.Of(it), n.free); i >= 0 {
			n.take(n.choices.Of(it)[i])
		}
	}
	return !n.failed
}

// undo returns to where the trail had a length.
func (n *node) undo(length int) {
	for _, o := range slices.Backward(n.trail[length:]) {
		if o >= 0 {
			n.open[o] = true
			n.count[n.options[o].item]++
			continue
		}
		opt, at := n.options[^o], &n.placements[^o]
		n.chosen[opt.item], n.left, n.paid = none, n.left-int64(opt.left), n.paid-opt.cost
		if at.bin != nowhere {
			n.used[at.bin] = n.used[at.bin].minus(at.load)
		}
	}
	n.trail, n.forced, n.failed = n.trail[:length], n.forced[:0], false
}
