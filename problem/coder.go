package problem

import (
	"encoding/binary"

	"github.com/settle-solver/settle/internal/flat"
)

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
