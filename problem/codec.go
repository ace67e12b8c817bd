package problem

import (
	"encoding/binary"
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

// A coder writes fields or reads them, so that one function gives both
// directions of a format. While writing it never stores through a pointer: the
// problem may be in use elsewhere.
type coder struct {
	data      []byte
	reading   bool
	failed    bool
	relations []*Relation
	numbers   map[*Relation]int
	lists     [][]int64
	listed    map[listKey]int
	// renumbered, while a part is written, gives each variable's number in it.
	renumbered []Var

	toCome  int
	edges   slab[NotEqual]
	clauses slab[Clause]
	labels  slab[Label]
}

// A slab makes many small things in one allocation, with room for as many again in
// each of the constraints to come.
type slab[T any] []T

func (s *slab[T]) take(c *coder, n int) (items []T) {
	if n > len(*s) {
		*s = flat.Make[T](max(n, min(n*(1+c.toCome), len(c.data)/4)))
	}
	items, *s = (*s)[:n:n], (*s)[n:]
	return items
}

func (c *coder) fail() { c.failed, c.data = true, nil }

func number[N ~uint8 | ~int | ~int32 | ~int64](c *coder, n *N) {
	if !c.reading {
		c.data = binary.AppendVarint(c.data, int64(*n))
		return
	}
	if len(c.data) > 0 && c.data[0]&0x81 == 0 { // from 0 to 63
		*n, c.data = N(c.data[0]>>1), c.data[1:]
		return
	}
	wide, size := binary.Varint(c.data)
	if size <= 0 || int64(N(wide)) != wide {
		c.fail()
		return
	}
	*n, c.data = N(wide), c.data[size:]
}

// list codes a slice whose items take at least a byte each. Empty reads as nil.
func list[T any](c *coder, items *[]T, item func(*coder, *T)) {
	if n := c.length(len(*items)); c.reading && n > 0 {
		*items = flat.Make[T](n)
	}
	for i := 0; i < len(*items) && !c.failed; i++ {
		item(c, &(*items)[i])
	}
}

func (c *coder) length(n int) int {
	if number(c, &n); c.reading && (n < 0 || n > len(c.data)) {
		c.fail()
		return 0
	}
	return n
}

// literals is list for the labels of a clause, of which there may be many millions.
func literals(c *coder, labels *[]Label) {
	if n := c.length(len(*labels)); c.reading && n > 0 {
		*labels = c.labels.take(c, n)
	}
	data := c.data
	for i, l := range *labels {
		if !c.reading {
			data = binary.AppendVarint(binary.AppendVarint(data, int64(c.numberOf(l.Var))), int64(l.Value))
			continue
		}
		v, size := binary.Varint(data)
		if size <= 0 || size == len(data) || int64(Var(v)) != v || data[size]&0x81 != 0 {
			c.fail()
			return
		}
		(*labels)[i], data = Label{Var(v), int32(data[size] >> 1)}, data[size+1:]
	}
	c.data = data
}

func flag(c *coder, b *bool) {
	var n uint8
	if *b {
		n = 1
	}
	if number(c, &n); c.reading {
		*b = n != 0
	}
}

func text(c *coder, s *string) {
	n := len(*s)
	number(c, &n)
	switch {
	case !c.reading:
		c.data = append(c.data, *s...)
	case n < 0 || n > len(c.data):
		c.fail()
	default:
		*s, c.data = string(c.data[:n]), c.data[n:]
	}
}

func variable(c *coder, v *Var) {
	if c.reading {
		number(c, v)
	} else {
		c.data = binary.AppendVarint(c.data, int64(c.numberOf(*v)))
	}
}

func (c *coder) numberOf(v Var) Var {
	if c.renumbered == nil {
		return v
	}
	return c.renumbered[v]
}

func label(c *coder, l *Label) {
	variable(c, &l.Var)
	number(c, &l.Value)
}

func value(c *coder, v *Value) {
	number(c, &v.typ)
	number(c, &v.bits)
	text(c, &v.text)
}

// A listKey is the same for the same slice.
type listKey struct {
	first  *int64
	length int
}

// shared codes a list in full at its first use, and by its number from 1 after that.
func (c *coder) shared(items *[]int64) {
	var key listKey
	if len(*items) > 0 {
		key = listKey{&(*items)[0], len(*items)}
	}
	n := c.listed[key]
	switch number(c, &n); {
	case n < 0 || n > len(c.lists):
		c.fail()
	case n == 0:
		if list(c, items, number); c.listed == nil {
			c.listed = map[listKey]int{}
		}
		if c.lists = append(c.lists, *items); key.first != nil {
			c.listed[key] = len(c.lists)
		}
	case c.reading:
		*items = c.lists[n-1]
	}
}

// relation codes a relation in full at its first use, and by number after that.
func (c *coder) relation(at **Relation) {
	n, known := c.numbers[*at]
	if !known {
		n = len(c.relations)
	}
	switch number(c, &n); {
	case n < 0 || n > len(c.relations):
		c.fail()
	case n < len(c.relations):
		if c.reading {
			*at = c.relations[n]
		}
	case c.reading:
		*at = new(Relation)
		c.relations = append(c.relations, *at)
		(*at).code(c)
	default:
		if c.numbers == nil {
			c.numbers = map[*Relation]int{}
		}
		c.numbers[*at] = n
		c.relations = append(c.relations, *at)
		(*at).code(c)
	}
}
