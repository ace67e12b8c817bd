package environment

import "github.com/settle-solver/settle/problem"

// allEquals is the kind of all-equal constraints. One inhibits a label once for
// each fellow variable that holds another value, and once more for each of the
// two values that the other variable lacks. Without that slope, a pair with few
// values in common would have to meet by chance.
type allEquals struct {
	list   []allEqual
	places index[place]
}

type allEqual struct {
	scope  []int32
	term   int32
	slots  slots
	starts []int
}

func (b *builder) addAllEqual() {
	k, number := kindOf[allEquals](b)
	a := allEqual{scope: b.register(&k.places, len(k.list)), term: b.term(number, len(k.list), hard)}
	a.slots, a.starts = b.labelSlots()
	k.list = append(k.list, a)
}

func (k *allEquals) seal(t *Table) { k.places.seal(len(t.value)) }

// disagreement measures how far the others are from v at position j.
func (a *allEqual) disagreement(t *Table, v, j int32) (n int64) {
	code := t.domains[v].Code(j)
	for _, u := range a.scope {
		if u == v || t.value[u] < 0 {
			continue
		}
		if other := t.domains[u].Code(t.value[u]); other != code {
			n += 1 + lacks(t.domains[u], code) + lacks(t.domains[v], other)
		}
	}
	return n
}

func lacks(d *problem.Domain, code int64) int64 {
	if d.Find(code) < 0 {
		return 1
	}
	return 0
}

func (k *allEquals) move(t *Table, v, from, to int32) {
	for _, p := range k.places.of(v) {
		a := &k.list[p.i]
		t.redo(a.term, v, from, to)
		var cost int64
		for _, u := range a.scope {
			if t.value[u] >= 0 {
				cost = min(1, a.disagreement(t, u, t.value[u]))
				break
			}
		}
		t.settle(a.term, cost)
	}
}

func (k *allEquals) inputs(t *Table, id int32) {
	a := &k.list[t.terms[id].index]
	for pos, v := range a.scope {
		for j := range t.Size(v) {
			units := a.disagreement(t, v, j)
			t.input(v, j, a.slots.at(a.starts[pos]+int(j)), units, units)
		}
	}
}

func (k *allEquals) entry(t *Table, v, j int32, sum *[2]int64) {
	for _, p := range k.places.of(v) {
		a := &k.list[p.i]
		sum[hard] += a.disagreement(t, v, j) * (1 + t.gained(a.slots.at(a.starts[p.pos]+int(j))))
	}
}
