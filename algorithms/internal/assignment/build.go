package assignment

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/settle-solver/settle/internal/flat"
	"github.com/settle-solver/settle/problem"
)

// An entry is what a label adds to its bin.
type entry struct {
	problem.Label
	item int32
	cost int64
	load load
}

type builder struct {
	*Model
	p       *problem.Problem
	entries [][]entry // by variable and position
	binOf   map[int64]int32
	// rules lists the hard rules that each variable is in, to tell twins.
	rules [][]int
}

// NewModel returns the model of a problem that [Fits].
func NewModel(p *problem.Problem) *Model {
	b := &builder{Model: &Model{variables: p.Len()}, p: p, entries: make([][]entry, p.Len()), binOf: map[int64]int32{}, rules: make([][]int, p.Len())}
	var groups [][]problem.Var
	groups, b.strict = groupsOf(p)
	b.composite = len(groups) < p.Len()
	for i, vars := range groups {
		b.items = append(b.items, item{weight: int32(len(vars)), bulk: math.Inf(1), twin: int32(i), sole: vars[0]})
		if len(vars) > 1 {
			b.items[i].sole = none
		}
		for _, v := range vars {
			b.declare(v, int32(i))
		}
	}
	for i, c := range p.Constraints {
		b.add(i, c)
	}
	byBin := flat.NewIndex(len(b.bins), func(add func(int32, entry)) {
		for _, vars := range groups {
			for _, v := range vars {
				for _, e := range b.entries[v] {
					if e.cost != problem.Forbidden {
						add(b.binOf[codeOf(p, e.Label)], e)
					}
				}
			}
		}
	})
	for k := range int32(len(b.bins)) {
		b.fill(k, byBin.Of(k))
	}
	for i, it := range b.items {
		b.options, b.placements = append(b.options, option{item: int32(i), left: uint8(it.weight)}), append(b.placements, placement{bin: nowhere})
	}
	b.choices = flat.NewIndex(len(b.items), func(add func(item, option int32)) {
		for o, opt := range b.options {
			add(opt.item, int32(o))
		}
	})
	b.measure()
	b.pairTwins(groups)
	return b.Model
}

func (b *builder) declare(v problem.Var, item int32) {
	b.entries[v] = make([]entry, b.p.Domain(v).Len())
	for j := range b.entries[v] {
		l := problem.Label{Var: v, Value: int32(j)}
		b.entries[v][j] = entry{Label: l, item: item}
		if _, known := b.binOf[codeOf(b.p, l)]; !known {
			b.binOf[codeOf(b.p, l)], b.bins = int32(len(b.bins)), append(b.bins, bin{})
		}
	}
}

func (b *builder) add(number int, c problem.Constraint) {
	part := func(rule int, some, others []problem.Var) {
		b.rivals.part(b.variables, some, others)
		for _, v := range some {
			b.rules[v] = append(b.rules[v], rule)
		}
	}
	switch c := c.(type) {
	case *problem.NotEqual, *problem.AllDifferent:
		part(2*number, c.Scope(nil), c.Scope(nil))
	case *problem.Disjoint:
		part(2*number, c.Left, c.Right)
		part(2*number+1, c.Right, c.Left)
	case *problem.Table:
		for j := range b.entries[c.Vars[0]] {
			e := &b.entries[c.Vars[0]][j]
			e.cost = min(e.cost, problem.Forbidden-c.Relation.At([]int32{int32(j)})) + c.Relation.At([]int32{int32(j)})
		}
	case *problem.AtMost:
		if len(c.Labels) == 0 {
			return
		}
		k := &b.bins[b.binOf[codeOf(b.p, c.Labels[0])]]
		var total int64
		for i, l := range c.Labels {
			b.entries[l.Var][l.Value].load[k.limits], total = c.Load(i), total+c.Load(i)
		}
		k.limit[k.limits], k.least[k.limits] = min(c.Limit, total), c.Least
		k.limits++
	}
}

// fill gives a bin its options, from entries in order of item.
func (b *builder) fill(number int32, entries []entry) {
	k := &b.bins[number]
	if k.limits == 1 {
		k.limit[1], k.least[1] = k.limit[0], k.least[0]
		for i := range entries {
			entries[i].load[1] = entries[i].load[0]
		}
	}
	k.first = int32(len(b.options))
	for len(entries) > 0 {
		n := 1
		for n < len(entries) && entries[n].item == entries[0].item {
			n++
		}
		it := entries[0].item
		b.subsets(entries[:n], option{item: it, left: uint8(b.items[it].weight)}, placement{bin: number})
		entries = entries[n:]
	}
	k.end = int32(len(b.options))
	b.encircle(k)
	k.measure(b.placements[k.first:])
	for o := k.first; o < k.end; o++ {
		b.options[o].size = k.size(b.placements[o].load)
	}
}

