package environment

import (
	"slices"

	"github.com/settle-solver/settle/internal/flat"
)

// barWeight is what a bar adds to an entry's violations. It leaves a price room at any Rate.
const barWeight = 1 << 21

// Bar closes some positions of an own variable, and opens its others. They must ascend,
// and it must hold none of them. A bar is no term: it shows only in prices.
func (t *Table) Bar(v int32, positions []int32) {
	if t.bars == nil {
		t.bars = map[int32][]int32{}
	}
	if !t.lazy {
		if t.rows[hard] == nil {
			t.rows[hard] = flat.Make[int64](len(t.rows[soft]))
		}
		for _, j := range t.bars[v] {
			t.rows[hard][t.Label(v, j)] -= barWeight
		}
		for _, j := range positions {
			t.rows[hard][t.Label(v, j)] += barWeight
		}
	}
	if t.bars[v] = positions; len(positions) == 0 {
		delete(t.bars, v)
	}
}

// Barred reports whether v's position j is closed.
func (t *Table) Barred(v, j int32) bool {
	if len(t.bars) == 0 {
		return false
	}
	_, found := slices.BinarySearch(t.bars[v], j)
	return found
}
