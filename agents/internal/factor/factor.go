// Package factor gives the algorithms of distributed constraint optimisation their view
// of a problem: a table of costs for each set of variables that is constrained.
package factor

import (
	"encoding/binary"
	"fmt"
	"slices"
	"sync"

	"github.com/settle-solver/settle/internal/elimination"
	"github.com/settle-solver/settle/problem"
)

// The most tuples of one factor, and of all.
const mostTuples, mostInAll = 1 << 22, 1 << 26

// A Table has the cost of each tuple of some variables. The last varies fastest.
type Table struct {
	_ struct{} `cbor:",toarray"`

	Vars  []problem.Var
	Sizes []int32
	Soft  []int64
	Hard  []int32 // the constraints that a tuple breaks; nil where none does
}

// NewTable returns one of zeros.
func NewTable(p *problem.Problem, vars []problem.Var) *Table {
	t, tuples := &Table{Vars: vars, Sizes: make([]int32, len(vars))}, 1
	for i, v := range vars {
		t.Sizes[i] = p.Domain(v).Len()
		tuples *= int(t.Sizes[i])
	}
	t.Soft = make([]int64, tuples)
	return t
}

// At returns an entry.
func (t *Table) At(i int) problem.Score {
	if t.Hard == nil {
		return problem.Score{Cost: t.Soft[i]}
	}
	return problem.Score{Violations: int64(t.Hard[i]), Cost: t.Soft[i]}
}

// Weighed returns an entry as one number, given what a violation counts for.
func (t *Table) Weighed(i int, violation float64) float64 {
	s := t.At(i)
	return float64(float64(s.Violations)*violation) + float64(s.Cost)
}

// Add adds to an entry.
func (t *Table) Add(i int, s problem.Score) {
	if t.Soft[i] += s.Cost; s.Violations == 0 {
		return
	}
	if t.Hard == nil {
		t.Hard = make([]int32, len(t.Soft))
	}
	t.Hard[i] += int32(s.Violations)
}

// Stride returns how far apart the entries of a variable's values are: 0 if it has none here.
func (t *Table) Stride(v problem.Var) int {
	stride := 1
	for i, u := range slices.Backward(t.Vars) {
		if u == v {
			return stride
		}
		stride *= int(t.Sizes[i])
	}
	return 0
}

// Index returns the entry of the tuple that a function gives.
func (t *Table) Index(valueOf func(problem.Var) int32) (i int) {
	for k, v := range t.Vars {
		i = i*int(t.Sizes[k]) + int(valueOf(v))
	}
	return i
}

// Next moves a tuple on to that of the next entry.
func (t *Table) Next(tuple []int32) {
	for i := len(tuple) - 1; i >= 0; i-- {
		if tuple[i]++; tuple[i] < t.Sizes[i] {
			return
		}
		tuple[i] = 0
	}
}

// A Factor is all the constraints over one set of variables.
type Factor struct {
	Vars []problem.Var // ascending

	constraints []problem.Constraint
	once        sync.Once
	table       *Table
}

// A Graph is a problem's factors. It is safe for concurrent use.
type Graph struct {
	Factors []*Factor
	// Of lists each variable's factors, ascending.
	Of [][]int32

	problem *problem.Problem
	values  sync.Pool // of whole assignments, in which only a factor's variables matter
}

// NewGraph groups a problem's constraints, or says why they are too wide. A hard
// all-different becomes its pairs.
func NewGraph(p *problem.Problem) (*Graph, error) {
	g := &Graph{Of: make([][]int32, p.Len()), problem: p}
	g.values.New = func() any { return new(make([]int32, p.Len())) }
	byScope, inAll := map[string]*Factor{}, 0.0
	var key []byte
	for _, whole := range p.Constraints {
		for c := range elimination.Parts(whole) {
			vars := c.Scope(nil)
			slices.Sort(vars)
			key = key[:0]
			for _, v := range vars {
				key = binary.AppendUvarint(key, uint64(v))
			}
			f := byScope[string(key)]
			if f == nil {
				const overhead = 8 // what a factor takes beside its tuples
				tuples := elimination.Tuples(p, vars)
				if inAll += tuples + overhead; tuples > mostTuples || len(vars) > 64 {
					return nil, fmt.Errorf("it needs a table for each constraint, and one of %d variables has %.3g tuples, where %d is the most", len(vars), tuples, mostTuples)
				} else if inAll > mostInAll {
					return nil, fmt.Errorf("it needs a table for each constraint, and together they have more than %d tuples", mostInAll)
				}
				f = &Factor{Vars: vars}
				for _, v := range vars {
					g.Of[v] = append(g.Of[v], int32(len(g.Factors)))
				}
				byScope[string(key)], g.Factors = f, append(g.Factors, f)
			}
			f.constraints = append(f.constraints, c)
		}
	}
	return g, nil
}

// Table returns a factor's, which is filled when it is first asked for.
func (g *Graph) Table(factor int32) *Table {
	f := g.Factors[factor]
	f.once.Do(func() {
		values, tuple := g.values.Get().(*[]int32), make([]int32, len(f.Vars))
		defer g.values.Put(values)
		f.table = NewTable(g.problem, f.Vars)
		for i := range f.table.Soft {
			for k, v := range f.Vars {
				(*values)[v] = tuple[k]
			}
			for _, c := range f.constraints {
				if cost := g.problem.Charged(c, *values); cost == problem.Forbidden {
					f.table.Add(i, problem.Score{Violations: 1})
				} else {
					f.table.Soft[i] += cost
				}
			}
			f.table.Next(tuple)
		}
	})
	return f.table
}

// Tables returns those of a variable's factors.
func (g *Graph) Tables(v problem.Var) (tables []*Table) {
	for _, f := range g.Of[v] {
		tables = append(tables, g.Table(f))
	}
	return tables
}

// Acyclic reports whether the graph of variables and factors is a forest.
func (g *Graph) Acyclic() bool {
	above := slices.Repeat([]problem.Var{-1}, len(g.Of))
	root := func(v problem.Var) problem.Var {
		for ; above[v] >= 0; v = above[v] {
			if next := above[above[v]]; next >= 0 {
				above[v] = next
			}
		}
		return v
	}
	for _, f := range g.Factors {
		for i := 1; i < len(f.Vars); i++ {
			a, b := root(f.Vars[0]), root(f.Vars[i])
			if a == b {
				return false
			}
			above[b] = a
		}
	}
	return true
}
