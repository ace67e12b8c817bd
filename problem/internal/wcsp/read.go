// Package wcsp reads and writes toulbar2's format of weighted constraint problems.
package wcsp

import (
	"math"
	"slices"
	"strconv"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/internal/costs"
	"github.com/settle-solver/settle/problem/internal/input"
)

type reader struct {
	*input.Scanner
	problem.Builder
	variables int
	top       int64 // the least hard cost
	offset    int64
	cells     *input.Budget
	shared    []sharedTable
}

type sharedTable struct {
	sizes []int32
	shape *costs.Shape
}

// Read reads a problem. Variables and values count from 0.
func Read(f input.File) (*problem.Problem, error) {
	r := &reader{Scanner: input.NewScanner(f), cells: f.Limits.Cells()}
	for r.NextLine() && r.Peek() == '#' {
	}
	r.Flow = true
	name := string(r.Word())
	r.variables = r.Count("variables", 0, input.Variables)
	largest := r.Count("values", 0, input.Domain)
	functions := r.Int("the number of cost functions", 0, math.MaxInt64)
	r.top = r.Int("the upper bound", 0, math.MaxInt64)
	r.declare(int64(largest))
	for ; functions > 0 && r.OK(); functions-- {
		r.readFunction()
	}
	if r.End("the cost functions that the header declares"); !r.OK() {
		return nil, r.Err()
	}
	p, err := r.Build()
	if err != nil {
		return nil, f.Wrap(err)
	}
	p.Name, p.Objective.Offset, p.Application = name, r.offset, costs.Application{Top: new(r.top)}
	return p, nil
}

func (r *reader) declare(largest int64) {
	domains := map[int64]*problem.Domain{}
	for v := 0; v < r.variables && r.OK(); v++ {
		if r.Peek() == '-' {
			r.Fail("interval variables (negative domain sizes) are not supported")
		}
		size := r.Int("a domain's size", 1, largest)
		if domains[size] == nil {
			domains[size] = r.Range(0, size-1)
		}
		r.Numbered(v, 1, domains[size])
	}
}

func (r *reader) cost(word []byte) int64 {
	n, err := strconv.ParseUint(string(word), 10, 64)
	switch {
	case word == nil:
		r.Fail("expected a cost, found the end of the file: it is truncated")
	case err != nil:
		r.Fail("expected a cost (a whole number from 0), found %.40q", word)
	case n >= uint64(r.top):
		return problem.Forbidden
	case n > uint64(problem.MaxCost):
		r.Fail("the cost %d is below the upper bound, but above 2^50", n)
	default:
		return int64(n)
	}
	return 0
}

// readFunction reads a cost function. A negative arity shares its table, and a
// negative count of tuples refers to such a one.
func (r *reader) readFunction() {
	arity := r.Int("an arity", int64(-r.variables), int64(r.variables))
	var vars []problem.Var
	for len(vars) < int(max(arity, -arity)) && r.OK() {
		vars = append(vars, problem.Var(r.Int("a variable", 0, int64(r.variables-1))))
	}
	if len(slices.Compact(slices.Sorted(slices.Values(vars)))) < len(vars) {
		r.Fail("a variable stands twice in the scope")
	}
	word := r.Word()
	if string(word) == "-1" {
		r.readGlobal(vars)
		return
	}
	usual, count := r.cost(word), r.Int("the number of tuples", math.MinInt32, math.MaxInt64)
	if !r.OK() {
		return
	}
	table := sharedTable{sizes: costs.Sizes(r.DomainOf, vars)}
	switch {
	case count >= 0:
		table.shape = r.readTable(vars, table.sizes, usual, count)
	case int(-count) > len(r.shared):
		r.Fail("shared table %d is used, but %d are defined so far", -count, len(r.shared))
	case !slices.Equal(r.shared[-count-1].sizes, table.sizes):
		r.Fail("shared table %d is over domains of the sizes %v, not %v", -count, r.shared[-count-1].sizes, table.sizes)
	default:
		table = r.shared[-count-1]
	}
	if !r.OK() {
		return
	}
	if arity < 0 {
		r.shared = append(r.shared, table)
	}
	if r.offset += table.shape.Floor; r.offset > 1<<60 {
		r.Fail("the costs sum to more than 2^60")
	}
	table.shape.Apply(&r.Builder, vars)
}

func (r *reader) readTable(vars []problem.Var, sizes []int32, usual, count int64) *costs.Shape {
	if cells := costs.Count(sizes); cells <= costs.MaxTuples {
		r.Check(r.cells.Spend(cells))
	}
	if !r.OK() {
		return nil
	}
	relation, err := problem.NewRelation(sizes, usual)
	r.Check(err)
	tuple := make([]int32, len(sizes))
	for ; count > 0 && r.OK(); count-- {
		for i, size := range sizes {
			tuple[i] = int32(r.Int("a value", 0, int64(size-1)))
		}
		relation.Set(tuple, r.cost(r.Word()))
	}
	if !r.OK() {
		return nil
	}
	return costs.NewShape(&r.Builder, vars, relation)
}

func (r *reader) readGlobal(vars []problem.Var) {
	if keyword := r.Word(); string(keyword) != "salldiff" {
		r.Fail("the cost function %.40q is not supported: only tables and salldiff are", keyword)
	}
	measure, cost := string(r.Word()), r.cost(r.Word())
	switch {
	case measure != "var" && measure != "dec" && measure != "decbi":
		r.Fail("salldiff's measure %.40q is not supported: only var, dec and decbi are", measure)
	case cost == 0:
	case measure == "var" || cost == problem.Forbidden:
		r.Add(&problem.AllDifferent{Vars: vars, Cost: costs.Field(cost)})
	default:
		r.Check(r.cells.Spend(int64(len(vars)) * int64(len(vars))))
		for i := 0; i < len(vars) && r.OK(); i++ {
			for _, earlier := range vars[:i] {
				r.Add(&problem.NotEqual{X: earlier, Y: vars[i], Cost: cost})
			}
		}
	}
}
