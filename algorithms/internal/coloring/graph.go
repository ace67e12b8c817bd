package coloring

import (
	"math"
	"math/bits"
	"slices"

	"github.com/settle-solver/settle/problem"
)

// Fits reports whether a problem of hard not-equals over one domain is small enough for a
// matrix with a bit for each pair, and whether a byte can count a vertex's neighbours of one
// colour: because it has few neighbours, or a colour's usual class is far smaller.
func Fits(p *problem.Problem) bool {
	const maxVertices, smallClass = 10_000, 64
	if p.Len() == 0 || p.Len() > maxVertices {
		return false
	}
	if p.Len() <= smallClass*int(p.Domain(0).Len()) {
		return true
	}
	degrees := make([]int, p.Len())
	for _, c := range p.Constraints {
		edge := c.(*problem.NotEqual)
		degrees[edge.X]++
		degrees[edge.Y]++
	}
	return slices.Max(degrees) <= math.MaxUint8
}

// A Graph is read-only, so any number of searches may share it.
type Graph struct {
	vertices, colors int32
	words            int32 // the length of a set of vertices
	dense            bool
	matrix           []uint64
}

// Dense reports whether a quarter of all pairs of vertices are edges.
func Dense(p *problem.Problem) bool { return 8*len(p.Constraints) > p.Len()*p.Len() }

// NewGraph takes a problem that fits. A repeated edge counts once.
func NewGraph(p *problem.Problem) *Graph {
	n := int32(p.Len())
	g := &Graph{vertices: n, colors: p.Domain(0).Len(), words: (n + 63) / 64, dense: Dense(p)}
	g.matrix = make([]uint64, n*g.words)
	for _, c := range p.Constraints {
		edge := c.(*problem.NotEqual)
		put(g.neighbours(edge.X), edge.Y, true)
		put(g.neighbours(edge.Y), edge.X, true)
	}
	return g
}

func (g *Graph) neighbours(v int32) []uint64 { return g.matrix[v*g.words:][:g.words] }

func put(set []uint64, v int32, member bool) {
	word := set[v>>6] &^ (1 << (v & 63))
	if member {
		word |= 1 << (v & 63)
	}
	set[v>>6] = word
}

// lowest returns the first member of a set's i-th word.
func lowest(i int, word uint64) int32 { return int32(i<<6 + bits.TrailingZeros64(word)) }
