package problem

// AllEqual is a hard constraint: those of its variables that have a value have
// the same one.
type AllEqual struct {
	Vars []Var
}

func (a *AllEqual) Scope(buf []Var) []Var { return append(buf, a.Vars...) }

func (a *AllEqual) judge(p valuation, values []int32) (bool, int64) {
	codes := p.codesOf(a.Vars, nil, values)
	return len(codes) > 0 && codes[0] != codes[len(codes)-1], 0
}

func (a *AllEqual) validate(*Problem) error { return nil }
func (a *AllEqual) kind() kind              { return kindAllEqual }
func (a *AllEqual) code(c *coder)           { list(c, &a.Vars, variable) }
