package problem

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// A Builder assembles a problem. The zero value is ready for use. Mistakes are
// kept until [Builder.Build], which returns the first.
type Builder struct {
	p         Problem
	symbols   map[Value]int64
	constants map[int64]Var
	spans     map[spanKey]*Domain
	inherited int // variables
	err       error
}

func (b *Builder) fail(err error) {
	if b.err == nil {
		b.err = err
	}
}

func (b *Builder) register(d *Domain) *Domain {
	d.id = int32(len(b.p.domains))
	b.p.domains = append(b.p.domains, d)
	return d
}

// Range returns the domain of the integers from low to high, inclusive.
func (b *Builder) Range(low, high int64) *Domain {
	if low > high || low <= -symbolBase || high >= symbolBase || high-low >= math.MaxInt32 {
		b.fail(fmt.Errorf("the range %d to %d is empty or too large", low, high))
		low, high = 0, 0
	}
	return b.register(&Domain{low: low, size: int32(high - low + 1)})
}

// Bools returns the domain of false, at position 0, and true.
func (b *Builder) Bools() *Domain { return b.Domain(Bool(false), Bool(true)) }

// Domain returns the domain of the given values, in that order. Look-ups are
// fastest where integers ascend, and other values follow their first use.
func (b *Builder) Domain(values ...Value) *Domain {
	if len(values) == 0 {
		b.fail(errors.New("a domain needs at least one value"))
		return b.Range(0, 0)
	}
	d := &Domain{size: int32(len(values)), codes: make([]int64, len(values))}
	for i, v := range values {
		d.codes[i] = b.codeOf(v)
	}
	if slices.ContainsFunc(values, func(v Value) bool { return v.typ != IntType }) {
		d.values = slices.Clone(values)
	}
	sorted := slices.Sorted(slices.Values(d.codes))
	for i := 1; i < len(sorted); i++ {
		if sorted[i] == sorted[i-1] {
			b.fail(fmt.Errorf("the value %s stands in a domain twice", values[slices.Index(d.codes, sorted[i])]))
			return b.Range(0, int64(len(values)-1))
		}
	}
	d.compact()
	return b.register(d)
}

func (b *Builder) codeOf(v Value) int64 {
	switch {
	case v.typ == FloatType && (math.IsNaN(v.Float()) || math.IsInf(v.Float(), 0)):
		b.fail(fmt.Errorf("%s cannot be a value", v))
	case v.typ == IntType && (v.bits >= symbolBase || v.bits <= -symbolBase):
		b.fail(fmt.Errorf("the value %s is too large: integers must lie within 2^56", v))
	case v.typ == IntType || v.typ == BoolType:
		return v.bits
	}
	code, ok := b.symbols[v]
	if !ok {
		if b.symbols == nil {
			b.symbols = map[Value]int64{}
		}
		code = symbolBase + int64(len(b.symbols))
		b.symbols[v] = code
	}
	return code
}

// Var declares a variable over a domain that this builder made.
func (b *Builder) Var(name string, d *Domain) Var {
	for len(b.p.names) < b.p.Len() {
		b.p.names = append(b.p.names, fmt.Sprint(len(b.p.names)+b.p.first))
	}
	b.p.names = append(b.p.names, name)
	b.declare(d, 1)
	return Var(b.p.Len() - 1)
}

// Numbered declares count variables whose names are the numbers from first
// upward, and returns the first of them.
func (b *Builder) Numbered(first, count int, d *Domain) Var {
	start := b.p.Len()
	if start == 0 {
		b.p.first = first
	}
	if b.p.names == nil && first == b.p.first+start {
		b.declare(d, count)
		return Var(start)
	}
	for i := range count {
		b.Var(fmt.Sprint(first+i), d)
	}
	return Var(start)
}

func (b *Builder) declare(d *Domain, count int) {
	if d == nil || int(d.id) >= len(b.p.domains) || b.p.domains[d.id] != d {
		b.fail(errors.New("a variable's domain must come from the same builder"))
		d = b.Range(0, 0)
	}
	b.p.domainOf = slices.Grow(b.p.domainOf, count)
	for range count {
		b.p.domainOf = append(b.p.domainOf, d.id)
	}
}

// DomainOf returns the domain of a declared variable.
func (b *Builder) DomainOf(v Var) *Domain { return b.p.Domain(v) }

// Add adds constraints.
func (b *Builder) Add(constraints ...Constraint) {
	b.p.Constraints = append(b.p.Constraints, constraints...)
}

// declared reports whether all vars exist, and records a mistake if not.
func (b *Builder) declared(vars []Var) bool {
	for _, v := range vars {
		if v < 0 || int(v) >= b.p.Len() {
			b.fail(fmt.Errorf("there is no variable number %d", v))
			return false
		}
	}
	return true
}

// AtMost adds the constraint that at most limit of vars take one of values. It
// is hard until the result's Cost is set.
func (b *Builder) AtMost(limit int64, vars []Var, values ...Value) *AtMost {
	a := &AtMost{Limit: limit}
	if !b.declared(vars) {
		return a
	}
	for _, v := range vars {
		for _, value := range values {
			if i := b.p.Domain(v).Index(value); i >= 0 {
				a.Labels = append(a.Labels, Label{v, i})
			}
		}
	}
	slices.SortFunc(a.Labels, compareLabels)
	a.Labels = slices.Compact(a.Labels)
	b.Add(a)
	return a
}

// Require adds the hard constraint that holds is true of the values of vars.
// It calls holds once for every tuple.
func (b *Builder) Require(holds func(values []Value) bool, vars ...Var) {
	b.Charge(func(values []Value) int64 {
		if holds(values) {
			return 0
		}
		return Forbidden
	}, vars...)
}

// Charge adds a cost, which may be negative or [Forbidden], that depends on the
// values of vars. It calls cost once for every tuple, of which there may be 2^20.
func (b *Builder) Charge(cost func(values []Value) int64, vars ...Var) {
	if !b.declared(vars) {
		return
	}
	sizes := make([]int32, len(vars))
	for i, v := range vars {
		sizes[i] = b.p.Domain(v).Len()
	}
	r, err := NewRelation(sizes, 0)
	if err != nil || r.dense == nil {
		b.fail(fmt.Errorf("a function of %d variables has more than %d tuples: use a narrower constraint", len(vars), denseLimit))
		return
	}
	values := make([]Value, len(vars))
	for index := range r.dense {
		rest := int32(index)
		for i := len(vars) - 1; i >= 0; i-- {
			values[i] = b.p.Domain(vars[i]).Value(rest % sizes[i])
			rest /= sizes[i]
		}
		r.dense[index] = cost(values)
	}
	b.p.Objective.Offset += r.Lower()
	b.Add(&Table{Vars: slices.Clone(vars), Relation: r})
}

// Build checks the problem and returns it. The builder must not be used again.
func (b *Builder) Build() (*Problem, error) {
	if b.err != nil {
		return nil, b.err
	}
	seen, nameless := make(map[string]bool, len(b.p.names)), len(b.p.Definitions) > 0
	for _, name := range b.p.names[min(b.inherited, len(b.p.names)):] {
		if seen[name] && (name != "" || !nameless) {
			return nil, fmt.Errorf("the variable %s is declared twice", name)
		}
		seen[name] = true
	}
	p := b.p
	if err := p.validate(); err != nil {
		return nil, err
	}
	return &p, nil
}
