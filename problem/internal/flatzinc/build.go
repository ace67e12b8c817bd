package flatzinc

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/settle-solver/settle/problem"
)

// A builder turns the file's variables and relations into a problem's.
type builder struct {
	problem.Builder
	domains  map[string]*problem.Domain
	narrowed *variable // one that has lost values, and by preference one that the user knows
}

func (p *parser) build() (*problem.Problem, error) {
	b := &builder{domains: map[string]*problem.Domain{}}
	p.joinBranches()
	p.chooseDefinitions()
	p.inferBounds()
	used := map[*relation]bool{}
	for _, v := range sorted(p.variables) {
		if used[v.definition] = true; v.definition == nil {
			b.declare(v)
		} else {
			b.define(v)
		}
	}
	for _, r := range p.relations {
		if !used[r] {
			b.constrain(r)
		}
	}
	app := Application{outputs: p.outputs, optimises: p.sense != 0}
	for i := range p.outputs {
		b.copyOutputs(&p.outputs[i])
	}
	b.Constant(0) // so that the problem is rich, and no search lists its domains
	switch p.sense {
	case 1:
		b.Minimize(b.number(p.objective))
	case -1:
		b.Maximize(b.number(p.objective))
	}
	built, err := b.Build()
	if err != nil {
		return nil, p.Wrap(err)
	}
	if app.narrowed = b.narrowed != nil; app.narrowed {
		text := "%s may have more values than settle can hold, so nothing will be proved: give the model's variables narrower ranges"
		built.Warnings = []string{p.Warning(0, text, describe(cmp.Or(b.narrowed.name, b.narrowed.id)))}
	}
	built.Application = app
	return built, nil
}

func (b *builder) narrow(v *variable) {
	if b.narrowed == nil || b.narrowed.name == "" && v.name != "" {
		b.narrowed = v
	}
}

func (b *builder) number(t term) problem.Var {
	if t.variable == nil {
		return b.Constant(t.number)
	}
	return t.variable.number
}

func (b *builder) args(r *relation) (args [][]problem.Var) {
	for _, e := range r.args {
		if e.vars == nil {
			e.vars = make([]problem.Var, len(e.terms))
			for i, t := range e.terms {
				e.vars[i] = b.number(t)
			}
		}
		args = append(args, e.vars)
	}
	return args
}

// declare adds a variable for the search to choose.
func (b *builder) declare(v *variable) {
	in, whole := v.window()
	if !whole && len(v.domain) == 1 {
		b.narrow(v)
	}
	key := fmt.Sprint(v.truth, v.domain, in)
	d := b.domains[key]
	switch {
	case d != nil:
	case v.truth:
		d = b.Bools()
	case len(v.domain) > 1: // which the file has listed
		var values []problem.Value
		for _, in := range v.domain {
			for n := in.Low; n <= in.High; n++ {
				values = append(values, problem.Int(n))
			}
		}
		d = b.Domain(values...)
	default:
		d = b.Range(in.Low, in.High)
	}
	if b.domains[key], v.number = d, b.Var(cmp.Or(v.name, v.id), d); len(v.domain) == 0 {
		b.require(problem.Sum{}, set{})
	}
}

func (b *builder) define(v *variable) {
	r, in := v.definition, v.hull()
	var f problem.Function
	if r.function != nil {
		f = r.function(b.args(r))
	} else {
		f = b.solve(r, v)
	}
	if _, typed := f.(*problem.Within); v.truth && v.name != "" && !typed {
		f = truthOf(b.DefineIn("", f, in))
	}
	if s, ok := f.(*problem.Sum); ok && v.name == "" && b.copies(s, in) {
		v.number = s.Vars[0]
	} else {
		v.number = b.DefineIn(v.name, f, in)
	}
	if low, high := b.DomainOf(v.number).Bounds(); max(-low, high) == problem.MaxDefined {
		b.narrow(v)
	}
	if len(v.domain) > 1 {
		b.require(problem.Sum{Vars: []problem.Var{v.number}}, v.domain)
	}
}

func truthOf(v problem.Var) problem.Function {
	return &problem.Within{Sum: problem.Sum{Vars: []problem.Var{v}}, Intervals: positive}
}

// copies reports whether a sum is one variable, all of whose values lie in an interval.
func (b *builder) copies(s *problem.Sum, in problem.Interval) bool {
	if len(s.Vars) != 1 || s.Coefficients[0] != 1 || s.Constant != 0 {
		return false
	}
	low, high := b.DomainOf(s.Vars[0]).Bounds()
	return in.Low <= low && high <= in.High
}

// solve returns what an equation makes v equal to.
func (b *builder) solve(r *relation, v *variable) problem.Function {
	sign := r.sum.coefficients[slices.Index(r.sum.terms, term{variable: v})]
	s := &problem.Sum{Constant: sign * (r.in[0].Low - r.sum.constant)}
	for i, t := range r.sum.terms {
		if t.variable != v {
			s.Vars, s.Coefficients = append(s.Vars, b.number(t)), append(s.Coefficients, -sign*r.sum.coefficients[i])
		}
	}
	return s
}

func (b *builder) constrain(r *relation) {
	switch args := b.args(r); {
	case r.global != nil:
		b.Add(r.global(b, args))
	case r.function != nil:
		value := b.Define("", r.function(args))
		b.require(problem.Sum{Vars: []problem.Var{value, b.number(r.result)}, Coefficients: []int64{1, -1}}, zero)
	default:
		b.require(r.sum.over(args[0]), r.in)
	}
}

func (b *builder) require(s problem.Sum, in set) {
	if len(in) != 1 || s.Coefficients == nil || repeats(s.Vars) {
		b.DefineIn("", &problem.Within{Sum: s, Intervals: in}, problem.Interval{Low: 1, High: 1})
		return
	}
	shifted := func(bound int64) int64 {
		if max(bound, -bound) == problem.NoBound {
			return bound
		}
		return bound - s.Constant
	}
	b.Add(&problem.Linear{Vars: s.Vars, Coefficients: s.Coefficients, Min: shifted(in[0].Low), Max: shifted(in[0].High)})
}

func repeats(vars []problem.Var) bool {
	return len(slices.Compact(slices.Sorted(slices.Values(vars)))) < len(vars)
}

// apart gives a variable that stands twice a copy for its second place.
func (b *builder) apart(vars []problem.Var) []problem.Var {
	seen, vars := map[problem.Var]bool{}, slices.Clone(vars)
	for i, v := range vars {
		if seen[v] {
			vars[i] = b.Define("", &problem.Sum{Vars: []problem.Var{v}})
		}
		seen[v] = true
	}
	return vars
}

// copyOutputs defines a variable for each entry that is a constant, or is known by another name.
func (b *builder) copyOutputs(o *output) {
	for i, name := range o.names {
		if t := o.terms[i]; t.variable != nil && t.name == name {
			continue
		} else if v := b.number(t); o.truth {
			b.Define(name, truthOf(v))
		} else {
			b.Define(name, &problem.Sum{Vars: []problem.Var{v}})
		}
	}
	o.terms = nil // the problem keeps the outputs, but not the file's variables
}
