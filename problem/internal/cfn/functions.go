package cfn

import (
	"math"
	"slices"
	"strconv"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/internal/costs"
)

// A function is a table of costs over some variables.
type function struct {
	node
	vars []problem.Var
	*table
	shares string // the name of the function whose table it has
}

type table struct {
	id     string
	sizes  []int32
	usual  float64
	tuples []int32   // end to end
	costs  []float64 // of those
	dense  bool      // all tuples have a cost, in order, and none is listed
	least  float64   // that a search could pay
}

func (r *reader) readFunctions(list node) {
	named := map[string]*function{}
	for items := list.items; len(items) > 0 && r.err == nil; items = items[1:] {
		name := ""
		if !items[0].isList && len(items) > 1 {
			name, items = items[0].word, items[1:]
		}
		r.Declare(name)
		if f := r.readFunction(items[0]); f != nil {
			named[name], r.functions = f, append(r.functions, f)
		}
	}
	floor := 0.0
	for _, f := range r.functions {
		if other := named[f.shares]; f.table == nil && (other == nil || other.shares != "" || f.shares == "") {
			r.fail(f.node, "there is no function %.40q with a table to share", f.shares)
		} else if f.table == nil {
			f.table = other.table
		}
		if r.err != nil {
			return
		}
		if floor += f.least; !slices.Equal(f.sizes, costs.Sizes(r.DomainOf, f.vars)) {
			r.fail(f.node, "the table of %.40q is over domains of other sizes", f.shares)
		}
	}
	for i := 0; i < len(r.functions) && r.err == nil; i++ {
		r.add(r.functions[i], r.sign()**r.Ceiling-floor)
	}
	for _, add := range r.globals {
		add(*r.Ceiling - floor)
	}
}

func (r *reader) sign() float64 {
	if r.Maximize {
		return -1
	}
	return 1
}

// add forbids the tuples that use up all the slack between the least total and the bound.
func (r *reader) add(f *function, slack float64) {
	judge := func(cost float64) float64 {
		if r.sign()*cost-f.least >= slack+1e-12*math.Abs(slack)-1e-10 {
			return math.Inf(1)
		}
		return cost
	}
	r.check(f.node, r.Table(f.id, f.vars, func(g *costs.Grid) error {
		tuples := slices.Chunk(f.tuples, max(1, len(f.vars)))
		if f.dense {
			tuples = costs.Tuples(f.sizes)
		} else {
			g.Usual = judge(f.usual)
		}
		i := 0
		for tuple := range tuples {
			if i++; len(tuple) == 0 {
				g.Usual = judge(f.costs[0])
			} else {
				g.Set(tuple, judge(f.costs[i-1]))
			}
		}
		return nil
	}))
}

// parts returns a function's fields, which without keys are known by their number and form.
func (r *reader) parts(n node) map[string]node {
	if len(n.items) == 0 || !n.items[0].isList {
		return r.fields(n, "scope", "defaultcost", "costs", "type", "params")
	}
	if len(n.items) == 2 {
		return r.fields(n, "scope", "costs")
	}
	if _, err := strconv.ParseFloat(n.items[min(1, len(n.items)-1)].word, 64); err == nil {
		return r.fields(n, "scope", "defaultcost", "costs")
	}
	return r.fields(n, "scope", "type", "params")
}

// readFunction returns nil for one that is no table.
func (r *reader) readFunction(n node) *function {
	parts, f := r.parts(n), &function{node: node{line: n.line}}
	scope := r.need(n, parts, "scope")
	if !scope.isList {
		r.fail(n, "the scope must be a list of variables")
	}
	for _, item := range scope.items {
		f.vars = append(f.vars, r.variable(item))
	}
	if r.check(n, r.Scope(f.vars)); r.err != nil {
		return nil
	}
	t := &table{id: strconv.Itoa(len(r.functions)), sizes: costs.Sizes(r.DomainOf, f.vars), dense: true}
	usual, sparse := parts["defaultcost"]
	kind, typed := parts["type"]
	_, listed := parts["costs"]
	switch {
	case typed && (sparse || listed):
		r.fail(kind, "a function has a type or costs, not both")
	case kind.word == "salldiff":
		r.readAllDifferent(f.vars, r.need(n, parts, "params"))
		return nil
	case typed:
		r.readArithmetic(t, kind, r.need(n, parts, "params"))
	case !r.need(n, parts, "costs").isList:
		f.shares = parts["costs"].word
		return f
	case sparse:
		t.usual, t.dense = r.cost(usual), false
		r.readTuples(t, f.vars, parts["costs"])
	default:
		r.readDense(t, parts["costs"])
	}
	all := t.costs
	if t.least, f.table = math.Inf(1), t; !t.dense {
		all = append(slices.Clone(all), t.usual)
	}
	for _, cost := range all {
		if !math.IsInf(cost, 0) {
			t.least = min(t.least, r.sign()*cost)
		}
	}
	if math.IsInf(t.least, 0) {
		t.least = 0
	}
	return f
}

