package invariant

import (
	"slices"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// infinite leaves a bound open. Two such can be added.
const infinite = 1 << 61

// roomy is the size up to which forms can be added and subtracted without a thought.
const roomy = 1 << 56

// A span is the integers from low to high, inclusive.
type span struct{ low, high int64 }

func only(n int64) span    { return span{n, n} }
func atLeast(n int64) span { return span{n, infinite} }
func atMost(n int64) span  { return span{-infinite, n} }

func (s span) has(n int64) bool       { return s.low <= n && n <= s.high }
func (s span) covers(t span) bool     { return s.low <= t.low && t.high <= s.high }
func (s span) empty() bool            { return s.low > s.high }
func (s span) meet(t span) span       { return span{max(s.low, t.low), min(s.high, t.high)} }
func (s span) join(t span) span       { return span{min(s.low, t.low), max(s.high, t.high)} }
func (s span) clamp(n int64) int64    { return max(s.low, min(s.high, n)) }
func (s span) distance(n int64) int64 { return max(0, s.low-n, n-s.high) }

// shift leaves open bounds open.
func (s span) shift(by int64) span {
	if s.low > -infinite {
		s.low += by
	}
	if s.high < infinite {
		s.high += by
	}
	return s
}

// over returns the integers whose product with k lies in s.
func (s span) over(k int64) span {
	if k < 0 {
		s, k = span{-s.high, -s.low}, -k
	}
	if k > 1 && s.low > -infinite {
		s.low = -floorDiv(-s.low, k)
	}
	if k > 1 && s.high < infinite {
		s.high = floorDiv(s.high, k)
	}
	return s
}

func (s span) random(r *protocol.Rand) int64 {
	return s.low + int64(r.Uint64()%uint64(s.high-s.low+1))
}

// floorDiv needs a divisor above 0.
func floorDiv(n, k int64) int64 {
	if n < 0 {
		return -((k - 1 - n) / k)
	}
	return n / k
}

// A shape turns a node's sum into its value, with the help of the node's span.
type shape uint8

const (
	identity shape = iota
	clamped        // to the span
	inside         // 1 in the span, and else 0
	excess         // the distance to the span
	depth          // the distance out of the span
	absolute
	quotient // by the span's low end, rounded up
	lookup   // in the table, whose entries the span numbers
)

// A Node holds one integer of a network. A free one is a variable for the search to set. Any
// other has a sum, which its inputs or else its source keep up to date, and a shape.
type Node struct {
	value, sum int64
	span       span
	shape      shape
	queued     bool
	refreshed  bool // its source is a refresher
	// frozen says that the move at hand has set it, and unkept that it may differ from the best.
	frozen, unkept bool
	level          int32
	readers        []addend // the nodes whose sums have it
	watchers       []watcher
	term           *Term
	variable       problem.Var // that it is the value of, or -1

	free    bool
	domain  []int64 // of a free node, ascending, if it has gaps
	bounds  span    // of its value
	reach   span    // of its sum
	form    form
	source  *source
	table   []int64
	rule    *rule  // that names it as its follower
	chain   *chain // if it follows in one
	slot    int64  // in that chain's array
	id      int32
	visited int32

	// Index is a movable node's place in [Network.Vars], and else -1.
	Index int32
}

func (x *Node) apply(sum int64) int64 {
	switch x.shape {
	case identity:
		return sum
	case inside:
		if x.span.has(sum) {
			return 1
		}
		return 0
	case excess:
		return x.span.distance(sum)
	default:
		return x.applyRare(sum)
	}
}

func (x *Node) applyRare(sum int64) int64 {
	switch x.shape {
	case clamped:
		return x.span.clamp(sum)
	case depth:
		return max(0, min(sum-x.span.low, x.span.high-sum)+1)
	case absolute:
		return max(sum, -sum)
	case quotient:
		return -floorDiv(-sum, x.span.low)
	default:
		return x.table[x.span.clamp(sum)-x.span.low]
	}
}

// image returns bounds on the value, for any shape but a lookup.
func (x *Node) image() span {
	a, b := x.apply(x.reach.low), x.apply(x.reach.high)
	switch ends := (span{min(a, b), max(a, b)}); x.shape {
	case inside:
		return span{0, 1}
	case excess, absolute:
		if x.span.meet(x.reach).empty() {
			return ends
		}
		return span{0, ends.high}
	case depth:
		return span{0, (x.span.high-x.span.low)/2 + 1}
	default:
		return ends
	}
}

func (x *Node) fixed() bool   { return x.bounds.low == x.bounds.high }
func (x *Node) boolean() bool { return x.bounds == span{0, 1} }

// Value returns the code of the value that the node has now.
func (x *Node) Value() int64 { return x.value }

// Frozen reports whether the move at hand has set it.
func (x *Node) Frozen() bool { return x.frozen }

// Bounds returns its least and its greatest value.
func (x *Node) Bounds() (low, high int64) { return x.bounds.low, x.bounds.high }

// Size returns the number of its values.
func (x *Node) Size() int64 {
	if x.domain != nil {
		return int64(len(x.domain))
	}
	return x.bounds.high - x.bounds.low + 1
}

// At returns its i-th value in ascending order.
func (x *Node) At(i int64) int64 {
	if x.domain != nil {
		return x.domain[i]
	}
	return x.bounds.low + i
}

// Rank returns how many of its values are below one.
func (x *Node) Rank(value int64) int64 {
	if x.domain != nil {
		i, _ := slices.BinarySearch(x.domain, value)
		return int64(i)
	}
	return span{0, x.Size()}.clamp(value - x.bounds.low)
}

// Has reports whether a value is open to it.
func (x *Node) Has(value int64) bool {
	return x.bounds.has(value) && (x.domain == nil || x.domain[x.Rank(value)] == value)
}

// Other returns a random value that it does not hold. It must have several.
func (x *Node) Other(r *protocol.Rand) int64 {
	i := span{0, x.Size() - 2}.random(r)
	if x.At(i) >= x.value {
		i++
	}
	return x.At(i)
}

// narrow takes from a free node the values outside a span, unless none would be left.
func (x *Node) narrow(to span) bool {
	first, end := x.Rank(to.low), x.Rank(to.high+1)
	if first >= end {
		return false
	}
	if x.bounds = (span{x.At(first), x.At(end - 1)}); x.domain != nil {
		x.domain = x.domain[first:end]
	}
	return true
}
