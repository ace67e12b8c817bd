package invariant

import "github.com/settle-solver/settle/problem"

// An array passes the changes of its entries on to the elements that select them.
type array struct {
	source   *source
	entries  []*Node
	bounds   span
	elements []*element
	// For each entry, these count the elements that select it, and add up their numbers.
	selectors, numbers []int64
	chain              *chain // if its entries follow
}

// An element is the entry of an array that an index selects, or else the nearest.
type element struct {
	array       *array
	index, node *Node
	first       int64
	number      int64
	slot        int64
	rule        *rule
}

func (b *builder) element(e *problem.Element) form {
	index, in := b.values[e.Index], span{e.First, e.First + int64(len(e.Vars)+len(e.Values)) - 1}
	if b.require(b.inside(index, in)); len(e.Vars) == 0 {
		return b.shaped(lookup, index, in, e.Values...).asForm()
	}
	return b.selection(b.args(e.Vars), index, e.First)
}

func (b *builder) selection(entries []*Node, index form, first int64) form {
	slots := span{0, int64(len(entries)) - 1}
	if len(index.addends) == 0 {
		return entries[slots.clamp(index.constant-first)].asForm()
	}
	key := keyOf(entries, nil)
	a := b.arrays[key]
	if a == nil {
		a = &array{entries: entries, bounds: hull(entries), selectors: make([]int64, len(entries)), numbers: make([]int64, len(entries))}
		a.source, b.arrays[key] = newSource(a, entries...), a
	}
	if len(index.addends) == 1 && index.addends[0].coefficient == 1 {
		index, first = index.plus(-index.constant), first-index.constant
	}
	e := &element{array: a, index: b.node(index), first: first}
	e.node = b.output(newSource(e, e.index), a.bounds)
	e.node.source.after = a.source
	return e.node.asForm()
}

func (*array) start(*Network)                    {}
func (*array) steer(*steering, *Node, goal) bool { return false }

// selector returns the only element that selects an entry, or nil.
func (a *array) selector(slot int64) *element {
	if a.selectors[slot] != 1 {
		return nil
	}
	return a.elements[a.numbers[slot]]
}

func (a *array) notice(n *Network, slot int32, _, _ int64) {
	if e := a.selector(int64(slot)); e != nil {
		n.enqueue(e.node)
	} else if a.selectors[slot] > 0 {
		n.Work += int64(len(a.elements) / 4)
		for _, e := range a.elements {
			if e.slot == int64(slot) {
				n.enqueue(e.node)
			}
		}
	}
}

func (e *element) slotAt(index int64) int64 {
	return span{0, int64(len(e.array.entries)) - 1}.clamp(index - e.first)
}

func (e *element) start(n *Network) {
	e.number, e.array.elements = int64(len(e.array.elements)), append(e.array.elements, e)
	e.slot = e.slotAt(e.index.value)
	e.tell(n, 1)
}

func (e *element) tell(n *Network, change int64) {
	a := e.array
	n.Store(&a.selectors[e.slot], a.selectors[e.slot]+change)
	n.Store(&a.numbers[e.slot], a.numbers[e.slot]+change*e.number)
}

func (e *element) notice(n *Network, _ int32, _, to int64) {
	e.tell(n, -1)
	n.Store(&e.slot, e.slotAt(to))
	e.tell(n, 1)
	n.enqueue(e.node)
}

func (e *element) selected() *Node { return e.array.entries[e.slot] }

func (e *element) refresh(*Network) int64 { return e.selected().value }

// steer changes the entry, or selects one that suits.
func (e *element) steer(s *steering, _ *Node, g goal) bool {
	entries := e.array.entries
	if s.rand.Chance(0.5) && s.toward(entries[e.slot], g) {
		return true
	}
	if !e.index.frozen {
		s.Work += int64(len(entries) / 8)
		for i := range around(len(entries), s.rand) {
			if index := e.first + int64(i); g.has(entries[i].value) && e.index.Has(index) && s.toward(e.index, goal{span: only(index)}) {
				return true
			}
		}
	}
	return s.toward(entries[e.slot], g) || s.elsewhere(e.index)
}
