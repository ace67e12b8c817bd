package invariant

import "github.com/settle-solver/settle/problem"

// A circuit counts the pieces of a graph of successors, beyond the first. That no two places
// have the same successor is left to other terms.
type circuit struct {
	node  *Node
	args  []*Node
	first int64
	skips bool
	marks []int32 // for each place, the number of the walk that reached it
}

func (b *builder) circuit(c *problem.Circuit) {
	r := &circuit{args: b.args(c.Vars), first: c.First, skips: c.Skips, marks: make([]int32, len(c.Vars))}
	s := &Structure{Kind: Circuit, Vars: r.args, First: c.First}
	if c.Skips {
		s.Kind = Subcircuit
	}
	for _, x := range r.args {
		b.require(b.inside(x.asForm(), span{c.First, c.First + int64(len(r.args)) - 1}))
	}
	if len(r.args) == 1 && !c.Skips { // a place is not its own successor
		b.require(constant(0))
	} else if len(r.args) > 1 {
		r.node = b.output(newSource(r, r.args...), span{0, int64(len(r.args))})
		s.terms = append(b.differ(r.args, nil), b.forbid(r.node.asForm()))
		b.propose(s)
	}
}

func (*circuit) start(*Network) {}

func (c *circuit) notice(n *Network, _ int32, _, _ int64) { n.enqueue(c.node) }

func (c *circuit) next(place int) int {
	return int(span{0, int64(len(c.args)) - 1}.clamp(c.args[place].value - c.first))
}

func (c *circuit) refresh(n *Network) (rounds int64) {
	clear(c.marks)
	for from := range c.args {
		if c.marks[from] != 0 || c.skips && c.next(from) == from {
			continue
		}
		at := from
		for ; c.marks[at] == 0; at = c.next(at) {
			c.marks[at] = int32(from + 1)
		}
		if c.marks[at] == int32(from+1) {
			rounds++
		}
	}
	n.Work += int64(len(c.args) / 2)
	return max(0, rounds-1)
}

// steer leads a place into another piece.
func (c *circuit) steer(s *steering, _ *Node, _ goal) bool {
	c.refresh(s.Network)
	for i := range around(len(c.args), s.rand) {
		if x := c.args[i]; c.marks[i] != 0 && !x.fixed() {
			to := x.At(span{0, x.Size() - 1}.random(s.rand))
			if j := to - c.first; j >= 0 && j < int64(len(c.args)) && c.marks[j] != c.marks[i] && s.toward(x, goal{span: only(to)}) {
				return true
			}
		}
	}
	return s.anyOf(c.args)
}
