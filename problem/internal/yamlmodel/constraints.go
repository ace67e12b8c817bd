package yamlmodel

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/settle-solver/settle/internal/yamltree"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/internal/costs"
	"github.com/settle-solver/settle/problem/param"
)

type constraintType struct {
	keys []string
	read func(*reader, *node)
}

func newType(keys string, read func(*reader, *node)) constraintType {
	return constraintType{strings.Fields("type description " + keys), read}
}

// types has each type of constraint, with its keys.
var types = map[string]constraintType{
	"intention":    newType("function source arguments bound variables", (*reader).readFunction),
	"predicate":    newType("function source arguments cost variables", (*reader).readFunction),
	"extensional":  newType("variables values default", (*reader).readTable),
	"alldifferent": newType("variables offsets except cost", (*reader).readAllDifferent),
	"allequal":     newType("variables", (*reader).readAllEqual),
	"disjoint":     newType("left right", (*reader).readDisjoint),
	"atmost":       newType("limit least variables values loads labels cost", (*reader).readAtMost),
	"linear":       newType("variables coefficients min max equals cost", (*reader).readLinear),
	"objective":    newType("variable weight", (*reader).readObjective),
}

var unhyphenate = strings.NewReplacer("-", "", "_", "")

func (r *reader) readConstraint(constraint string, body *node) {
	r.Declare(constraint)
	n := body.Get("type")
	name := r.text(n, "type")
	if types[name].read == nil {
		name = typeName(name)
	}
	t, known := types[name]
	if !known {
		t, known = globals[name]
	}
	switch {
	case !known:
		r.check(n, param.Unknown("type", n.Text, append(slices.Sorted(maps.Keys(types)), slices.Sorted(maps.Keys(globals))...)))
	case r.inherits && isRich(body):
		r.fail(n, "a change cannot add a global constraint")
	case name == "intention" || name == "extensional": // pyDCOP's
		r.tolerate(body, t.keys...)
	default:
		r.allow(body, t.keys...)
	}
	if r.err == nil {
		t.read(r, body)
	}
}

// penalty returns what breaking a constraint costs: infinity unless it says.
func (r *reader) penalty(body *node) float64 {
	n := body.Get("cost")
	if n.Form == yamltree.Null {
		return math.Inf(1)
	}
	cost := r.cost(n, "cost")
	if cost <= 0 {
		r.fail(n, "cost must be above 0; without it the constraint is hard")
	}
	return cost
}

func (r *reader) add(body *node, c problem.Constraint, field *int64) {
	if penalty := r.penalty(body); r.err == nil {
		r.check(body, r.Penalize(c, field, penalty))
	}
}

func (r *reader) readAllDifferent(body *node) {
	c := &problem.AllDifferent{Vars: r.scope(body, "variables")}
	c.Except = r.exceptions(body, c.Vars)
	if c.Offsets = r.integers(body.Get("offsets"), "offsets", len(c.Vars)); c.Offsets != nil {
		r.needIntegers(body, c.Vars)
	} else if len(c.Vars) == 2 && c.Except == nil {
		pair := &problem.NotEqual{X: c.Vars[0], Y: c.Vars[1]}
		r.add(body, pair, &pair.Cost)
		return
	}
	r.add(body, c, &c.Cost)
}

func (r *reader) needIntegers(body *node, vars []problem.Var) {
	for i := 0; i < len(vars) && r.err == nil; i++ {
		if !costs.Integers(r.DomainOf(vars[i])) {
			r.fail(body, "it needs whole numbers, but %s has other values", r.list(body.Get("variables"), "variables")[i].Text)
		}
	}
}

func (r *reader) readAllEqual(body *node) {
	r.add(body, &problem.AllEqual{Vars: r.scope(body, "variables")}, nil)
}

func (r *reader) readDisjoint(body *node) {
	r.add(body, &problem.Disjoint{Left: r.scope(body, "left"), Right: r.scope(body, "right")}, nil)
}

