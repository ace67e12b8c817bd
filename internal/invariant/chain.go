package invariant

import "slices"

// A chain is an array whose entries follow from each other along indices, as in
// load[next[i]] = load[i] + demand[i], or from the indices alone, as in previous[next[i]] = i.
type chain struct {
	array             *array
	slots             map[*Node]int64
	candidates, rules []*rule
	// anchored says that its entries follow from constants. Otherwise they only agree with each other.
	anchored bool
}

func chainsOf(conditions []condition) (chains []*chain) {
	for _, c := range conditions {
		for _, a := range c.form.addends {
			e, ok := a.invariant().(*element)
			if !ok || max(a.coefficient, -a.coefficient) != 1 || c.span.low != c.span.high && c.span.low > -infinite && c.span.high < infinite {
				continue
			}
			if e.array.chain == nil {
				e.array.chain = &chain{array: e.array, slots: map[*Node]int64{}}
				for slot, x := range e.array.entries {
					e.array.chain.slots[x] = int64(slot)
				}
				chains = append(chains, e.array.chain)
			}
			e.array.chain.consider(&rule{condition: c, element: e, sign: a.coefficient})
		}
	}
	return chains
}

func (c *chain) consider(r *rule) {
	for _, a := range r.form.addends {
		other, selects := a.invariant().(*element)
		_, names := c.slots[a.Node]
		if selects && other != r.element && other.array == c.array || names && (r.named != nil || a.coefficient != -r.sign) {
			return
		} else if names {
			r.named = a.Node
		}
	}
	if r.named != nil || r.span.low == r.span.high || len(r.form.addends) > 1 { // or else it is a mere bound
		c.candidates = append(c.candidates, r)
	}
}

// adopt has a chain's entries follow those of its rules that suit, if they cover most entries.
func (b *builder) adopt(c *chain, claimed map[*Node]bool, suits func(*rule) bool) {
	indexed := map[*Node]bool{}
	var rules []*rule
	var named, pushing, inverting, foreign int
	slices.SortStableFunc(c.candidates, func(q, r *rule) int { return count(r.named != nil) - count(q.named != nil) })
	for _, r := range c.candidates {
		if _, own := c.slots[r.element.index]; !own && suits(r) && !indexed[r.element.index] && r.gap == nil {
			rules, indexed[r.element.index] = append(rules, r), true
			named += count(r.named != nil)
			pushing += count(r.span.low != r.span.high && r.span.over(r.sign).high == infinite)
			inverting += count(r.inverts())
			foreign += count(slices.ContainsFunc(r.form.addends, func(a addend) bool { return a.free && a.Node != r.named && a.Node != r.element.index }))
		}
	}
	entries := slices.DeleteFunc(slices.Clone(c.array.entries), func(x *Node) bool { return x.fixed() })
	if 2*max(named, inverting) < len(entries) || 4*foreign > len(rules) || len(rules) < 2 || c.rules != nil ||
		slices.ContainsFunc(entries, func(x *Node) bool { return !x.free || claimed[x] || x.chain != nil }) {
		return
	}
	// Rules either push a value on to the entry that they select, or pull one from it. One that
	// names no entry has a constant in its place, which it can only push.
	pulls := named == len(rules)
	if rules[0].span.low != rules[0].span.high {
		pulls = 2*pushing < len(rules)
	}
	c.anchored = named < len(rules) || len(entries) < len(c.array.entries)
	for _, x := range entries {
		x.chain, x.slot = c, c.slots[x]
	}
	for _, r := range rules {
		if !pulls {
			r.element.rule = r
		} else if r.target, r.sign = r.named, -r.sign; r.named == nil || r.named.fixed() {
			continue
		}
		c.rules = append(c.rules, r)
		b.enforce(r)
	}
}

func count(yes bool) int {
	if yes {
		return 1
	}
	return 0
}

func (r *rule) inverts() bool { return len(r.form.addends) == 1 && r.span.low == r.span.high }

// lead seeks a step that brings the entry which a rule sets toward a goal.
func (c *chain) lead(s *steering, r *rule, x *Node, g goal) bool {
	if r.inverts() {
		for i := range around(len(c.rules), s.rand) {
			if q := c.rules[i]; g.has(q.element.node.value+q.off()) && s.toward(q.element.index, goal{span: only(q.element.first + x.slot)}) {
				return true
			}
		}
	} else if from, _ := r.ends(); from != nil && s.rand.Chance(0.6) && s.toward(from, goal{g.shift(from.value - x.value), g.loose}) {
		return true
	}
	return s.elsewhere(r.element.index)
}
