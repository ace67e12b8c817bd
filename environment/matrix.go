package environment

import "github.com/settle-solver/settle/problem"

// matrices is the kind of tables over one or two variables. A unary table is a
// matrix whose other side has one value, always taken.
type matrices struct {
	list   []matrix
	places index[place]
}

type matrix struct {
	vars  [2]int32   // the second is -1 in a unary table
	sizes [2]int     // of their domains
	costs [2][]int64 // for each side, its row at every value of the other
	term  int32
	layer layer
	slots slots // by tuple, laid out as costs[1]

	levels *levels // nil unless each has a term, counting from the one above
	level  int32   // of the current values
}

// A relation is a problem's relation, split into layers.
type relation struct {
	highest int64
	forbids bool
	costs   [2][2][]int64 // by layer and side; nil unless it makes a matrix
}

const maxMatrix = 1 << 20

// relation returns c's relation, splitting it at its first use.
func (s *Survey) relation(c *problem.Table) *relation {
	if r := s.relations[c.Relation]; r != nil {
		return r
	}
	r := new(relation)
	s.relations[c.Relation] = r
	r.highest, r.forbids = c.Relation.Range()
	if len(c.Vars) == 0 || len(c.Vars) > 2 {
		return r
	}
	width, height := int(s.Problem.Domain(c.Vars[0]).Len()), 1
	if len(c.Vars) == 2 {
		height = int(s.Problem.Domain(c.Vars[1]).Len())
	}
	if width*height > maxMatrix {
		return r
	}
	for l, used := range [2]bool{r.forbids, r.highest > 0} {
		if used {
			r.costs[l] = split(c.Relation, layer(l), width, height)
		}
	}
	return r
}

func split(r *problem.Relation, l layer, width, height int) (sides [2][]int64) {
	sides[0], sides[1] = make([]int64, width*height), make([]int64, width*height)
	tuple := make([]int32, 2)
	for x := range width {
		for y := range height {
			tuple[0], tuple[1] = int32(x), int32(y)
			cost := l.share(r.At(tuple))
			sides[0][y*width+x], sides[1][x*height+y] = cost, cost
		}
	}
	return sides
}

// share returns the part of a tuple's cost that belongs to the layer.
func (l layer) share(cost int64) int64 {
	switch {
	case (cost == problem.Forbidden) != (l == hard):
		return 0
	case l == hard:
		return 1
	default:
		return cost
	}
}

func (b *builder) addTable(c *problem.Table) {
	r := b.t.survey.relations[c.Relation]
	if r.costs[hard][0] == nil && r.costs[soft][0] == nil {
		b.addFunction(c.CostOf, 1, r.forbids, r.highest > 0)
		return
	}
	for l, costs := range r.costs {
		if costs[0] == nil || !b.wants(layer(l)) {
			continue
		}
		k, number := kindOf[matrices](b)
		m := matrix{vars: [2]int32{0, -1}, sizes: [2]int{1, 1}, costs: costs, layer: layer(l)}
		for side, v := range b.scope {
			m.vars[side], m.sizes[side] = v, int(b.t.Size(v))
			k.places.add(v, place{int32(len(k.list)), int32(side)})
		}
		m.term, m.slots = b.term(number, len(k.list), m.layer), b.reserve(PerPair, len(costs[0]))
		if m.levels = b.levelsOf(costs, m.sizes[0]); m.levels != nil {
			for range m.levels.costs[1:] {
				b.term(number, len(k.list), m.layer)
				b.slots++
			}
		}
		k.list = append(k.list, m)
	}
}

func (k *matrices) seal(t *Table) {
	k.places.seal(len(t.value))
	for i := range k.list {
		m, terms := &k.list[i], 1
		if m.levels != nil {
			terms = copy(t.prices[m.term:], m.levels.costs)
		}
		for id := m.term; m.vars[1] < 0 && id < m.term+int32(terms); id++ {
			t.spread(id, -1, +1)
		}
	}
}

func (m *matrix) scope(buf []int32) []int32 {
	if m.vars[1] < 0 {
		return append(buf, m.vars[0])
	}
	return append(buf, m.vars[:]...)
}

// facing returns the position of the side that is not the given one.
func (m *matrix) facing(t *Table, side int32) int32 {
	if other := m.vars[1-side]; other >= 0 {
		return t.value[other]
	}
	return 0
}

// row returns a side's costs while the other is at the given position.
func (m *matrix) row(side, other int32) []int64 {
	return m.costs[side][int(other)*m.sizes[side]:][:m.sizes[side]]
}

