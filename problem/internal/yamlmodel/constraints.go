package yamlmodel

import (
	"cmp"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/settle-solver/settle/internal/yamltree"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/internal/costs"
	"github.com/settle-solver/settle/problem/internal/expr"
	"github.com/settle-solver/settle/problem/internal/input"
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

func (r *reader) lookup(aliases map[string]problem.Var) func(string) (problem.Var, bool) {
	return func(name string) (problem.Var, bool) {
		if v, ok := aliases[name]; ok {
			return v, true
		}
		v, ok := r.variables[name]
		return v, ok
	}
}

func (r *reader) readFunction(body *node) {
	var aliases map[string]problem.Var
	if body.Has("arguments") {
		aliases = map[string]problem.Var{}
		for alias, n := range r.pairs(body.Get("arguments"), "arguments") {
			aliases[alias.Text] = r.variable(n)
		}
	}
	if body.Has("variables") { // the function names its own
		for _, n := range body.Get("variables").List() {
			_, isVariable := r.variables[n.Text]
			if _, isConstant := r.constants[n.Text]; !isVariable && !isConstant && n.Form == yamltree.Scalar && !strings.ContainsAny(n.Text, ", ") {
				r.warn(n, "its variables list %q, which the model lacks", n.Text)
			}
		}
	}
	e := costs.Expression{Lookup: r.lookup(aliases)}
	if !strings.EqualFold(body.Get("type").Text, "intention") {
		e.Penalty = r.penalty(body)
	}
	if body.Has("source") {
		e.Library = r.library(body.Get("source"))
	}
	if body.Has("bound") {
		n := body.Get("bound")
		if e.Bound = new(r.cost(n, "bound")); math.Abs(*e.Bound) > float64(problem.MaxCost) {
			r.fail(n, "bound must lie within 2^50")
		}
	}
	r.express(body.Get("function"), e)
}

func (r *reader) express(n *node, e costs.Expression) {
	if e.Text = r.text(n, "function"); len(r.constants) > 0 {
		e.Text = expr.Substitute(e.Text, r.constant)
	}
	if e.Doubt = func(warning string) { r.warn(n, "%s", warning) }; r.err == nil {
		r.check(n, r.Express(e))
	}
}

// constant returns an external variable's value in Python.
func (r *reader) constant(name string) (string, bool) {
	value, ok := r.constants[name]
	switch value.Type() {
	case problem.TextType:
		return strconv.Quote(value.String()), ok
	case problem.BoolType:
		value = problem.Int(value.Int())
	}
	return "(" + value.String() + ")", ok
}

// library reads a source file. Neither its path nor a link may lead out of the
// model's folder.
func (r *reader) library(n *node) string {
	path := r.text(n, "source")
	key := [2]string{n.File(), path}
	if text, known := r.libraries[key]; known || r.err != nil {
		return text
	}
	if slices.ContainsFunc(r.files, func(f input.File) bool { return f.Stream && f.Name == n.File() }) {
		what := "a model from standard input"
		if r.inherits {
			what = "a change"
		}
		r.fail(n, "%s has no folder for the source file %s", what, path)
		return ""
	}
	source, err := r.limits.OpenUnder(filepath.Dir(n.File()), path)
	if err != nil {
		r.fail(n, "cannot read the source file %s (%w): it must lie under the model's folder", path, input.Cause(err))
		return ""
	}
	defer source.Close()
	f, err := input.Read(path, source, r.limits)
	if err == nil {
		f, err = f.Text()
	}
	r.check(n, err)
	r.libraries[key] = string(f.Data)
	return r.libraries[key]
}

func (r *reader) readTable(body *node) {
	names, vars := r.list(body.Get("variables"), "variables"), r.scope(body, "variables")
	if r.err != nil {
		return
	}
	r.check(body, r.Table("", vars, func(g *costs.Grid) error {
		if n := body.Get("default"); n.Form != yamltree.Null {
			g.Usual = r.cost(n, "default")
		} else if !body.Has("values") {
			r.fail(body, "values is missing")
		}
		listed, tuple := map[string]float64{}, make([]int32, len(vars))
		for key, tuples := range r.pairs(body.Get("values"), "values") {
			cost := r.cost(key, "a cost")
			for _, words := range r.tuples(tuples) {
				if len(words) != len(vars) {
					r.fail(tuples, "a tuple has %d values, but there are %d variables", len(words), len(vars))
					return nil
				}
				var id []byte
				for i, word := range words {
					tuple[i] = r.position(word, r.DomainOf(vars[i]), names[i].Text)
					id = append(strconv.AppendInt(id, int64(tuple[i]), 36), ' ')
				}
				if earlier, twice := listed[string(id)]; twice && earlier != cost {
					r.fail(tuples, "a tuple has both the cost %g and the cost %g", earlier, cost)
				}
				listed[string(id)] = cost
				g.Set(tuple, cost)
			}
		}
		return nil
	}))
}

// tupleWords splits a text into quoted words, bars, and what stands between bars and spaces.
func tupleWords(text string) (words []string) {
	const spaces = " \t\n\f\r"
	for text = strings.TrimLeft(text, spaces); text != ""; text = strings.TrimLeft(text, spaces) {
		end := strings.IndexAny(text, spaces+"|")
		if quote := text[:1]; (quote == "'" || quote == `"`) && strings.Contains(text[1:], quote) {
			end = strings.Index(text[1:], quote) + 2
		} else if end < 0 {
			end = len(text)
		}
		end = max(end, 1)
		words, text = append(words, text[:end]), text[end:]
	}
	return words
}

// tuples reads "R G | G R", or a list of lists or of such texts.
func (r *reader) tuples(n *node) (tuples [][]*node) {
	for _, item := range r.list(n, "a cost's tuples") {
		if item.Form == yamltree.Sequence {
			tuples = append(tuples, item.Items)
			continue
		}
		var tuple []*node
		for _, word := range append(tupleWords(r.text(item, "a tuple")), "|") {
			switch {
			case word == "|" && tuple != nil:
				tuples, tuple = append(tuples, tuple), nil
			case len(word) > 1 && strings.ContainsAny(word[:1], `'"`) && word[0] == word[len(word)-1]:
				tuple = append(tuple, item.Word(word[1:len(word)-1], yamltree.Scalar))
				tuple[len(tuple)-1].Quoted = true
			case word != "|":
				tuple = append(tuple, item.Word(word, yamltree.Scalar))
			}
		}
	}
	return tuples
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
