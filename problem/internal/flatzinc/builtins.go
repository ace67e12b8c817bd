package flatzinc

import (
	"slices"

	"github.com/settle-solver/settle/problem"
)

// builtins has FlatZinc's functions, and the predicates that settle's library for MiniZinc
// leaves without a body.
var builtins = map[string]builtin{
	"int_times": binary(problem.Times), "int_div": binary(problem.Divide), "int_mod": binary(problem.Modulo),
	"int_pow": binary(problem.Power), "int_min": binary(problem.Min), "int_max": binary(problem.Max),
	"int_abs":           {2, func(c call) { c.arithmetic(c.term(1), problem.Abs, c.one(0)) }},
	"array_int_minimum": {2, func(c call) { c.arithmetic(c.term(0), problem.Min, c.all(1)) }},
	"array_int_maximum": {2, func(c call) { c.arithmetic(c.term(0), problem.Max, c.all(1)) }},

	"array_int_element": {3, element}, "array_var_int_element": {3, element}, "array_bool_element": {3, element}, "array_var_bool_element": {3, element},
	"settle_if_then_else": {3, ifThenElse},

	"settle_count":  {3, func(c call) { c.count(c.term(2), c.all(0), nil, c.one(1)) }},
	"settle_loads":  {4, loads},
	"settle_nvalue": {2, nvalue},

	"settle_all_different": {2, allDifferent},
	"settle_circuit":       {3, circuit},
	"settle_inverse":       {4, inverse},
	"settle_table":         {2, table},
	"settle_regular":       {5, regular},
	"settle_cumulative":    {4, cumulative},
	"settle_disjunctive":   {2, noOverlap},
	"settle_diffn":         {4, noOverlap},
}

func binary(op problem.Operator) builtin {
	return builtin{3, func(c call) { c.arithmetic(c.term(2), op, c.one(0), c.one(1)) }}
}

func (c call) arithmetic(result term, op problem.Operator, args ...*expr) {
	c.define(result, func(args [][]problem.Var) problem.Function {
		return &problem.Arithmetic{Operator: op, Vars: slices.Concat(args...)}
	}, args...)
}

func element(c call) {
	switch entries := c.all(1); {
	case len(entries.terms) == 0:
		c.require(sum{}, set{})
	case entries.constant():
		values := c.numbers(1)
		c.define(c.term(2), func(args [][]problem.Var) problem.Function {
			return &problem.Element{Index: args[0][0], First: 1, Values: values}
		}, c.one(0))
	default:
		c.choose(c.term(2), c.one(0), 1, entries)
	}
}

func (p *parser) choose(result term, index *expr, first int64, entries *expr) {
	p.define(result, func(args [][]problem.Var) problem.Function {
		return &problem.Element{Index: args[0][0], First: first, Vars: args[1]}
	}, index, entries)
}

// ifThenElse takes conditions, of which the last is true, and a result for each.
func ifThenElse(c call) {
	conditions, results := c.all(0).terms, c.all(1).terms
	if c.paired(0, 1); len(results) == 0 {
		c.refuse("needs a branch")
	}
	if c.err != nil {
		return
	}
	otherwise := results[len(results)-1]
	for i := len(results) - 2; i > 0; i-- {
		inner := c.auxiliary(kind{domain: anything})
		c.choose(inner, scalarOf(conditions[i]), 0, &expr{terms: []term{otherwise, results[i]}})
		otherwise = inner
	}
	c.choose(c.term(2), scalarOf(conditions[0]), 0, &expr{terms: []term{otherwise, results[0]}})
}

func (c call) count(result term, counted *expr, loads []int64, value *expr) {
	c.define(result, func(args [][]problem.Var) problem.Function {
		return &problem.Count{Vars: args[0], Loads: loads, Value: args[1][0]}
	}, counted, value)
}

// loads takes variables, their loads or none, values, and the total at each value.
func loads(c call) {
	loads := c.numbers(1)
	if len(loads) == 0 {
		loads = nil
	}
	if (loads == nil || c.paired(0, 1)) && c.paired(2, 3) {
		c.check(c.cells.Spend(int64(len(c.all(0).terms)) * int64(len(c.all(2).terms))))
		for i, value := range c.all(2).terms {
			c.count(c.all(3).terms[i], c.all(0), loads, scalarOf(value))
		}
	}
}

func nvalue(c call) {
	c.define(c.term(0), func(args [][]problem.Var) problem.Function { return &problem.Distinct{Vars: args[0]} }, c.all(1))
}

func allDifferent(c call) {
	except := c.set(1)
	if len(except) == 0 {
		except = nil
	}
	c.global(func(b *builder, args [][]problem.Var) problem.Constraint {
		return &problem.AllDifferent{Vars: b.apart(args[0]), Except: except}
	}, arrange(c.all(0)))
}

func circuit(c call) {
	first, skips := c.number(1), c.number(2) != 0
	c.global(func(_ *builder, args [][]problem.Var) problem.Constraint {
		return &problem.Circuit{Vars: args[0], First: first, Skips: skips}
	}, arrange(c.all(0)))
}

func inverse(c call) {
	firstLeft, firstRight := c.number(1), c.number(3)
	c.global(func(_ *builder, args [][]problem.Var) problem.Constraint {
		return &problem.Inverse{Left: args[0], Right: args[1], FirstLeft: firstLeft, FirstRight: firstRight}
	}, arrange(c.all(0)), arrange(c.all(2)))
}

// regular takes variables, symbols, transitions, the first state and the accepting ones.
func regular(c call) {
	next := c.numbers(2)
	states := func(numbers ...int64) (states []int32) {
		for _, n := range numbers {
			states = append(states, int32(max(-1, min(n, int64(len(next)+1))))) // what is out of range stays so
		}
		return states
	}
	r := problem.Regular{Symbols: c.members(1, len(next)), Next: states(next...), Start: states(c.number(3))[0], Accepting: states(c.members(4, len(next))...)}
	c.global(func(_ *builder, args [][]problem.Var) problem.Constraint {
		r.Vars = args[0]
		return &r
	}, c.all(0))
}

func cumulative(c call) {
	if c.paired(0, 1) && c.paired(0, 2) {
		c.global(func(_ *builder, args [][]problem.Var) problem.Constraint {
			return &problem.Cumulative{Starts: args[0], Durations: args[1], Demands: args[2], Capacity: args[3][0]}
		}, c.all(0), c.all(1), c.all(2), c.one(3))
	}
}

// noOverlap takes the starts on each axis, and then the sizes.
func noOverlap(c call) {
	for i := range c.args {
		c.paired(0, i)
	}
	c.global(func(_ *builder, args [][]problem.Var) problem.Constraint {
		axes := make([]problem.Axis, len(args)/2)
		for i := range axes {
			axes[i] = problem.Axis{Starts: args[i], Sizes: args[len(axes)+i]}
		}
		return &problem.NoOverlap{Axes: axes}
	}, c.args...)
}
