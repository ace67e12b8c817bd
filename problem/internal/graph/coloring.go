package graph

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"sync"

	"github.com/settle-solver/settle/problem"
)

// Problem asks for a colouring with the given number of colours or, if that is
// 0, with as few as can be found.
func (g *Graph) Problem(colors int) (*problem.Problem, error) {
	if colors > 0 {
		return build(g, colors, g.constraints(), coloring{graph: g, colors: int64(colors)})
	}
	neighbours := g.neighbours()
	start := neighbours.dsatur()
	for _, color := range start {
		colors = max(colors, int(color)+1)
	}
	app := &fewest{coloring{graph: g, colors: math.MaxInt64}, neighbours, sync.OnceValue(neighbours.clique)}
	p, err := build(g, max(colors, 1), g.constraints(), app)
	if err == nil {
		p.Initial = start
	}
	return p, err
}

func build(g *Graph, colors int, constraints []problem.Constraint, app problem.Application) (*problem.Problem, error) {
	var b problem.Builder
	b.Numbered(1, g.Vertices, b.Range(1, int64(colors)))
	p, err := b.Build()
	if err != nil {
		return nil, err
	}
	// A Graph's edges are sound, so they need no second check and no copy.
	p.Constraints, p.Application = constraints, app
	p.Nouns = problem.Nouns{Variables: "vertices", Values: "colours"}
	return p, nil
}

// coloring is the application of a graph with a fixed number of colours.
type coloring struct {
	problem.Plain
	graph  *Graph
	colors int64
}

// colorsOf returns each vertex's colour, which is 0 where it has none.
func (c coloring) colorsOf(s problem.Solution) ([]int64, error) {
	colors := make([]int64, c.graph.Vertices)
	for _, b := range s.Assignment {
		v, err := strconv.Atoi(b.Name)
		switch {
		case err != nil || v < 1 || v > len(colors):
			return nil, fmt.Errorf("the graph has no vertex %q", b.Name)
		case b.Value.Type() != problem.IntType || b.Value.Int() < 1 || b.Value.Int() > c.colors:
			return nil, fmt.Errorf("vertex %d cannot take the colour %s", v, b.Value)
		case colors[v-1] != 0:
			return nil, fmt.Errorf("vertex %d has two colours", v)
		}
		colors[v-1] = b.Value.Int()
	}
	return colors, nil
}

func (c coloring) Check(_ *problem.Problem, s problem.Solution) (problem.Verdict, error) {
	colors, err := c.colorsOf(s)
	if err != nil {
		return problem.Verdict{}, err
	}
	verdict := problem.Verdict{
		Unassigned: int64(len(colors) - len(s.Assignment)),
		Metrics:    map[string]float64{"colors": float64(len(classesOf(colors)))},
	}
	for _, e := range c.graph.Edges {
		if colors[e.U] != 0 && colors[e.U] == colors[e.V] {
			verdict.Violations++
		}
	}
	return verdict, nil
}

// classesOf returns the colours in use, from the most used to the least.
func classesOf(colors []int64) []int64 {
	sizes := map[int64]int{}
	for _, color := range colors {
		sizes[color]++
	}
	delete(sizes, 0)
	return slices.SortedFunc(maps.Keys(sizes), func(a, b int64) int { return cmp.Or(sizes[b]-sizes[a], cmp.Compare(a, b)) })
}

// renumber gives the listed colours the positions from 0, and no position to
// the others.
func renumber(colors, kept []int64) []int32 {
	positions := make(map[int64]int32, len(kept))
	for i, color := range kept {
		positions[color] = int32(i + 1)
	}
	values := make([]int32, len(colors))
	for v, color := range colors {
		values[v] = positions[color] - 1
	}
	return values
}

// fewest is the application of a graph whose colours are to be minimised.
type fewest struct {
	coloring
	neighbours adjacency
	clique     func() int
}

func (f *fewest) Check(p *problem.Problem, s problem.Solution) (problem.Verdict, error) {
	verdict, err := f.coloring.Check(p, s)
	verdict.Cost = verdict.Metrics["colors"]
	return verdict, err
}

// Interpret renumbers the colours if some lie beyond the domain, and keeps the
// largest classes.
func (f *fewest) Interpret(p *problem.Problem, s problem.Solution) ([]int32, error) {
	colors, err := f.colorsOf(s)
	if err != nil || p.Len() == 0 {
		return nil, err
	}
	if room := int(p.Domain(0).Len()); slices.Max(colors) > int64(room) {
		classes := classesOf(colors)
		return renumber(colors, classes[:min(room, len(classes))]), nil
	}
	return f.Plain.Interpret(p, s)
}

// Tighten dissolves the smallest class, whose vertices take the colours that
// the fewest of their neighbours have.
func (f *fewest) Tighten(p *problem.Problem, values []int32, attempt int) (*problem.Problem, []int32) {
	colors := make([]int64, len(values))
	for v, value := range values {
		colors[v] = int64(value) + 1
	}
	classes := classesOf(colors)
	if attempt > 0 || len(classes) <= f.clique() {
		return nil, nil
	}
	start := renumber(colors, classes[:len(classes)-1])
	clashes := make([]int, len(classes)-1)
	for v := range int32(len(start)) {
		if start[v] != problem.Unassigned {
			continue
		}
		clear(clashes)
		for _, u := range f.neighbours.Of(v) {
			if start[u] != problem.Unassigned {
				clashes[start[u]]++
			}
		}
		start[v] = int32(slices.Index(clashes, slices.Min(clashes)))
	}
	tighter, err := build(f.graph, len(clashes), p.Constraints, f)
	if err != nil {
		panic(err) // p was built in the same way, with more colours
	}
	tighter.Name, tighter.Partial, tighter.Initial = p.Name, p.Partial, slices.Clone(start)
	return tighter, start
}
