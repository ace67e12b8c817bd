package problem

import "errors"

// Inverse asks that Left[i] = j exactly where Right[j] = i. Left is numbered from
// FirstLeft, and Right from FirstRight.
type Inverse struct {
	Left, Right           []Var
	FirstLeft, FirstRight int64
}

func (n *Inverse) Scope(buf []Var) []Var { return scopeOf(buf, n.Left, n.Right) }

func (n *Inverse) judge(p valuation, _ []int32) (bool, int64) { return !n.holds(p.numbers), 0 }

func (n *Inverse) holds(numbers []int64) bool {
	for i, v := range n.Left {
		if j := numbers[v] - n.FirstRight; j < 0 || j >= int64(len(n.Right)) || numbers[n.Right[j]] != n.FirstLeft+int64(i) {
			return false
		}
	}
	return len(n.Left) == len(n.Right)
}

func (n *Inverse) validate(p *Problem) error {
	return errors.Join(p.needIntegers("an inverse", n.Scope(nil)...), validNumbers(n.FirstLeft, n.FirstRight))
}

func (n *Inverse) kind() kind { return kindInverse }

func (n *Inverse) code(c *coder) {
	list(c, &n.Left, variable)
	list(c, &n.Right, variable)
	number(c, &n.FirstLeft)
	number(c, &n.FirstRight)
}
