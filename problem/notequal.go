package problem

// NotEqual is broken when X and Y take the same value.
type NotEqual struct {
	X, Y Var
	Cost int64
}

func (n *NotEqual) Scope(buf []Var) []Var { return append(buf, n.X, n.Y) }

func (n *NotEqual) judge(p valuation, values []int32) (bool, int64) {
	x, hasX := p.codeOf(n.X, values)
	y, hasY := p.codeOf(n.Y, values)
	if hasX && hasY && x == y {
		return charge(1, n.Cost)
	}
	return false, 0
}

func (n *NotEqual) validate(*Problem) error { return validCost(n.Cost) }
func (n *NotEqual) kind() kind              { return kindNotEqual }

func (n *NotEqual) code(c *coder) {
	variable(c, &n.X)
	variable(c, &n.Y)
	number(c, &n.Cost)
}
