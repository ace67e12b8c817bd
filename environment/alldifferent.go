package environment

import (
	"slices"

	"github.com/settle-solver/settle/problem"
)

// allDifferents is the kind of all-different constraints. Each value is a term
// of its own, so that learning weights the value that is contended for.
type allDifferents struct {
	list   []allDifferent
	places index[place]
}

type allDifferent struct {
	bins
	counts  []int32
	heads   []int32 // a bin's first occupant, by position in the scope; -1 for none
	next    []int32 // the following occupant of the same bin
	crowded int32   // bins with more than one
	counted bool
	first   int32 // the term of bin 0
	price   price
	weights slots // by bin
	links   slots // by label, in place of weights where the policy has links
	starts  []int
}

func (b *builder) addAllDifferent(c *problem.AllDifferent) {
	a := allDifferent{price: priceOf(c.Cost), counted: b.counted, first: b.t.Terms()}
	if !b.wants(a.price.layer) {
		return
	}
	k, number := kindOf[allDifferents](b)
	a.bins = newBins(b.t, b.register(&k.places, len(k.list)), c.Offsets)
	a.counts, a.heads, a.next = make([]int32, a.count), slices.Repeat([]int32{-1}, int(a.count)), make([]int32, len(a.scope))
	if a.labels <= maxEntries && 2*a.labels < int64(a.count)*int64(len(a.scope)) { // most variables cannot fall in most bins
		a.list(b.t)
	}
	a.weights = slots{b.slots, 1}
	b.slots += int(a.count)
	if b.t.weights == PerLink {
		a.links, a.starts = b.labelSlots()
	}
	// Hard, it is one violation however many bins are crowded: see occupy.
	b.counted = b.counted && a.price.layer == soft
	b.t.terms = slices.Grow(b.t.terms, int(a.count))
	for range a.count {
		b.term(number, len(k.list), a.price.layer)
	}
	k.list = append(k.list, a)
}

func (k *allDifferents) seal(t *Table) { k.places.seal(len(t.value)) }

// units returns the inhibition of a label whose bin has some other occupants:
// one for each if hard, and the one that the checker charges if soft.
func (a *allDifferent) units(others int32) int64 {
	if a.price.layer == soft {
		return int64(min(others, 1))
	}
	return int64(others)
}

func (a *allDifferent) slot(pos, j, bin int32) int {
	if a.links.stride != 0 {
		return a.links.at(a.starts[pos] + int(j))
	}
	return a.weights.at(int(bin))
}

// others counts the occupants of a bin, but for v if it is there as position j.
func (a *allDifferent) others(t *Table, v, j, bin int32) int32 {
	if t.value[v] == j {
		return a.counts[bin] - 1
	}
	return a.counts[bin]
}

func (k *allDifferents) move(t *Table, v, from, to int32) {
	for _, p := range k.places.of(v) {
		a := &k.list[p.i]
		if bin := a.of(t, p.pos, from); bin >= 0 {
			link := &a.heads[bin]
			for *link != p.pos {
				link = &a.next[*link]
			}
			*link = a.next[p.pos]
			a.occupy(t, p.pos, bin, -1)
		}
		if bin := a.of(t, p.pos, to); bin >= 0 {
			a.occupy(t, p.pos, bin, +1)
			a.next[p.pos], a.heads[bin] = a.heads[bin], p.pos
		}
	}
}

// occupy follows the variable at mover into a bin, or out of it.
func (a *allDifferent) occupy(t *Table, mover, bin, change int32) {
	if t.lazy {
		for pos := a.heads[bin]; pos >= 0; pos = a.next[pos] {
			a.propagate(t, a.held(t, pos), bin, change)
		}
	} else {
		for _, s := range a.binLabels(t, bin) {
			if s.pos != mover {
				a.propagate(t, s, bin, change)
			}
		}
	}
	was := a.counts[bin]
	a.counts[bin] += change
	t.settle(a.first+bin, a.price.cost(int64(max(0, a.counts[bin]-1))))
	if was+a.counts[bin] == 3 { // between one occupant and two
		if a.crowded += change; a.counted && a.price.layer == hard && 2*a.crowded-change == 1 {
			t.score.Violations += int64(change)
		}
	}
}

// held returns the label that the variable at pos has taken.
func (a *allDifferent) held(t *Table, pos int32) binLabel {
	return binLabel{pos, t.value[a.scope[pos]]}
}

func (a *allDifferent) propagate(t *Table, s binLabel, bin, change int32) {
	t.Checks++
	if u := a.scope[s.pos]; u < t.own {
		others := a.others(t, u, s.j, bin)
		if units := a.units(others+change) - a.units(others); units != 0 {
			t.add(a.price.layer, u, s.j, units*(a.price.unit+t.gained(a.slot(s.pos, s.j, bin))))
		}
	}
}

func (k *allDifferents) inputs(t *Table, id int32) {
	a := &k.list[t.terms[id].index]
	bin := id - a.first
	if t.lazy { // only current values have entries
		for pos := a.heads[bin]; pos >= 0; pos = a.next[pos] {
			a.input(t, a.held(t, pos), bin)
		}
	} else if a.counts[bin] > 0 {
		for _, s := range a.binLabels(t, bin) {
			a.input(t, s, bin)
		}
	}
}

func (a *allDifferent) input(t *Table, s binLabel, bin int32) {
	v := a.scope[s.pos]
	units := a.units(a.others(t, v, s.j, bin))
	t.input(v, s.j, a.slot(s.pos, s.j, bin), units*a.price.unit, units)
}

func (k *allDifferents) entry(t *Table, v, j int32, sum *[2]int64) {
	for _, p := range k.places.of(v) {
		a := &k.list[p.i]
		bin := a.of(t, p.pos, j)
		sum[a.price.layer] += a.units(a.others(t, v, j, bin)) * (a.price.unit + t.gained(a.slot(p.pos, j, bin)))
	}
}

func (k *allDifferents) terms(t *Table, v int32, buf []int32) []int32 {
	for _, p := range k.places.of(v) {
		buf = append(buf, k.list[p.i].first+k.list[p.i].of(t, p.pos, t.value[v]))
	}
	return buf
}
