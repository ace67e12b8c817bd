package environment

import "github.com/settle-solver/settle/problem"

// sums is the kind of linear constraints. One inhibits each label by the
// distance that the sum would then lie outside its range.
type sums struct {
	list   []sum
	places index[place]
}

type sum struct {
	*problem.Linear
	scope  []int32
	term   int32
	price  price
	slots  slots
	starts []int
}

func (b *builder) addLinear(c *problem.Linear) {
	s := sum{Linear: c, price: priceOf(c.Cost)}
	if !b.wants(s.price.layer) {
		return
	}
	k, number := kindOf[sums](b)
	s.scope, s.term = b.register(&k.places, len(k.list)), b.term(number, len(k.list), s.price.layer)
	s.slots, s.starts = b.labelSlots()
	k.list = append(k.list, s)
}

func (k *sums) seal(t *Table) {
	k.places.seal(len(t.value))
	for i := range k.list {
		t.spread(k.list[i].term, -1, +1)
		k.list[i].settle(t)
	}
}

// part returns what the variable at pos adds to the sum at position j.
func (s *sum) part(t *Table, pos int, j int32) int64 {
	if j < 0 {
		return 0
	}
	return s.Coefficients[pos] * t.domains[s.scope[pos]].Code(j)
}

func (s *sum) total(t *Table) (total int64, missing int) {
	for pos, v := range s.scope {
		if total += s.part(t, pos, t.value[v]); t.value[v] < 0 {
			missing++
		}
	}
	return total, missing
}

func (s *sum) distance(total int64) int64 {
	if total < s.Min {
		return s.Min - total
	}
	return max(total-s.Max, 0)
}

func (s *sum) settle(t *Table) {
	var cost int64
	if total, missing := s.total(t); missing == 0 {
		cost = s.price.cost(s.distance(total))
	}
	t.settle(s.term, cost)
}

func (k *sums) move(t *Table, v, from, to int32) {
	for _, p := range k.places.of(v) {
		t.redo(k.list[p.i].term, v, from, to)
		k.list[p.i].settle(t)
	}
}

func (k *sums) inputs(t *Table, id int32) {
	s := &k.list[t.terms[id].index]
	total, missing := s.total(t)
	for pos, v := range s.scope {
		if !othersKnown(missing, t.value[v]) {
			continue
		}
		others := total - s.part(t, pos, t.value[v])
		t.Checks += int64(t.Size(v))
		for j := range t.Size(v) {
			units := s.distance(others + s.part(t, pos, j))
			t.input(v, j, s.slots.at(s.starts[pos]+int(j)), units*s.price.unit, units)
		}
	}
}

func (k *sums) entry(t *Table, v, j int32, entry *[2]int64) {
	for _, p := range k.places.of(v) {
		s, pos := &k.list[p.i], int(p.pos)
		if total, missing := s.total(t); othersKnown(missing, t.value[v]) {
			units := s.distance(total - s.part(t, pos, t.value[v]) + s.part(t, pos, j))
			entry[s.price.layer] += units * (s.price.unit + t.gained(s.slots.at(s.starts[pos]+int(j))))
		}
	}
}
