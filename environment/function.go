package environment

// functions is the kind of wide tables and formulas: anything that can only be
// asked for the cost of a whole tuple. Each inhibits the labels that would
// complete a costly tuple.
type functions struct {
	list   []tupleCost
	places index[place]
	tuple  []int32
}

type tupleCost struct {
	scope  []int32
	costOf func(tuple []int32) int64
	effort int64 // of one evaluation, in checks
	term   int32
	layer  layer
	slots  slots
	starts []int
}

// formulaEffort is about how many checks an interpreted formula costs for each of
// its variables.
const formulaEffort = 100

func (b *builder) addFunction(costOf func([]int32) int64, effort int64, isHard, isSoft bool) {
	for l, used := range [2]bool{isHard, isSoft} {
		if !used || !b.wants(layer(l)) {
			continue
		}
		k, number := kindOf[functions](b)
		f := tupleCost{scope: b.register(&k.places, len(k.list)), costOf: costOf, effort: effort * int64(len(b.scope)), layer: layer(l)}
		f.term = b.term(number, len(k.list), f.layer)
		f.slots, f.starts = b.labelSlots()
		k.list = append(k.list, f)
	}
}

func (k *functions) seal(t *Table) {
	k.places.seal(len(t.value))
	for i := range k.list {
		t.spread(k.list[i].term, -1, +1)
		k.settle(t, &k.list[i])
	}
}

// load fills k.tuple with f's values, and counts those that are missing.
func (k *functions) load(t *Table, f *tupleCost) (missing int) {
	k.tuple = k.tuple[:0]
	for _, v := range f.scope {
		if k.tuple = append(k.tuple, t.value[v]); t.value[v] < 0 {
			missing++
		}
	}
	return missing
}

// othersKnown reports whether all of a scope has values, perhaps but for the
// variable with the given one.
func othersKnown(missing int, value int32) bool { return missing == 0 || missing == 1 && value < 0 }

func (k *functions) settle(t *Table, f *tupleCost) {
	var cost int64
	if k.load(t, f) == 0 {
		cost = f.layer.share(f.costOf(k.tuple))
	}
	t.settle(f.term, cost)
}

func (k *functions) move(t *Table, v, from, to int32) {
	for _, p := range k.places.of(v) {
		t.redo(k.list[p.i].term, v, from, to)
		k.settle(t, &k.list[p.i])
	}
}

func (k *functions) inputs(t *Table, id int32) {
	f := &k.list[t.terms[id].index]
	missing := k.load(t, f)
	for pos, v := range f.scope {
		if !othersKnown(missing, t.value[v]) {
			continue
		}
		t.Checks += int64(t.Size(v)) * f.effort
		for j := range t.Size(v) {
			k.tuple[pos] = j
			cost := f.layer.share(f.costOf(k.tuple))
			t.input(v, j, f.slots.at(f.starts[pos]+int(j)), cost, min(cost, 1))
		}
		k.tuple[pos] = t.value[v]
	}
}

func (k *functions) entry(t *Table, v, j int32, sum *[2]int64) {
	for _, p := range k.places.of(v) {
		if f := &k.list[p.i]; othersKnown(k.load(t, f), t.value[v]) {
			k.tuple[p.pos] = j
			t.Checks += f.effort
			if cost := f.layer.share(f.costOf(k.tuple)); cost != 0 {
				sum[f.layer] += cost + t.gained(f.slots.at(f.starts[p.pos]+int(j)))
			}
		}
	}
}
