package invariant

import "github.com/settle-solver/settle/problem"

// inverse makes each side a permutation, and has each variable select its own number on the
// other side. Whichever side the search moves, the other then follows.
func (b *builder) inverse(c *problem.Inverse) {
	if len(c.Left) != len(c.Right) {
		b.require(constant(0))
		return
	}
	side := func(own, other []*Node, ownFirst, otherFirst int64) {
		for i, x := range own {
			b.require(b.inside(x.asForm(), span{otherFirst, otherFirst + int64(len(other)) - 1}))
			b.require(b.inside(b.selection(other, x.asForm(), otherFirst), only(ownFirst+int64(i))))
		}
		b.propose(&Structure{Kind: Permutation, Vars: own, terms: b.differ(own, nil)})
	}
	left, right := b.args(c.Left), b.args(c.Right)
	side(left, right, c.FirstLeft, c.FirstRight)
	side(right, left, c.FirstRight, c.FirstLeft)
}
