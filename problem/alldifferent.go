package problem

import (
	"errors"
	"slices"
)

// AllDifferent asks that no two variables take the same value, after each has
// had its offset added. It is broken by the number of variables that would have
// to change.
type AllDifferent struct {
	Vars    []Var
	Offsets []int64 // one for each variable, or nil
	Cost    int64
	// Except, if not nil, has the codes that any number of variables may share. It makes
	// the problem rich.
	Except []Interval
}

func (a *AllDifferent) Scope(buf []Var) []Var { return append(buf, a.Vars...) }

func (a *AllDifferent) judge(p valuation, values []int32) (bool, int64) {
	codes := p.codesOf(a.Vars, a.Offsets, values)
	codes = slices.DeleteFunc(codes, func(code int64) bool { return anyHas(a.Except, code) })
	return charge(int64(len(codes)-len(slices.Compact(codes))), a.Cost)
}

func (a *AllDifferent) validate(p *Problem) error {
	if a.Offsets != nil && len(a.Offsets) != len(a.Vars) {
		return errors.New("all-different needs one offset for each variable")
	}
	for i, offset := range a.Offsets {
		if !p.Domain(a.Vars[i]).integers() || offset > 1<<40 || offset < -1<<40 {
			return errors.New("all-different with offsets needs integer values, and offsets within 2^40")
		}
	}
	return errors.Join(validCost(a.Cost), validIntervals(a.Except))
}

func (a *AllDifferent) kind() kind {
	if a.Except != nil {
		return kindExcept
	}
	return kindAllDifferent
}

func (a *AllDifferent) code(c *coder) {
	list(c, &a.Vars, variable)
	list(c, &a.Offsets, number)
	if number(c, &a.Cost); a.Except != nil {
		list(c, &a.Except, interval)
	}
}
