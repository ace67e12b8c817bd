// Package environment keeps the table that every algorithm reads: for each
// variable and value, the weighted cost of taking that value while all other
// variables stay. It is ERA's violation value and GENET's label input.
//
// A variable's row counts only what that variable is to blame for, and does not
// depend on its own value. The difference between two entries of a row is
// exactly the change in the network's energy, unless weights are [PerLink].
package environment

import (
	"github.com/settle-solver/settle/problem"
)

// A layer keeps hard violations and soft cost apart.
type layer uint8

const (
	hard layer = iota
	soft
)

// A Table holds the rows of its own variables, and the values of those and of
// their neighbours. Variables are numbered locally, the table's own first; in a
// table of a whole problem the numbers are the problem's.
type Table struct {
	// Checks counts constraint checks: each entry read or updated is one.
	Checks int64
	// Rate is the soft cost that one unit of hard violation is worth in a price.
	// It starts above anything that a single move can gain.
	Rate int64

	survey  *Survey
	part    *Part
	weights Weights
	own     int32
	domains []*problem.Domain
	value   []int32

	rows    [2][]int64 // by layer; nil where the layer has no terms
	at      []int      // where each row starts
	lazy    bool       // a row holds only the entry of the current value
	replica bool       // or not even that
	scratch []int64

	kinds      []kind
	following  []kind // those that are told of moves
	terms      []term
	extra      []int64 // weight gained, by slot; nil if Unweighted
	prices     []int64 // by slot: a level's cost and its extra; nil without levels
	firstSlots []int   // of each constraint, and then their end; nil unless weights are inherited
	bars       map[int32][]int32
	inputs     []input
	binLabels  []binLabel

	conflicts Set    // own variables with a cost at their current value
	breakers  Set    // those of them with a hard one
	violated  [2]Set // terms, by layer
	score     problem.Score

	wake  Wake
	woken Set
	best  best
}

// Len returns the number of the table's own variables.
func (t *Table) Len() int32 { return t.own }

// Size returns the number of v's values.
func (t *Table) Size(v int32) int32 { return t.domains[v].Len() }

// Label numbers the labels of the table's own variables from 0, row by row.
// Label(Len(), 0) is their count.
func (t *Table) Label(v, j int32) int { return t.at[v] + int(j) }

// Value returns v's position, or [problem.Unassigned].
func (t *Table) Value(v int32) int32 { return t.value[v] }

// Values returns the positions of the table's own variables. Like all slices
// that a table returns, it is read-only and lasts until the table changes.
func (t *Table) Values() []int32 { return t.value[:t.own] }

// Score returns the unweighted score. A constraint that spans several parts
// counts in the one that owns its first variable.
func (t *Table) Score() problem.Score { return t.score }

// Conflicts returns the variables whose current value has a price.
func (t *Table) Conflicts() []int32 { return t.conflicts.items }

// Breakers returns the variables that are not in a zero position: their current
// value breaks a hard constraint.
func (t *Table) Breakers() []int32 { return t.breakers.items }

// InConflict reports whether v is among the Conflicts.
func (t *Table) InConflict(v int32) bool { return t.conflicts.Has(v) }

// Breaks reports whether v is among the Breakers.
func (t *Table) Breaks(v int32) bool { return t.breakers.Has(v) }

// OnDemand reports whether rows are computed when asked for, because storing
// them would take too much memory. Reading a whole row is then slow.
func (t *Table) OnDemand() bool { return t.lazy }

// Entry returns the weighted hard violations and soft cost of giving v the
// value at position j.
func (t *Table) Entry(v, j int32) (violations, cost int64) {
	t.Checks++
	if t.lazy {
		var sum [2]int64
		for _, k := range t.kinds {
			k.entry(t, v, j, &sum)
		}
		if t.Barred(v, j) {
			sum[hard] += barWeight
		}
		return sum[hard], sum[soft]
	}
	i := t.at[v] + int(j)
	if t.rows[hard] != nil {
		violations = t.rows[hard][i]
	}
	if t.rows[soft] != nil {
		cost = t.rows[soft][i]
	}
	return violations, cost
}

