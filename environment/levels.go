package environment

import (
	"math"
	"slices"
)

// levels sorts the tuples of a matrix by their cost. Each level is a term.
type levels struct {
	costs []int64     // ascending from 0
	of    [2][]uint16 // laid out as the matrix's costs
}

// newLevels takes the rows of a matrix's first side. It may find too many levels.
func newLevels(costs []int64, width int) *levels {
	l := &levels{costs: []int64{0}, of: [2][]uint16{make([]uint16, len(costs)), make([]uint16, len(costs))}}
	for i := 0; i < len(costs) && len(l.costs) <= math.MaxUint16; i++ {
		if i == 0 || costs[i] != costs[i-1] {
			if at, known := slices.BinarySearch(l.costs, costs[i]); !known {
				l.costs = slices.Insert(l.costs, at, costs[i])
			}
		}
	}
	level, height := 0, len(costs)/width
	for y := range height {
		for x, cost := range costs[y*width:][:width] {
			if level == len(l.costs) || cost != l.costs[level] {
				level, _ = slices.BinarySearch(l.costs, cost)
			}
			l.of[0][y*width+x], l.of[1][x*height+y] = uint16(level), uint16(level)
		}
	}
	return l
}

// maxLevels bounds the terms of a table. Past it, matrices get one each.
const maxLevels = 1 << 24

// levelsOf returns those of a matrix's costs, or nil if it is to be one term.
func (b *builder) levelsOf(costs [2][]int64, width int) *levels {
	if b.levels == nil {
		return nil
	}
	l := b.levels[&costs[0][0]]
	if l == nil {
		l = newLevels(costs[0], width)
		b.levels[&costs[0][0]] = l
	}
	if len(l.costs) > math.MaxUint16 || len(b.t.terms)+len(l.costs) > maxLevels {
		return nil
	}
	return l
}

// weigh adds step to the entries that a level's term inhibits.
func (m *matrix) weigh(t *Table, id int32, step int64) {
	for side, v := range m.vars {
		if other := m.facing(t, int32(side)); v >= 0 && other >= 0 && id != m.term {
			row := t.rows[m.layer][t.at[v]:t.at[v+1]]
			for j, level := range m.levelRow(int32(side), other) {
				if int32(level) == id-m.term {
					row[j] += step
				}
			}
			m.changed(t, v)
		}
	}
}
