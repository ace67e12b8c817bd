package costs

import (
	"encoding/binary"
	"errors"
	"iter"
	"slices"

	"github.com/settle-solver/settle/problem"
)

// A Grid is a table of real costs.
type Grid struct {
	Usual  float64
	sizes  []int32
	tuples []int32   // the listed ones, end to end; nil where all are, in order
	costs  []float64 // of the listed tuples
	shape  *Shape
}

// Set lists a tuple with its cost.
func (g *Grid) Set(tuple []int32, cost float64) {
	g.tuples, g.costs = append(g.tuples, tuple...), append(g.costs, cost)
}

func (g *Grid) listed() iter.Seq[[]int32] {
	if g.tuples == nil && g.costs != nil {
		return Tuples(g.sizes)
	}
	return slices.Chunk(g.tuples, max(1, len(g.sizes)))
}

// Table adds the table that fill describes. Tables with one key, unless it is
// empty, and the same domains are filled once.
func (m *Model) Table(key string, vars []problem.Var, fill func(*Grid) error) error {
	if err := m.Scope(vars); err != nil {
		return err
	}
	if key != "" {
		key = m.domainsOf(vars) + key
	}
	g := m.grids[key]
	if g == nil || key == "" {
		var err error
		if g, err = m.fill(vars, fill); err != nil {
			return err
		}
		m.grids[key] = g
	}
	m.pending = append(m.pending, func() error { return m.apply(g, vars) })
	return nil
}

func (m *Model) fill(vars []problem.Var, fill func(*Grid) error) (*Grid, error) {
	g := &Grid{sizes: Sizes(m.DomainOf, vars)}
	if count := Count(g.sizes); count <= MaxTuples {
		if err := m.Cells.Spend(count); err != nil {
			return nil, err
		}
	}
	if err := errors.Join(fill(g), m.Cells.Spend(int64(len(g.tuples)))); err != nil {
		return nil, err
	}
	m.note(g.Usual)
	for _, cost := range g.costs {
		m.note(cost)
	}
	return g, nil
}

// domainsOf returns a text that is the same for scopes over the same domains.
func (m *Model) domainsOf(vars []problem.Var) string {
	ids := make([]byte, 0, 16)
	for _, v := range vars {
		d := m.DomainOf(v)
		if m.domains[d] == 0 {
			m.domains[d] = uint32(len(m.domains) + 1)
		}
		ids = binary.AppendUvarint(ids, uint64(m.domains[d]))
	}
	return string(append(ids, 0))
}

func (m *Model) apply(g *Grid, vars []problem.Var) error {
	if m.applyClause(g, vars) {
		return nil
	}
	if g.shape == nil {
		r, err := problem.NewRelation(g.sizes, m.integer(g.Usual))
		if err != nil {
			return err
		}
		i := 0
		for tuple := range g.listed() {
			r.Set(tuple, m.integer(g.costs[i]))
			i++
		}
		g.shape, g.tuples, g.costs = NewShape(&m.Builder, vars, r), nil, nil
	}
	m.offset += g.shape.Floor
	g.shape.Apply(m, vars)
	return nil
}

// applyClause recognises one costly tuple of variables with two values each.
func (m *Model) applyClause(g *Grid, vars []problem.Var) bool {
	if len(g.costs) != 1 || g.Usual != 0 || m.integer(g.costs[0]) <= 0 || len(vars) == 0 || slices.Min(g.sizes) != 2 || slices.Max(g.sizes) != 2 {
		return false
	}
	clause := &problem.Clause{Cost: Field(m.integer(g.costs[0]))}
	for i, v := range vars {
		clause.Literals = append(clause.Literals, problem.Label{Var: v, Value: 1 - g.tuples[i]})
	}
	m.Add(clause)
	return true
}
