package problem

import "slices"

// Declarations are a model's parts by the names that it gave them, so that a change can
// refer to them.
type Declarations struct {
	Domains   map[string]*Domain
	Constants map[string]Value
	// Constraints covers all of the problem's, in their order.
	Constraints []Declaration
}

// A Declaration is one constraint of a model, and all that it has become.
type Declaration struct {
	Name        string // may be empty
	Vars        []Var  // each at least once
	Constraints []Constraint
	Offset      int64 // its part of the objective's
}

// Inherit makes p's variables the first of an empty builder. Their names may be declared again.
func (b *Builder) Inherit(p *Problem) {
	b.p = Problem{domains: slices.Clip(p.domains), domainOf: slices.Clip(p.domainOf), names: slices.Clip(p.names), Definitions: slices.Clip(p.Definitions), first: p.first}
	b.inherited, b.symbols = p.Len(), map[Value]int64{}
	for _, d := range p.domains {
		for i, value := range d.values {
			if code := d.Code(int32(i)); code >= symbolBase {
				b.symbols[value] = code
			}
		}
	}
}
