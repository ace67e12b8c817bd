package eax

// A child is a tour that is being changed in place, with a log to take the changes back.
// It keeps the order that the tour had. The edges that it has lost cut that into segments,
// so that subtours are found without a walk through all cities.
type child struct {
	*atlas
	*tour
	checks int64

	order, stop []int32
	legs        [][2]int64 // the lengths of the links
	// edits holds cycles as [cycles] lists them, one after another, and ends where each ends.
	edits, ends []int32

	cuts     []int32 // the stops after which the order is cut, ascending
	segments forest  // the i-th ends at the i-th cut; a set is a subtour
	endOf    []int32 // for the city at either end of a segment, its number plus 1
	inside   []uint32
	stamp    uint32 // marks the cities of the subtour at hand
}

func newChild(a *atlas) *child {
	n := a.problem.Cities
	return &child{atlas: a, order: make([]int32, n), stop: make([]int32, n), legs: make([][2]int64, n), endOf: make([]int32, n), inside: make([]uint32, n)}
}

// begin makes t the child.
func (c *child) begin(t *tour) {
	c.tour, c.edits, c.ends = t, c.edits[:0], append(c.ends[:0], 0)
	t.list(c.order)
	for i, city := range c.order {
		c.stop[city] = int32(i)
	}
	for a, links := range t.links {
		for i, b := range links {
			if int32(a) < b {
				c.legs[a][i] = c.ties.Distance(c.problem, int32(a), b)
				c.legs[b][t.side(b, int32(a))] = c.legs[a][i]
			}
		}
	}
	c.checks += 2 * int64(len(c.order))
}

// each calls visit with a cycle's edges: -1 for those of A, and +1 for those of B.
func each(cycle []int32, visit func(a, b, sign int32)) {
	for i, last := 0, cycle[len(cycle)-1]; i < len(cycle); i, last = i+2, cycle[i+1] {
		visit(last, cycle[i], +1)
		visit(cycle[i], cycle[i+1], -1)
	}
}

// change returns what a cycle would add to the length.
func (a *atlas) change(cycle []int32) (sum int64) {
	each(cycle, func(x, y, sign int32) { sum += int64(sign) * a.ties.Distance(a.problem, x, y) })
	return sum
}

// fits reports whether the child still has A's side of a cycle, and none of B's.
func (c *child) fits(cycle []int32) (fits bool) {
	fits = true
	each(cycle, func(a, b, sign int32) { fits = fits && c.has(a, b) == (sign < 0) })
	return fits
}

// apply trades the sides of a cycle that adds so much.
func (c *child) apply(cycle []int32, change int64) {
	c.trade(cycle, 0)
	c.length += change
	c.edits = append(c.edits, cycle...)
	c.ends = append(c.ends, int32(len(c.edits)))
}

// trade gives each city of a cycle B's edge for A's or, if back is 1, the reverse.
func (c *child) trade(cycle []int32, back int) {
	around := [2]int32{0, cycle[len(cycle)-1]}
	for i, city := range cycle {
		if around[0] = cycle[0]; i+1 < len(cycle) {
			around[0] = cycle[i+1]
		}
		side, to := c.side(city, around[(i^back)&1]), around[(i^back^1)&1]
		c.links[city][side], c.legs[city][side] = to, c.ties.Distance(c.problem, city, to)
		around[1] = city
	}
	c.checks += 2 * int64(len(cycle))
}

// A mark is a state of a child that it can go back to.
type mark struct {
	edits  int
	length int64
}

func (c *child) mark() mark { return mark{len(c.ends), c.length} }

// since calls visit with the edges that the child has lost and gained since a mark.
func (c *child) since(m mark, visit func(a, b, sign int32)) {
	for i := m.edits; i < len(c.ends); i++ {
		each(c.edits[c.ends[i-1]:c.ends[i]], visit)
	}
}

func (c *child) undo(m mark) {
	for i := len(c.ends) - 1; i >= m.edits; i-- {
		c.trade(c.edits[c.ends[i-1]:c.ends[i]], 1)
	}
	c.edits, c.ends, c.length = c.edits[:c.ends[m.edits-1]], c.ends[:m.edits], m.length
}