func (r *reader) readLinear(body *node) {
	c := &problem.Linear{Vars: r.scope(body, "variables")}
	if c.Coefficients = r.integers(body.Get("coefficients"), "coefficients", len(c.Vars)); c.Coefficients == nil {
		c.Coefficients = slices.Repeat([]int64{1}, len(c.Vars))
	}
	r.needIntegers(body, c.Vars)
	in := r.bounds(body)
	c.Min, c.Max = in.Low, in.High
	r.add(body, c, &c.Cost)
}

func (r *reader) bounds(body *node) problem.Interval {
	open := problem.Interval{Low: -problem.NoBound, High: problem.NoBound}
	in := open
	for _, key := range []string{"min", "max", "equals"} {
		if n := body.Get(key); n.Form != yamltree.Null && key != "max" {
			in.Low = max(in.Low, r.integer(n, key))
		}
		if n := body.Get(key); n.Form != yamltree.Null && key != "min" {
			in.High = min(in.High, r.integer(n, key))
		}
	}
	if in.Low > in.High || in == open {
		r.fail(body, "it needs equals, or min or max, with min not above max")
	}
	return in
}

func (r *reader) readAtMost(body *node) {
	c := &problem.AtMost{Limit: r.integer(body.Get("limit"), "limit")}
	if least := body.Get("least"); least.Form != yamltree.Null {
		if c.Least = r.integer(least, "least"); c.Least < 0 || c.Least > c.Limit || body.Has("cost") {
			r.fail(least, "least must be from 0 to the limit, and cannot have a cost")
		}
	}
	var loads map[problem.Label]int64
	if !body.Has("labels") {
		loads = r.product(body)
	} else {
		r.allow(body, "type", "description", "limit", "least", "labels", "cost")
		loads = r.labels(body.Get("labels"))
	}
	c.Labels = slices.SortedFunc(maps.Keys(loads), func(a, b problem.Label) int { return cmp.Or(cmp.Compare(a.Var, b.Var), cmp.Compare(a.Value, b.Value)) })
	for _, l := range c.Labels {
		c.Loads = append(c.Loads, loads[l])
	}
	if c.Limit < 0 || slices.ContainsFunc(c.Loads, func(load int64) bool { return load < 1 }) {
		r.fail(body, "the limit must be 0 or more, and each load 1 or more")
	}
	if !slices.ContainsFunc(c.Loads, func(load int64) bool { return load != 1 }) {
		c.Loads = nil
	}
	r.add(body, c, &c.Cost)
}

// product returns the loads of each variable with each value that it has.
func (r *reader) product(body *node) map[problem.Label]int64 {
	vars, values, loads := r.scope(body, "variables"), r.list(body.Get("values"), "values"), map[problem.Label]int64{}
	weights := append(r.integers(body.Get("loads"), "loads", len(vars)), slices.Repeat([]int64{1}, len(vars))...)
	r.check(body, cmp.Or(r.Scope(vars), r.Cells.Spend(int64(len(vars))*int64(len(values)))))
	for _, n := range values {
		value, found := r.value(n), false
		for i := 0; i < len(vars) && r.err == nil; i++ {
			if position := r.DomainOf(vars[i]).Index(value); position >= 0 {
				loads[problem.Label{Var: vars[i], Value: position}], found = weights[i], true
			}
		}
		if !found {
			r.fail(n, "none of the variables has the value %.40q", n.Text)
		}
	}
	return loads
}

func (r *reader) labels(list *node) map[problem.Label]int64 {
	loads := map[problem.Label]int64{}
	for _, n := range r.list(list, "labels") {
		if n.Form != yamltree.Sequence || len(n.Items) != 3 {
			r.fail(n, "a label is [VARIABLE, VALUE, LOAD]")
		} else if v := r.variable(n.Items[0]); r.err == nil {
			loads[problem.Label{Var: v, Value: r.position(n.Items[1], r.DomainOf(v), n.Items[0].Text)}] += r.integer(n.Items[2], "a load")
		}
	}
	return loads
}
