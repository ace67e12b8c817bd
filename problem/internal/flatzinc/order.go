package flatzinc

import (
	"cmp"
	"slices"

	"github.com/settle-solver/settle/problem"
)

// FlatZinc states relations, and a search wants to know which variables follow from others.
// Each variable gets one relation as its definition, if any will serve. The relations that
// are left over stay constraints.

// chooseDefinitions takes the file's advice first, then the results of functions, and last
// what equations allow.
func (p *parser) chooseDefinitions() {
	taken := map[*relation]bool{}
	for _, choose := range []func(*relation) *variable{(*relation).byAdvice, func(r *relation) *variable { return r.result.variable }, p.byEquation} {
		for _, r := range p.relations {
			if v := choose(r); v != nil && v.definition == nil && len(v.domain) > 0 && !taken[r] {
				v.definition, taken[r] = r, true
			}
		}
	}
}

func (r *relation) byAdvice() *variable {
	if r.advised != nil && (r.result.variable == r.advised || r.solvable(r.advised)) {
		return r.advised
	}
	return nil
}

func (r *relation) equation() bool {
	return r.function == nil && len(r.in) == 1 && r.in[0].Low == r.in[0].High
}

// solvable reports whether r is an equation that has v once, with a coefficient of 1 or -1.
func (r *relation) solvable(v *variable) bool {
	i := slices.Index(r.sum.terms, term{variable: v})
	return r.equation() && i >= 0 && max(r.sum.coefficients[i], -r.sum.coefficients[i]) == 1 && !slices.Contains(r.sum.terms[i+1:], term{variable: v})
}

// byEquation returns the objective, or else the variable with the widest range. If many are as
// wide, then none is a total of the others, and a search had better move them all alike.
func (p *parser) byEquation(r *relation) (widest *variable) {
	if !r.equation() || len(r.sum.terms) < 2 {
		return nil
	}
	if v := p.objective.variable; v != nil && v.definition == nil && r.solvable(v) {
		return v
	}
	tied := false
	for _, t := range r.sum.terms {
		switch {
		case t.definition != nil || t.arranged:
		case widest == nil || t.width() > widest.width():
			widest, tied = t.variable, false
		case t.width() == widest.width():
			widest, tied = t.variable, true
		}
	}
	if widest == nil || tied && len(r.sum.terms) > 2 || !r.solvable(widest) {
		return nil
	}
	return widest
}

func (v *variable) hull() problem.Interval {
	if len(v.domain) == 0 {
		return problem.Interval{}
	}
	return problem.Interval{Low: v.domain[0].Low, High: v.domain[len(v.domain)-1].High}
}

func (v *variable) width() int64 { return v.hull().High - v.hull().Low }

type visit uint8

const (
	unvisited visit = iota
	open
	ordered
)

// A sorter puts variables after those that they are defined by. Where definitions form a
// cycle, one of its variables loses its own.
type sorter struct {
	order, path []*variable
}

func sorted(variables []*variable) []*variable {
	var s sorter
	for _, v := range variables {
		s.place(v)
	}
	// The free ones come first, in the order of the file, where neighbours are alike.
	free := slices.DeleteFunc(slices.Clone(variables), func(v *variable) bool { return v.definition != nil })
	return append(free, slices.DeleteFunc(s.order, func(v *variable) bool { return v.definition == nil })...)
}

// place returns the variable on the path that is to be freed, if there is a cycle.
func (s *sorter) place(v *variable) (freed *variable) {
	switch v.visit {
	case ordered:
		return nil
	case open:
		return s.weakest(v)
	}
	v.visit, s.path = open, append(s.path, v)
	freed = s.placeArgs(v)
	if s.path = s.path[:len(s.path)-1]; freed != nil && freed != v {
		v.visit = unvisited
		return freed
	} else if freed == v {
		v.definition = nil
	}
	v.visit, s.order = ordered, append(s.order, v)
	return nil
}

func (s *sorter) placeArgs(v *variable) (freed *variable) {
	if v.definition == nil {
		return nil
	}
	for _, e := range v.definition.args {
		for _, t := range e.terms {
			if t.variable != nil && (t.variable != v || v.definition.function != nil) {
				if freed = s.place(t.variable); freed != nil {
					return freed
				}
			}
		}
	}
	return nil
}

// weakest returns the variable of the cycle through v that is best left to the search: one of a
// permutation, or else one of the model's own, and of those the one with the fewest values.
func (s *sorter) weakest(v *variable) *variable {
	from := len(s.path) - 1
	for s.path[from] != v {
		from--
	}
	rank := func(v *variable) int {
		return slices.Index([]bool{v.arranged, !v.introduced, v.definition.function == nil, true}, true)
	}
	return slices.MinFunc(s.path[from:], func(a, b *variable) int { return cmp.Or(rank(a)-rank(b), cmp.Compare(a.width(), b.width())) })
}
