package invariant

import "slices"

// A condition is a span that a term holds a form to, while all its guards are above 0.
type condition struct {
	*Node  // whose shape is excess
	term   *Term
	guards []*Node
}

// conditions returns that of each term which bounds a form, and those among the parts of
// each disjunction.
func (b *builder) conditions() (all []condition) {
	const mostParts = 8
	for _, t := range b.terms {
		if t.node.shape == excess {
			all = append(all, condition{Node: t.node, term: t})
		} else if e, ok := t.node.invariant().(*extremum); ok && e.sign < 0 && len(e.args) <= mostParts {
			for i, x := range e.args {
				if x.shape == excess {
					all = append(all, condition{x, t, slices.Delete(slices.Clone(e.args), i, i+1)})
				}
			}
		}
	}
	return all
}

// tighten takes values from free variables by the bounds of the sums that they stand in, and
// drops the terms that then always hold.
func (b *builder) tighten() {
	const passes = 50
	conditions := slices.DeleteFunc(b.conditions(), func(c condition) bool { return c.guards != nil })
	for pass, changed := 0, true; pass < passes && changed && !b.Hopeless; pass++ {
		changed = false
		for _, c := range conditions {
			changed = b.revise(c) || changed
		}
		slices.Reverse(conditions)
	}
	b.drop(func(t *Term) bool { return t.node.shape == excess && t.node.span.covers(t.node.form.bounds()) })
}

func (b *builder) revise(c condition) (changed bool) {
	all := c.form.bounds()
	if b.Hopeless = b.Hopeless || all.meet(c.span).empty(); b.Hopeless || max(-all.low, all.high) >= infinite/2 {
		return false
	}
	for _, a := range c.form.addends {
		own, room := a.reach(), c.span
		if room.low > -infinite {
			room.low -= all.high - own.high
		}
		if room.high < infinite {
			room.high -= all.low - own.low
		}
		if to := room.over(a.coefficient); to.covers(a.bounds) {
			continue
		} else if a.free {
			changed, b.Hopeless = true, !a.narrow(to) || b.Hopeless
		} else if x := a.operand(); x != nil {
			changed, b.Hopeless = true, !a.sift(x, to) || b.Hopeless
		}
	}
	return changed
}

// operand returns the free variable of few values that y is a function of, if there is one.
func (y *Node) operand() *Node {
	const few = 1 << 12
	x, _, _ := y.label()
	if len(y.form.addends) == 1 {
		x = y.form.addends[0].Node
	}
	if x == nil || !x.free || x.Size() > few {
		return nil
	}
	return x
}

// sift takes from y's operand the values that would put y outside a span, unless none would be left.
func (y *Node) sift(x *Node, to span) bool {
	var left []int64
	image := span{infinite, -infinite}
	for i := range x.Size() {
		result := int64(count(x.At(i) == y.span.low))
		if y.source == nil {
			result = y.apply(y.form.constant + y.form.addends[0].coefficient*x.At(i))
		}
		if to.has(result) {
			left, image = append(left, x.At(i)), image.join(only(result))
		}
	}
	if left == nil {
		return false
	}
	if y.bounds, x.bounds, x.domain = image, (span{left[0], left[len(left)-1]}), left; x.bounds.high-x.bounds.low < int64(len(left)) {
		x.domain = nil
	}
	return true
}

func (b *builder) drop(needless func(*Term) bool) {
	b.terms = slices.DeleteFunc(b.terms, func(t *Term) bool {
		if !needless(t) {
			return false
		}
		t.node.term = nil
		return true
	})
}
