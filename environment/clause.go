package environment

import "github.com/settle-solver/settle/problem"

// clauses is the kind of disjunctions. A clause inhibits the falsifying value of
// a variable all of whose fellows are false.
type clauses struct {
	list     []clause
	literals []literal
	places   index[place]
}

type clause struct {
	first, count int32 // its literals
	open         int32 // how many of them are not false
	xor          int32 // of those literals' positions: names the last one
	term         int32
	slots        slots // by position
	price        price
}

type literal struct{ v, falsifier int32 }

func (b *builder) addClause(c *problem.Clause) {
	price := priceOf(c.Cost)
	if !b.wants(price.layer) {
		return
	}
	k, number := kindOf[clauses](b)
	n := int32(len(b.scope))
	cl := clause{first: int32(len(k.literals)), count: n, open: n, price: price, slots: b.reserve(PerLink, int(n))}
	cl.term = b.term(number, len(k.list), price.layer)
	for pos, v := range b.scope {
		k.literals = append(k.literals, literal{v, 1 - c.Literals[pos].Value})
		k.places.add(v, place{int32(len(k.list)), int32(pos)})
		cl.xor ^= int32(pos)
	}
	k.list = append(k.list, cl)
}

func (k *clauses) seal(t *Table) {
	k.places.seal(len(t.value))
	for i := range k.list {
		if c := &k.list[i]; c.count == 0 {
			t.settle(c.term, c.price.unit)
		} else if c.count == 1 {
			t.spread(c.term, -1, +1)
		}
	}
}

func (k *clauses) move(t *Table, v, from, to int32) {
	places := k.places.of(v)
	t.Checks += int64(len(places))
	for _, p := range places {
		c := &k.list[p.i]
		switch k.literals[c.first+p.pos].falsifier {
		case to:
			c.open--
			c.xor ^= p.pos
			k.propagate(t, c, p.pos, +1)
			if c.open == 0 {
				t.settle(c.term, c.price.unit)
			}
		case from:
			k.propagate(t, c, p.pos, -1)
			if c.open == 0 {
				t.settle(c.term, 0)
			}
			c.open++
			c.xor ^= p.pos
		}
	}
}

// propagate adds, or takes away, the inputs that the false literal at pos causes.
func (k *clauses) propagate(t *Table, c *clause, pos int32, sign int64) {
	switch c.open {
	case 0:
		for other := range c.count {
			if other != pos {
				k.inhibit(t, c, other, sign)
			}
		}
	case 1:
		k.inhibit(t, c, c.xor, sign)
	}
}

func (k *clauses) inhibit(t *Table, c *clause, pos int32, sign int64) {
	if l := k.literals[c.first+pos]; l.v < t.own {
		t.add(c.price.layer, l.v, l.falsifier, sign*(c.price.unit+t.gained(c.slots.at(int(pos)))))
	}
}

func (c *clause) inhibits(pos int32) bool { return c.open == 0 || c.open == 1 && c.xor == pos }

func (k *clauses) inputs(t *Table, id int32) {
	c := &k.list[t.terms[id].index]
	for pos, l := range k.literals[c.first:][:c.count] {
		if c.inhibits(int32(pos)) {
			t.input(l.v, l.falsifier, c.slots.at(pos), c.price.unit, 1)
		}
	}
}

func (k *clauses) entry(t *Table, v, j int32, sum *[2]int64) {
	for _, p := range k.places.of(v) {
		if c := &k.list[p.i]; c.inhibits(p.pos) && k.literals[c.first+p.pos].falsifier == j {
			sum[c.price.layer] += c.price.unit + t.gained(c.slots.at(int(p.pos)))
		}
	}
}

func (k *clauses) terms(_ *Table, v int32, buf []int32) []int32 {
	for _, p := range k.places.of(v) {
		buf = append(buf, k.list[p.i].term)
	}
	return buf
}
