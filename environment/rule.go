package environment

// A rule is a constraint that keeps no state: it is priced anew from its scope's
// values whenever one of them moves.
type rule interface {
	// load reads the values, and returns how many it must wait for.
	load(t *Table, scope []int32) (missing int)
	// charge returns what the loaded values cost, and for how many units, if the
	// variable at pos took position j. With a pos of -1 they stay as they are.
	charge(t *Table, scope []int32, pos int, j int32) (cost, units int64)
}

// rules is the kind of all rules. Each inhibits the labels that it would charge for.
type rules struct {
	list   []ruleTerm
	places index[place]
}

type ruleTerm struct {
	rule
	scope  []int32
	effort int64 // of one charge, in checks
	term   int32
	layer  layer
	slots  slots
	starts []int // of each variable's slots
}

func (b *builder) addRule(r rule, l layer, effort int64) {
	if !b.wants(l) {
		return
	}
	k, number := kindOf[rules](b)
	f := ruleTerm{rule: r, scope: b.register(&k.places, len(k.list)), effort: effort, term: b.term(number, len(k.list), l), layer: l}
	f.slots, f.starts = b.labelSlots()
	k.list = append(k.list, f)
}

func (k *rules) seal(t *Table) {
	k.places.seal(len(t.value))
	for i := range k.list {
		t.spread(k.list[i].term, -1, +1)
		k.list[i].settle(t)
	}
}

// othersKnown reports whether all of a scope has values, perhaps but for the
// variable with the given one.
func othersKnown(missing int, value int32) bool { return missing == 0 || missing == 1 && value < 0 }

func (f *ruleTerm) settle(t *Table) {
	var cost int64
	if f.load(t, f.scope) == 0 {
		cost, _ = f.charge(t, f.scope, -1, 0)
	}
	t.settle(f.term, price{f.layer, 1}.cost(cost))
}

func (k *rules) move(t *Table, v, from, to int32) {
	for _, p := range k.places.of(v) {
		t.redo(k.list[p.i].term, v, from, to)
		k.list[p.i].settle(t)
	}
}

func (k *rules) inputs(t *Table, id int32) {
	f := &k.list[t.terms[id].index]
	missing := f.load(t, f.scope)
	for pos, v := range f.scope {
		if !othersKnown(missing, t.value[v]) {
			continue
		}
		t.Checks += int64(t.Size(v)) * f.effort
		for j := range t.Size(v) {
			cost, units := f.charge(t, f.scope, pos, j)
			t.input(v, j, f.slots.at(f.starts[pos]+int(j)), cost, units)
		}
	}
}

func (k *rules) entry(t *Table, v, j int32, sum *[2]int64) {
	for _, p := range k.places.of(v) {
		if f := &k.list[p.i]; othersKnown(f.load(t, f.scope), t.value[v]) {
			t.Checks += f.effort
			cost, units := f.charge(t, f.scope, int(p.pos), j)
			sum[f.layer] += cost + units*t.gained(f.slots.at(f.starts[p.pos]+int(j)))
		}
	}
}

func (k *rules) update(t *Table, id int32) {
	f := &k.list[t.terms[id].index]
	t.Checks += f.effort
	f.settle(t)
}

func (k *rules) terms(_ *Table, v int32, buf []int32) []int32 {
	for _, p := range k.places.of(v) {
		buf = append(buf, k.list[p.i].term)
	}
	return buf
}

// assigned appends the variables of the scope that have a value.
func (f *ruleTerm) assigned(t *Table, buf []int32) []int32 {
	t.Checks += int64(len(f.scope))
	for _, v := range f.scope {
		if t.value[v] >= 0 {
			buf = append(buf, v)
		}
	}
	return buf
}
