package invariant

import (
	"cmp"
	"slices"
)

// A Kind is what moves of a structure's variables can keep.
type Kind uint8

// The kinds, in the order in which they claim variables.
const (
	Circuit Kind = iota
	Subcircuit
	Permutation // of some of the values
	Multiset    // each value is taken a fixed number of times
)

// A Structure is a constraint that suitable moves keep whole. It has terms all the same, so
// that no solution depends on the moves.
type Structure struct {
	Kind Kind
	// Vars are free or fixed.
	Vars []*Node
	// First is the number of a circuit's first place, and Values are those of a multiset.
	First  int64
	Values []int64

	terms  []*Term
	broken int
}

// Whole reports whether the constraint held when the move at hand began.
func (s *Structure) Whole() bool { return s.broken == 0 }

// Breaks reports whether the move at hand breaks a structure that was whole.
func (n *Network) Breaks() bool {
	return slices.ContainsFunc(n.touched, func(t *Term) bool { return t.violation > 0 && t.structure != nil && t.structure.Whole() })
}

func (b *builder) propose(s *Structure) { b.structures = append(b.structures, s) }

// chooseStructures gives each variable to one at most. What follows from a structure's
// variables is then in none.
func (b *builder) chooseStructures() {
	conditions := b.conditions()
	b.proposeMultisets(conditions)
	slices.SortStableFunc(b.structures, func(s, t *Structure) int { return cmp.Or(cmp.Compare(s.Kind, t.Kind), len(t.Vars)-len(s.Vars)) })
	claimed, chains := map[*Node]bool{}, chainsOf(conditions)
	for _, s := range b.structures {
		own := map[*Node]bool{}
		if slices.ContainsFunc(s.Vars, func(x *Node) bool {
			unfit := !x.free || claimed[x] || own[x] || x.Follows()
			own[x] = true
			return unfit && !x.fixed()
		}) {
			continue
		}
		for x := range own {
			claimed[x] = true
		}
		for _, t := range s.terms {
			if t != nil {
				t.structure = s
			}
		}
		b.Structures = append(b.Structures, s)
		for i := 0; i < len(chains) && s.Kind != Multiset; i++ {
			b.adopt(chains[i], claimed, func(r *rule) bool { return own[r.element.index] })
		}
	}
	for _, c := range chains {
		b.adopt(c, claimed, func(r *rule) bool { return r.span.low == r.span.high && !r.element.index.Follows() })
	}
	b.adoptEquations(conditions, claimed)
}

// proposeMultisets finds the tallies whose totals are all fixed, and fixed sums of truth values.
func (b *builder) proposeMultisets(conditions []condition) {
	found, counted := map[*tally]*Structure{}, map[*Node]bool{}
	var order []*tally
	for _, c := range conditions {
		in := c.span.meet(c.reach).shift(-c.form.constant)
		if c.guards != nil || in.low != in.high || len(c.form.addends) == 0 {
			continue
		}
		x := c.form.addends[0]
		if t, ok := x.invariant().(*tally); ok && t.loads == nil && len(c.form.addends) == 1 && x.coefficient == 1 && !counted[x.Node] {
			if counted[x.Node] = true; found[t] == nil {
				found[t], order = &Structure{Kind: Multiset, Vars: t.args}, append(order, t)
			}
			found[t].terms, found[t].Values = append(found[t].terms, c.term), append(found[t].Values, slices.Repeat([]int64{x.span.low}, int(in.low))...)
		} else if !slices.ContainsFunc(c.form.addends, func(a addend) bool { return a.coefficient != x.coefficient || !a.free || !a.boolean() }) {
			b.proposeChoice(c, in.over(x.coefficient).low)
		}
	}
	for _, t := range order {
		if len(found[t].Values) == len(t.args) {
			b.propose(found[t])
		}
	}
}

func (b *builder) proposeChoice(c condition, chosen int64) {
	s := &Structure{Kind: Multiset, terms: []*Term{c.term}}
	for i, a := range c.form.addends {
		s.Vars, s.Values = append(s.Vars, a.Node), append(s.Values, min(1, max(0, chosen-int64(i))))
	}
	b.propose(s)
}
