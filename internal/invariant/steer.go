package invariant

import (
	"iter"

	"github.com/settle-solver/settle/protocol"
)

// A Step gives a variable another of its values.
type Step struct {
	Var   *Node
	Value int64
}

// A goal is where a value should be. A loose one has no preference for what is near.
type goal struct {
	span
	loose bool
}

// A way is one of several that would each do.
type way struct {
	node *Node
	to   span
}

// A steering is a random walk from a node back to a variable, which turns the node's goal
// into one for each input that it passes. It leaves alone what the move at hand has set.
type steering struct {
	*Network
	rand   *protocol.Rand
	budget int
	step   Step
}

// patience is how many nodes one steering may try.
const patience = 48

// Repair seeks a step that would lessen a term's violation.
func (n *Network) Repair(t *Term, r *protocol.Rand) (Step, bool) {
	s := n.steerer(r)
	found := t.node != nil && s.toward(t.node, goal{span: atMost(0)}) || t.node == nil && t.owner.mend(s, t.index)
	return s.step, found
}

// Improve seeks a step that would lower the cost.
func (n *Network) Improve(r *protocol.Rand) (Step, bool) {
	s := n.steerer(r)
	found := s.toward(n.cost, goal{atMost(n.cost.value - 1), r.Chance(0.5)})
	return s.step, found
}

func (n *Network) steerer(r *protocol.Rand) *steering {
	n.steering = steering{Network: n, rand: r, budget: patience}
	return &n.steering
}

// Worsened returns a random term that the move at hand has made worse, or nil.
func (n *Network) Worsened(r *protocol.Rand) *Term {
	for i := range around(len(n.touched), r) {
		if t := n.touched[i]; t.violation > t.before {
			return t
		}
	}
	return nil
}

// around counts through n numbers from a random one.
func around(n int, r *protocol.Rand) iter.Seq[int] {
	return func(yield func(int) bool) {
		for k, i := 0, int(r.Below(int32(n))); k < n && yield(i); k++ {
			if i++; i == n {
				i = 0
			}
		}
	}
}

// movable reports whether x could come nearer to a span.
func (x *Node) movable(to span) bool {
	return !x.frozen && (x.value < to.low && x.value < x.bounds.high || x.value > to.high && x.value > x.bounds.low)
}

// toward seeks a step that brings x's value into a goal, or else nearer to it.
func (s *steering) toward(x *Node, g goal) bool {
	if !x.movable(g.span) || s.budget == 0 {
		return false
	}
	s.budget--
	s.Work += 3
	if g.span = (span{x.bounds.clamp(g.low), x.bounds.clamp(g.high)}); x.free {
		if r := x.setter(); r != nil && !s.overrules(r, x, g) {
			return s.lead(r, x, g)
		}
		return s.choose(x, g)
	}
	switch x.shape {
	case inside:
		if g.low == 0 {
			return s.leave(x)
		}
		return s.sum(x, goal{x.span, g.loose})
	case excess:
		if g.low > x.value {
			return s.either(x, atMost(x.span.low-g.low), atLeast(x.span.high+g.low), g.loose)
		}
		return s.sum(x, goal{x.span, g.loose})
	case depth:
		return s.leave(x)
	case absolute:
		if g.low == 0 {
			return s.sum(x, goal{span{-g.high, g.high}, g.loose})
		}
		return s.either(x, g.span, span{-g.high, -g.low}, g.loose)
	case quotient:
		return s.sum(x, goal{span{product(g.low-1, x.span.low) + 1, product(g.high, x.span.low)}, g.loose})
	case lookup:
		return s.sample(x, g)
	default:
		return s.sum(x, g)
	}
}

// leave steers x's sum out of its span. To leave a single value, any other will do.
func (s *steering) leave(x *Node) bool {
	return s.either(x, atMost(x.span.low-1), atLeast(x.span.high+1), x.span.low == x.span.high)
}

func (s *steering) either(x *Node, a, b span, loose bool) bool {
	if s.rand.Chance(0.5) {
		a, b = b, a
	}
	return !a.meet(x.reach).empty() && s.sum(x, goal{a, loose}) || !b.meet(x.reach).empty() && s.sum(x, goal{b, loose})
}

// elsewhere seeks a step that gives x any other value.
func (s *steering) elsewhere(x *Node) bool {
	if x.frozen || x.fixed() {
		return false
	}
	if x.free && !x.Follows() {
		if s.step = (Step{x, x.Other(s.rand)}); s.fillsGap(x, x.bounds) {
			s.step.Value = s.vacated
		}
		return true
	}
	down, up := goal{atMost(x.value - 1), true}, goal{atLeast(x.value + 1), true}
	if s.rand.Chance(0.5) {
		down, up = up, down
	}
	return s.toward(x, down) || s.toward(x, up)
}

// anyOf seeks a step that changes any of some nodes.
func (s *steering) anyOf(nodes []*Node) bool {
	for i := range around(len(nodes), s.rand) {
		if s.elsewhere(nodes[i]) {
			return true
		}
	}
	return false
}

// fillsGap decides whether x takes the value that was just left, as in a Kempe chain.
func (s *steering) fillsGap(x *Node, within span) bool {
	return len(s.moved) > 0 && s.vacated != x.value && within.has(s.vacated) && s.rand.Chance(0.5) && x.Has(s.vacated)
}

// choose picks a variable's value in a goal: most often the nearest, unless that is loose.
func (s *steering) choose(x *Node, g goal) bool {
	ranks := span{x.Rank(g.low), x.Rank(g.high+1) - 1}
	switch g.loose = g.loose || s.rand.Chance(0.15); {
	case ranks.empty():
		return false
	case s.fillsGap(x, g.span):
		s.step = Step{x, s.vacated}
	case g.loose:
		s.step = Step{x, x.At(ranks.random(s.rand))}
	case x.value < g.low:
		s.step = Step{x, x.At(ranks.low)}
	default:
		s.step = Step{x, x.At(ranks.high)}
	}
	return true
}

// sum steers x's sum.
func (s *steering) sum(x *Node, g goal) bool {
	if g.has(x.sum) {
		return false
	} else if x.source != nil {
		return x.source.steer(s, x, g)
	}
	change := g.shift(-x.sum)
	for i := range around(len(x.form.addends), s.rand) {
		a := x.form.addends[i]
		if rises := (change.low > 0) == (a.coefficient > 0); rises && a.value == a.bounds.high || !rises && a.value == a.bounds.low {
			continue
		}
		by := change.over(a.coefficient)
		if by.empty() && by.low == 1 { // it can only overshoot
			by.high = 1
		} else if by.empty() {
			by.low = by.high
		}
		if s.toward(a.Node, goal{by.shift(a.value), g.loose}) {
			return true
		}
	}
	return false
}

// sample tries some values of one input of x, whose shape cannot be inverted.
func (s *steering) sample(x *Node, g goal) bool {
	const samples = 12
	for i := range around(len(x.form.addends), s.rand) {
		a := x.form.addends[i]
		best, least := a.value, g.distance(x.value)
		for k := 0; k < samples && least > 0 && !a.frozen; k++ {
			value := a.At(span{0, a.Size() - 1}.random(s.rand))
			if s.Work++; k%2 == 1 && !g.loose {
				value = a.bounds.clamp(a.value + span{-int64(k), int64(k)}.random(s.rand))
			}
			if d := g.distance(x.apply(x.sum + a.coefficient*(value-a.value))); d < least {
				best, least = value, d
			}
		}
		if s.toward(a.Node, goal{span: only(best)}) {
			return true
		}
	}
	return false
}
