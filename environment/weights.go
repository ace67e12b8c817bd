package environment

// Weights says what learned weight attaches to.
type Weights uint8

// The policies for weights.
const (
	Unweighted Weights = iota
	// PerConstraint gives each term one weight.
	PerConstraint
	// PerPair gives one to each pair of labels that a binary constraint
	// penalises, and to each label of a unary one. Wider terms have one each.
	PerPair
	// PerLink is PerPair, except that a wider term has one for each label.
	PerLink
)

// slots is a range of weights that belongs to one constraint.
type slots struct {
	first  int
	stride int // 0 where all share the first
}

func (s slots) at(i int) int { return s.first + s.stride*i }

// maxSlots bounds the weights of a table. Past it, terms get one each.
const maxSlots = 1 << 26

// reserve sets aside weights for a term: n of them if the policy is at least
// as fine as the given one.
func (b *builder) reserve(fine Weights, n int) slots {
	s := slots{first: b.slots}
	if b.t.weights >= fine && b.slots+n <= maxSlots {
		s.stride = 1
		b.slots += n
	} else {
		b.slots++
	}
	return s
}

// Violated returns the hard terms and the soft terms that are violated now.
func (t *Table) Violated() (hardTerms, softTerms []int32) {
	return t.violated[hard].items, t.violated[soft].items
}

// Terms returns the number of terms. They are numbered from 0.
func (t *Table) Terms() int32 { return int32(len(t.terms)) }

// Cost returns what a term costs now, unweighted: 1 if it is hard and violated.
func (t *Table) Cost(id int32) int64 {
	if t.replica {
		t.update(id)
	}
	return t.terms[id].cost
}

// Hard reports whether a term is hard.
func (t *Table) Hard(id int32) bool { return t.terms[id].layer == hard }

// Culprits appends the variables that are to blame for a violated term.
func (t *Table) Culprits(id int32, buf []int32) []int32 {
	switch k := t.kinds[t.terms[id].kind].(type) { // these need not read any row
	case *matrices:
		t.Checks++
		return k.list[t.terms[id].index].scope(buf)
	case *rules:
		return k.list[t.terms[id].index].assigned(t, buf)
	}
	for _, in := range t.inputsOf(id) {
		if in.j == t.value[in.v] {
			buf = append(buf, in.v)
		}
	}
	return buf
}

// Gained returns the weight that a violated term has gained at the current
// values; under PerLink, that of its first culprit.
func (t *Table) Gained(id int32) int64 {
	for _, in := range t.inputsOf(id) {
		if in.j == t.value[in.v] {
			return t.gained(in.slot)
		}
	}
	return 0
}

// Reinforce adds step, which may be negative, to the weights by which a violated
// term inhibits the current values. A weight must not fall below where it began.
// Which terms are violated does not change.
func (t *Table) Reinforce(id int32, step int64) {
	inputs, l := t.inputsOf(id), t.terms[id].layer
	last, shared := -1, -1
	for _, in := range inputs {
		if in.j == t.value[in.v] && in.slot != last {
			if last < 0 {
				shared = in.slot
			}
			t.gain(in.slot, step)
			last = in.slot
		}
	}
	for _, in := range inputs {
		if in.v < t.own && (in.slot == shared || in.j == t.value[in.v]) {
			t.add(l, in.v, in.j, in.units*step)
		}
	}
}

func (t *Table) gain(slot int, step int64) {
	if t.extra[slot] += step; t.prices != nil && t.prices[slot] != 0 { // what costs nothing is never violated
		t.prices[slot] += step
	}
}

// Weigh sets the weight that a term has gained, whether or not it is violated. It
// needs [PerConstraint] weights, under which a term's slot is its number.
func (t *Table) Weigh(id int32, gained int64) {
	step, l := gained-t.extra[id], t.terms[id].layer
	t.gain(int(id), step)
	if k, ok := t.kinds[t.terms[id].kind].(*matrices); ok && k.list[t.terms[id].index].levels != nil {
		k.list[t.terms[id].index].weigh(t, id, step)
		return
	}
	for _, in := range t.inputsOf(id) {
		if in.v < t.own {
			t.add(l, in.v, in.j, in.units*step)
		}
	}
}

// Learn reinforces a violated term by what it costs.
func (t *Table) Learn(id int32) { t.Reinforce(id, t.Cost(id)) }

// Forget halves the weight that every term has gained.
func (t *Table) Forget() {
	wake := t.wake
	t.wake = WakeNone
	for id := range t.Terms() {
		t.spread(id, -1, -1)
	}
	for slot := range t.extra {
		t.gain(slot, t.extra[slot]/2-t.extra[slot])
	}
	for id := range t.Terms() {
		t.spread(id, -1, +1)
	}
	t.wake = wake
}

// EachWeights visits what each constraint has gained, if the table has a [Legacy].
func (t *Table) EachWeights(visit func(i int, gained []int64)) {
	for i := 1; i < len(t.firstSlots); i++ {
		visit(i-1, t.extra[t.firstSlots[i-1]:t.firstSlots[i]])
	}
}
