package environment

import (
	"fmt"
	"slices"

	"github.com/settle-solver/settle/internal/flat"
	"github.com/settle-solver/settle/problem"
)

// Options choose what a table keeps.
type Options struct {
	Weights Weights
	Wake    Wake
	// HardOnly leaves soft constraints out.
	HardOnly bool
	// Counts prices a hard atmost as one broken constraint, whatever the excess.
	Counts bool
	// OnDemand computes rows when they are read, as very large tables do anyway.
	OnDemand bool
	// Replica keeps no rows at all, and lets a move update only what wide constraints
	// count. Prices and terms can be read, but no score, set or best assignment.
	Replica bool
	// Levels makes each cost of a table over one or two variables a term of its own,
	// so that weight for a gross violation does not also fall on a slight one. It
	// needs [PerConstraint] weights, and the stored rows of a whole problem.
	Levels bool
	// Part, if not nil, limits the table to some of the variables.
	Part *Part
	// Legacy, if not nil, starts the weights. It does not go with Levels.
	Legacy *Legacy
}

// A Legacy is what constraints have gained in another table of the same policy. It is a
// struct, so that [Options] stay comparable.
type Legacy struct {
	// Fill writes what the table's i-th constraint has gained.
	Fill func(i int, gained []int64)
}

// A Part is the share of a problem that one table holds.
type Part struct {
	// Vars lists the table's Own variables, then all their other neighbours.
	Vars []problem.Var
	Own  int32
	// Local is the inverse of Vars.
	Local func(problem.Var) int32
	// Constraints lists those with an own variable, by index.
	Constraints []int32
	// First marks the one part that counts constraints without variables.
	First bool
}

// maxEntries is the most entries that a table stores in a layer.
const maxEntries = 1 << 24

func vast(entries int64, vars int) bool { return entries > maxEntries && entries > 64*int64(vars) }

// Vast reports whether a table of the whole problem computes its rows on demand.
func (s *Survey) Vast() bool { return vast(s.Labels, s.Problem.Len()) }

// Slow reports whether even filling a table of the whole problem may take long, so
// that it is no work to do outside a search's time limit; or whether there can be no table.
func (s *Survey) Slow() bool { return s.Formulas || s.Vast() || s.Problem.Rich() }

// New returns a table in which every variable is unassigned.
func New(s *Survey, o Options) *Table {
	p := s.Problem
	t := &Table{survey: s, part: o.Part, weights: o.Weights, own: int32(p.Len()), Rate: 1, replica: o.Replica}
	b := &builder{t: t, hardOnly: o.HardOnly, counts: o.Counts}
	if o.Legacy != nil && o.Weights != Unweighted {
		t.firstSlots = []int{0}
	}
	if o.Levels && o.Weights == PerConstraint && o.Part == nil && !o.OnDemand && !o.Replica && !s.Vast() {
		b.levels = map[*int64]*levels{}
	}
	if o.Part == nil {
		t.domains = flat.Make[*problem.Domain](p.Len())
		for v := range t.domains {
			t.domains[v] = p.Domain(int32(v))
		}
		t.terms = flat.Make[term](len(p.Constraints))[:0]
		for _, c := range p.Constraints {
			b.add(c)
		}
	} else {
		t.own, t.domains = o.Part.Own, flat.Make[*problem.Domain](len(o.Part.Vars))
		for i, v := range o.Part.Vars {
			t.domains[i] = p.Domain(v)
		}
		t.terms = flat.Make[term](len(o.Part.Constraints))[:0]
		for _, i := range o.Part.Constraints {
			b.add(p.Constraints[i])
		}
	}
	b.allocate(o)
	if o.Legacy != nil {
		t.EachWeights(o.Legacy.Fill)
	}
	for _, k := range t.kinds {
		if _, passed := k.(stateless); !passed || !t.replica {
			t.following = append(t.following, k)
		}
		k.seal(t)
	}
	t.wake = o.Wake
	return t
}

// A builder sorts constraints into kinds.
type builder struct {
	t        *Table
	hardOnly bool
	counts   bool
	slots    int
	layers   [2]bool
	scope    []int32 // of the constraint at hand, in local numbers
	counted  bool
	levels   map[*int64]*levels // by a matrix's costs; nil unless they are wanted
}

// function is a constraint that gives the cost of any tuple.
type function interface {
	CostOf(tuple []int32) int64
	Hard() bool
	Soft() bool
}

