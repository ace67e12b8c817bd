package problem

import "slices"

// Disjoint is a hard constraint: no value is taken both by a variable on the
// Left and by one on the Right.
type Disjoint struct {
	Left, Right []Var
}

func (d *Disjoint) Scope(buf []Var) []Var { return append(append(buf, d.Left...), d.Right...) }

func (d *Disjoint) judge(p valuation, values []int32) (bool, int64) {
	left := p.codesOf(d.Left, nil, values)
	for _, v := range d.Right {
		if code, ok := p.codeOf(v, values); ok {
			if _, shared := slices.BinarySearch(left, code); shared {
				return true, 0
			}
		}
	}
	return false, 0
}

func (d *Disjoint) validate(*Problem) error { return nil }
func (d *Disjoint) kind() kind              { return kindDisjoint }

func (d *Disjoint) code(c *coder) {
	list(c, &d.Left, variable)
	list(c, &d.Right, variable)
}
