package problem

import (
	"errors"
	"fmt"
	"iter"
	"maps"
	"math"
	"slices"
)

// A Table gives each tuple of its variables' values a cost, or forbids it.
type Table struct {
	Vars     []Var
	Relation *Relation
}

// A Relation maps tuples of domain positions to costs, which are [Forbidden] or
// lie between 0 and [MaxCost]. Many tables may share one.
type Relation struct {
	sizes    []int32
	dense    []int64         // the last position varies fastest
	sparse   map[int64]int64 // by the same index, where dense would be too large
	fallback int64
}

const denseLimit = 1 << 20

// NewRelation returns a relation over domains of the given sizes, in which
// every tuple has the given cost until it is Set.
func NewRelation(sizes []int32, cost int64) (*Relation, error) {
	tuples, err := countTuples(sizes)
	if err != nil {
		return nil, err
	}
	r := &Relation{sizes: slices.Clone(sizes), fallback: cost}
	if tuples <= denseLimit {
		r.dense = slices.Repeat([]int64{cost}, int(tuples))
	} else {
		r.sparse = map[int64]int64{}
	}
	return r, nil
}

func countTuples(sizes []int32) (int64, error) {
	tuples := int64(1)
	for _, size := range sizes {
		if size < 1 || tuples > math.MaxInt64/int64(size) {
			return 0, errors.New("a table must have between 1 and 2^63 possible tuples")
		}
		tuples *= int64(size)
	}
	return tuples, nil
}

func (r *Relation) index(tuple []int32) int64 {
	var i int64
	for k, size := range r.sizes {
		i = i*int64(size) + int64(tuple[k])
	}
	return i
}

// Set gives a tuple its cost. It must not be called once a problem is built.
func (r *Relation) Set(tuple []int32, cost int64) {
	if r.dense != nil {
		r.dense[r.index(tuple)] = cost
	} else {
		r.sparse[r.index(tuple)] = cost
	}
}

// At returns a tuple's cost.
func (r *Relation) At(tuple []int32) int64 {
	if r.dense != nil {
		return r.dense[r.index(tuple)]
	}
	if cost, ok := r.sparse[r.index(tuple)]; ok {
		return cost
	}
	return r.fallback
}

// Range returns the greatest cost that is not Forbidden, and whether any tuple
// may be Forbidden.
func (r *Relation) Range() (highest int64, forbids bool) {
	r.each(func(cost int64) {
		if cost == Forbidden {
			forbids = true
		} else {
			highest = max(highest, cost)
		}
	})
	return highest, forbids
}

// Listing returns the most usual cost, and the tuples that have another, in
// order. The sequence reuses one tuple.
func (r *Relation) Listing() (usual int64, others iter.Seq2[[]int32, int64]) {
	usual, counts := r.fallback, map[int64]int{}
	for _, cost := range r.dense {
		if counts[cost]++; counts[cost] > counts[usual] {
			usual = cost
		}
	}
	return usual, func(yield func([]int32, int64) bool) {
		tuple := make([]int32, len(r.sizes))
		visit := func(index, cost int64) bool {
			for i, size := range slices.Backward(r.sizes) {
				tuple[i], index = int32(index%int64(size)), index/int64(size)
			}
			return cost == usual || yield(tuple, cost)
		}
		for index, cost := range r.dense {
			if !visit(int64(index), cost) {
				return
			}
		}
		for _, index := range slices.Sorted(maps.Keys(r.sparse)) {
			if !visit(index, r.sparse[index]) {
				return
			}
		}
	}
}

// each visits every cost that some tuple may have.
func (r *Relation) each(visit func(int64)) {
	for _, cost := range r.dense {
		visit(cost)
	}
	for _, cost := range r.sparse {
		visit(cost)
	}
	if r.dense == nil {
		visit(r.fallback)
	}
}

// Lower shifts the costs so that the least is 0, and returns what it took from
// each. Costs may be negative before. The amount belongs in [Objective.Offset],
// once for each table that uses the relation.
func (r *Relation) Lower() int64 {
	floor := Forbidden
	r.each(func(cost int64) { floor = min(floor, cost) })
	if floor == Forbidden {
		return 0
	}
	lowered := func(cost int64) int64 {
		if cost == Forbidden {
			return cost
		}
		return cost - floor
	}
	for i, cost := range r.dense {
		r.dense[i] = lowered(cost)
	}
	for i, cost := range r.sparse {
		r.sparse[i] = lowered(cost)
	}
	r.fallback = lowered(r.fallback)
	return floor
}

func (r *Relation) validate() (err error) {
	r.each(func(cost int64) {
		if cost != Forbidden && err == nil {
			err = validCost(cost)
		}
	})
	return err
}

func (r *Relation) code(c *coder) {
	list(c, &r.sizes, number)
	list(c, &r.dense, cost)
	cost(c, &r.fallback)
	keys := slices.Sorted(maps.Keys(r.sparse))
	list(c, &keys, number)
	if c.reading && r.dense == nil {
		r.sparse = make(map[int64]int64, len(keys))
	}
	for _, key := range keys {
		entry := r.sparse[key]
		cost(c, &entry)
		if c.reading && r.dense == nil {
			r.sparse[key] = entry
		}
	}
	if tuples, err := countTuples(r.sizes); err != nil || r.dense != nil && int64(len(r.dense)) != tuples {
		c.fail()
	}
}

// cost codes Forbidden in one byte.
func cost(c *coder, n *int64) {
	short := *n
	if short == Forbidden {
		short = -1
	}
	number(c, &short)
	if c.reading {
		if *n = short; short == -1 {
			*n = Forbidden
		}
	}
}

func (t *Table) Scope(buf []Var) []Var { return append(buf, t.Vars...) }

// CostOf returns the cost of a tuple of positions, in the order of the scope.
func (t *Table) CostOf(tuple []int32) int64 { return t.Relation.At(tuple) }

func (t *Table) judge(_ valuation, values []int32) (bool, int64) {
	var room [8]int32
	tuple := room[:0]
	for _, v := range t.Vars {
		if values[v] == Unassigned {
			return false, 0
		}
		tuple = append(tuple, values[v])
	}
	if cost := t.Relation.At(tuple); cost != Forbidden {
		return false, cost
	}
	return true, 0
}

func (t *Table) validate(p *Problem) error {
	if t.Relation == nil || len(t.Relation.sizes) != len(t.Vars) {
		return fmt.Errorf("a table over %d variables needs a relation of that arity", len(t.Vars))
	}
	for i, v := range t.Vars {
		if size := p.Domain(v).Len(); size != t.Relation.sizes[i] {
			return fmt.Errorf("%s has %d values, but its column of the table has %d", p.VarName(v), size, t.Relation.sizes[i])
		}
	}
	return nil
}

func (t *Table) kind() kind { return kindTable }

func (t *Table) code(c *coder) {
	list(c, &t.Vars, variable)
	c.relation(&t.Relation)
}

// validateRelations checks each shared relation once.
func (p *Problem) validateRelations() error {
	seen := map[*Relation]bool{}
	for i, c := range p.Constraints {
		if t, ok := c.(*Table); ok && !seen[t.Relation] {
			seen[t.Relation] = true
			if err := t.Relation.validate(); err != nil {
				return fmt.Errorf("constraint %d: %w", i+1, err)
			}
		}
	}
	return nil
}
