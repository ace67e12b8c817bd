package costs

import (
	"iter"

	"github.com/settle-solver/settle/problem"
)

// MaxTuples is the most tuples that are ever enumerated for one constraint.
const MaxTuples = 1 << 20

// Count returns the number of tuples over some sizes, or more than MaxTuples.
func Count(sizes []int32) int64 {
	count := int64(1)
	for _, size := range sizes {
		count = min(count*int64(size), MaxTuples+1)
	}
	return count
}

// Tuples yields every tuple in one slice, the last position varying fastest.
func Tuples(sizes []int32) iter.Seq[[]int32] {
	return func(yield func([]int32) bool) {
		for tuple := make([]int32, len(sizes)); yield(tuple); {
			i := len(sizes) - 1
			for ; i >= 0 && tuple[i] == sizes[i]-1; i-- {
				tuple[i] = 0
			}
			if i < 0 {
				return
			}
			tuple[i]++
		}
	}
}

// Sizes returns the sizes of some variables' domains.
func Sizes(domainOf func(problem.Var) *problem.Domain, vars []problem.Var) []int32 {
	sizes := make([]int32, len(vars))
	for i, v := range vars {
		sizes[i] = domainOf(v).Len()
	}
	return sizes
}

// A Shape is a lowered relation, with the fastest kind of constraint for it.
type Shape struct {
	Floor int64 // what was taken from every cost

	relation *problem.Relation // nil where every cost is the same
	equal    int64             // unless 0, the cost of equal values, and the only one
}

// NewShape lowers a relation over the domains of vars, and looks at what is left.
func NewShape(b *problem.Builder, vars []problem.Var, r *problem.Relation) *Shape {
	s := &Shape{Floor: r.Lower()}
	if highest, forbids := r.Range(); highest == 0 && !forbids {
		return s
	}
	s.relation = r
	if sizes := Sizes(b.DomainOf, vars); len(vars) == 2 && Count(sizes) <= MaxTuples {
		s.equal = costOfEqual(b.DomainOf(vars[0]), b.DomainOf(vars[1]), r)
	}
	return s
}

func costOfEqual(x, y *problem.Domain, r *problem.Relation) (equal int64) {
	for tuple := range Tuples([]int32{x.Len(), y.Len()}) {
		cost := r.At(tuple)
		if (cost != 0) != (x.Code(tuple[0]) == y.Code(tuple[1])) || cost != 0 && equal != 0 && cost != equal {
			return 0
		}
		equal = max(equal, cost)
	}
	return equal
}

// Apply adds the shape's constraint over variables with the same domains as
// those that it was made for.
func (s *Shape) Apply(b interface{ Add(...problem.Constraint) }, vars []problem.Var) {
	switch {
	case s.equal != 0:
		b.Add(&problem.NotEqual{X: vars[0], Y: vars[1], Cost: Field(s.equal)})
	case s.relation != nil:
		b.Add(&problem.Table{Vars: vars, Relation: s.relation})
	}
}

// Field returns a tuple's cost as the Cost field of a constraint has it.
func Field(cost int64) int64 {
	if cost == problem.Forbidden {
		return 0
	}
	return cost
}

// OfField is the inverse of Field.
func OfField(cost int64) int64 {
	if cost == 0 {
		return problem.Forbidden
	}
	return cost
}

// Integers reports whether a domain has only whole numbers and truth values.
func Integers(d *problem.Domain) bool {
	_, high := d.Bounds()
	kind := d.Value(d.Find(high)).Type() // other values have the highest codes
	return kind == problem.IntType || kind == problem.BoolType
}
