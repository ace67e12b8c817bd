package invariant

import "slices"

// A rule is a condition that no fixed order can turn into a definition, as it is part of a cycle.
// Its variable stays free, and the condition keeps its term. But whenever the condition is off,
// the network has the variable follow. An inequality is kept tight.
type rule struct {
	condition
	gap    *Node // the condition's sum
	sign   int64 // of the follower in that
	target *Node // the follower; nil where that is the entry which the element selects

	// In a chain, the condition has one selected entry, and may name another.
	element *element
	named   *Node

	pending bool
	firings int
}

type following struct {
	rules, pending, fired, spare []*rule
}

// adoptEquations makes a rule of each equation that has one free variable, as a definition in a
// cycle has. One of few values is more likely a choice than a result, and is left alone.
func (b *builder) adoptEquations(conditions []condition, claimed map[*Node]bool) {
	const few = 16
	ruled := map[*Term]bool{}
	for _, r := range b.rules {
		ruled[r.term] = true
	}
	for _, c := range conditions {
		free := slices.DeleteFunc(slices.Clone(c.form.addends), func(a addend) bool { return !a.free || a.fixed() })
		if ruled[c.term] || c.guards != nil || c.span.low != c.span.high || len(free) != 1 || len(c.form.addends) < 2 {
			continue
		}
		if x := free[0]; !claimed[x.Node] && !x.Follows() && max(x.coefficient, -x.coefficient) == 1 && x.Size() > few {
			b.enforce(&rule{condition: c, sign: x.coefficient, target: x.Node})
		}
	}
}

func (b *builder) enforce(r *rule) {
	if r.gap = b.shaped(identity, r.form, span{}); r.target != nil {
		r.target.rule = r
	}
	b.rules, b.roots = append(b.rules, r), append(b.roots, newSource(r, append([]*Node{r.gap}, r.guards...)...))
}

// Follows reports whether the network sets it, to suit the other variables.
func (x *Node) Follows() bool { return x.chain != nil || x.rule != nil }

// Anchored reports whether it follows along a chain that begins at a constant. Any other
// follower may be part of a loop, which only a move of its own can change.
func (x *Node) Anchored() bool { return x.chain != nil && x.chain.anchored }

// setter returns the rule that sets a variable now, or nil.
func (x *Node) setter() *rule {
	if x == nil {
		return nil
	}
	r := x.rule
	if r == nil && x.chain != nil {
		if e := x.chain.array.selector(x.slot); e != nil {
			r = e.rule
		}
	}
	if r == nil || !r.active() {
		return nil
	}
	return r
}

func (*rule) start(*Network)                    {}
func (*rule) steer(*steering, *Node, goal) bool { return false }

func (r *rule) notice(n *Network, _ int32, _, _ int64) {
	if !r.pending {
		r.pending, n.pending = true, append(n.pending, r)
	}
}

func (r *rule) active() bool {
	return !slices.ContainsFunc(r.guards, func(x *Node) bool { return x.value <= 0 })
}

// ends returns the entry of a chain that a rule reads, which may be nil, and the variable that it sets.
func (r *rule) ends() (from, to *Node) {
	if r.element == nil {
		return nil, r.target
	} else if r.target != nil {
		return r.element.selected(), r.target
	}
	return r.named, r.element.selected()
}

// aim returns the sum at which the rule is tight.
func (r *rule) aim() int64 {
	if r.span.low == -infinite {
		return r.span.high
	}
	return r.span.low
}

// off returns by how much the follower has to change.
func (r *rule) off() int64 { return r.sign * (r.aim() - r.gap.value) }

// follow fires the rules that are off and wait for no other, and reports whether there were any.
func (n *Network) follow() bool {
	const mostFirings = 6 // in one move, as rules may form a loop
	if len(n.pending)+len(n.fired) == 0 {
		return false
	}
	n.Work += int64(2 * len(n.pending))
	batch := slices.DeleteFunc(n.pending, func(r *rule) bool {
		_, to := r.ends()
		r.pending = r.off() != 0 && r.firings < mostFirings && to.free && !to.frozen && r.active()
		return !r.pending
	})
	n.pending, n.spare = n.spare[:0], batch
	ready := batch[:0]
	for i, r := range batch {
		if from, _ := r.ends(); from.setter().waits() && (len(ready) > 0 || i < len(batch)-1) {
			n.pending = append(n.pending, r)
		} else {
			ready = append(ready, r)
		}
	}
	for _, r := range ready {
		n.fire(r)
	}
	if len(ready) == 0 {
		for _, r := range n.fired {
			r.firings = 0
		}
		n.fired = n.fired[:0]
	}
	return len(ready) > 0
}

func (r *rule) waits() bool { return r != nil && r.pending }

func (n *Network) fire(r *rule) {
	if r.pending, r.firings = false, r.firings+1; r.firings == 1 {
		n.fired = append(n.fired, r)
	}
	if _, x := r.ends(); r.gap.sum == r.gap.value { // or else another rule has just changed it
		if value := x.At(min(x.Size()-1, x.Rank(x.value+r.off()))); value != x.value {
			n.set(x, value)
		}
	}
}

// Settle has all followers follow, as after a start at which they have no values of their own.
func (n *Network) Settle() {
	for _, r := range n.rules {
		r.notice(n, 0, 0, 0)
	}
	n.Propagate()
}

// overrules decides whether a step is to set a follower itself. A solution may need an inequality
// to be loose, a premise to fail, or a loop to hold other values.
func (s *steering) overrules(r *rule, x *Node, g goal) bool {
	loosens := r.span.low != r.span.high && (g.low > x.value) == (r.span.over(r.sign).high == infinite)
	return (loosens || !x.Anchored()) && s.rand.Chance(0.25)
}

// lead seeks a step of the variables that x follows by a rule.
func (s *steering) lead(r *rule, x *Node, g goal) bool {
	if r.element != nil {
		return x.chain.lead(s, r, x, g)
	}
	x.frozen = true
	found := s.sum(r.gap, goal{g.shift(-x.value).over(-r.sign).shift(r.aim()), g.loose})
	x.frozen = false
	return found
}
