package problem

import (
	"math"
	"slices"
)

// symbolBase is the first code of values that are not integers. Integers stay
// below it, so that codes are equal exactly where values are.
const symbolBase = 1 << 56

// A Domain is an ordered set of values. Each has a code, which is the same in
// every domain of one problem: an integer is its own code, and false and true
// are 0 and 1.
type Domain struct {
	id     int32
	size   int32
	low    int64
	beyond int64   // the values of a defined variable that are past the last position
	codes  []int64 // nil where the codes run from low upward
	values []Value // nil where all are integers
	sorted bool
}

// Len returns the number of values that have a position. Only a defined variable can have more.
func (d *Domain) Len() int32 { return d.size }

// Value returns the value at position i.
func (d *Domain) Value(i int32) Value {
	if d.values != nil {
		return d.values[i]
	}
	return Int(d.Code(i))
}

// Code returns the code of the value at position i.
func (d *Domain) Code(i int32) int64 {
	if d.codes != nil {
		return d.codes[i]
	}
	return d.low + int64(i)
}

// Find returns the position of the value with the given code, or -1.
func (d *Domain) Find(code int64) int32 {
	switch {
	case d.codes == nil:
		if i := code - d.low; i >= 0 && i < int64(d.size) {
			return int32(i)
		}
	case d.sorted:
		if i, ok := slices.BinarySearch(d.codes, code); ok {
			return int32(i)
		}
	default:
		return int32(slices.Index(d.codes, code))
	}
	return -1
}

// Index returns the position of v, or -1.
func (d *Domain) Index(v Value) int32 {
	if v.typ == IntType || v.typ == BoolType {
		if v.bits >= symbolBase {
			return -1
		}
		return d.Find(v.bits)
	}
	return int32(slices.Index(d.values, v))
}

// Bounds returns the least and the greatest code.
func (d *Domain) Bounds() (low, high int64) {
	if d.codes == nil || d.sorted {
		return d.Code(0), d.Code(d.size-1) + d.beyond
	}
	return slices.Min(d.codes), slices.Max(d.codes)
}

// Consecutive reports whether the codes rise in steps of one.
func (d *Domain) Consecutive() bool { return d.codes == nil }

func (d *Domain) integers() bool {
	_, high := d.Bounds()
	return high < symbolBase
}

// widen extends a range that has run out of positions.
func (d *Domain) widen(high int64) {
	if d.size == math.MaxInt32 && d.codes == nil {
		d.beyond = max(0, high-d.Code(d.size-1))
	}
}

// compact drops a list of codes that a range describes as well.
func (d *Domain) compact() {
	d.sorted = slices.IsSorted(d.codes)
	if n := len(d.codes); n > 0 && d.sorted && d.codes[n-1]-d.codes[0] == int64(n-1) {
		d.low, d.codes = d.codes[0], nil
	}
}
