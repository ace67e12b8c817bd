package environment

import (
	"math"
	"slices"
)

// bins number the values that a scope can take, each shifted by its variable's
// offset, for the kinds that count variables by value.
type bins struct {
	scope   []int32
	offsets []int64
	low     int64
	count   int32
	labels  int64   // of the scope
	codes   []int64 // nil where every code from low has a bin
	listed  *index[binLabel]
}

// A binLabel is a label that falls in some bin: position j of the variable at pos.
type binLabel struct{ pos, j int32 }

func newBins(t *Table, scope []int32, offsets []int64) bins {
	b := bins{scope: scope, offsets: offsets, low: math.MaxInt64}
	if len(scope) == 0 {
		return b
	}
	high := int64(math.MinInt64)
	for pos, v := range scope {
		least, most := t.domains[v].Bounds()
		b.low, high = min(b.low, least+b.offset(int32(pos))), max(high, most+b.offset(int32(pos)))
		b.labels += int64(t.Size(v))
	}
	if high-b.low < min(b.labels, math.MaxInt32) {
		b.count = int32(high - b.low + 1)
		return b
	}
	for pos, v := range scope {
		for j := range t.Size(v) {
			b.codes = append(b.codes, t.domains[v].Code(j)+b.offset(int32(pos)))
		}
	}
	slices.Sort(b.codes)
	b.codes = slices.Compact(b.codes)
	b.count = int32(len(b.codes))
	return b
}

func (b *bins) offset(pos int32) int64 {
	if b.offsets == nil {
		return 0
	}
	return b.offsets[pos]
}

// of returns the bin of position j of the variable at pos; -1 if unassigned.
func (b *bins) of(t *Table, pos, j int32) int32 {
	if j < 0 {
		return -1
	}
	code := t.domains[b.scope[pos]].Code(j) + b.offset(pos)
	if b.codes == nil {
		return int32(code - b.low)
	}
	bin, _ := slices.BinarySearch(b.codes, code)
	return int32(bin)
}

// label returns the position that puts the variable at pos in a bin, or -1.
func (b *bins) label(t *Table, pos, bin int32) int32 {
	code := b.low + int64(bin)
	if b.codes != nil {
		code = b.codes[bin]
	}
	return t.domains[b.scope[pos]].Find(code - b.offset(pos))
}

// list notes each bin's labels, so that nobody has to search for them.
func (b *bins) list(t *Table) {
	b.listed = new(index[binLabel])
	for pos, v := range b.scope {
		for j := range t.Size(v) {
			b.listed.add(b.of(t, int32(pos), j), binLabel{int32(pos), j})
		}
	}
	b.listed.seal(int(b.count))
}

// binLabels returns a bin's labels in the order of the scope, until the next call.
func (b *bins) binLabels(t *Table, bin int32) []binLabel {
	if b.listed != nil {
		return b.listed.of(bin)
	}
	t.binLabels = t.binLabels[:0]
	for pos := range int32(len(b.scope)) {
		if j := b.label(t, pos, bin); j >= 0 {
			t.binLabels = append(t.binLabels, binLabel{pos, j})
		}
	}
	return t.binLabels
}
