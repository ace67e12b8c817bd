package flatzinc

import (
	"slices"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/internal/input"
)

// A term is a variable or, if it has none, a number. Truth values are 0 and 1.
type term struct {
	*variable
	number int64
}

// A set of integers is its intervals, in ascending order.
type set = []problem.Interval

var anything = set{{Low: -problem.NoBound, High: problem.NoBound}}

func between(low, high int64) set {
	if low > high {
		return set{}
	}
	clamp := func(n int64) int64 { return max(-problem.NoBound, min(n, problem.NoBound)) }
	return set{{Low: clamp(low), High: clamp(high)}}
}

func setOf(numbers []int64) set {
	s := set{}
	for _, n := range slices.Sorted(slices.Values(numbers)) {
		if last := len(s) - 1; last >= 0 && n-s[last].High <= 1 {
			s[last].High = n
		} else {
			s = append(s, between(n, n)...)
		}
	}
	return s
}

type shape uint8

const (
	scalar shape = iota
	array
	integers // a set
	floats   // anything that holds one
	sets     // an array of them
)

// An expr is an argument of a constraint, or what a name stands for.
type expr struct {
	shape shape
	terms []term // one, in a scalar
	set   set
	sets  []set
	// These are the terms as numbers and as the problem's variables, made when first needed.
	numbers []int64
	vars    []problem.Var
	lookup  *lookup // likewise, of the rows of a table
}

func scalarOf(t term) *expr { return &expr{terms: []term{t}} }

func (e *expr) constant() bool {
	return e.numbers != nil || !slices.ContainsFunc(e.terms, func(t term) bool { return t.variable != nil })
}

func (p *parser) expr() *expr {
	switch {
	case p.accept("["):
		return p.array()
	case p.accept("{"):
		return p.setLiteral()
	case p.class == float:
		if p.next(); p.accept("..") {
			p.next()
		}
		return &expr{shape: floats}
	case p.class == integer:
		n := p.integer()
		if p.accept("..") {
			return &expr{shape: integers, set: between(n, p.integer())}
		}
		return scalarOf(term{number: n})
	case p.class == word:
		return p.reference()
	}
	p.unexpected("a value")
	return scalarOf(term{})
}

func (p *parser) array() *expr {
	e := &expr{shape: array}
	p.items("]", func() {
		if p.is("[") {
			p.unexpected("an entry that is no array")
		}
		switch item := p.expr(); {
		case item.shape == floats || e.shape == floats:
			e.shape = floats
		case item.shape == integers && e.terms == nil:
			e.shape, e.sets = sets, append(e.sets, item.set)
		case item.shape == scalar && e.sets == nil:
			e.terms = append(e.terms, item.terms[0])
		default:
			p.fail("the entries of an array must be all numbers or all sets")
		}
	})
	return e
}

func (p *parser) setLiteral() *expr {
	e, members := &expr{shape: integers}, []int64{}
	p.items("}", func() {
		if p.class == float {
			p.next()
			e.shape = floats
		} else {
			members = append(members, p.integer())
		}
	})
	e.set = setOf(members)
	return e
}

// reference reads a name, or an entry of the array that it names.
func (p *parser) reference() *expr {
	e := p.names[string(p.text)]
	if e == nil {
		p.fail("%.60s is not declared", p.text)
		return scalarOf(term{})
	}
	if p.next(); !p.accept("[") {
		return e
	}
	i := p.integer() - 1
	switch p.expect("]"); {
	case e.shape == floats:
		return e
	case e.shape == array && 0 <= i && i < int64(len(e.terms)):
		return scalarOf(e.terms[i])
	case e.shape == sets && 0 <= i && i < int64(len(e.sets)):
		return &expr{shape: integers, set: e.sets[i]}
	}
	p.fail("there is no entry %d of that array", i+1)
	return scalarOf(term{})
}

// notes are the annotations that matter here. Others are advice to other solvers.
type notes struct {
	output, introduced bool
	ranges             []problem.Interval // of an output array
	defines            *variable
}

func (p *parser) notes() (n notes) {
	for p.accept("::") {
		switch {
		case p.accept("output_var"):
			n.output = true
		case p.accept("var_is_introduced"):
			n.introduced = true
		case p.accept("output_array"):
			n.output = true
			p.expect("(")
			p.expect("[")
			p.items("]", func() { n.ranges = append(n.ranges, p.indexRange()) })
			p.expect(")")
		case p.accept("defines_var"):
			p.expect("(")
			if e := p.expr(); e.shape == scalar {
				n.defines = e.terms[0].variable
			}
			p.expect(")")
		default:
			if p.next(); p.is("(") {
				p.skipBrackets()
			}
		}
	}
	return n
}

func (p *parser) indexRange() (r problem.Interval) {
	if p.accept("{") {
		p.expect("}")
		return problem.Interval{Low: 1}
	}
	r.Low = p.integer()
	p.expect("..")
	r.High = p.integer()
	if r.Low < -problem.MaxDefined || r.High > problem.MaxDefined {
		p.fail("indices must lie within 2^48")
	}
	p.check(p.Limits.Check(input.Cells, r.High-r.Low+1, "entries in an array"))
	return r
}

func (p *parser) skipBrackets() {
	for depth := 0; p.err == nil; {
		switch {
		case p.is("("):
			depth++
		case p.is(")"):
			depth--
		case p.class == end:
			p.unexpected(`")"`)
		}
		if p.next(); depth == 0 {
			return
		}
	}
}
