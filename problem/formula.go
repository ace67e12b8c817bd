package problem

import (
	"errors"
	"math"

	"github.com/settle-solver/settle/problem/internal/expr"
)

// A Formula is a Python expression over too many tuples for a table. It is
// evaluated whenever a cost is needed, which is slower than any other kind.
//
// With a Factor of 0 it is a predicate, which is broken where it is false.
// Otherwise its cost is round(Factor·value) − Floor. A tuple is forbidden where
// that is negative or infinite, and where the evaluation fails.
type Formula struct {
	Vars []Var
	// Text knows the variables as _0, _1 and so on, and the definitions of
	// Library as source.NAME.
	Text, Library string
	Steps         int64 // the limit of one evaluation

	Cost     int64 // of a predicate
	Factor   int64
	Floor    int64
	Infinity int64 // unless 0, the size from which Factor·value counts as infinite

	compiled *expr.Func
}

func (f *Formula) Scope(buf []Var) []Var { return append(buf, f.Vars...) }

// Hard reports whether some tuple may be forbidden.
func (f *Formula) Hard() bool { return f.Factor != 0 || f.Cost == 0 }

// Soft reports whether some tuple may have a cost.
func (f *Formula) Soft() bool { return f.Factor != 0 || f.Cost != 0 }

// CostOf returns the cost of a tuple of positions, in the order of the scope.
// The formula must be part of a built problem.
func (f *Formula) CostOf(tuple []int32) int64 {
	result, err := f.compiled.Call(tuple)
	value := result.Value
	switch {
	case f.Factor == 0 && err == nil && value != 0:
		return 0
	case f.Factor == 0 && f.Cost != 0:
		return f.Cost
	case f.Factor == 0 || err != nil:
		return Forbidden
	}
	scaled := math.Round(value * float64(f.Factor))
	if cost := scaled - float64(f.Floor); cost >= 0 && cost <= float64(MaxCost) && (f.Infinity == 0 || math.Abs(scaled) < float64(f.Infinity)) {
		return int64(cost)
	}
	return Forbidden
}

func (f *Formula) judge(_ valuation, values []int32) (bool, int64) {
	tuple := make([]int32, len(f.Vars))
	for i, v := range f.Vars {
		if tuple[i] = values[v]; tuple[i] == Unassigned {
			return false, 0
		}
	}
	if cost := f.CostOf(tuple); cost != Forbidden {
		return false, cost
	}
	return true, 0
}

// validate also compiles the formula.
func (f *Formula) validate(p *Problem) (err error) {
	const maxDepth = 10_000
	if f.Steps < 1 {
		return errors.New("a formula needs a limit of 1 step or more")
	}
	domains := make([]expr.Domain, len(f.Vars))
	for i, v := range f.Vars {
		domains[i] = expr.DomainOf(p.Domain(v), IntType, FloatType, TextType)
	}
	f.compiled, err = expr.Compile(expr.Spec{Text: f.Text, Library: f.Library, Domains: domains, Steps: f.Steps, Depth: maxDepth})
	return errors.Join(err, validCost(f.Cost))
}

func (f *Formula) kind() kind { return kindFormula }

func (f *Formula) code(c *coder) {
	list(c, &f.Vars, variable)
	text(c, &f.Text)
	text(c, &f.Library)
	for _, n := range []*int64{&f.Steps, &f.Cost, &f.Factor, &f.Floor, &f.Infinity} {
		number(c, n)
	}
}
