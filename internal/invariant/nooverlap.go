package invariant

import (
	"slices"

	"github.com/settle-solver/settle/problem"
)

// noOverlap charges each pair of boxes the least distance that would part them.
type noOverlap struct {
	boxes, width int     // each box has a start and a size on each axis
	args         []*Node // box by box
	values       []int64 // as they have been noticed
	rivals       [][]int32
	terms        []Term // one for each pair, which very many share
}

func (b *builder) noOverlap(c *problem.NoOverlap) {
	const mostTerms = 1 << 18
	r := &noOverlap{boxes: len(c.Axes[0].Starts), width: 2 * len(c.Axes)}
	for i := range r.boxes {
		for _, axis := range c.Axes {
			r.args = append(r.args, b.arg(axis.Starts[i]), b.arg(axis.Sizes[i]))
		}
	}
	r.values, r.rivals, r.terms = make([]int64, len(r.args)), make([][]int32, r.boxes), ownTerms(r, min(r.boxes*r.boxes, mostTerms))
	b.roots = append(b.roots, newSource(r, r.args...))
}

func (r *noOverlap) mayMeet(i, j int) bool {
	p, q := r.args[i*r.width:][:r.width], r.args[j*r.width:][:r.width]
	for k := 0; k < r.width; k += 2 {
		if p[k].bounds.high+p[k+1].bounds.high <= q[k].bounds.low || q[k].bounds.high+q[k+1].bounds.high <= p[k].bounds.low {
			return false
		}
	}
	return true
}

func (r *noOverlap) box(i int) []int64 { return r.values[i*r.width:][:r.width] }

func overlap(p, q []int64) int64 {
	least := int64(infinite)
	for k := 0; k+1 < len(p); k += 2 {
		least = min(least, p[k]+p[k+1]-q[k], q[k]+q[k+1]-p[k])
	}
	return max(0, least)
}

func (r *noOverlap) term(i, j int) *Term {
	return &r.terms[(min(i, j)*r.boxes+max(i, j))%len(r.terms)]
}

func (r *noOverlap) start(n *Network) {
	for i, x := range r.args {
		r.values[i] = x.value
	}
	const mostRivals = 256 // a box with more shares the list of all
	var all, rivals []int32
	for i := range r.boxes {
		all = append(all, int32(i))
	}
	for i := range r.boxes {
		rivals = rivals[:0]
		for j := range r.boxes {
			if j != i && r.mayMeet(i, j) {
				rivals = append(rivals, int32(j))
			}
		}
		if r.rivals[i] = all; len(rivals) <= mostRivals {
			r.rivals[i] = slices.Clone(rivals)
		}
		for _, j := range rivals {
			if int(j) < i { // charging each pair would put them all on the trail
				r.term(i, int(j)).violation += overlap(r.box(i), r.box(int(j)))
			}
		}
	}
	for i := range r.terms {
		if t := &r.terms[i]; t.violation > 0 {
			n.charge(t, 0)
		}
	}
}

func (r *noOverlap) notice(n *Network, slot int32, _, to int64) {
	var room [4]int64
	i := int(slot) / r.width
	is := r.box(i)
	was := append(room[:0], is...)
	n.Store(&r.values[slot], to)
	for _, j := range r.rivals[i] {
		other := r.box(int(j))
		if change := overlap(is, other) - overlap(was, other); change != 0 && int(j) != i {
			n.charge(r.term(i, int(j)), change)
		}
	}
	n.Work += int64(len(r.rivals[i]))
}

func (*noOverlap) steer(*steering, *Node, goal) bool { return false }

func (r *noOverlap) mend(s *steering, index int32) bool {
	for pair := int(index); pair < r.boxes*r.boxes; pair += len(r.terms) {
		if i, j := pair/r.boxes, pair%r.boxes; i < j && overlap(r.box(i), r.box(j)) > 0 {
			return r.part(s, i, j)
		}
	}
	return false
}

// part puts one box before the other on an axis: most often in the way that takes least.
func (r *noOverlap) part(s *steering, i, j int) bool {
	least := overlap(r.box(i), r.box(j))
	for _, most := range []int64{least, infinite}[s.rand.Below(4)/3:] {
		for k := range around(r.width, s.rand) {
			first, second := r.args[i*r.width+k&^1:], r.args[j*r.width+k&^1:]
			if k%2 == 1 {
				first, second = second, first
			}
			by := first[0].value + first[1].value - second[0].value
			if by <= most && r.separate(s, first[0], first[1], second[0], by) {
				return true
			}
		}
	}
	return false
}

func (*noOverlap) separate(s *steering, start, size, later *Node, by int64) bool {
	ways := [...]way{{start, atMost(start.value - by)}, {later, atLeast(later.value + by)}, {size, atMost(size.value - by)}}
	for _, k := range [...]int32{s.rand.Below(3), s.rand.Below(2), 0, 1, 2} {
		if w := ways[k]; !w.to.meet(w.node.bounds).empty() && s.toward(w.node, goal{span: w.to}) {
			return true
		}
	}
	return false
}
