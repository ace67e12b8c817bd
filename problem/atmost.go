package problem

import "errors"

// AtMost bounds how many of its labels are taken or, with Loads, the sum of
// their loads. It is broken by the excess. Labels are sorted by variable, then
// by value; [Builder.AtMost] makes them from variables and values.
type AtMost struct {
	Limit  int64
	Labels []Label
	Loads  []int64 // one for each label, all positive; nil means 1 each
	Cost   int64
	// Least bounds the sum of a hard one from below. A partial assignment can break
	// that by what it leaves out.
	Least int64
}

func (a *AtMost) Scope(buf []Var) []Var {
	for i, l := range a.Labels {
		if i == 0 || a.Labels[i-1].Var != l.Var {
			buf = append(buf, l.Var)
		}
	}
	return buf
}

// Load returns the load of the i-th label.
func (a *AtMost) Load(i int) int64 {
	if a.Loads == nil {
		return 1
	}
	return a.Loads[i]
}

func (a *AtMost) judge(_ valuation, values []int32) (bool, int64) {
	var total int64
	for i, l := range a.Labels {
		if values[l.Var] == l.Value {
			total += a.Load(i)
		}
	}
	return charge(max(0, total-a.Limit, a.Least-total), a.Cost)
}

func (a *AtMost) validate(p *Problem) error {
	if a.Limit < 0 {
		return errors.New("atmost needs a limit of 0 or more")
	}
	if a.Least < 0 || a.Least > a.Limit || a.Least > 0 && a.Cost != 0 {
		return errors.New("atmost needs a least from 0 to its limit, and no cost beside it")
	}
	if a.Loads != nil && len(a.Loads) != len(a.Labels) {
		return errors.New("atmost needs one load for each label")
	}
	for _, load := range a.Loads {
		if load < 1 || load > 1<<40 {
			return errors.New("atmost needs loads from 1 to 2^40")
		}
	}
	return errors.Join(validLabels(p, a.Labels), validCost(a.Cost))
}

func (a *AtMost) kind() kind {
	if a.Least != 0 {
		return kindBetween
	}
	return kindAtMost
}

func (a *AtMost) code(c *coder) {
	number(c, &a.Limit)
	list(c, &a.Labels, label)
	list(c, &a.Loads, number)
	if number(c, &a.Cost); a.kind() == kindBetween {
		number(c, &a.Least)
	}
}
