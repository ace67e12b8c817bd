package problem

import (
	"fmt"
	"iter"
	"slices"
)

// Rich reports whether p has defined variables, or constraints that no table of labels can
// price, such as a [Cumulative]. Few algorithms take such a problem, and it has no partial
// assignments.
func (p *Problem) Rich() bool { return p.rich }

// A global is a hard constraint that makes a problem rich. Its variables may repeat.
type global interface {
	Constraint
	holds(numbers []int64) bool
}

func isRich(c Constraint) bool {
	if a, ok := c.(*AllDifferent); ok {
		return a.Except != nil
	}
	_, ok := c.(global)
	return ok
}

// scopeOf appends the variables of some lists to buf, each once.
func scopeOf(buf []Var, lists ...[]Var) []Var {
	all := slices.Concat(lists...)
	slices.Sort(all)
	return append(buf, slices.Compact(all)...)
}

// A valuation is what the checker knows besides an assignment's positions.
type valuation struct {
	*Problem
	numbers []int64 // the codes of all values, if the problem is rich
}

// evaluate works out the defined variables of a rich problem, in the order of their numbers.
// It returns their positions too, and counts the definitions that are broken. If a variable that
// is not defined lacks a value, it counts only those, and there are no numbers.
func (p *Problem) evaluate(values []int32) (at valuation, positions []int32, s Score) {
	at, positions = valuation{p, make([]int64, p.Len())}, slices.Clone(values)
	rest := p.Definitions
	for v := range Var(p.Len()) {
		switch {
		case len(rest) > 0 && rest[0].Var == v:
			rest = rest[1:]
		case values[v] == Unassigned:
			s.Unassigned++
		default:
			at.numbers[v] = p.Domain(v).Code(values[v])
		}
	}
	if s.Unassigned > 0 {
		return valuation{Problem: p}, values, s
	}
	for _, d := range p.Definitions {
		n, defined := d.Function.apply(at.numbers)
		if !defined || !d.has(n) {
			s.Violations++
		}
		at.numbers[d.Var] = max(d.Low, min(d.High, n))
		positions[d.Var] = max(0, p.Domain(d.Var).Find(at.numbers[d.Var]))
	}
	return at, positions, s
}

// Free yields the variables that a search has to choose for: those that are not defined,
// and have several values.
func (p *Problem) Free() iter.Seq[Var] {
	return func(yield func(Var) bool) {
		for v := range Var(p.Len()) {
			if p.Domain(v).Len() > 1 && !p.defined(v) && !yield(v) {
				return
			}
		}
	}
}

func (p *Problem) defined(v Var) bool {
	_, found := slices.BinarySearchFunc(p.Definitions, v, func(d Definition, v Var) int { return int(d.Var - v) })
	return found
}

// presentRich names all values that are known, defined or not.
func (p *Problem) presentRich(values []int32) (s Solution) {
	at, positions, _ := p.evaluate(values)
	s.Assignment = []Binding{}
	for v := range Var(p.Len()) {
		switch name, d := p.VarName(v), p.Domain(v); {
		case name == "" || at.numbers == nil && p.defined(v):
		case positions[v] == Unassigned:
			s.Unassigned = append(s.Unassigned, name)
		case d.beyond > 0:
			s.Assignment = append(s.Assignment, Binding{name, Int(at.numbers[v])})
		default:
			s.Assignment = append(s.Assignment, Binding{name, d.Value(positions[v])})
		}
	}
	return s
}

// misstated counts the defined variables to which s gives other values than they have.
func (p *Problem) misstated(s Solution, values []int32) (count int64) {
	own := map[string]Value{}
	for _, b := range p.presentRich(values).Assignment {
		own[b.Name] = b.Value
	}
	for _, b := range s.Assignment {
		if v, known := own[b.Name]; known && v != b.Value && (max(v.typ, b.Value.typ) > BoolType || v.bits != b.Value.bits) {
			count++
		}
	}
	return count
}

// validateWide refuses a variable with more values than positions where c goes by positions.
func (p *Problem) validateWide(c Constraint, scope []Var) error {
	switch c.(type) {
	case *Table, *AtMost, *Formula:
		if i := slices.IndexFunc(scope, func(v Var) bool { return p.Domain(v).beyond > 0 }); i >= 0 {
			return fmt.Errorf("%s has more than 2^31 values: give it a narrower range", p.VarName(scope[i]))
		}
	}
	return nil
}