func (r *reader) readDense(t *table, list node) {
	tuples := 1.0
	for _, size := range t.sizes {
		tuples *= float64(size)
	}
	if tuples != float64(len(list.items)) {
		r.fail(list, "there are %d costs for %.0f tuples; a list of tuples needs a defaultcost", len(list.items), tuples)
	}
	for _, item := range list.items {
		t.costs = append(t.costs, r.cost(item))
	}
}

func (r *reader) readTuples(t *table, vars []problem.Var, list node) {
	if len(list.items)%(len(vars)+1) != 0 {
		r.fail(list, "each tuple needs %d values and a cost", len(vars))
		return
	}
	for entry := range slices.Chunk(list.items, len(vars)+1) {
		for i, v := range vars {
			t.tuples = append(t.tuples, r.position(entry[i], v))
		}
		if t.costs = append(t.costs, r.cost(entry[len(vars)])); len(vars) == 0 {
			t.usual = t.costs[0]
		}
	}
}

// excess gives, for each comparison, how far two positions are from it, given its constant.
var excess = map[string]func(x, y, c float64) float64{
	">=": func(x, y, c float64) float64 { return y + c - x },
	">":  func(x, y, c float64) float64 { return y + c + 1 - x },
	"<=": func(x, y, c float64) float64 { return x - c - y },
	"<":  func(x, y, c float64) float64 { return x - c + 1 - y },
	"=":  func(x, y, c float64) float64 { return math.Abs(y + c - x) },
}

func (r *reader) readArithmetic(t *table, kind, params node) {
	count := map[bool]int{false: 2, true: 3}[kind.word == "disj"]
	switch {
	case excess[kind.word] == nil && kind.word != "disj":
		r.fail(kind, "the cost function %.40q is not supported: only tables, salldiff, disj and comparisons are", kind.word)
	case r.Maximize:
		r.fail(kind, "the cost function %s is supported only where the cost is minimised", kind.word)
	case len(t.sizes) != 2 || len(params.items) != count || costs.Count(t.sizes) > costs.MaxTuples:
		r.fail(kind, "%s needs two variables with at most %d pairs of values, and %d parameters", kind.word, costs.MaxTuples, count)
	}
	if r.check(kind, r.Cells.Spend(costs.Count(t.sizes))); r.err != nil {
		return
	}
	a, b, c := r.cost(params.items[0]), r.cost(params.items[1]), r.cost(params.items[count-1])
	for pair := range costs.Tuples(t.sizes) {
		x, y, cost := float64(pair[0]), float64(pair[1]), 0.0
		if kind.word != "disj" {
			if cost = max(0, excess[kind.word](x, y, a)); cost > b {
				cost = math.Inf(1)
			}
		} else if x < y+b && y < x+a {
			cost = c
		}
		t.costs = append(t.costs, cost)
	}
}

func (r *reader) readAllDifferent(vars []problem.Var, params node) {
	fields := r.fields(params, "metric", "cost")
	metric, cost := r.need(params, fields, "metric"), r.cost(r.need(params, fields, "cost"))
	switch {
	case r.Maximize || cost < 0:
		r.fail(params, "salldiff is supported only with a cost from 0 that is minimised")
	case !slices.Contains([]string{"var", "dec", "decbi"}, metric.word):
		r.fail(params, "salldiff's metric %.40q is not supported: only var, dec and decbi are", metric.word)
	case cost > 0:
		r.globals = append(r.globals, func(slack float64) {
			if cost >= slack {
				cost = math.Inf(1)
			}
			if metric.word == "var" || math.IsInf(cost, 1) {
				c := &problem.AllDifferent{Vars: vars}
				r.check(params, r.Penalize(c, &c.Cost, cost))
				return
			}
			r.check(params, r.Cells.Spend(8*int64(len(vars))*int64(len(vars))))
			for i := 0; i < len(vars) && r.err == nil; i++ {
				for _, earlier := range vars[:i] {
					c := &problem.NotEqual{X: earlier, Y: vars[i]}
					r.check(params, r.Penalize(c, &c.Cost, cost))
				}
			}
		})
	}
}
