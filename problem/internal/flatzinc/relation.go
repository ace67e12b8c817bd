package flatzinc

import (
	"fmt"

	"github.com/settle-solver/settle/problem"
)

// A relation is a function with its result, a condition on a sum, or a global constraint.
type relation struct {
	advised *variable // which the file says that it defines
	args    []*expr

	result   term
	function func(args [][]problem.Var) problem.Function
	global   func(b *builder, args [][]problem.Var) problem.Constraint

	sum sum
	in  set
}

// A sum has only variables among its terms.
type sum struct {
	terms        []term
	coefficients []int64
	constant     int64
	overflows    bool
}

func sumOf(terms ...term) sum { return sum{}.plus(1, terms...) }

func (s sum) plus(coefficient int64, terms ...term) sum {
	for _, t := range terms {
		if t.variable != nil {
			s.terms, s.coefficients = append(s.terms, t), append(s.coefficients, coefficient)
			continue
		}
		part := float64(coefficient) * float64(t.number)
		s.overflows = s.overflows || max(part, -part)+max(float64(s.constant), -float64(s.constant)) > float64(problem.NoBound/2)
		s.constant += coefficient * t.number
	}
	return s
}

func (s sum) over(vars []problem.Var) problem.Sum {
	return problem.Sum{Vars: vars, Coefficients: s.coefficients, Constant: s.constant}
}

func (p *parser) relate(r *relation) {
	if r.sum.overflows {
		p.fail("the constants of this sum exceed 2^59")
	}
	p.relations = append(p.relations, r)
}

func (p *parser) require(s sum, in set) {
	p.relate(&relation{args: []*expr{{terms: s.terms}}, sum: s, in: in})
}

func (p *parser) define(result term, function func([][]problem.Var) problem.Function, args ...*expr) {
	p.relate(&relation{args: args, result: result, function: function})
}

// auxiliary returns a variable that the file lacks, for a function to define.
func (p *parser) auxiliary(k kind) term {
	return p.variable(fmt.Sprint("#", len(p.variables)), k, notes{introduced: true})
}

func (p *parser) global(global func(*builder, [][]problem.Var) problem.Constraint, args ...*expr) {
	p.relate(&relation{args: args, global: global})
}

// arrange marks the variables of a permutation.
func arrange(e *expr) *expr {
	for _, t := range e.terms {
		if t.variable != nil {
			t.arranged = true
		}
	}
	return e
}
