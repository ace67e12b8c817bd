package flatzinc

import (
	"slices"

	"github.com/settle-solver/settle/problem"
)

// MiniZinc makes a partial function total with a new variable and two clauses:
// "c implies x = a" and "c or x = b". Together they define x.

// A branch is one such clause, with the value that it gives.
type branch struct {
	clause *relation
	value  term
}

// joinBranches replaces each such pair of clauses with an element.
func (p *parser) joinBranches() {
	type choice struct{ result, condition *variable }
	equalities, branches, joined := map[*variable]*relation{}, map[choice]*[2]branch{}, map[*relation]bool{}
	for _, r := range p.relations {
		if r.result.variable != nil && slices.Equal(r.in, zero) {
			equalities[r.result.variable] = r
		}
	}
	for _, r := range p.relations {
		for i := 0; i < 2 && r.pair(); i++ {
			equality := equalities[r.sum.terms[i].variable]
			for k := 0; equality != nil && r.sum.coefficients[i] > 0 && k < len(equality.sum.terms) && !joined[r]; k++ {
				value, plain := equality.sum.valueOf(k)
				if !plain {
					break
				}
				c := choice{equality.sum.terms[k].variable, r.sum.terms[1-i].variable}
				if branches[c] == nil {
					branches[c] = new([2]branch)
				}
				both := branches[c]
				if both[(1-r.sum.coefficients[1-i])/2] = (branch{r, value}); both[0].clause != nil && both[1].clause != nil && !joined[both[0].clause] && !joined[both[1].clause] {
					joined[both[0].clause], joined[both[1].clause] = true, true
					p.choose(term{variable: c.result}, scalarOf(term{variable: c.condition}), 0, &expr{terms: []term{both[0].value, both[1].value}})
				}
			}
		}
	}
	p.relations = slices.DeleteFunc(p.relations, func(r *relation) bool { return joined[r] })
}

// pair reports whether r is a clause of two literals.
func (r *relation) pair() bool {
	s := r.sum
	if r.function != nil || len(s.terms) != 2 || !s.terms[0].truth || !s.terms[1].truth || len(r.in) != 1 || r.in[0].High != problem.NoBound {
		return false
	}
	a, b := s.coefficients[0], s.coefficients[1]
	return max(a, -a) == 1 && max(b, -b) == 1 && r.in[0].Low == s.constant+min(a, 0)+min(b, 0)+1
}

// valueOf returns what the k-th variable equals where s is 0, if that is a number or another variable.
func (s sum) valueOf(k int) (term, bool) {
	switch own := s.coefficients[k]; {
	case max(own, -own) != 1 || len(s.terms) > 2:
		return term{}, false
	case len(s.terms) == 1:
		return term{number: -own * s.constant}, max(s.constant, -s.constant) < problem.MaxDefined
	default:
		return s.terms[1-k], s.constant == 0 && s.coefficients[1-k] == -own
	}
}