// Price returns an entry as one number.
func (t *Table) Price(v, j int32) int64 {
	violations, cost := t.Entry(v, j)
	return violations*t.Rate + cost
}

// Row returns the price of each of v's values. It lasts until the next call.
func (t *Table) Row(v int32) []int64 {
	if t.lazy {
		row := t.scratch[:t.Size(v)]
		for j := range row {
			row[j] = t.Price(v, int32(j))
		}
		return row
	}
	from, to := t.at[v], t.at[v+1]
	t.Checks += int64(to - from)
	if t.rows[soft] == nil {
		return t.rows[hard][from:to]
	}
	if t.rows[hard] == nil {
		return t.rows[soft][from:to]
	}
	row, costs := t.scratch[:to-from], t.rows[soft][from:to]
	for j, violations := range t.rows[hard][from:to] {
		row[j] = violations*t.Rate + costs[j]
	}
	return row
}

// Move gives v, which may be a neighbour, the position to. That may be
// [problem.Unassigned]. Afterwards all rows and sets are up to date.
func (t *Table) Move(v, to int32) {
	from := t.value[v]
	if from == to {
		return
	}
	t.value[v] = to
	for _, k := range t.following {
		k.move(t, v, from, to)
	}
	if v >= t.own || t.replica {
		return
	}
	if from == problem.Unassigned {
		t.score.Unassigned--
	} else if to == problem.Unassigned {
		t.score.Unassigned++
	}
	if t.lazy && to != problem.Unassigned {
		t.recompute(v, to)
	}
	t.best.stale.Add(v)
	t.refresh(v)
}

// Assign moves each of the table's first variables to its position in values.
func (t *Table) Assign(values []int32) {
	for v, to := range values {
		t.Move(int32(v), to)
	}
}

// recompute fills in the one entry that a table keeps of a row on demand.
func (t *Table) recompute(v, j int32) {
	var entry [2]int64
	entry[hard], entry[soft] = t.Entry(v, j)
	for l, row := range t.rows {
		if row != nil {
			row[v] = entry[l]
		}
	}
}

// add changes one entry. v must be one of the table's own.
func (t *Table) add(l layer, v, j int32, amount int64) {
	switch {
	case t.replica:
	case j == t.value[v]:
		t.rows[l][t.current(v)] += amount
		t.refresh(v)
	case !t.lazy:
		t.rows[l][t.at[v]+int(j)] += amount
	}
	if t.wake != WakeNone {
		t.markWoken(v)
	}
}

// current returns where the entry of v's value is kept.
func (t *Table) current(v int32) int {
	if t.lazy {
		return int(v)
	}
	return t.at[v] + int(t.value[v])
}

// refresh puts v in the sets that its current entry calls for.
func (t *Table) refresh(v int32) {
	var breaks, costs bool
	if t.value[v] != problem.Unassigned {
		i := t.current(v)
		breaks = t.rows[hard] != nil && t.rows[hard][i] != 0
		costs = t.rows[soft] != nil && t.rows[soft][i] != 0
	}
	t.breakers.Put(v, breaks)
	t.conflicts.Put(v, breaks || costs)
}

// Wake says whose changed rows a table takes note of.
type Wake uint8

// The variables that are woken when their row changes.
const (
	WakeNone Wake = iota
	WakeConflicts
	WakeAll
)

func (t *Table) markWoken(v int32) {
	if t.wake == WakeAll || t.conflicts.Has(v) {
		t.woken.Add(v)
	}
}

// Woken returns the variables whose rows changed since the last call.
func (t *Table) Woken() []int32 {
	woken := t.woken.items
	t.woken.Clear()
	return woken
}
