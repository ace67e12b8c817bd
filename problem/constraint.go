package problem

import "math"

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
