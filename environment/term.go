package environment

// A kind holds all of a table's constraints of one sort, as terms. A term is
// what can be violated and weighted on its own: most constraints make one, a
// table one for each layer or level, and all-different one for each value.
type kind interface {
	// seal ends the adding of constraints.
	seal(t *Table)
	// move updates the other variables' rows, and the state of v's terms, after
	// v has gone from one position to another. Either may be unassigned.
	move(t *Table, v, from, to int32)
	// inputs passes to t.input all that a term now adds to any row.
	inputs(t *Table, id int32)
	// entry adds, by layer, what the kind's terms charge v for position j.
	entry(t *Table, v, j int32, sum *[2]int64)
	// terms appends those that v's value, which it must have, can help to violate.
	terms(t *Table, v int32, buf []int32) []int32
}

type term struct {
	cost    int64 // what it adds to the score now; 1 for a violated hard term
	index   int32 // within its kind
	kind    uint8
	layer   layer
	counted bool // in this table's score
}

// An input is what one term adds to one entry: base, and the weight gained in
// slot for each of units.
type input struct {
	v, j        int32
	slot        int
	base, units int64
}

func (t *Table) input(v, j int32, slot int, base, units int64) {
	if units != 0 {
		t.inputs = append(t.inputs, input{v, j, slot, base, units})
	}
}

// gained returns the weight that a slot has gained.
func (t *Table) gained(slot int) int64 {
	if t.extra == nil {
		return 0
	}
	return t.extra[slot]
}

// inputsOf lists a term's inputs, until the next call.
func (t *Table) inputsOf(id int32) []input {
	t.inputs = t.inputs[:0]
	t.kinds[t.terms[id].kind].inputs(t, id)
	t.Checks += int64(len(t.inputs)) + 1
	return t.inputs
}

// spread adds a term's inputs to all rows but that of skip, or with a sign of -1
// takes them away.
func (t *Table) spread(id, skip int32, sign int64) {
	if t.replica {
		return
	}
	l := t.terms[id].layer
	for _, in := range t.inputsOf(id) {
		if in.v < t.own && in.v != skip {
			t.add(l, in.v, in.j, sign*(in.base+in.units*t.gained(in.slot)))
		}
	}
}

// redo is the plain way to follow a move, for kinds without state of their own:
// it takes a term's old inputs away and adds its new ones.
func (t *Table) redo(id, v, from, to int32) {
	t.value[v] = from
	t.spread(id, v, -1)
	t.value[v] = to
	t.spread(id, v, +1)
}

// settle records what a term costs now. A hard term costs 1 if it is violated.
func (t *Table) settle(id int32, cost int64) {
	tm := &t.terms[id]
	if tm.cost == cost {
		return
	}
	if tm.counted && tm.layer == hard {
		t.score.Violations += cost - tm.cost
	} else if tm.counted {
		t.score.Cost += cost - tm.cost
	}
	tm.cost = cost
	t.violated[tm.layer].Put(id, cost != 0)
}

// price is how a constraint with a Cost field charges.
type price struct {
	layer layer
	unit  int64 // for each unit of violation, in a row
}

func priceOf(cost int64) price {
	if cost == 0 {
		return price{hard, 1}
	}
	return price{soft, cost}
}

// cost returns what a term adds to the score when it is broken by some units.
func (p price) cost(units int64) int64 {
	if p.layer == hard {
		return min(units, 1)
	}
	return units * p.unit
}
