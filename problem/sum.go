package problem

import (
	"errors"
	"math"
)

// Sum is Constant + Σ Coefficients[i]·Vars[i].
type Sum struct {
	Vars         []Var
	Coefficients []int64 // one for each variable; nil means 1 each
	Constant     int64
}

func (s *Sum) Args(buf []Var) []Var { return append(buf, s.Vars...) }

func (s *Sum) coefficient(i int) int64 {
	if s.Coefficients == nil {
		return 1
	}
	return s.Coefficients[i]
}

func (s *Sum) apply(numbers []int64) (int64, bool) {
	total := s.Constant
	for i, v := range s.Vars {
		total += s.coefficient(i) * numbers[v]
	}
	return total, true
}

func (s *Sum) span(p *Problem) (low, high float64, err error) {
	if s.Coefficients != nil && len(s.Coefficients) != len(s.Vars) {
		return 0, 0, errors.New("a sum needs one coefficient for each variable")
	}
	if err := p.needIntegers("a sum", s.Vars...); err != nil {
		return 0, 0, err
	}
	least, most, reach := s.Constant, s.Constant, math.Abs(float64(s.Constant))
	for i, v := range s.Vars {
		in, k := p.interval(v), s.coefficient(i)
		least, most, reach = least+min(k*in.Low, k*in.High), most+max(k*in.Low, k*in.High), reach+math.Abs(float64(k))*in.size()
	}
	if reach > maxReach {
		return 0, 0, errors.New("a sum may exceed 2^60: give its variables narrower ranges")
	}
	return float64(least), float64(most), nil
}

func (s *Sum) form() form { return formSum }

func (s *Sum) code(c *coder) {
	list(c, &s.Vars, variable)
	list(c, &s.Coefficients, number)
	number(c, &s.Constant)
}
