package invariant

import (
	"math"
	"slices"
)

// A slack is a variable such as a makespan: conditions push it one way, and all else would
// have it go the other. Some best solution then has it at the nearest value that they allow.
// So it is defined to be that, and the search need not move it.

// A harm says which ways of a node's value can make an assignment worse.
type harm uint8

const (
	rising harm = 1 << iota
	falling
)

func (h harm) times(k int64) harm {
	if k < 0 {
		return h&rising<<1 | h&falling>>1
	}
	return h
}

// ofSum returns the harm of x's sum, given that of its value.
func (h harm) ofSum(x *Node) harm {
	sign := int64(1)
	switch {
	case h == 0 || x.shape == identity || x.shape == clamped || x.shape == quotient:
	case x.shape == excess && x.span.low == -infinite, x.shape == inside && x.span.high == infinite:
	case x.shape == excess && x.span.high == infinite, x.shape == inside && x.span.low == -infinite:
		sign = -1
	default:
		return rising | falling
	}
	return h.times(sign)
}

// A census counts, for each node, its uses, and those by which its rising or falling does harm.
type census struct {
	order                 []*Node // inputs first
	uses, rising, falling []int32
}

func (c *census) note(x *Node, h harm) {
	c.uses[x.id]++
	c.rising[x.id] += int32(h & rising)
	c.falling[x.id] += int32(h & falling >> 1)
}

func (c *census) harm(x *Node) harm {
	return harm(min(1, c.rising[x.id])) | harm(min(1, c.falling[x.id]))<<1
}

func (b *builder) census() *census {
	c := &census{uses: make([]int32, b.nodes+1), rising: make([]int32, b.nodes+1), falling: make([]int32, b.nodes+1)}
	b.walk(func(x *Node) { c.order = append(c.order, x) }, func(s *source) {
		if _, monotone := s.invariant.(*extremum); !monotone {
			for _, x := range s.args {
				c.note(x, rising|falling)
			}
		}
	})
	c.note(b.cost, rising)
	for _, t := range b.terms {
		c.note(t.node, rising)
	}
	for _, x := range slices.Backward(c.order) {
		h := c.harm(x).ofSum(x)
		for _, a := range x.form.addends {
			c.note(a.Node, h.times(a.coefficient))
		}
		if e, ok := x.invariant().(*extremum); ok {
			for _, arg := range e.args {
				c.note(arg, h)
			}
		}
	}
	return c
}

// A slack has the conditions that push it: up if its sign is 1, and else down.
type slack struct {
	*Node
	sign       int64
	conditions []condition
}

func (b *builder) defineSlacks() {
	const passes = 4 // as one slack may push another
	for range passes {
		c := b.census()
		slacks := b.independent(b.slacks(c), c)
		if len(slacks) == 0 {
			break
		}
		met := map[*Term]bool{}
		for _, s := range slacks {
			b.defineSlack(s)
			for _, c := range s.conditions {
				met[c.term] = true
			}
		}
		b.drop(func(t *Term) bool { return met[t] })
	}
	c := b.census()
	for _, x := range c.order {
		if e, ok := x.invariant().(*extremum); ok && len(e.args) > 3 && c.harm(x).times(e.sign) == rising {
			e.pressed = math.Log(float64(len(e.args)))
		}
	}
}

// slacks returns those that share no term. Where many could give way, the choice is the search's.
func (b *builder) slacks(c *census) (slacks []slack) {
	up, down := make([][]condition, len(c.uses)), make([][]condition, len(c.uses))
	for _, cond := range b.conditions() {
		h := rising.ofSum(cond.Node)
		if h == rising|falling || c.uses[cond.id] > 1 || c.uses[cond.term.node.id] > 1 {
			continue
		}
		for _, a := range cond.form.addends {
			if h.times(a.coefficient) == falling {
				up[a.id] = append(up[a.id], cond)
			} else {
				down[a.id] = append(down[a.id], cond)
			}
		}
	}
	claims := map[*Term]int{}
	for _, x := range b.variables {
		s := slack{x, 1, up[x.id]}
		if len(s.conditions) != int(c.falling[x.id]) || len(s.conditions) == 0 {
			if s = (slack{x, -1, down[x.id]}); len(s.conditions) != int(c.rising[x.id]) {
				continue
			}
		}
		if x.free && !x.fixed() && x.domain == nil && len(s.conditions) > 0 {
			slacks = append(slacks, s)
			for _, cond := range s.conditions {
				claims[cond.term]++
			}
		}
	}
	return slices.DeleteFunc(slacks, func(s slack) bool {
		return slices.ContainsFunc(s.conditions, func(cond condition) bool { return claims[cond.term] > 1 })
	})
}

// independent returns the slacks that none of them pushes, so that no cycle can form.
func (b *builder) independent(slacks []slack, c *census) []slack {
	tainted, sources := make([]bool, len(c.uses)), map[*source]bool{}
	for _, s := range slacks {
		tainted[s.id] = true
	}
	isTainted := func(x *Node) bool { return tainted[x.id] }
	b.walk(func(x *Node) {
		tainted[x.id] = tainted[x.id] || sources[x.source] || slices.ContainsFunc(x.form.addends, func(a addend) bool { return tainted[a.id] })
	}, func(s *source) { sources[s] = sources[s.after] || slices.ContainsFunc(s.args, isTainted) })
	return slices.DeleteFunc(slacks, func(s slack) bool {
		return slices.ContainsFunc(s.conditions, func(cond condition) bool {
			return slices.ContainsFunc(cond.guards, isTainted) || slices.ContainsFunc(cond.form.addends, func(a addend) bool { return a.Node != s.Node && tainted[a.id] })
		})
	})
}

func (b *builder) defineSlack(s slack) {
	room := s.bounds.over(s.sign)
	needs := []form{constant(room.low)} // times the sign
	for _, c := range s.conditions {
		k := c.form.coefficientOf(s.Node)
		short := c.form.minus(s.asForm().times(k)) // what the slack has to make up
		if c.span.high == infinite {
			short = short.times(-1).plus(c.span.low)
		} else {
			short = short.plus(-c.span.high)
		}
		if k = max(k, -k); k > 1 {
			short = b.shaped(quotient, short, only(k)).asForm()
		}
		for _, guard := range c.guards {
			short = b.times(b.inside(guard.asForm(), atLeast(1)), short.plus(-room.low)).plus(room.low)
		}
		needs = append(needs, short)
	}
	need := b.extremum(needs, 1)
	b.forbid(b.shaped(excess, need, atMost(room.high)).asForm())
	s.free, s.shape, s.span, s.form, s.reach = false, clamped, s.bounds, need.times(s.sign), need.bounds().over(s.sign)
}
