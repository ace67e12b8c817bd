package invariant

import (
	"math"
	"slices"

	"github.com/settle-solver/settle/problem"
)

// A truth is a form that is 0, 1, a node whose bounds are 0 and 1, or 1 less such a node.
//
// Where a truth is required, the search needs more than yes or no. So its violation is worked
// out from what it says: the distance of a sum from a span, the total for a conjunction, and
// the least for a disjunction.

// A literal says that a node is 1, or else 0.
type literal struct {
	*Node
	holds bool
}

func (l literal) not() literal { return literal{l.Node, !l.holds} }

func (l literal) truth() form {
	if l.holds {
		return l.asForm()
	}
	return l.asForm().not()
}

// inside returns the truth of a form's lying in a span.
func (b *builder) inside(f form, in span) form {
	bounds := f.bounds()
	switch {
	case in.covers(bounds):
		return constant(1)
	case in.meet(bounds).empty():
		return constant(0)
	case len(f.addends) == 1 && (f.addends[0].coefficient != 1 || f.constant != 0):
		return b.inside(f.addends[0].asForm(), in.shift(-f.constant).over(f.addends[0].coefficient))
	case len(f.addends) == 1 && f.addends[0].boolean():
		return literal{f.addends[0].Node, in.has(1)}.truth()
	case len(f.addends) == 1 && in.low == in.high:
		return b.tally([]*Node{f.addends[0].Node}, nil).at(b, in.low)
	}
	return b.shaped(inside, f, in.opened(bounds)).asForm()
}

// opened drops the ends of s that some bounds imply.
func (s span) opened(bounds span) span {
	if s.low <= bounds.low {
		s.low = -infinite
	}
	if s.high >= bounds.high {
		s.high = infinite
	}
	return s
}

// member returns the truth of a form's lying in one of some intervals.
func (b *builder) member(f form, intervals []problem.Interval) form {
	const few, tabulated = 3, 1 << 12
	var spans []span
	bounds := f.bounds()
	for _, in := range intervals {
		if s := spanOf(in.Low, in.High); !s.meet(bounds).empty() {
			spans = append(spans, s)
		}
	}
	switch {
	case len(spans) == 1:
		return b.inside(f, spans[0])
	case len(spans) == 2 && spans[0].join(spans[1]).covers(bounds):
		return b.inside(f, span{spans[0].high + 1, spans[1].low - 1}).not()
	case len(spans) > few && bounds.high-bounds.low < tabulated:
		table := make([]int64, bounds.high-bounds.low+1)
		for _, s := range spans {
			for n := max(s.low, bounds.low); n <= min(s.high, bounds.high); n++ {
				table[n-bounds.low] = 1
			}
		}
		return b.shaped(lookup, f, bounds, table...).asForm()
	}
	truths := make([]form, len(spans))
	for i, s := range spans {
		truths[i] = b.inside(f, s)
	}
	return b.inside(combine(nil, truths...), atLeast(1))
}

func spanOf(low, high int64) span {
	return span{low, high}.opened(span{-problem.NoBound, problem.NoBound})
}

// parts returns the literals of which l is the conjunction or else the disjunction, if it is either.
func (l literal) parts() (parts []literal, all bool) {
	if l.shape != inside {
		return nil, false
	}
	for _, a := range l.form.addends {
		if !a.boolean() || a.coefficient != 1 && a.coefficient != -1 {
			return nil, false
		}
		parts = append(parts, literal{a.Node, a.coefficient > 0})
	}
	n, negate := int64(len(parts)), !l.holds
	switch l.span.meet(l.reach).shift(-l.reach.low) { // how many must hold
	case only(n):
		all = true
	case only(0):
		all, negate = true, !negate
	case span{1, n}:
	case span{0, n - 1}:
		negate = !negate
	default:
		return nil, false
	}
	for i := 0; i < len(parts) && negate; i++ {
		parts[i] = parts[i].not()
	}
	return parts, all == l.holds
}

// violation returns a form that is 0 where l holds, and else says how far it is from that.
func (b *builder) violation(l literal) form {
	f, known := b.violations[l]
	if !known {
		f = b.grade(l)
		b.violations[l] = f
	}
	return f
}

