package flatzinc

import (
	"math"
	"slices"
	"strings"

	"github.com/settle-solver/settle/internal/lazy"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/internal/input"
)

// A variable is one of the file's.
type variable struct {
	id                string
	name              string // in results, if the file asks for it as output
	domain            set
	implied           problem.Interval // by the sums, if it is too wide
	truth, introduced bool
	// arranged says that it stands in a constraint which special moves can keep.
	arranged bool

	definition *relation
	visit      visit
	number     problem.Var
}

type parser struct {
	lexer
	cells *input.Budget
	names map[string]*expr

	variables []*variable
	relations []*relation
	outputs   []output
	sense     int // 1 to minimise, -1 to maximise
	objective term
	solved    bool // the solve item has been read
}

var declares = lazy.Regexp(`(?m)^\s*(var|array|predicate|constraint)\s[^;]*;[\s\S]*^\s*solve\b`)

// Resembles reports whether a text has items of FlatZinc.
func Resembles(text []byte) bool {
	const ends = 1 << 16
	if len(text) > 2*ends {
		text = slices.Concat(text[:ends], []byte(";\n"), text[len(text)-ends:])
	}
	return declares().Match(text)
}

// Read reads a model over integers and truth values.
func Read(f input.File) (*problem.Problem, error) {
	p := &parser{lexer: lexer{File: f, line: 1}, cells: f.Limits.Cells(), names: map[string]*expr{"false": scalarOf(term{}), "true": scalarOf(term{number: 1})}}
	for p.next(); p.class != end; p.expect(";") {
		switch {
		case p.accept("predicate"):
			p.name()
			p.skipBrackets()
		case p.accept("constraint"):
			p.constraint()
		case p.accept("solve"):
			p.solve()
		case p.is("include") || p.is("output") || p.is("enum") || p.is("function"):
			p.fail("%s belongs to MiniZinc, not to FlatZinc: give a model a name that ends in .mzn", p.text)
		default:
			p.declaration()
		}
	}
	if !p.solved {
		p.fail("the file ends without a solve item: it may have been cut short")
	}
	if p.err != nil {
		return nil, p.err
	}
	return p.build()
}

func (p *parser) solve() {
	if p.solved {
		p.fail("this is a second solve item")
	}
	switch p.solved, _ = true, p.notes(); {
	case p.accept("satisfy"):
		return
	case p.accept("minimize"):
		p.sense = 1
	case p.accept("maximize"):
		p.sense = -1
	default:
		p.unexpected("satisfy, minimize or maximize")
	}
	if e := p.expr(); e.shape == scalar {
		p.objective = e.terms[0]
	} else {
		p.fail("the objective must be an integer: settle does not take floats")
	}
}

// A kind is the type in a declaration.
type kind struct {
	length                 int64 // -1 unless it is an array
	variable, truth, isSet bool
	float                  bool
	domain                 set
}

func (p *parser) kind() kind {
	k := kind{length: -1, domain: anything}
	if p.accept("array") {
		p.expect("[")
		r := p.indexRange()
		if k.length = max(0, r.High); r.Low != 1 {
			p.fail("the entries of an array are numbered from 1")
		}
		p.expect("]")
		p.expect("of")
	}
	if k.variable = p.accept("var"); p.accept("set") {
		k.isSet = true
		p.expect("of")
	}
	switch {
	case p.accept("bool"):
		k.truth, k.domain = true, between(0, 1)
	case p.accept("float"):
		k.float = true
	case p.accept("int"):
	case p.class == word:
		p.unexpected("a type, constraint or solve")
	default:
		e := p.expr()
		if k.float, k.domain = e.shape == floats, e.set; !k.float && e.shape != integers {
			p.fail("expected a type, found a value")
		}
	}
	return k
}

// describe says where a name that the user has never seen comes from.
func describe(name string) string {
	if strings.HasPrefix(name, "X_INTRODUCED_") {
		return name + ", which stands for an expression or an array's entry,"
	}
	return name
}

// beyond reports whether an interval has large values that a search for the smaller ones would meet.
func beyond(in problem.Interval) bool {
	const limit = problem.MaxDefined - 1
	return in.High > limit && in.Low > limit-math.MaxInt32 || in.Low < -limit && in.High < math.MaxInt32-limit
}

func (p *parser) declaration() {
	k := p.kind()
	p.expect(":")
	name := p.name()
	switch {
	case p.names[name] != nil:
		p.fail("%s is declared twice", name)
	case k.variable && k.float:
		p.fail("%s is a float variable, and settle takes only integers and truth values: scale the model's fractions to integers", describe(name))
	case k.variable && slices.ContainsFunc(k.domain, beyond):
		p.fail("%s has values beyond 2^48, which settle cannot hold", name)
	case k.variable && k.isSet:
		p.fail(`%s is a set variable: compile the model with --solver settle, or add include "nosets.mzn"; to it`, name)
	}
	n := p.notes()
	var e *expr
	switch {
	case p.accept("="):
		e = p.expr()
		p.conform(name, k, e)
	case !k.variable:
		p.unexpected("the value of " + name)
	case k.length < 0:
		e = scalarOf(p.variable(name, k, n))
	default:
		e = &expr{shape: array}
		for i := int64(1); i <= k.length && p.err == nil; i++ {
			e.terms = append(e.terms, p.variable(entryName(name, i), k, n))
		}
	}
	if p.names[name] = e; n.output && p.err == nil {
		p.output(output{name: name, ranges: n.ranges, truth: k.truth, terms: e.terms}, e.shape)
	}
}

func (p *parser) variable(id string, k kind, n notes) term {
	v := &variable{id: id, domain: k.domain, truth: k.truth, introduced: n.introduced}
	p.variables = append(p.variables, v)
	p.check(p.Limits.Check(input.Variables, int64(len(p.variables)), "variables"))
	return term{variable: v}
}

// conform holds a declaration's value to its type.
func (p *parser) conform(name string, k kind, e *expr) {
	want := scalar
	switch {
	case k.float || k.isSet && k.length == 0:
		return
	case k.isSet && k.length > 0:
		want = sets
	case k.isSet:
		want = integers
	case k.length >= 0:
		want = array
	}
	if e.shape != want {
		p.fail("the value of %s is not of its type", name)
	} else if entries := int64(len(e.terms) + len(e.sets)); k.length >= 0 && entries != k.length {
		p.fail("%s is declared with %d entries, but has %d", name, k.length, entries)
	}
	for _, t := range e.terms {
		if implied := t.variable != nil && slices.Equal(t.domain, k.domain) || slices.Equal(k.domain, anything); !implied {
			p.require(sumOf(t), k.domain)
		}
	}
}
