package invariant

import "github.com/settle-solver/settle/problem"

// A rowIndex lists, for each column, the rows that have a value in it. Many constraints may share one.
type rowIndex struct {
	rows   []int64
	having []map[int64][]int32
}

// tuples counts the arguments that must change to reach a row. It looks only at the rows that
// agree with one of the two rarest values, which is exact up to a distance of 1.
type tuples struct {
	*rowIndex
	node   *Node
	args   []*Node
	values []int64
}

func (b *builder) tuples(c *problem.Tuples) {
	arity := len(c.Vars)
	if len(c.Rows) == 0 {
		b.require(constant(0))
		return
	}
	key := part{&c.Rows[0], span{int64(len(c.Rows)), int64(arity)}}
	if b.indexes[key] == nil {
		index := &rowIndex{c.Rows, make([]map[int64][]int32, arity)}
		for i, value := range c.Rows {
			if i < arity {
				index.having[i] = map[int64][]int32{}
			}
			index.having[i%arity][value] = append(index.having[i%arity][value], int32(i-i%arity))
		}
		b.indexes[key] = index
	}
	t := &tuples{rowIndex: b.indexes[key], args: b.args(c.Vars), values: make([]int64, arity)}
	for i, x := range t.args {
		column := span{infinite, -infinite}
		for value := range t.having[i] {
			column = column.join(only(value))
		}
		b.require(b.inside(x.asForm(), column))
	}
	t.node = b.output(newSource(t, t.args...), span{0, int64(arity)})
	b.forbid(t.node.asForm())
}

func (*tuples) start(*Network) {}

func (t *tuples) notice(n *Network, _ int32, _, _ int64) { n.enqueue(t.node) }

// rarest returns the rows that agree with each of the two rarest values.
func (t *tuples) rarest() (first, second []int32) {
	for i, x := range t.args {
		t.values[i] = x.value
		if rows := t.having[i][x.value]; i == 0 || len(rows) < len(first) {
			first, second = rows, first
		} else if i == 1 || len(rows) < len(second) {
			second = rows
		}
	}
	return first, second
}

func (t *tuples) distance(row int32) (misses int64) {
	for i, value := range t.values {
		if t.rows[int(row)+i] != value {
			misses++
		}
	}
	return misses
}

func (t *tuples) refresh(n *Network) int64 {
	first, second := t.rarest()
	least := int64(len(t.args))
	n.Work += int64(4 * len(t.args))
	for floor, rows := range [][]int32{first, second} { // a row that the first lacks has a miss
		for i := 0; i < len(rows) && least > int64(floor); i++ {
			least = min(least, t.distance(rows[i]))
			n.Work++
		}
	}
	return least
}

// steer takes a step toward a near row that agrees with the arguments which cannot move.
func (t *tuples) steer(s *steering, x *Node, _ goal) bool {
	const sample = 256
	rows, second := t.rarest()
	if len(rows) == 0 || len(second) > 0 && s.rand.Chance(0.5) {
		rows = second
	}
	for i := range around(len(t.args), s.rand) {
		if t.args[i].frozen {
			rows = t.having[i][t.values[i]]
		}
	}
	best, least, seen := int32(-1), int64(len(t.args)+1), 0
	for i := range around(len(rows), s.rand) {
		if d := t.distance(rows[i]); d < least && t.open(rows[i]) {
			best, least = rows[i], d
		}
		if seen++; least <= x.sum || seen == sample {
			break
		}
	}
	if s.Work += int64(seen); best < 0 {
		best = s.rand.Below(int32(len(t.rows)/len(t.args))) * int32(len(t.args))
	}
	for i := range around(len(t.args), s.rand) {
		if s.toward(t.args[i], goal{span: only(t.rows[int(best)+i])}) {
			return true
		}
	}
	return false
}

func (t *tuples) open(row int32) bool {
	for i, x := range t.args {
		if value := t.rows[int(row)+i]; value != x.value && (x.frozen || !x.Has(value)) {
			return false
		}
	}
	return true
}
