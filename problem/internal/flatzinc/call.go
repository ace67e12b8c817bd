package flatzinc

import (
	"fmt"
	"strings"
)

// A call is a constraint item. Its methods return an argument, or fail the parser.
type call struct {
	*parser
	name string
	line int
	args []*expr
}

// A builtin turns a call with so many arguments into relations.
type builtin struct {
	arity int
	add   func(c call)
}

func (p *parser) constraint() {
	c := call{parser: p, line: p.line}
	if p.class == word && strings.Contains(string(p.text), "float") {
		p.fail("the constraint %.60s is over floats, and settle takes only integers and truth values", p.text)
	}
	c.name = p.name()
	p.expect("(")
	p.items(")", func() {
		e := p.expr()
		c.args = append(c.args, e)
		if e.numbers == nil { // which all calls share
			p.check(p.cells.Spend(int64(len(e.terms))))
		}
	})
	defines, first := p.notes().defines, len(p.relations)
	if p.err == nil {
		c.translate()
	}
	for _, r := range p.relations[first:] {
		r.advised = defines
	}
}

func (c call) translate() {
	name := c.name
	if name == "bool_xor" && len(c.args) == 2 {
		name = "bool_ne"
	}
	stem, half := strings.CutSuffix(name, "_imp")
	stem, reified := strings.CutSuffix(stem, "_reif")
	if connectives[stem] {
		reified = !half
	}
	if t, known := tests[stem]; known {
		c.test(t, reified, half)
	} else if b, known := builtins[name]; !known {
		c.failAt(c.line, "settle does not know the constraint %s: compile the model with --solver settle, which spells it out in others", c.name)
	} else if c.takes(b.arity) {
		b.add(c)
	}
}

func (c call) takes(arity int) bool {
	if len(c.args) != arity {
		c.refuse("takes %d arguments, not %d", arity, len(c.args))
	}
	return c.err == nil
}

func (c call) refuse(format string, args ...any) {
	c.failAt(c.line, "%s %s", c.name, fmt.Sprintf(format, args...))
}

func (c call) arg(i int, want shape, what string) *expr {
	if c.args[i].shape != want {
		c.refuse("needs %s as argument %d", what, i+1)
		return scalarOf(term{})
	}
	return c.args[i]
}

func (c call) one(i int) *expr { return c.arg(i, scalar, "an integer or a truth value") }
func (c call) all(i int) *expr { return c.arg(i, array, "an array of integers or truth values") }
func (c call) term(i int) term { return c.one(i).terms[0] }
func (c call) set(i int) set   { return c.arg(i, integers, "a set of integers").set }

func (c call) number(i int) int64 {
	if c.term(i).variable != nil {
		c.refuse("needs a constant as argument %d", i+1)
	}
	return c.term(i).number
}

func (c call) numbers(i int) []int64 {
	e := c.all(i)
	if !e.constant() {
		c.refuse("needs constants as argument %d", i+1)
	}
	if e.numbers == nil {
		e.numbers = make([]int64, len(e.terms))
		for j, t := range e.terms {
			e.numbers[j] = t.number
		}
	}
	return e.numbers
}

// members lists a set, which may have at most so many.
func (c call) members(i, most int) (numbers []int64) {
	for _, in := range c.set(i) {
		for n := in.Low; n <= in.High; n++ {
			if numbers = append(numbers, n); len(numbers) > most {
				c.refuse("has too large a set as argument %d", i+1)
				return nil
			}
		}
	}
	return numbers
}

// paired reports whether two arrays are equally long.
func (c call) paired(i, j int) bool {
	if len(c.all(i).terms) != len(c.all(j).terms) {
		c.refuse("needs arguments %d and %d to be equally long", i+1, j+1)
	}
	return c.err == nil
}
