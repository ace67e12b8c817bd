package invariant

import (
	"slices"

	"github.com/settle-solver/settle/problem"
)

func excepted(except []problem.Interval, value int64) bool {
	return slices.ContainsFunc(except, func(in problem.Interval) bool { return in.Low <= value && value <= in.High })
}

// takers returns the total of each value that some of the arguments may take, if those are few.
func (b *builder) takers(args []*Node, except []problem.Interval) (totals []form, few bool) {
	values := hull(args)
	if len(args) == 0 || values.high-values.low > int64(256+8*len(args)) {
		return nil, len(args) == 0
	}
	t := b.tally(args, nil)
	for value := values.low; value <= values.high; value++ {
		if !excepted(except, value) {
			totals = append(totals, t.at(b, value))
		}
	}
	return totals, true
}

func (b *builder) allDifferent(c *problem.AllDifferent) {
	args := b.args(c.Vars)
	for i, offset := range c.Offsets {
		args[i] = b.node(args[i].asForm().plus(offset))
	}
	if c.Cost > 0 {
		b.costs = append(b.costs, constant(int64(len(args))).minus(b.distinct(args, c.Except)).times(c.Cost))
	} else if terms := b.differ(args, c.Except); c.Except == nil {
		b.propose(&Structure{Kind: Permutation, Vars: args, terms: terms})
	}
}

// differ gives each value a term, where there are few.
func (b *builder) differ(args []*Node, except []problem.Interval) (terms []*Term) {
	totals, few := b.takers(args, except)
	if !few {
		return []*Term{b.forbid(constant(int64(len(args))).minus(b.distinct(args, except)))}
	}
	places := 0
	for _, total := range totals {
		places += int(min(1, total.bounds().high))
		terms = append(terms, b.forbid(b.shaped(excess, total, atMost(1)).asForm()))
	}
	b.Hopeless = b.Hopeless || except == nil && places < len(args)
	return terms
}

// distinct returns the number of different values, among which each exception counts every time.
func (b *builder) distinct(args []*Node, except []problem.Interval) form {
	repeats, few := b.takers(args, except)
	for i, total := range repeats {
		repeats[i] = b.shaped(excess, total, atMost(1)).asForm()
	}
	if !few {
		r := &repetition{args: args, except: except, values: make([]int64, len(args))}
		r.node = b.output(newSource(r, args...), span{0, int64(len(args)) - 1})
		repeats = []form{r.node.asForm()}
	}
	return constant(int64(len(args))).minus(b.node(combine(nil, repeats...)).asForm())
}

// A repetition counts the arguments whose value an earlier one has, where the values are too
// many for a tally.
type repetition struct {
	node   *Node
	args   []*Node
	except []problem.Interval
	values []int64 // as they have been noticed
}

func (r *repetition) start(*Network) {
	for i, x := range r.args {
		if r.values[i] = x.value; slices.Contains(r.values[:i], x.value) && !excepted(r.except, x.value) {
			r.node.sum++
		}
	}
}

func (r *repetition) shared(slot int, value int64) bool {
	return (slices.Contains(r.values[:slot], value) || slices.Contains(r.values[slot+1:], value)) && !excepted(r.except, value)
}

func (r *repetition) notice(n *Network, slot int32, from, to int64) {
	if r.shared(int(slot), from) {
		n.add(r.node, -1)
	}
	if r.shared(int(slot), to) {
		n.add(r.node, 1)
	}
	n.Store(&r.values[slot], to)
	n.Work += int64(len(r.args) / 8)
}

func (r *repetition) steer(s *steering, x *Node, g goal) bool {
	for i := range around(len(r.args), s.rand) {
		s.Work += int64(len(r.args) / 16)
		if shared := r.shared(i, r.values[i]); x.sum > g.high && shared && s.elsewhere(r.args[i]) ||
			x.sum < g.low && !shared && s.toward(r.args[i], goal{span: only(r.values[s.rand.Below(int32(len(r.args)))])}) {
			return true
		}
	}
	return false
}