// levelRow is the levels of what row returns.
func (m *matrix) levelRow(side, other int32) []uint16 {
	return m.levels.of[side][int(other)*m.sizes[side]:][:m.sizes[side]]
}

func (m *matrix) slot(side, j, other int32) int {
	if m.levels != nil {
		return m.slots.first + int(m.levelRow(side, other)[j])
	}
	if side == 0 {
		j, other = other, j
	}
	return m.slots.at(int(other)*m.sizes[1] + int(j))
}

func (k *matrices) move(t *Table, v, from, to int32) {
	for _, p := range k.places.of(v) {
		m := &k.list[p.i]
		m.settle(t, 1-p.pos, to, m.facing(t, p.pos))
		switch u := m.vars[1-p.pos]; {
		case u < 0 || u >= t.own:
		case t.lazy:
			t.redo(m.term, v, from, to)
		default:
			m.shift(t, 1-p.pos, from, to)
		}
	}
}

// settle takes position j for one side, and the given one for the other.
func (m *matrix) settle(t *Table, side, other, j int32) {
	switch {
	case other < 0 || j < 0:
		t.settle(m.term+m.level, 0)
		m.level = 0
	case m.levels == nil:
		t.settle(m.term, m.row(side, other)[j])
	case m.level != int32(m.levelRow(side, other)[j]):
		t.settle(m.term+m.level, 0)
		m.level = int32(m.levelRow(side, other)[j])
		t.settle(m.term+m.level, m.levels.costs[m.level])
	}
}

// shift updates the row of one side after the other has moved.
func (m *matrix) shift(t *Table, side, from, to int32) {
	u := m.vars[side]
	row := t.rows[m.layer][t.at[u]:t.at[u+1]]
	switch {
	case from < 0 || to < 0 || t.extra != nil && m.levels == nil:
		m.addRow(t, row, side, from, -1)
		m.addRow(t, row, side, to, +1)
	case m.levels != nil:
		prices, was, is := t.prices[m.term:], m.levelRow(side, from)[:len(row)], m.levelRow(side, to)[:len(row)]
		for j := range row {
			row[j] += prices[is[j]] - prices[was[j]]
		}
	default:
		was, is := m.row(side, from)[:len(row)], m.row(side, to)[:len(row)]
		for j := range row {
			row[j] += is[j] - was[j]
		}
	}
	m.changed(t, u)
}

// changed follows an update of a whole row.
func (m *matrix) changed(t *Table, u int32) {
	entries := int64(t.at[u+1] - t.at[u])
	if m.levels != nil { // they are a quarter as wide as costs, and as quick to go through
		entries = 2 + entries/4
	}
	t.Checks += entries
	if t.refresh(u); t.wake != WakeNone {
		t.markWoken(u)
	}
}

func (m *matrix) addRow(t *Table, row []int64, side, other int32, sign int64) {
	switch {
	case other < 0:
	case m.levels != nil:
		for j, level := range m.levelRow(side, other) {
			row[j] += sign * t.prices[m.term+int32(level)]
		}
	default:
		for j, cost := range m.row(side, other) {
			if cost != 0 {
				row[j] += sign * (cost + t.gained(m.slot(side, int32(j), other)))
			}
		}
	}
}

func (k *matrices) inputs(t *Table, id int32) {
	m := &k.list[t.terms[id].index]
	for side := range int32(2) {
		if v, other := m.vars[side], m.facing(t, side); v >= 0 && other >= 0 {
			for j, cost := range m.row(side, other) {
				if cost != 0 && (m.levels == nil || cost == m.levels.costs[id-m.term]) {
					t.input(v, int32(j), m.slot(side, int32(j), other), cost, 1)
				}
			}
		}
	}
}

func (k *matrices) entry(t *Table, v, j int32, sum *[2]int64) {
	for _, p := range k.places.of(v) {
		m := &k.list[p.i]
		if other := m.facing(t, p.pos); other >= 0 {
			if cost := m.row(p.pos, other)[j]; cost != 0 {
				sum[m.layer] += cost + t.gained(m.slot(p.pos, j, other))
			}
		}
	}
}

func (k *matrices) update(t *Table, id int32) {
	m := &k.list[t.terms[id].index]
	m.settle(t, 0, m.facing(t, 0), t.value[m.vars[0]])
}

func (k *matrices) terms(_ *Table, v int32, buf []int32) []int32 {
	for _, p := range k.places.of(v) {
		buf = append(buf, k.list[p.i].term+k.list[p.i].level)
	}
	return buf
}
