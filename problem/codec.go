package problem

import (
	"errors"
	"fmt"

	"github.com/settle-solver/settle/internal/flat"
)

// MarshalBinary returns what a node needs to search p. Names, warnings and the
// application stay behind, with the caller who presents the result.
func (p *Problem) MarshalBinary() ([]byte, error) {
	c := coder{data: room(p.Len(), len(p.Constraints))}
	p.code(&c)
	return c.data, nil
}

// MarshalPart is MarshalBinary for the problem of some constraints. vars must ascend,
// and hold all of theirs. The part numbers its variables in that order.
func (p *Problem) MarshalPart(vars []Var, constraints []Constraint) []byte {
	part := Problem{Constraints: constraints, Partial: p.Partial, Objective: p.Objective, domainOf: make([]int32, len(vars))}
	c := coder{data: room(len(vars), len(constraints)), renumbered: flat.Make[Var](p.Len())}
	ids := make([]int32, len(p.domains)) // from 1
	for i, v := range vars {
		id := &ids[p.domainOf[v]]
		if *id == 0 {
			part.domains = append(part.domains, p.Domain(v))
			*id = int32(len(part.domains))
		}
		c.renumbered[v], part.domainOf[i] = Var(i), *id-1
	}
	part.code(&c)
	return c.data
}

// room is enough for clauses of three literals.
func room(vars, constraints int) []byte { return flat.Make[byte](64 + vars + 18*constraints)[:0] }

// UnmarshalBinary reads and validates what MarshalBinary wrote. It allocates in
// proportion to the length of data, whatever that claims.
func (p *Problem) UnmarshalBinary(data []byte) error {
	*p = Problem{}
	c := coder{data: data, reading: true}
	p.code(&c)
	if c.failed || len(c.data) > 0 {
		return errors.New("the encoded problem is damaged")
	}
	if err := p.validate(); err != nil {
		return fmt.Errorf("the encoded problem is invalid: %w", err)
	}
	return nil
}

func (p *Problem) code(c *coder) {
	list(c, &p.domains, domain)
	list(c, &p.domainOf, func(c *coder, id *int32) {
		if number(c, id); *id < 0 || int(*id) >= len(p.domains) {
			c.fail()
		}
	})
	coded := 0
	list(c, &p.Constraints, func(c *coder, at *Constraint) {
		coded++
		c.toCome = len(p.Constraints) - coded
		constraint(c, at)
	})
	flag(c, &p.Partial)
	flag(c, &p.Objective.Maximize)
	number(c, &p.Objective.Offset)
	number(c, &p.Objective.Scale)

	var name string
	if p.Structure != nil {
		name = p.Structure.Kind()
	}
	if text(c, &name); name == "" {
		if len(p.Definitions) > 0 || c.reading && len(c.data) > 0 { // others keep their bytes, and checkpoints their digests
			list(c, &p.Definitions, definition)
		}
		return
	}
	if c.reading {
		empty, known := structures[name]
		if !known {
			c.fail()
			return
		}
		p.Structure = empty()
	}
	p.Structure.code(c)
}

func domain(c *coder, at **Domain) {
	if c.reading {
		*at = new(Domain)
	}
	d := *at
	number(c, &d.size)
	number(c, &d.low)
	list(c, &d.codes, number)
	list(c, &d.values, value)
	if !c.reading {
		return
	}
	if d.size < 1 || d.codes != nil && len(d.codes) != int(d.size) || d.values != nil && len(d.values) != int(d.size) {
		c.fail()
	}
	d.compact()
}

func constraint(c *coder, at *Constraint) {
	var k kind
	if !c.reading {
		k = (*at).kind()
	}
	if number(c, &k); int(k) >= len(kinds) {
		c.fail()
		return
	}
	if c.reading {
		*at = kinds[k](c)
	}
	(*at).code(c)
}
