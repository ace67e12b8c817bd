package problem

import (
	"errors"
	"fmt"
	"slices"
)

func validCost(cost int64) error {
	if cost < 0 || cost > MaxCost {
		return fmt.Errorf("cost %d is outside 0 to %d", cost, MaxCost)
	}
	return nil
}

// validLabels checks labels that must be sorted by variable, then by value.
func validLabels(p *Problem, labels []Label) error {
	for i, l := range labels {
		if l.Value < 0 || l.Value >= p.Domain(l.Var).Len() {
			return fmt.Errorf("variable %s has no value at position %d", p.VarName(l.Var), l.Value)
		}
		if i > 0 && compareLabels(labels[i-1], l) >= 0 {
			return errors.New("labels must be sorted by variable and value, without repeats")
		}
	}
	return nil
}

func compareLabels(a, b Label) int {
	if a.Var != b.Var {
		return int(a.Var - b.Var)
	}
	return int(a.Value - b.Value)
}

// validate checks every constraint, so that no later layer has to.
func (p *Problem) validate() error {
	const short = 8 // up to here, looking back beats a table
	var scope []Var
	seen := make([]int32, p.Len())
	if err := p.validateDefinitions(); err != nil {
		return err
	}
	p.rich = len(p.Definitions) > 0 || slices.ContainsFunc(p.Constraints, isRich)
	for i, c := range p.Constraints {
		scope = c.Scope(scope[:0])
		for j, v := range scope {
			if v < 0 || int(v) >= p.Len() {
				return fmt.Errorf("constraint %d: there is no variable number %d", i+1, v)
			}
			twice := len(scope) <= short && slices.Contains(scope[:j], v)
			if len(scope) > short {
				twice, seen[v] = seen[v] == int32(i+1), int32(i+1)
			}
			if twice {
				return fmt.Errorf("constraint %d: variable %s stands in it twice", i+1, p.VarName(v))
			}
		}
		err := c.validate(p)
		if err == nil && p.rich {
			err = p.validateWide(c, scope)
		}
		if err != nil {
			return fmt.Errorf("constraint %d: %w", i+1, err)
		}
	}
	if p.Groups != nil && (len(p.Groups) != p.Len() || slices.ContainsFunc(p.Groups, func(g int32) bool { return g < 0 })) {
		return errors.New("groups must give every variable a number from 0")
	}
	if p.Initial != nil && !p.Fits(p.Initial) {
		return errors.New("the initial values do not fit the variables")
	}
	if p.rich && (p.Partial || p.Structure != nil) {
		return errors.New("a problem with defined variables or global constraints has neither partial assignments nor a structure")
	}
	if p.Structure != nil {
		return p.validateStructure()
	}
	return p.validateRelations()
}

func validNumbers(numbers ...int64) error {
	if slices.ContainsFunc(numbers, func(n int64) bool { return n < -MaxDefined || n > MaxDefined }) {
		return errors.New("its numbers must lie within 2^48")
	}
	return nil
}

func validIntervals(intervals []Interval) error {
	for i, in := range intervals {
		if in.Low > in.High || in.Low < -NoBound || in.High > NoBound || i > 0 && in.Low <= intervals[i-1].High {
			return errors.New("intervals must ascend within 2^60, and be neither empty nor overlapping")
		}
	}
	return nil
}

// needIntegers refuses variables that have other values than integers and truth values.
func (p *Problem) needIntegers(what string, vars ...Var) error {
	for _, v := range vars {
		if !p.Domain(v).integers() {
			return fmt.Errorf("%s needs integers, but %s has other values", what, p.VarName(v))
		}
	}
	return nil
}
