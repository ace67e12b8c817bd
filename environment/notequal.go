package environment

import (
	"github.com/settle-solver/settle/internal/flat"
	"github.com/settle-solver/settle/problem"
)

// notEquals is the kind of x ≠ y. Each end inhibits its own value at the other.
type notEquals struct {
	edges []edge
	ends  index[end]
	mixed bool // some edge joins two domains, so positions must be translated

	// In plain graph colouring a weight's slot follows from the edge's number.
	plain              bool
	perEdge, perColour int
}

type edge struct {
	x, y  int32
	slots slots // by x's position
	price price
}

type end struct{ other, term int32 }

func (b *builder) addNotEqual(c *problem.NotEqual) {
	price := priceOf(c.Cost)
	if !b.wants(price.layer) {
		return
	}
	k, number := kindOf[notEquals](b)
	if k.edges == nil && b.t.survey.Graph { // then each term is an edge
		k.edges = flat.Make[edge](cap(b.t.terms))[:0]
		k.ends.reserve(2 * cap(b.t.terms))
	}
	x, y := b.scope[0], b.scope[1]
	id := b.term(number, len(k.edges), price.layer)
	k.edges = append(k.edges, edge{x, y, b.reserve(PerPair, int(b.t.Size(x))), price})
	k.ends.add(x, end{y, id})
	k.ends.add(y, end{x, id})
	k.mixed = k.mixed || b.t.domains[x] != b.t.domains[y]
}

func (k *notEquals) seal(t *Table) {
	k.ends.seal(len(t.value))
	stride := k.edges[0].slots.stride
	k.plain = t.survey.Graph && !t.lazy && stride == k.edges[len(k.edges)-1].slots.stride
	k.perColour, k.perEdge = stride, 1+stride*int(t.Size(0)-1)
}

// across returns the position at u of v's value j, or -1.
func (k *notEquals) across(t *Table, v, j, u int32) int32 {
	if j < 0 || !k.mixed {
		return j
	}
	return t.domains[u].Find(t.domains[v].Code(j))
}

// weight returns the weight between v's position j and its neighbour's equal, ju.
func (e *edge) weight(t *Table, v, j, ju int32) int64 {
	if t.extra == nil {
		return e.price.unit
	}
	if v != e.x {
		j = ju
	}
	return e.price.unit + t.extra[e.slots.at(int(j))]
}

func (k *notEquals) move(t *Table, v, from, to int32) {
	ends := k.ends.of(v)
	t.Checks += 2 * int64(len(ends))
	if k.plain && from >= 0 && to >= 0 {
		if t.extra == nil && t.part == nil && t.wake == WakeNone {
			recolour(t, ends, from, to)
		} else {
			k.recolourWeighted(t, ends, from, to)
		}
		return
	}
	for _, end := range ends {
		u, e := end.other, &k.edges[t.terms[end.term].index]
		var cost int64
		if j := k.across(t, v, from, u); j >= 0 && u < t.own {
			t.add(e.price.layer, u, j, -e.weight(t, v, from, j))
		}
		if j := k.across(t, v, to, u); j >= 0 {
			if u < t.own {
				t.add(e.price.layer, u, j, e.weight(t, v, to, j))
			}
			if j == t.value[u] {
				cost = e.price.unit
			}
		}
		t.settle(end.term, cost)
	}
}

// recolour is the kernel for plain graph colouring. It looks at an edge's own
// data only where the edge changes state.
func recolour(t *Table, ends []end, from, to int32) {
	rows, at, value := t.rows[hard], t.at, t.value
	for _, end := range ends {
		u := end.other
		row := rows[at[u]:]
		row[from]--
		row[to]++
		if j := value[u]; j == from {
			t.settle(end.term, 0)
			t.refresh(u)
		} else if j == to {
			t.settle(end.term, 1)
			t.refresh(u)
		}
	}
}

// recolourWeighted is recolour with weights, neighbours on other shards and agents
// to wake.
func (k *notEquals) recolourWeighted(t *Table, ends []end, from, to int32) {
	rows, value, colours := t.rows[hard], t.value, int(t.Size(0))
	for _, end := range ends {
		u, first := end.other, int(end.term)*k.perEdge
		j := value[u]
		switch j {
		case from:
			t.settle(end.term, 0)
		case to:
			t.settle(end.term, 1)
		}
		if u >= t.own {
			continue
		}
		row := rows[int(u)*colours:]
		row[from] -= 1 + t.gained(first+int(from)*k.perColour)
		row[to] += 1 + t.gained(first+int(to)*k.perColour)
		if j == from || j == to {
			t.refresh(u)
		}
		if t.wake != WakeNone {
			t.markWoken(u)
		}
	}
}

func (k *notEquals) inputs(t *Table, id int32) {
	e := &k.edges[t.terms[id].index]
	if j := k.across(t, e.y, t.value[e.y], e.x); j >= 0 {
		t.input(e.x, j, e.slots.at(int(j)), e.price.unit, 1)
	}
	if j := k.across(t, e.x, t.value[e.x], e.y); j >= 0 {
		t.input(e.y, j, e.slots.at(int(t.value[e.x])), e.price.unit, 1)
	}
}

func (k *notEquals) entry(t *Table, v, j int32, sum *[2]int64) {
	for _, end := range k.ends.of(v) {
		if ju := k.across(t, v, j, end.other); ju >= 0 && ju == t.value[end.other] {
			e := &k.edges[t.terms[end.term].index]
			sum[e.price.layer] += e.weight(t, v, j, ju)
		}
	}
}

func (k *notEquals) update(t *Table, id int32) {
	e, cost := &k.edges[t.terms[id].index], int64(0)
	if j := k.across(t, e.x, t.value[e.x], e.y); j >= 0 && j == t.value[e.y] {
		cost = e.price.unit
	}
	t.settle(id, cost)
}

func (k *notEquals) terms(_ *Table, v int32, buf []int32) []int32 {
	for _, end := range k.ends.of(v) {
		buf = append(buf, end.term)
	}
	return buf
}
