package environment

import "github.com/settle-solver/settle/problem"

// disjoints is the kind of disjoint constraints. One inhibits a label once for
// each variable of the other side that holds its value. Its weight belongs to
// the whole constraint under every policy.
//
// Only values that both sides can take matter. A group is the labels of one such
// value on one side; groups c and c^1 oppose each other.
type disjoints struct {
	list    []disjoint
	members members // a member's label is its group
}

type disjoint struct {
	groups  index[problem.Label]
	counts  []int32 // by group: its labels that are on
	clashes int64   // pairs that share a value
	term    int32
	slot    int
}

func (b *builder) addDisjoint(c *problem.Disjoint) {
	k, number := kindOf[disjoints](b)
	d := disjoint{term: b.term(number, len(k.list), hard), slot: b.reserve(PerLink, 1).first}
	values, left := newBins(b.t, b.scope, nil), len(c.Left)
	onLeft, groups := make([]bool, values.count), make([]int32, values.count) // groups holds the right one, which is odd
	enlist := func(v, j, group int32) {
		d.groups.add(group, problem.Label{Var: v, Value: j})
		k.members.add(v, member{j, int32(len(k.list)), group})
	}
	each := func(from, to int, do func(v, j, bin int32)) {
		for pos := from; pos < to; pos++ {
			for j := range b.t.Size(b.scope[pos]) {
				do(b.scope[pos], j, values.of(b.t, int32(pos), j))
			}
		}
	}
	each(0, left, func(_, _, bin int32) { onLeft[bin] = true })
	each(left, len(b.scope), func(v, j, bin int32) {
		if !onLeft[bin] {
			return
		}
		if groups[bin] == 0 {
			groups[bin], d.counts = int32(len(d.counts))+1, append(d.counts, 0, 0)
		}
		enlist(v, j, groups[bin])
	})
	each(0, left, func(v, j, bin int32) {
		if groups[bin] != 0 {
			enlist(v, j, groups[bin]-1)
		}
	})
	d.groups.seal(len(d.counts))
	k.list = append(k.list, d)
}

func (k *disjoints) seal(t *Table) { k.members.seal(len(t.value)) }

func (k *disjoints) move(t *Table, v, from, to int32) {
	for _, m := range k.members.holding(v, from) {
		k.list[m.i].occupy(t, m.label, -1)
	}
	for _, m := range k.members.holding(v, to) {
		k.list[m.i].occupy(t, m.label, +1)
	}
}

func (d *disjoint) occupy(t *Table, group, change int32) {
	d.counts[group] += change
	d.clashes += int64(change * d.counts[group^1])
	if t.settle(d.term, min(d.clashes, 1)); t.replica {
		return
	}
	opposed := d.groups.of(group ^ 1)
	t.Checks += int64(len(opposed))
	for _, l := range opposed {
		if l.Var < t.own {
			t.add(hard, l.Var, l.Value, int64(change)*(1+t.gained(d.slot)))
		}
	}
}

func (k *disjoints) inputs(t *Table, id int32) {
	d := &k.list[t.terms[id].index]
	for group, count := range d.counts {
		if count == 0 {
			continue
		}
		for _, l := range d.groups.of(int32(group) ^ 1) {
			t.input(l.Var, l.Value, d.slot, int64(count), int64(count))
		}
	}
}

func (k *disjoints) entry(t *Table, v, j int32, sum *[2]int64) {
	for _, m := range k.members.holding(v, j) {
		d := &k.list[m.i]
		sum[hard] += int64(d.counts[m.label^1]) * (1 + t.gained(d.slot))
	}
}

func (k *disjoints) terms(t *Table, v int32, buf []int32) []int32 {
	for _, m := range k.members.holding(v, t.value[v]) {
		buf = append(buf, k.list[m.i].term)
	}
	return buf
}
