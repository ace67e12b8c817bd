package problem

import (
	"errors"
	"slices"
)

// Element is the entry at Index of either Vars or Values, whose entries are numbered from
// First. It has no value where there is no such entry. Many may share their Values.
type Element struct {
	Index  Var
	First  int64
	Vars   []Var
	Values []int64
}

func (e *Element) Args(buf []Var) []Var { return append(append(buf, e.Index), e.Vars...) }

func (e *Element) apply(numbers []int64) (int64, bool) {
	switch i := numbers[e.Index] - e.First; {
	case i < 0 || i >= int64(len(e.Vars)+len(e.Values)):
		return 0, false
	case len(e.Vars) > 0:
		return numbers[e.Vars[i]], true
	default:
		return e.Values[i], true
	}
}

func (e *Element) span(p *Problem) (low, high float64, err error) {
	if len(e.Vars) > 0 == (len(e.Values) > 0) {
		return 0, 0, errors.New("an element needs either variables or values to choose from")
	}
	if err := errors.Join(p.needIntegers("an element", e.Args(nil)...), validNumbers(e.First)); err != nil {
		return 0, 0, err
	}
	if len(e.Values) > 0 {
		key := listKey{&e.Values[0], len(e.Values)}
		in, known := p.extremes[key]
		if !known {
			if in = (Interval{slices.Min(e.Values), slices.Max(e.Values)}); p.extremes == nil {
				p.extremes = map[listKey]Interval{}
			}
			p.extremes[key] = in
		}
		return float64(in.Low), float64(in.High), validNumbers(in.Low, in.High)
	}
	all := p.interval(e.Vars[0])
	for _, v := range e.Vars {
		all = Interval{min(all.Low, p.interval(v).Low), max(all.High, p.interval(v).High)}
	}
	return float64(all.Low), float64(all.High), nil
}

func (e *Element) form() form { return formElement }

func (e *Element) code(c *coder) {
	variable(c, &e.Index)
	number(c, &e.First)
	list(c, &e.Vars, variable)
	c.shared(&e.Values)
}
