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
	domain := b.Range(1, int64(colors))
	for _, name := range g.names {
		b.Var(name, domain)
	}
	if g.names == nil {
		b.Numbered(g.first, g.Vertices, domain)
	}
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

// Literal says that the violations are those of the problem's constraints.
func (coloring) Literal() bool { return true }

// colorsOf returns each vertex's colour, which is 0 where it has none.
func (c coloring) colorsOf(s problem.Solution) ([]int64, error) {
	colors := make([]int64, c.graph.Vertices)
	named := sync.OnceValue(func() map[string]int {
		numbers := map[string]int{}
		for v, name := range c.graph.names {
			numbers[name] = v + 1
		}
		return numbers
	})
	for _, b := range s.Assignment {
		v := -1
		if c.graph.names != nil {
			v += named()[b.Name]
		} else if n, err := strconv.Atoi(b.Name); err == nil {
			v = n - c.graph.first
		}
		switch {
		case v < 0 || v >= len(colors):
			return nil, fmt.Errorf("the graph has no vertex %q", b.Name)
		case b.Value.Type() != problem.IntType || b.Value.Int() < 1 || b.Value.Int() > c.colors:
			return nil, fmt.Errorf("vertex %s cannot take the colour %s", b.Name, b.Value)
		case colors[v] != 0:
			return nil, fmt.Errorf("vertex %s has two colours", b.Name)
		}
		colors[v] = b.Value.Int()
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

// Widen returns the problem with so many more colours.
func (f *fewest) Widen(p *problem.Problem, spare int) *problem.Problem {
	wider, err := build(f.graph, int(p.Domain(0).Len())+spare, p.Constraints, f)
	if err != nil {
		panic(err) // p was built in the same way, with fewer colours
	}
	wider.Name, wider.Partial, wider.Warnings = p.Name, p.Partial, p.Warnings
	return wider
}

// Greedy returns a colouring to start from: DSATUR's, less the classes that there are
// no colours for.
func (c coloring) Greedy(p *problem.Problem) []int32 {
	neighbours := c.graph.neighbours()
	colors := colorsAt(neighbours.dsatur())
	classes := classesOf(colors)
	return neighbours.dissolve(colors, classes[:min(len(classes), int(p.Domain(0).Len()))])
}

func colorsAt(values []int32) []int64 {
	colors := make([]int64, len(values))
	for v, value := range values {
		colors[v] = int64(value) + 1
	}
	return colors
}

// dissolve keeps some classes. The vertices of the others take the colours that the
// fewest of their neighbours have.
func (a adjacency) dissolve(colors, kept []int64) []int32 {
	values, clashes := renumber(colors, kept), make([]int, len(kept))
	for v := range int32(len(values)) {
		if values[v] != problem.Unassigned {
			continue
		}
		clear(clashes)
		for _, u := range a.Of(v) {
			if values[u] != problem.Unassigned {
				clashes[values[u]]++
			}
		}
		values[v] = int32(slices.Index(clashes, slices.Min(clashes)))
	}
	return values
}

// Tighten dissolves the smallest class.
func (f *fewest) Tighten(p *problem.Problem, values []int32, attempt int) (*problem.Problem, []int32) {
	colors := colorsAt(values)
	classes := classesOf(colors)
	if attempt > 0 || len(classes) <= f.clique() {
		return nil, nil
	}
	start := f.neighbours.dissolve(colors, classes[:len(classes)-1])
	tighter, err := build(f.graph, len(classes)-1, p.Constraints, f)
	if err != nil {
		panic(err) // p was built in the same way, with more colours
	}
	tighter.Name, tighter.Partial, tighter.Initial = p.Name, p.Partial, slices.Clone(start)
	return tighter, start
}
