package yamlmodel

import (
	"maps"
	"slices"
	"strings"

	"github.com/settle-solver/settle/internal/yamltree"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/internal/input"
	"github.com/settle-solver/settle/problem/param"
)

type functionType struct {
	keys string
	read func(*reader, *node) problem.Function
}

// functions has each type of definition, with its keys.
var functions = map[string]functionType{
	"sum":     {"variables coefficients constant", func(r *reader, body *node) problem.Function { return new(r.readSum(body)) }},
	"linear":  {"variables coefficients min max equals", (*reader).readTruth},
	"times":   arithmetic(problem.Times),
	"divide":  arithmetic(problem.Divide),
	"modulo":  arithmetic(problem.Modulo),
	"power":   arithmetic(problem.Power),
	"abs":     arithmetic(problem.Abs),
	"min":     arithmetic(problem.Min),
	"max":     arithmetic(problem.Max),
	"element": {"index entries first", (*reader).readElement},
	"count":   {"variables value loads", (*reader).readCount},
	"distinct": {"variables", func(r *reader, body *node) problem.Function {
		return &problem.Distinct{Vars: r.operands(body, "variables")}
	}},
}

func (r *reader) readDefinition(name string, body *node) {
	t, known := functions[strings.ToLower(r.text(body.Get("type"), "type"))]
	if !known {
		r.check(body, param.Unknown("type", body.Get("type").Text, slices.Sorted(maps.Keys(functions))))
		return
	}
	r.allow(body, strings.Fields("type description domain "+t.keys)...)
	r.claim(name, body)
	f, in := t.read(r, body), problem.Interval{Low: -problem.MaxDefined, High: problem.MaxDefined}
	if body.Has("domain") {
		if d := r.domain(body); d != nil && (!d.Consecutive() || d.Value(0).Type() != problem.IntType) {
			r.fail(body.Get("domain"), "the domain of a definition must be a range")
		} else if d != nil {
			in.Low, in.High = d.Bounds()
		}
	}
	if r.err == nil {
		r.variables[name] = r.DefineIn(strings.Clone(name), f, in)
	}
}

// operand reads a variable, or a whole number that is the name of none.
func (r *reader) operand(n *node, what string) problem.Var {
	_, named := r.variables[r.text(n, what)]
	value, constant := r.constants[n.Text]
	if !constant {
		value = typed(n.Text)
	}
	r.check(n, r.Cells.Spend(1))
	if named || value.Type() != problem.IntType {
		return r.variable(n)
	}
	return r.Constant(value.Int())
}

func (r *reader) operands(body *node, key string) (vars []problem.Var) {
	for _, item := range r.list(body.Get(key), key) {
		vars = append(vars, r.operand(item, "a variable or a number"))
	}
	return vars
}

// integerOr reads one that may be left out.
func (r *reader) integerOr(body *node, key string, otherwise int64) int64 {
	if n := body.Get(key); n.Form != yamltree.Null {
		return r.integer(n, key)
	}
	return otherwise
}

func (r *reader) readSum(body *node) problem.Sum {
	vars := r.operands(body, "variables")
	return problem.Sum{Vars: vars, Coefficients: r.integers(body.Get("coefficients"), "coefficients", len(vars)), Constant: r.integerOr(body, "constant", 0)}
}

func (r *reader) readTruth(body *node) problem.Function {
	return &problem.Within{Sum: r.readSum(body), Intervals: []problem.Interval{r.bounds(body)}}
}

func arithmetic(op problem.Operator) functionType {
	return functionType{"variables", func(r *reader, body *node) problem.Function {
		return &problem.Arithmetic{Operator: op, Vars: r.operands(body, "variables")}
	}}
}

func (r *reader) readElement(body *node) problem.Function {
	e := &problem.Element{Index: r.operand(body.Get("index"), "index"), First: r.integerOr(body, "first", 1)}
	entries := r.list(body.Get("entries"), "entries")
	if slices.ContainsFunc(entries, func(n *node) bool {
		_, named := r.variables[n.Text]
		return named || r.value(n).Type() != problem.IntType
	}) {
		e.Vars = r.operands(body, "entries")
	} else {
		e.Values = r.integers(body.Get("entries"), "entries", len(entries))
	}
	return e
}

func (r *reader) readCount(body *node) problem.Function {
	c, n := &problem.Count{Vars: r.operands(body, "variables")}, body.Get("value")
	c.Loads = r.integers(body.Get("loads"), "loads", len(c.Vars))
	_, named := r.variables[r.text(n, "value")]
	if _, constant := r.constants[n.Text]; (named || constant) && !n.Quoted {
		c.Value = r.operand(n, "value")
	} else if d, position := r.seek(n, c.Vars); r.err == nil {
		c.Value = r.Var("", r.Domain(d.Value(position)))
	}
	return c
}

// seek finds a value in the domain of any of some variables.
func (r *reader) seek(n *node, vars []problem.Var) (d *problem.Domain, position int32) {
	for i := 0; i < len(vars) && r.err == nil; i++ {
		for _, value := range r.spellings(n) {
			if d = r.DomainOf(vars[i]); d.Index(value) >= 0 {
				return d, d.Index(value)
			}
		}
	}
	r.fail(n, "none of the variables has the value %.40q", n.Text)
	return nil, 0
}

// claim checks that there is room for a variable, and that its name is free.
func (r *reader) claim(name string, body *node) {
	r.check(body, r.limits.Check(input.Variables, int64(len(r.variables)+1), "variables"))
	if _, twice := r.constants[name]; twice {
		r.fail(body, "an external variable has the same name")
	} else if _, twice := r.variables[name]; twice {
		r.fail(body, "the problem has it already")
	}
}

// readObjective adds a variable's value to the cost, whatever the size of its domain.
func (r *reader) readObjective(body *node) {
	v, weight := r.variable(body.Get("variable")), 1.0
	if body.Has("weight") {
		weight = r.cost(body.Get("weight"), "weight")
	}
	if r.err == nil {
		r.check(body, r.Weigh(v, weight))
	}
}
