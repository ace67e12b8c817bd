package problem

import (
	"errors"
	"slices"
)

// NoOverlap asks that, of any two boxes, one ends where the other begins or sooner, on some
// axis. With one axis the boxes are tasks on a machine, and with two they are rectangles.
type NoOverlap struct {
	Axes []Axis
}

// An Axis has the start and the size of each box in one dimension.
type Axis struct {
	Starts, Sizes []Var
}

func (n *NoOverlap) Scope(buf []Var) []Var {
	var lists [][]Var
	for _, axis := range n.Axes {
		lists = append(lists, axis.Starts, axis.Sizes)
	}
	return scopeOf(buf, lists...)
}

func (n *NoOverlap) judge(p valuation, _ []int32) (bool, int64) { return !n.holds(p.numbers), 0 }

func (n *NoOverlap) holds(numbers []int64) bool {
	before := func(a Axis, i, j int) bool { return numbers[a.Starts[i]]+numbers[a.Sizes[i]] <= numbers[a.Starts[j]] }
	for i := range n.Axes[0].Starts {
		for j := range i {
			if !slices.ContainsFunc(n.Axes, func(a Axis) bool { return before(a, i, j) || before(a, j, i) }) {
				return false
			}
		}
	}
	return true
}

func (n *NoOverlap) validate(p *Problem) error {
	uneven := func(a Axis) bool { return len(a.Starts) != len(n.Axes[0].Starts) || len(a.Sizes) != len(a.Starts) }
	if len(n.Axes) == 0 || slices.ContainsFunc(n.Axes, uneven) {
		return errors.New("no-overlap needs an axis or more, each with a start and a size for every box")
	}
	return p.needIntegers("no-overlap", n.Scope(nil)...)
}

func (n *NoOverlap) kind() kind { return kindNoOverlap }

func (n *NoOverlap) code(c *coder) {
	list(c, &n.Axes, func(c *coder, a *Axis) {
		list(c, &a.Starts, variable)
		list(c, &a.Sizes, variable)
	})
}
