package problem

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// A Constraint is one of this package's kinds.
//
// Most kinds have a Cost field. Zero makes the constraint hard; otherwise it is
// soft and charges Cost for each unit by which it is broken.
//
// In a partial assignment a constraint is broken only by the variables that
// have values: clauses, tables and sums wait for their whole scope.
type Constraint interface {
	// Scope appends the constraint's variables to buf, each once.
	Scope(buf []Var) []Var

	// judge evaluates the constraint from scratch.
	judge(p valuation, values []int32) (broken bool, cost int64)
	// validate checks what is special to the kind, given a sound scope.
	validate(p *Problem) error
	// code writes or reads the constraint's fields.
	code(c *coder)
	kind() kind
}

// kind is a constraint's tag on the wire.
type kind uint8

const (
	kindNotEqual kind = iota
	kindClause
	kindTable
	kindAtMost
	kindAllDifferent
	kindLinear
	kindAllEqual
	kindDisjoint
	kindFormula
	kindBetween // an AtMost with a Least, so that the others keep their bytes, and checkpoints their digests
	kindExcept  // likewise, an AllDifferent with exceptions
	kindCircuit
	kindInverse
	kindTuples
	kindRegular
	kindCumulative
	kindNoOverlap
)

var kinds = [...]func(*coder) Constraint{
	kindNotEqual:     func(c *coder) Constraint { return &c.edges.take(c, 1)[0] },
	kindClause:       func(c *coder) Constraint { return &c.clauses.take(c, 1)[0] },
	kindTable:        func(*coder) Constraint { return new(Table) },
	kindAtMost:       func(*coder) Constraint { return new(AtMost) },
	kindAllDifferent: func(*coder) Constraint { return new(AllDifferent) },
	kindLinear:       func(*coder) Constraint { return new(Linear) },
	kindAllEqual:     func(*coder) Constraint { return new(AllEqual) },
	kindDisjoint:     func(*coder) Constraint { return new(Disjoint) },
	kindFormula:      func(*coder) Constraint { return new(Formula) },
	kindBetween:      func(*coder) Constraint { return &AtMost{Least: 1} },
	kindExcept:       func(*coder) Constraint { return &AllDifferent{Except: []Interval{}} },
	kindCircuit:      func(*coder) Constraint { return new(Circuit) },
	kindInverse:      func(*coder) Constraint { return new(Inverse) },
	kindTuples:       func(*coder) Constraint { return new(Tuples) },
	kindRegular:      func(*coder) Constraint { return new(Regular) },
	kindCumulative:   func(*coder) Constraint { return new(Cumulative) },
	kindNoOverlap:    func(*coder) Constraint { return new(NoOverlap) },
}

// Forbidden is the cost of a tuple that breaks a table's hard part.
const Forbidden int64 = math.MaxInt64

// MaxCost bounds one soft cost, which leaves room to add and weight many.
const MaxCost int64 = 1 << 50

// A Label is a variable with one of its values, given by position.
type Label struct {
	Var   Var
	Value int32
}

// charge turns the units by which a constraint is broken into a judgement.
func charge(units, cost int64) (bool, int64) {
	return units > 0 && cost == 0, units * cost
}

func validCost(cost int64) error {
	if cost < 0 || cost > MaxCost {
		return fmt.Errorf("cost %d is outside 0 to %d", cost, MaxCost)
	}
	return nil
}

// validLabels checks labels that must be sorted by variable, then by value.
func validLabels(p *Problem, labels []Label) error {
	for i, l := range labels {
		if l.Value < 0 || l.Value >= p.Domain(l.Var).Len() {
			return fmt.Errorf("variable %s has no value at position %d", p.VarName(l.Var), l.Value)
		}
		if i > 0 && compareLabels(labels[i-1], l) >= 0 {
			return errors.New("labels must be sorted by variable and value, without repeats")
		}
	}
	return nil
}

func compareLabels(a, b Label) int {
	if a.Var != b.Var {
		return int(a.Var - b.Var)
	}
	return int(a.Value - b.Value)
}

// validate checks every constraint, so that no later layer has to.
func (p *Problem) validate() error {
	const short = 8 // up to here, looking back beats a table
	var scope []Var
	seen := make([]int32, p.Len())
	if err := p.validateDefinitions(); err != nil {
		return err
	}
	p.rich = len(p.Definitions) > 0 || slices.ContainsFunc(p.Constraints, isRich)
	for i, c := range p.Constraints {
		scope = c.Scope(scope[:0])
		for j, v := range scope {
			if v < 0 || int(v) >= p.Len() {
				return fmt.Errorf("constraint %d: there is no variable number %d", i+1, v)
			}
			twice := len(scope) <= short && slices.Contains(scope[:j], v)
			if len(scope) > short {
				twice, seen[v] = seen[v] == int32(i+1), int32(i+1)
			}
			if twice {
				return fmt.Errorf("constraint %d: variable %s stands in it twice", i+1, p.VarName(v))
			}
		}
		err := c.validate(p)
		if err == nil && p.rich {
			err = p.validateWide(c, scope)
		}
		if err != nil {
			return fmt.Errorf("constraint %d: %w", i+1, err)
		}
	}
	if p.Groups != nil && (len(p.Groups) != p.Len() || slices.ContainsFunc(p.Groups, func(g int32) bool { return g < 0 })) {
		return errors.New("groups must give every variable a number from 0")
	}
	if p.Initial != nil && !p.Fits(p.Initial) {
		return errors.New("the initial values do not fit the variables")
	}
	if p.rich && (p.Partial || p.Structure != nil) {
		return errors.New("a problem with defined variables or global constraints has neither partial assignments nor a structure")
	}
	if p.Structure != nil {
		return p.validateStructure()
	}
	return p.validateRelations()
}

// codeOf returns the code of v's value, if it has one.
func (p valuation) codeOf(v Var, values []int32) (int64, bool) {
	if p.numbers != nil {
		return p.numbers[v], true
	}
	if values[v] == Unassigned {
		return 0, false
	}
	return p.Domain(v).Code(values[v]), true
}

// codesOf returns the sorted codes of those of vars that have a value, each
// shifted by its offset if there are any.
func (p valuation) codesOf(vars []Var, offsets []int64, values []int32) []int64 {
	codes := make([]int64, 0, len(vars))
	for i, v := range vars {
		if code, ok := p.codeOf(v, values); ok {
			if offsets != nil {
				code += offsets[i]
			}
			codes = append(codes, code)
		}
	}
	slices.Sort(codes)
	return codes
}