// encircle sorts a bin's options into the parts that are connected by not being rivals.
func (m *Model) encircle(b *bin) {
	var unseen, order []int32
	for o := b.first; o < b.end; o++ {
		unseen = append(unseen, o)
	}
	for circle := 0; len(unseen) > 0; circle++ {
		first := len(order)
		order, unseen = append(order, unseen[0]), unseen[1:]
		for i := first; i < len(order); i++ {
			m.options[order[i]].circle = uint8(min(circle, math.MaxUint8))
			unseen = slices.DeleteFunc(unseen, func(o int32) bool {
				if !m.clash(order[i], o) {
					order = append(order, o)
				}
				return order[len(order)-1] == o
			})
		}
	}
	slices.SortFunc(order, func(x, y int32) int {
		return cmp.Or(cmp.Compare(m.options[x].circle, m.options[y].circle), cmp.Compare(x, y))
	})
	options, placements := slices.Clone(m.options[b.first:]), slices.Clone(m.placements[b.first:])
	for i, o := range order {
		m.options[int(b.first)+i], m.placements[int(b.first)+i] = options[o-b.first], placements[o-b.first]
	}
}

// measure finds the finest sizes that keep a knapsack's table small.
func (b *bin) measure(placements []placement) {
	var each, both int64
	for _, at := range placements {
		each, both, b.split = gcd(gcd(each, at.load[0]), at.load[1]), gcd(both, at.load.sum()), b.split || at.load[0] != at.load[1]
	}
	if b.split = b.split && b.limit.sum()/each < maxRoom && (b.limit[0]/each+1)*(b.limit[1]/each+1) <= maxRoom; b.split {
		b.grain, b.exact = each, true
	} else if b.grain, b.exact = max(1, both), true; b.limit.sum()/b.grain > maxRoom {
		b.grain, b.exact = (b.limit.sum()+maxRoom-1)/maxRoom, false
	}
}

// subsets adds the options that extend one by some of an item's entries.
func (b *builder) subsets(entries []entry, from option, at placement) {
	for i, e := range entries {
		opt, next := from, placement{at.bin, at.load.plus(e.load), append(slices.Clip(at.labels), e.Label)}
		rival := func(l problem.Label) bool { return b.rivals.rows != nil && b.rivals.has(l.Var, e.Var) }
		if !next.load.within(b.bins[at.bin].limit) || slices.ContainsFunc(at.labels, rival) {
			continue
		}
		if opt.left, opt.cost = opt.left-1, opt.cost+float64(e.cost); opt.left == 0 {
			b.items[opt.item].bulk = min(b.items[opt.item].bulk, float64(next.load.sum()))
		}
		b.options, b.placements = append(b.options, opt), append(b.placements, next)
		b.subsets(entries[i+1:], opt, next)
	}
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// measure finds the scale of the costs.
func (m *Model) measure() {
	const few = 16
	var steps, costs []float64
	amounts := map[int64]bool{}
	for i := range int32(len(m.items)) {
		costs = costs[:0]
		for _, o := range m.choices.Of(i) {
			if cost := m.options[o].cost; m.placements[o].bin != nowhere {
				if costs = append(costs, cost); cost > 0 && len(amounts) <= few {
					amounts[int64(cost)] = true
				}
			}
		}
		slices.Sort(costs)
		if costs = slices.Compact(costs); len(costs) > 1 {
			steps = append(steps, costs[1]-costs[0])
		}
		if len(costs) > 0 {
			m.dearest += costs[len(costs)-1]
		}
	}
	var mean float64
	for _, it := range m.items {
		if !math.IsInf(it.bulk, 1) {
			mean += it.bulk / float64(len(m.items))
		}
	}
	for i, it := range m.items {
		if m.items[i].heft = 1; mean > 0 && !math.IsInf(it.bulk, 1) {
			m.items[i].heft = it.bulk / mean
		}
	}
	if m.unit = max(1, m.dearest/float64(1+len(m.items))); steps != nil {
		slices.Sort(steps)
		m.unit = steps[len(steps)/2]
	}
	if len(amounts) <= few {
		m.amounts = slices.Sorted(maps.Keys(amounts))
	}
}

// pairTwins finds the variables that any assignment may swap, such as the seats of
// one course.
func (b *builder) pairTwins(groups [][]problem.Var) {
	first := map[string]int32{}
	for i, vars := range groups {
		if len(vars) > 1 || b.rules[vars[0]] == nil {
			continue
		}
		own := b.choices.Of(int32(i))
		key := fmt.Sprint(b.rules[vars[0]], len(own), b.placements[own[0]].bin, b.placements[own[len(own)/2]].bin)
		j, known := first[key]
		switch {
		case !known:
			first[key] = int32(i)
		case slices.EqualFunc(own, b.choices.Of(j), b.alike):
			b.items[i].twin, b.items[j].twin = b.items[j].twin, int32(i)
		}
	}
}

func (m *Model) alike(a, b int32) bool {
	x, y := m.placements[a], m.placements[b]
	return x.bin == y.bin && x.load == y.load && cmp.Compare(m.options[a].cost, m.options[b].cost) == 0
}
