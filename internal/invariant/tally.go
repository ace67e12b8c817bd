package invariant

import "github.com/settle-solver/settle/problem"

// A tally adds up, for some values, the loads of the arguments that have them. Whatever their
// number, a change touches two. The truth of "x is 3" is a tally of one argument.
type tally struct {
	source *source
	args   []*Node
	loads  []int64 // nil means 1 each
	grain  float64 // the mean load
	values span
	reach  span // of any total
	totals map[int64]*Node
	dense  []*Node // the same by offset, unless the values are far apart
}

func (b *builder) tally(args []*Node, loads []int64) *tally {
	key := keyOf(args, loads)
	if b.tallies[key] == nil {
		t := &tally{args: args, loads: loads, grain: 1, values: hull(args), totals: map[int64]*Node{}}
		for i := range args {
			load := t.load(i)
			t.grain += float64(max(load, -load, 1)-1) / float64(len(args))
			t.reach = span{t.reach.low + min(0, load), t.reach.high + max(0, load)}
		}
		t.source, b.tallies[key] = newSource(t, args...), t
	}
	return b.tallies[key]
}

func (b *builder) count(c *problem.Count) form {
	if value := b.values[c.Value]; len(value.addends) == 0 {
		return b.tally(b.args(c.Vars), c.Loads).at(b, value.constant)
	}
	truths := make([]form, len(c.Vars))
	for i, v := range c.Vars {
		truths[i] = b.equal(v, c.Value)
	}
	return combine(c.Loads, truths...)
}

func (t *tally) load(slot int) int64 {
	if t.loads == nil {
		return 1
	}
	return t.loads[slot]
}

// boundsAt does not ask a great many arguments about each value.
func (t *tally) boundsAt(value int64) (bounds span) {
	const many = 1000
	if len(t.args) > many {
		return t.reach
	}
	for i, x := range t.args {
		if load := t.load(i); x.fixed() && x.Has(value) {
			bounds = bounds.shift(load)
		} else if x.Has(value) {
			bounds = span{bounds.low + min(0, load), bounds.high + max(0, load)}
		}
	}
	return bounds
}

// at returns the total at a value.
func (t *tally) at(b *builder, value int64) form {
	if t.totals[value] == nil {
		t.totals[value] = b.output(t.source, t.boundsAt(value))
		t.totals[value].span = only(value)
	}
	return t.totals[value].asForm()
}

// label reports whether x is the truth of some node's having a value.
func (x *Node) label() (of *Node, value int64, ok bool) {
	if t, ok := x.invariant().(*tally); ok && len(t.args) == 1 && t.loads == nil {
		return t.args[0], x.span.low, true
	}
	return nil, 0, false
}

func (t *tally) total(value int64) *Node {
	if t.dense == nil {
		return t.totals[value]
	} else if i := uint64(value - t.values.low); i < uint64(len(t.dense)) {
		return t.dense[i]
	}
	return nil
}

func (t *tally) start(*Network) {
	if size := t.values.high - t.values.low + 1; size <= int64(64+16*len(t.totals)) {
		t.dense = make([]*Node, size)
		for i := range t.dense {
			t.dense[i] = t.totals[t.values.low+int64(i)]
		}
	}
	for i, x := range t.args {
		if total := t.total(x.value); total != nil {
			total.sum += t.load(i)
		}
	}
}

func (t *tally) notice(n *Network, slot int32, from, to int64) {
	load := t.load(int(slot))
	if total := t.total(from); total != nil && total.level > 0 { // it is wired
		n.add(total, -load)
	}
	if total := t.total(to); total != nil && total.level > 0 {
		n.add(total, load)
	}
}

// steer sends an argument to the value, or else one away from it, to where there is room.
func (t *tally) steer(s *steering, x *Node, g goal) bool {
	value, more := x.span.low, x.sum < g.low
	s.Work += int64(len(t.args) / 8)
	for i := range around(len(t.args), s.rand) {
		switch arg, joins := t.args[i], more == (t.load(i) > 0); {
		case t.load(i) == 0 || joins == (arg.value == value):
		case joins && arg.Has(value) && s.toward(arg, goal{span: only(value)}):
			return true
		case !joins && s.elsewhere(arg):
			t.lighten(s, arg)
			return true
		}
	}
	return false
}

// lighten looks at a few more values for a step of an argument, while its own is taken.
func (t *tally) lighten(s *steering, arg *Node) {
	const tries = 3
	weight := func(value int64) int64 {
		if total := t.total(value); total != nil && total.level > 0 {
			return total.sum
		}
		return 0
	}
	for k := 0; k < tries && s.step.Var == arg && len(t.args) > 1 && weight(s.step.Value) > 0 && s.step.Value != s.vacated; k++ {
		if other := arg.Other(s.rand); weight(other) < weight(s.step.Value) {
			s.step.Value = other
		}
	}
}
