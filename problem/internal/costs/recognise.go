package costs

import (
	"math"
	"strconv"
	"strings"

	"github.com/settle-solver/settle/internal/lazy"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/internal/expr"
)

var costOfEqualText = lazy.Regexp(`^(\d+(?:\.\d+)?|(?:math\.)?inf|float\(['"]inf['"]\)) if _0 ?== ?_1 else 0$`)

// unequal returns the penalty of a function that is a not-equal constraint, or else 0.
func (f *function) unequal() float64 {
	switch {
	case f.Penalty != 0 && strings.Trim(strings.ReplaceAll(f.Text, " ", ""), "()") == "_0!=_1":
		return f.Penalty
	case f.Penalty != 0 || f.Maximize || !strings.HasSuffix(f.Text, "else 0"):
		return 0
	}
	m := costOfEqualText().FindStringSubmatch(f.Text)
	if m == nil {
		return 0
	}
	if cost, err := strconv.ParseFloat(m[1], 64); err == nil {
		return cost
	}
	return math.Inf(1)
}

// linear recognises a hard comparison of sums. A soft one would be charged by its
// distance from the bound, which a predicate is not.
func (f *function) linear() *problem.Linear {
	if f.Penalty == 0 || !f.hard(f.Penalty) || f.compile() != nil {
		return nil
	}
	for _, v := range f.vars {
		if low, high := f.DomainOf(v).Bounds(); !Integers(f.DomainOf(v)) || max(-low, high) > math.MaxInt32 {
			return nil
		}
	}
	in, ok := expr.Linear(f.Text, len(f.vars))
	if !ok {
		return nil
	}
	sum := &problem.Linear{Vars: f.vars, Coefficients: in.Coefficients, Min: -problem.NoBound, Max: problem.NoBound}
	switch in.Operator {
	case "==":
		sum.Min, sum.Max = in.Bound, in.Bound
	case "<":
		sum.Max = in.Bound - 1
	case "<=":
		sum.Max = in.Bound
	case ">":
		sum.Min = in.Bound + 1
	case ">=":
		sum.Min = in.Bound
	default:
		return nil
	}
	return sum
}