func (b *builder) grade(l literal) form {
	parts, all := l.parts()
	x, value, isLabel := l.label()
	switch {
	case all:
		return b.node(combine(nil, b.violationsOf(parts)...)).asForm()
	case parts != nil:
		return b.least(parts)
	case isLabel && l.holds && !x.free: // a free variable is one step from any of its values
		return b.shaped(excess, x.asForm(), only(value)).asForm()
	case l.shape != inside || !l.holds && l.span.low == l.span.high:
		return l.not().truth()
	case l.holds:
		return b.shaped(excess, l.form, l.span).asForm()
	case l.span.low == -infinite:
		return b.shaped(excess, l.form, atLeast(l.span.high+1)).asForm()
	case l.span.high == infinite:
		return b.shaped(excess, l.form, atMost(l.span.low-1)).asForm()
	default:
		return b.shaped(depth, l.form, l.span).asForm()
	}
}

func (b *builder) violationsOf(literals []literal) []form {
	forms := make([]form, len(literals))
	for i, l := range literals {
		forms[i] = b.violation(l)
	}
	return forms
}

// least returns the violation of a disjunction. One sum counts the parts that have no grades.
func (b *builder) least(parts []literal) form {
	var graded, plain []form
	for _, f := range b.violationsOf(parts) {
		if f.bounds().high > 1 {
			graded = append(graded, f)
		} else {
			plain = append(plain, f.not())
		}
	}
	if plain != nil {
		graded = append(graded, b.shaped(excess, combine(nil, plain...), atLeast(1)).asForm())
	}
	return b.extremum(graded, -1)
}

// require makes a truth a hard constraint.
func (b *builder) require(truth form) {
	if len(truth.addends) == 0 {
		b.forbid(truth.not())
	} else {
		b.requireLiteral(literal{truth.addends[0].Node, truth.addends[0].coefficient > 0})
	}
}

// requireLiteral gives each part of a conjunction a term, also behind a premise.
func (b *builder) requireLiteral(l literal) {
	const premises = 3
	if b.required[l] {
		return
	}
	b.required[l] = true
	parts, all := l.parts()
	for i, part := range parts {
		if all {
			b.requireLiteral(part)
		} else if conclusions, all := part.parts(); all && len(parts) <= premises+1 && !slices.ContainsFunc(parts, part.rivalledBy) {
			for _, conclusion := range conclusions {
				parts[i] = conclusion
				b.forbid(b.least(parts))
			}
			return
		}
	}
	if x, value, isLabel := l.label(); isLabel && l.holds {
		b.forbid(b.shaped(excess, x.asForm(), only(value)).asForm())
	} else if !all {
		b.forbid(b.violation(l))
	}
}

func (l literal) rivalledBy(other literal) bool {
	_, all := other.parts()
	return all && other != l
}

// forbid makes a term of a violation. It returns nil for one that is always 0.
func (b *builder) forbid(violation form) *Term {
	bounds := violation.bounds()
	if b.Hopeless = b.Hopeless || bounds.low > 0; bounds.high == 0 {
		return nil
	}
	x := b.node(violation)
	if x.term != nil || x.shape == identity && x.source == nil {
		x = b.shaped(excess, violation, atMost(0))
	}
	x.term = &Term{node: x}
	if x.term.gaugeBy(x.grain()); x.matches() { // such values are often mere names, whose distance means little
		x.term.gauge(float64(bounds.high)/2, float64(bounds.high))
	}
	b.terms = append(b.terms, x.term)
	return x.term
}

// matches reports whether x is the violation of two defined nodes' being equal.
func (x *Node) matches() bool {
	a := x.form.addends
	return x.shape == excess && x.span.low == x.span.high && x.span.low == x.form.constant && len(a) == 2 && a[0].coefficient == -a[1].coefficient && !a[0].free && !a[1].free
}

// grain estimates by how much one step changes a violation.
func (x *Node) grain() float64 {
	if t, ok := x.invariant().(*tally); ok {
		return t.grain
	} else if x.shape != excess && x.shape != depth || len(x.form.addends) == 0 {
		return 1
	}
	total := 0.0
	for _, a := range x.form.addends {
		total += math.Abs(float64(a.coefficient)) * a.grain()
	}
	return total / float64(len(x.form.addends))
}

// invariant returns that of the node's source, or nil.
func (x *Node) invariant() invariant {
	if x.source == nil {
		return nil
	}
	return x.source.invariant
}
