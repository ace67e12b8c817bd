package flatzinc

import (
	"slices"

	"github.com/settle-solver/settle/problem"
)

// A lookup is a table in which one column follows from the others, as a cost does from a
// choice. That column is an element, which spares the search from guessing it.
type lookup struct {
	arity, column int
	keys          []int64            // the rows without the column
	ranges        []problem.Interval // of the keys' columns
	values        []int64            // by key, whose last column varies fastest
	complete      bool               // every key in the ranges has a row
}

func table(c call) {
	rows, vars := c.numbers(1), c.all(0)
	if source := c.all(1); c.err == nil && (source.lookup == nil || source.lookup.arity != len(vars.terms)) {
		source.lookup = findLookup(rows, len(vars.terms))
	}
	if l := c.all(1).lookup; c.err == nil && l.values != nil && vars.terms[l.column].variable != nil {
		result, others := vars.terms[l.column], slices.Delete(slices.Clone(vars.terms), l.column, l.column+1)
		if c.lookUp(l, result, others); l.complete {
			return
		}
		rows, vars = l.keys, &expr{terms: others}
	}
	c.global(func(_ *builder, args [][]problem.Var) problem.Constraint {
		return &problem.Tuples{Vars: args[0], Rows: rows}
	}, vars)
}

func (c call) lookUp(l *lookup, result term, keys []term) {
	var place sum
	stride := int64(1)
	for i, in := range slices.Backward(l.ranges) {
		c.require(sumOf(keys[i]), set{in})
		place, stride = place.plus(stride, keys[i]).plus(-stride, term{number: in.Low}), stride*(in.High-in.Low+1)
	}
	index := c.auxiliary(kind{domain: anything})
	c.relate(&relation{args: []*expr{{terms: place.terms}}, sum: place, result: index, function: func(args [][]problem.Var) problem.Function {
		return new(place.over(args[0]))
	}})
	c.define(result, func(args [][]problem.Var) problem.Function {
		return &problem.Element{Index: args[0][0], Values: l.values}
	}, scalarOf(index))
}

// findLookup tries the last column first. If none will do, the result has no values.
func findLookup(rows []int64, arity int) *lookup {
	const mostColumns, largest = 8, 1 << 30
	small := !slices.ContainsFunc(rows, func(n int64) bool { return n < -largest || n > largest })
	for column := arity - 1; column >= 0 && arity > 1 && arity <= mostColumns && small && len(rows) > 0 && len(rows)%arity == 0; column-- {
		if l := (&lookup{arity: arity, column: column}); l.fill(rows) {
			return l
		}
	}
	return &lookup{arity: arity}
}

// fill reports whether the keys are distinct, and not too sparse for an array.
func (l *lookup) fill(rows []int64) bool {
	const sparsest = 8
	var results []int64
	for row := range slices.Chunk(rows, l.arity) {
		l.keys, results = append(append(l.keys, row[:l.column]...), row[l.column+1:]...), append(results, row[l.column])
	}
	for i, n := range l.keys {
		if i < l.arity-1 {
			l.ranges = append(l.ranges, problem.Interval{Low: n, High: n})
		}
		in := &l.ranges[i%(l.arity-1)]
		in.Low, in.High = min(in.Low, n), max(in.High, n)
	}
	size := int64(1)
	for _, in := range l.ranges {
		if width := in.High - in.Low + 1; width <= sparsest*int64(len(results))/size {
			size *= width
		} else {
			return false
		}
	}
	values, taken := slices.Repeat(results[:1], int(size)), make([]bool, size)
	for row, result := range results {
		place := int64(0)
		for i, in := range l.ranges {
			place = place*(in.High-in.Low+1) + l.keys[row*len(l.ranges)+i] - in.Low
		}
		if taken[place] {
			return false
		}
		values[place], taken[place] = result, true
	}
	l.values, l.complete = values, int(size) == len(results)
	return true
}
