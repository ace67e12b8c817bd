// Package graph reads, writes and colours undirected graphs.
package graph

import (
	"github.com/settle-solver/settle/internal/flat"
	"github.com/settle-solver/settle/problem"
)

// An Edge joins two vertices, counted from 0.
type Edge struct{ U, V int32 }

// A Graph has no loops and no repeated edges.
type Graph struct {
	Vertices int
	Edges    []Edge
	numbering
}

// A numbering is what an input calls the vertices.
type numbering struct {
	first int      // the number of the first
	names []string // nil where they are only numbered
}

// New returns the graph of some edges, which it reorders and rids of repeats in
// linear time. None may be a loop.
func New(vertices int, edges []Edge) *Graph {
	above := newAdjacency(vertices, func(add func(from, to int32)) {
		for _, e := range edges {
			add(min(e.U, e.V), max(e.U, e.V))
		}
	})
	edges = edges[:0]
	joined := flat.Make[int32](vertices) // to which vertex, plus one, most recently
	for u := range int32(vertices) {
		for _, v := range above.Of(u) {
			if joined[v] != u+1 {
				joined[v] = u + 1
				edges = append(edges, Edge{u, v})
			}
		}
	}
	return &Graph{vertices, edges, numbering{first: 1}}
}

// An adjacency holds a list for each vertex.
type adjacency struct{ flat.Index[int32] }

func newAdjacency(vertices int, arcs func(add func(from, to int32))) adjacency {
	return adjacency{flat.NewIndex(vertices, arcs)}
}

func (g *Graph) neighbours() adjacency {
	return newAdjacency(g.Vertices, func(add func(from, to int32)) {
		for _, e := range g.Edges {
			add(e.U, e.V)
			add(e.V, e.U)
		}
	})
}

func (g *Graph) constraints() []problem.Constraint {
	slab := flat.Make[problem.NotEqual](len(g.Edges))
	constraints := flat.Make[problem.Constraint](len(g.Edges))
	for i, e := range g.Edges {
		slab[i] = problem.NotEqual{X: e.U, Y: e.V}
		constraints[i] = &slab[i]
	}
	return constraints
}
