package problem

import "fmt"

// A Clause is broken when none of its literals holds. Its variables have two
// values each, and stand in it once. A clause without literals never holds.
type Clause struct {
	Literals []Label
	Cost     int64
}

func (cl *Clause) Scope(buf []Var) []Var {
	for _, l := range cl.Literals {
		buf = append(buf, l.Var)
	}
	return buf
}

func (cl *Clause) judge(_ valuation, values []int32) (bool, int64) {
	for _, l := range cl.Literals {
		if values[l.Var] == l.Value || values[l.Var] == Unassigned {
			return false, 0
		}
	}
	return charge(1, cl.Cost)
}

func (cl *Clause) validate(p *Problem) error {
	for _, l := range cl.Literals {
		if p.Domain(l.Var).Len() != 2 || l.Value&^1 != 0 {
			return fmt.Errorf("a clause needs variables of two values, and position 0 or 1 for %s", p.VarName(l.Var))
		}
	}
	return validCost(cl.Cost)
}

func (cl *Clause) kind() kind { return kindClause }

func (cl *Clause) code(c *coder) {
	literals(c, &cl.Literals)
	number(c, &cl.Cost)
}
