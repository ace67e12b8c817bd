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

// maxLevels bounds the terms of a table. Past it, matrices get one each.
const maxLevels = 1 << 24

// levelsOf returns those of a matrix's costs, or nil if it is to be one term.
func (b *builder) levelsOf(costs [2][]int64) *levels {
	if b.levels == nil {
		return nil
	}
	l := b.levels[&costs[0][0]]
	if l == nil {
		l = &levels{costs: slices.Compact(append([]int64{0}, costs[0]...))}
		slices.Sort(l.costs)
		l.costs, b.levels[&costs[0][0]] = slices.Clone(slices.Compact(l.costs)), l
		for side := range costs {
			l.of[side] = make([]uint16, len(costs[side]))
			for i, cost := range costs[side] {
				level, _ := slices.BinarySearch(l.costs, cost)
				l.of[side][i] = uint16(level)
			}
		}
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
