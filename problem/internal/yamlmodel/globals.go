package yamlmodel

import (
	"maps"
	"slices"
	"strings"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/param"
)

// globals are the types of constraint that make a problem rich.
var globals = map[string]constraintType{
	"circuit":    global("variables first skips", (*reader).readCircuit),
	"inverse":    global("left right first", (*reader).readInverse),
	"tuples":     global("variables rows", (*reader).readTuples),
	"regular":    global("variables transitions start accepting", (*reader).readRegular),
	"cumulative": global("starts durations demands capacity", (*reader).readCumulative),
	"nooverlap":  global("starts sizes y_starts y_sizes", (*reader).readNoOverlap),
}

func global(keys string, read func(*reader, *node) problem.Constraint) constraintType {
	return newType(keys, func(r *reader, body *node) { r.add(body, read(r, body), nil) })
}

// typeName is the same for all spellings of a type.
func typeName(text string) string { return unhyphenate.Replace(strings.ToLower(text)) }

func isRich(constraint *node) bool {
	name := constraint.Get("type").Text
	return types[name].read == nil && globals[typeName(name)].read != nil || constraint.Has("except")
}

func (r *reader) readCircuit(body *node) problem.Constraint {
	return &problem.Circuit{Vars: r.operands(body, "variables"), First: r.integerOr(body, "first", 1), Skips: r.flag(body.Get("skips"))}
}

func (r *reader) readInverse(body *node) problem.Constraint {
	left, first := r.operands(body, "left"), r.integerOr(body, "first", 1)
	return &problem.Inverse{Left: left, Right: r.beside(body, "right", left), FirstLeft: first, FirstRight: first}
}

// beside reads one operand for each of some others.
func (r *reader) beside(body *node, key string, others []problem.Var) []problem.Var {
	vars := r.operands(body, key)
	if len(vars) != len(others) {
		r.fail(body.Get(key), "%s must have %d entries, not %d", key, len(others), len(vars))
	}
	return vars
}

func (r *reader) readTuples(body *node) problem.Constraint {
	names := r.list(body.Get("variables"), "variables")
	t := &problem.Tuples{Vars: r.operands(body, "variables")}
	for _, row := range r.tuples(body.Get("rows")) {
		if r.check(body, r.Cells.Spend(int64(len(row)))); len(row) != len(t.Vars) {
			r.fail(body.Get("rows"), "a row has %d values, but there are %d variables", len(row), len(t.Vars))
		}
		for i := 0; i < len(row) && r.err == nil; i++ {
			d := r.DomainOf(t.Vars[i])
			t.Rows = append(t.Rows, d.Code(r.position(row[i], d, names[i].Text)))
		}
	}
	return t
}

// readRegular takes a mapping from each state to one from values to states.
func (r *reader) readRegular(body *node) problem.Constraint {
	c, states, transitions := &problem.Regular{Vars: r.operands(body, "variables")}, map[string]int32{}, body.Get("transitions")
	for state := range r.pairs(transitions, "transitions") {
		states[state.Text] = int32(len(states) + 1)
	}
	state := func(n *node, what string) int32 {
		if states[r.text(n, what)] == 0 {
			r.check(n, param.Unknown("state", n.Text, slices.Sorted(maps.Keys(states))))
		}
		return states[n.Text]
	}
	next := map[[2]int64]int32{}
	for from, row := range r.pairs(transitions, "transitions") {
		for value, to := range r.pairs(row, "the transitions of "+from.Text) {
			if d, position := r.seek(value, c.Vars); r.err == nil {
				c.Symbols, next[[2]int64{int64(states[from.Text]), d.Code(position)}] = append(c.Symbols, d.Code(position)), state(to, "a state")
			}
		}
	}
	if c.Symbols = slices.Compact(slices.Sorted(slices.Values(c.Symbols))); c.Symbols == nil {
		r.fail(body, "it has no transitions")
	}
	r.check(body, r.Cells.Spend(int64(len(states))*int64(len(c.Symbols))))
	for from := 1; from <= len(states) && r.err == nil; from++ {
		for _, symbol := range c.Symbols {
			c.Next = append(c.Next, next[[2]int64{int64(from), symbol}])
		}
	}
	c.Start = state(body.Get("start"), "start")
	for _, n := range r.list(body.Get("accepting"), "accepting") {
		c.Accepting = append(c.Accepting, state(n, "a state"))
	}
	return c
}

func (r *reader) readCumulative(body *node) problem.Constraint {
	starts := r.operands(body, "starts")
	return &problem.Cumulative{
		Starts: starts, Durations: r.beside(body, "durations", starts), Demands: r.beside(body, "demands", starts), Capacity: r.operand(body.Get("capacity"), "capacity"),
	}
}

func (r *reader) readNoOverlap(body *node) problem.Constraint {
	starts := r.operands(body, "starts")
	axes := []problem.Axis{{Starts: starts, Sizes: r.beside(body, "sizes", starts)}}
	if body.Has("y_starts") || body.Has("y_sizes") {
		axes = append(axes, problem.Axis{Starts: r.beside(body, "y_starts", starts), Sizes: r.beside(body, "y_sizes", starts)})
	}
	return &problem.NoOverlap{Axes: axes}
}

// exceptions reads the values that an all-different leaves alone, if there are any.
func (r *reader) exceptions(body *node, vars []problem.Var) (except []problem.Interval) {
	if !body.Has("except") {
		return nil
	}
	var codes []int64
	for _, n := range r.list(body.Get("except"), "except") {
		if d, position := r.seek(n, vars); r.err == nil {
			codes = append(codes, d.Code(position))
		}
	}
	for _, code := range slices.Compact(slices.Sorted(slices.Values(codes))) {
		except = append(except, problem.Interval{Low: code, High: code})
	}
	return except
}
