package problem

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// MaxDefined bounds the size of a defined variable's values.
const MaxDefined int64 = 1 << 48

// maxReach bounds the size of a sum in a rich problem, so that an open bound holds of it.
const maxReach = 1 << 60

// An Interval is the integers from Low to High, inclusive.
type Interval struct{ Low, High int64 }

func (i Interval) has(n int64) bool { return i.Low <= n && n <= i.High }

func (i Interval) size() float64 { return float64(max(-i.Low, i.High)) }

func anyHas(intervals []Interval, n int64) bool {
	return slices.ContainsFunc(intervals, func(i Interval) bool { return i.has(n) })
}

func interval(c *coder, i *Interval) {
	number(c, &i.Low)
	number(c, &i.High)
}

// A Definition computes a variable from earlier ones, so that no search has to find
// its value. An assignment's position for that variable is ignored.
//
// It is broken where its function has no value, or one outside the interval. The variable
// then takes the value of the interval that is nearest to 0, or to the function's.
type Definition struct {
	Var      Var
	Function Function
	Interval
}

// A Function is a [Sum], [Within], [Arithmetic], [Element], [Count] or [Distinct].
// Its arguments are integers, or truth values as 0 and 1; only the last two take others.
type Function interface {
	// Args appends the variables that it reads to buf. They may repeat.
	Args(buf []Var) []Var

	// apply is given the codes of all earlier variables' values.
	apply(numbers []int64) (value int64, defined bool)
	// span checks the function, whose variables exist, and returns bounds on its values.
	span(p *Problem) (low, high float64, err error)
	code(c *coder)
	form() form
}

// form is a function's tag on the wire.
type form uint8

const (
	formSum form = iota
	formWithin
	formArithmetic
	formElement
	formCount
	formDistinct
)

var forms = [...]func() Function{
	formSum:        func() Function { return new(Sum) },
	formWithin:     func() Function { return new(Within) },
	formArithmetic: func() Function { return new(Arithmetic) },
	formElement:    func() Function { return new(Element) },
	formCount:      func() Function { return new(Count) },
	formDistinct:   func() Function { return new(Distinct) },
}

func definition(c *coder, d *Definition) {
	var f form
	if !c.reading {
		f = d.Function.form()
	}
	if number(c, &f); int(f) >= len(forms) {
		c.fail()
		return
	}
	if c.reading {
		d.Function = forms[f]()
	}
	variable(c, &d.Var)
	interval(c, &d.Interval)
	d.Function.code(c)
}

// Define declares a variable whose value is f's. One without a name is left out of results.
func (b *Builder) Define(name string, f Function) Var {
	return b.DefineIn(name, f, Interval{-MaxDefined, MaxDefined})
}

// DefineIn is [Builder.Define], and also requires the value to lie in an interval.
func (b *Builder) DefineIn(name string, f Function, in Interval) Var {
	low, high, err := b.p.spanOf(f, Var(b.p.Len()))
	if in = (Interval{max(in.Low, -MaxDefined), min(in.High, MaxDefined)}); err == nil && in.Low > in.High {
		err = errors.New("its interval is empty, or lies beyond 2^48")
	}
	if err != nil {
		if name != "" {
			err = fmt.Errorf("the definition of %s: %w", name, err)
		}
		b.fail(err)
		return b.Constant(0)
	}
	if low > float64(MaxDefined) || high < -float64(MaxDefined) {
		b.fail(fmt.Errorf("the value %.0f is too large: defined variables must lie within 2^48", low))
	}
	clamp := func(n float64) int64 { return int64(max(float64(in.Low), min(float64(in.High), n))) }
	in = Interval{clamp(low), clamp(high)}
	_, truth := f.(*Within)
	v := b.Var(name, b.span(in, truth))
	b.p.Definitions = append(b.p.Definitions, Definition{v, f, in})
	return v
}

// Constant returns a variable without a name that is defined to be n.
func (b *Builder) Constant(n int64) Var {
	v, known := b.constants[n]
	if !known {
		if v = b.Define("", &Sum{Constant: n}); b.constants == nil {
			b.constants = map[int64]Var{}
		}
		b.constants[n] = v
	}
	return v
}

// A spanKey tells apart the domains of defined variables.
type spanKey struct {
	Interval
	truth bool
}

// span returns the domain of a defined variable, which many may share.
func (b *Builder) span(in Interval, truth bool) *Domain {
	d := b.spans[spanKey{in, truth}]
	switch {
	case d != nil:
		return d
	case truth && in.Low < in.High:
		d = b.Bools()
	case truth:
		d = b.Domain(Bool(in.Low != 0))
	default:
		d = b.Range(in.Low, min(in.High, in.Low+math.MaxInt32-1))
		d.widen(in.High)
	}
	if b.spans == nil {
		b.spans = map[spanKey]*Domain{}
	}
	b.spans[spanKey{in, truth}] = d
	return d
}

// Minimize adds a variable's value to the cost.
func (b *Builder) Minimize(v Var) { b.aim(v, 1) }

// Maximize makes it the aim to raise a variable's value, less any other costs.
func (b *Builder) Maximize(v Var) {
	b.p.Objective.Maximize = true
	b.aim(v, -1)
}

func (b *Builder) aim(v Var, sign int64) {
	if b.declared([]Var{v}) {
		low, high := b.p.Domain(v).Bounds()
		least := min(sign*low, sign*high)
		b.Add(&Linear{Vars: []Var{v}, Coefficients: []int64{sign}, Min: -NoBound, Max: least, Cost: 1})
		b.p.Objective.Offset += least
	}
}

// spanOf checks a function whose variables must come before some other.
func (p *Problem) spanOf(f Function, before Var) (low, high float64, err error) {
	if f == nil {
		return 0, 0, errors.New("it has no function")
	}
	for _, v := range f.Args(nil) {
		if v < 0 || v >= before {
			return 0, 0, fmt.Errorf("there is no variable number %d before it", v)
		}
	}
	return f.span(p)
}

func (p *Problem) validateDefinitions() error {
	for i, d := range p.Definitions {
		if d.Var < 0 || int(d.Var) >= p.Len() || i > 0 && d.Var <= p.Definitions[i-1].Var {
			return errors.New("definitions must be of distinct variables, in their order")
		}
		domain := p.Domain(d.Var)
		domain.widen(d.High)
		if low, high := domain.Bounds(); !domain.Consecutive() || (Interval{low, high}) != d.Interval || d.size() > float64(MaxDefined) {
			return fmt.Errorf("the domain of %s is not the interval of its definition", p.VarName(d.Var))
		}
		if _, _, err := p.spanOf(d.Function, d.Var); err != nil {
			return fmt.Errorf("the definition of %s: %w", p.VarName(d.Var), err)
		}
	}
	return nil
}

func (p *Problem) interval(v Var) Interval {
	low, high := p.Domain(v).Bounds()
	return Interval{low, high}
}
