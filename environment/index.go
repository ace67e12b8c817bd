package environment

import (
	"cmp"
	"slices"

	"github.com/settle-solver/settle/internal/flat"
)

// An index lists, for each variable, its occurrences in one kind.
type index[T any] struct {
	at      []int32
	items   []T
	pending []int32 // each item's variable, until sealed
}

func (x *index[T]) add(v int32, item T) {
	x.pending, x.items = append(x.pending, v), append(x.items, item)
}

func (x *index[T]) reserve(n int) {
	x.pending, x.items = flat.Grow(x.pending, n), flat.Grow(x.items, n)
}

// seal groups the items by variable, in the order that they were added.
func (x *index[T]) seal(vars int) {
	grouped := flat.NewIndex(vars, func(add func(int32, T)) {
		for i, v := range x.pending {
			add(v, x.items[i])
		}
	})
	x.at, x.items, x.pending = grouped.At, grouped.Items, nil
}

func (x *index[T]) of(v int32) []T { return x.items[x.at[v]:x.at[v+1]] }

// A place is a variable's position in the scope of a kind's i-th constraint.
type place struct{ i, pos int32 }

// A member says that position j of some variable is a label of a kind's i-th
// constraint.
type member struct{ j, i, label int32 }

// members lists them by variable, then by position.
type members struct{ index[member] }

func (m *members) seal(vars int) {
	m.index.seal(vars)
	for v := range int32(vars) {
		slices.SortStableFunc(m.of(v), func(a, b member) int { return cmp.Compare(a.j, b.j) })
	}
}

// holding returns the constraints that hold v's label j, in their order.
func (m *members) holding(v, j int32) []member {
	list := m.of(v)
	from, to := 0, len(list)
	for from < to {
		if mid := (from + to) / 2; list[mid].j < j {
			from = mid + 1
		} else {
			to = mid
		}
	}
	for to < len(list) && list[to].j == j {
		to++
	}
	return list[from:to]
}
