package problem

import (
	"cmp"
	"slices"
)

// A Score ranks an assignment for a search. Lower is better.
type Score struct {
	Violations int64 // broken hard constraints
	Unassigned int64
	Cost       int64 // see [Objective]
}

// Compare orders scores by violations, then unassigned variables, then cost.
func (s Score) Compare(t Score) int {
	switch {
	case s.Violations != t.Violations:
		return cmp.Compare(s.Violations, t.Violations)
	case s.Unassigned != t.Unassigned:
		return cmp.Compare(s.Unassigned, t.Unassigned)
	default:
		return cmp.Compare(s.Cost, t.Cost)
	}
}

// Prefers reports whether a is a better result of p than b. A complete assignment
// beats one that is not, unless p asks for a partial one.
func (p *Problem) Prefers(a, b Score) bool {
	if !p.Partial && (a.Unassigned == 0) != (b.Unassigned == 0) {
		return a.Unassigned == 0
	}
	return a.Compare(b) < 0
}

// Solved reports whether every variable has a value and nothing hard is broken.
func (s Score) Solved() bool { return s.Violations == 0 && s.Unassigned == 0 }

// Fits reports whether values is an assignment of p, complete or partial.
func (p *Problem) Fits(values []int32) bool {
	if len(values) != p.Len() {
		return false
	}
	for v, value := range values {
		if value < Unassigned || value >= p.Domain(Var(v)).Len() {
			return false
		}
	}
	return true
}

// Check is the checker: it scores an assignment from scratch, with none of the
// state or code that searches use. The assignment must fit.
func (p *Problem) Check(values []int32) Score {
	if p.Structure != nil {
		return p.Structure.check(values)
	}
	at, s := valuation{Problem: p}, Score{}
	if p.rich {
		if at, values, s = p.evaluate(values); s.Unassigned > 0 {
			return s
		}
	}
	for _, value := range values {
		if value == Unassigned {
			s.Unassigned++
		}
	}
	for _, c := range p.Constraints {
		broken, cost := c.judge(at, values)
		if broken {
			s.Violations++
		}
		s.Cost += cost
	}
	return s
}

// Charged returns what one of p's constraints charges an assignment that fits:
// its cost, or [Forbidden] if it is hard and broken.
func (p *Problem) Charged(c Constraint, values []int32) int64 {
	at := valuation{Problem: p}
	if p.rich {
		if at, values, _ = p.evaluate(values); at.numbers == nil {
			return 0
		}
	}
	if broken, cost := c.judge(at, values); !broken {
		return cost
	}
	return Forbidden
}

// codeOf returns the code of v's value, if it has one.
func (p valuation) codeOf(v Var, values []int32) (int64, bool) {
	if p.numbers != nil {
		return p.numbers[v], true
	}
	if values[v] == Unassigned {
		return 0, false
	}
	return p.Domain(v).Code(values[v]), true
}

// codesOf returns the sorted codes of those of vars that have a value, each
// shifted by its offset if there are any.
func (p valuation) codesOf(vars []Var, offsets []int64, values []int32) []int64 {
	codes := make([]int64, 0, len(vars))
	for i, v := range vars {
		if code, ok := p.codeOf(v, values); ok {
			if offsets != nil {
				code += offsets[i]
			}
			codes = append(codes, code)
		}
	}
	slices.Sort(codes)
	return codes
}