// add is the registry of constraint kinds.
func (b *builder) add(c problem.Constraint) {
	b.scope = c.Scope(b.scope[:0])
	if part := b.t.part; part != nil {
		for i, v := range b.scope {
			b.scope[i] = part.Local(v)
		}
	}
	b.counted = b.t.part == nil || len(b.scope) == 0 && b.t.part.First || len(b.scope) > 0 && b.scope[0] < b.t.own
	switch c := c.(type) {
	case *problem.NotEqual:
		b.addNotEqual(c)
	case *problem.Clause:
		b.addClause(c)
	case *problem.Table:
		b.addTable(c)
	case *problem.AtMost:
		b.addAtMost(c)
	case *problem.AllDifferent:
		b.addAllDifferent(c)
	case *problem.Linear:
		b.addRule(&sum{Linear: c}, priceOf(c.Cost).layer, 1)
	case *problem.AllEqual:
		b.addRule(allEqual{}, hard, 0)
	case *problem.Disjoint:
		b.addDisjoint(c)
	case function:
		b.addFunction(c.CostOf, formulaEffort, c.Hard(), c.Soft())
	default:
		panic(fmt.Sprintf("environment: no kind for %T", c))
	}
	if b.t.firstSlots != nil {
		b.t.firstSlots = append(b.t.firstSlots, b.slots)
	}
}

// wants reports whether the table keeps a layer.
func (b *builder) wants(l layer) bool { return l == hard || !b.hardOnly }

// kindOf returns the table's kind of type K and its number, making it if need be.
func kindOf[K any, P interface {
	*K
	kind
}](b *builder) (P, uint8) {
	for i, k := range b.t.kinds {
		if p, ok := k.(P); ok {
			return p, uint8(i)
		}
	}
	p := P(new(K))
	b.t.kinds = append(b.t.kinds, p)
	return p, uint8(len(b.t.kinds) - 1)
}

// term adds a term for a kind's i-th constraint.
func (b *builder) term(kind uint8, i int, l layer) int32 {
	b.layers[l] = true
	b.t.terms = append(b.t.terms, term{index: int32(i), kind: kind, layer: l, counted: b.counted})
	return int32(len(b.t.terms) - 1)
}

// register notes the scope at hand as that of a kind's i-th constraint, and returns
// a copy of it.
func (b *builder) register(places *index[place], i int) []int32 {
	places.reserve(len(b.scope))
	for pos, v := range b.scope {
		places.add(v, place{int32(i), int32(pos)})
	}
	return slices.Clone(b.scope)
}

// labelSlots reserves weights for a term that may inhibit every label of its
// scope, and returns where each variable's begin.
func (b *builder) labelSlots() (slots, []int) {
	starts, n := make([]int, len(b.scope)), 0
	for pos, v := range b.scope {
		starts[pos] = n
		n += int(b.t.Size(v))
	}
	return b.reserve(PerLink, n), starts
}

func (b *builder) allocate(o Options) {
	t := b.t
	t.value = flat.Filled(problem.Unassigned, len(t.domains))
	t.score.Unassigned = int64(t.own)
	t.at = flat.Make[int](int(t.own) + 1)
	widest := int32(0)
	for v := range t.own {
		t.at[v+1] = t.at[v] + int(t.Size(v))
		widest = max(widest, t.Size(v))
	}
	entries := t.at[t.own]
	if t.lazy = o.OnDemand || o.Replica || vast(int64(entries), int(t.own)); t.lazy {
		entries = int(t.own)
	}
	if b.layers[hard] || !b.layers[soft] {
		t.rows[hard] = flat.Make[int64](entries)
	}
	if b.layers[soft] {
		t.rows[soft] = flat.Make[int64](entries)
	}
	if t.survey.Soft && !o.HardOnly {
		t.Rate = t.survey.Rate
		if t.rows[soft] == nil { // a part's prices must be on the scale of the others'
			t.rows[soft] = flat.Make[int64](entries)
		}
	}
	if o.Weights != Unweighted {
		t.extra = flat.Make[int64](b.slots)
	}
	if len(b.levels) > 0 {
		t.prices = flat.Make[int64](b.slots)
	}
	t.scratch = make([]int64, widest)
	t.conflicts, t.breakers, t.woken = NewSet(t.own), NewSet(t.own), NewSet(t.own)
	for l, used := range b.layers {
		if used {
			t.violated[l] = NewSet(t.Terms())
		}
	}
	t.best = best{values: slices.Clone(t.Values()), stale: NewSet(t.own)}
}
