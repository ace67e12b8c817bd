package flatzinc

import "github.com/settle-solver/settle/problem"

// A test is a builtin that asks for a sum to lie in a set. With _reif after its name, one more
// argument is its truth, and with _imp that argument implies it.
type test struct {
	arity int
	sum   func(call) (sum, set)
}

var (
	zero     = between(0, 0)
	nonzero  = append(between(-problem.NoBound, -1), between(1, problem.NoBound)...)
	upToZero = between(-problem.NoBound, 0)
	negative = between(-problem.NoBound, -1)
	positive = between(1, problem.NoBound)
)

var tests = map[string]test{
	"int_eq": compare(zero), "int_ne": compare(nonzero), "int_le": compare(upToZero), "int_lt": compare(negative),
	"int_ge": compare(between(0, problem.NoBound)), "int_gt": compare(positive),
	"bool_eq": compare(zero), "bool_ne": compare(nonzero), "bool_le": compare(upToZero), "bool_lt": compare(negative),
	"bool2int": compare(zero), "bool_xor": compare(nonzero),
	"int_lin_eq": weighted(zero), "int_lin_ne": weighted(nonzero), "int_lin_le": weighted(upToZero),
	"bool_lin_eq": weighted(zero), "bool_lin_ne": weighted(nonzero), "bool_lin_le": weighted(upToZero),

	"set_in":        {2, func(c call) (sum, set) { return sumOf(c.term(0)), c.set(1) }},
	"int_plus":      {3, func(c call) (sum, set) { return sumOf(c.term(0), c.term(1)).plus(-1, c.term(2)), zero }},
	"bool_not":      {2, func(c call) (sum, set) { return sumOf(c.term(0), c.term(1)), between(1, 1) }},
	"bool_or":       {2, func(c call) (sum, set) { return sumOf(c.term(0), c.term(1)), positive }},
	"bool_and":      {2, func(c call) (sum, set) { return sumOf(c.term(0), c.term(1)), between(2, problem.NoBound) }},
	"array_bool_or": {1, func(c call) (sum, set) { return sumOf(c.all(0).terms...), positive }},
	"array_bool_and": {1, func(c call) (sum, set) {
		return sumOf(c.all(0).terms...), between(int64(len(c.all(0).terms)), problem.NoBound)
	}},
	"array_bool_xor": {1, func(c call) (sum, set) {
		odd := set{}
		for n := int64(1); n <= int64(len(c.all(0).terms)); n += 2 {
			odd = append(odd, between(n, n)...)
		}
		return sumOf(c.all(0).terms...), odd
	}},
	"bool_clause": {2, func(c call) (sum, set) {
		return sumOf(c.all(0).terms...).plus(-1, c.all(1).terms...), between(1-int64(len(c.all(1).terms)), problem.NoBound)
	}},
}

// connectives have their truth as an argument without saying so.
var connectives = map[string]bool{"bool_or": true, "bool_and": true, "bool_xor": true, "array_bool_or": true, "array_bool_and": true}

func compare(difference set) test {
	return test{2, func(c call) (sum, set) { return sumOf(c.term(0)).plus(-1, c.term(1)), difference }}
}

func weighted(difference set) test {
	return test{3, func(c call) (s sum, _ set) {
		if coefficients := c.numbers(0); c.paired(0, 1) {
			for i, t := range c.all(1).terms {
				s = s.plus(coefficients[i], t)
			}
		}
		return s.plus(-1, c.term(2)), difference
	}}
}

func (c call) test(t test, reified, half bool) {
	truth, arity := term{number: 1}, t.arity
	if reified || half {
		arity++
	}
	if !c.takes(arity) {
		return
	}
	if arity > t.arity {
		truth = c.term(t.arity)
	}
	s, in := t.sum(c)
	if truth == (term{number: 1}) {
		c.require(s, in)
		return
	}
	if half {
		premise := truth
		truth = c.auxiliary(kind{truth: true, domain: between(0, 1)})
		c.require(sumOf(premise).plus(-1, truth), upToZero)
	}
	c.relate(&relation{args: []*expr{{terms: s.terms}}, sum: s, in: in, result: truth, function: func(args [][]problem.Var) problem.Function {
		return &problem.Within{Sum: s.over(args[0]), Intervals: in}
	}})
}
