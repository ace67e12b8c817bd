package problem

import (
	"errors"
	"fmt"
	"math"
)

// NoBound leaves the top of a [Linear] open, and its negative the bottom.
const NoBound int64 = 1 << 60

// Linear asks that Min ≤ Σ Coefficients[i]·Vars[i] ≤ Max, over integer values.
// It is broken by the sum's distance from that range.
type Linear struct {
	Vars         []Var
	Coefficients []int64
	Min, Max     int64
	Cost         int64
}

func (l *Linear) Scope(buf []Var) []Var { return append(buf, l.Vars...) }

func (l *Linear) judge(p valuation, values []int32) (bool, int64) {
	var sum int64
	for i, v := range l.Vars {
		n, ok := p.codeOf(v, values)
		if !ok {
			return false, 0
		}
		sum += l.Coefficients[i] * n
	}
	return charge(max(0, l.Min-sum, sum-l.Max), l.Cost)
}

func (l *Linear) validate(p *Problem) error {
	if len(l.Coefficients) != len(l.Vars) {
		return errors.New("a linear constraint needs one coefficient for each variable")
	}
	if l.Min > l.Max || l.Min < -NoBound || l.Max > NoBound {
		return fmt.Errorf("a linear constraint cannot have the range %d to %d", l.Min, l.Max)
	}
	if err := p.needIntegers("a linear constraint", l.Vars...); err != nil {
		return err
	}
	reach := float64(max(0, l.Min, -l.Max))
	for i, v := range l.Vars {
		reach += math.Abs(float64(l.Coefficients[i])) * p.interval(v).size()
	}
	limit := MaxCost
	if p.rich && l.Cost == 0 {
		limit = maxReach
	}
	if reach*float64(max(l.Cost, 1)) > float64(limit) {
		return fmt.Errorf("a linear constraint's sum, times its cost, may exceed %d", limit)
	}
	return validCost(l.Cost)
}

func (l *Linear) kind() kind { return kindLinear }

func (l *Linear) code(c *coder) {
	list(c, &l.Vars, variable)
	list(c, &l.Coefficients, number)
	number(c, &l.Min)
	number(c, &l.Max)
	number(c, &l.Cost)
}
