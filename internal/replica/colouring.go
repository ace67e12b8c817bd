package replica

import (
	"slices"

	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/internal/flat"
	"github.com/settle-solver/settle/problem"
)

const (
	maxColours = 1 << 8
	// maxWeights bounds those of pairs of labels. Past it, an edge has one.
	maxWeights = 1 << 28
)

// A graph lists each vertex's neighbours. An arc is a place in those lists.
type graph struct {
	flat.Index[problem.Var]
	colours int32
}

func newGraph(p *problem.Problem) *graph {
	return &graph{flat.NewIndex(p.Len(), func(add func(int32, problem.Var)) {
		for _, c := range p.Constraints {
			edge := c.(*problem.NotEqual)
			add(edge.X, edge.Y)
			add(edge.Y, edge.X)
		}
	}), p.Domain(0).Len()}
}

// colouring is the replica of hard not-equals over one domain. A conflict is an
// edge's two ends.
type colouring struct {
	graph
	counter
	colour []uint8
	// gained has perArc weights for each arc, perColour apart. It is nil without weights.
	gained            []weight
	perArc, perColour int

	row      []int64
	culprits [2]problem.Var
}

func newColouring(g *graph, weights environment.Weights, values []int32) *colouring {
	r := &colouring{graph: *g, colour: flat.Make[uint8](len(values)), row: make([]int64, g.colours), perArc: 1}
	for v, value := range values {
		r.colour[v] = uint8(value)
	}
	if weights >= environment.PerPair && len(g.Items)*int(g.colours) <= maxWeights {
		r.perArc, r.perColour = int(g.colours), 1
	}
	if weights != environment.Unweighted {
		r.gained = flat.Make[weight](r.perArc * len(g.Items))
	}
	return r
}

func (r *colouring) Size(problem.Var) int32             { return r.colours }
func (r *colouring) Value(v problem.Var) int32          { return int32(r.colour[v]) }
func (r *colouring) Set(v problem.Var, to int32)        { r.colour[v] = uint8(to) }
func (r *colouring) Price(v problem.Var, j int32) int64 { return r.Row(v)[j] }

func (r *colouring) Row(v problem.Var) []int64 {
	row, colour, neighbours := r.row, r.colour, r.Of(v)
	for j := 0; j < len(row); j++ { //nolint:intrange // so written, it is no call of memclr
		row[j] = 0
	}
	if r.checks += int64(len(neighbours) + len(row)); r.gained == nil {
		for _, u := range neighbours {
			row[colour[u]]++
		}
		return row
	}
	first := int(r.At[v]) * r.perArc
	for _, u := range neighbours {
		row[colour[u]] += 1 + int64(r.gained[first+int(colour[u])*r.perColour])
		first += r.perArc
	}
	return row
}

func (r *colouring) Flips(vars []problem.Var) []int64 {
	r.flips = flipsOf(r, vars, r.flips[:0])
	return r.flips
}

func (r *colouring) Culprits(c Conflict) []problem.Var {
	if r.checks++; r.colour[c[0]] != r.colour[c[1]] {
		return nil
	}
	r.culprits = [2]problem.Var{c[0], c[1]}
	return r.culprits[:]
}

func (r *colouring) Move(_ Conflict, to problem.Label, made []Conflict) []Conflict {
	r.Set(to.Var, to.Value)
	return r.Broken(to.Var, made)
}

func (r *colouring) Broken(v problem.Var, found []Conflict) []Conflict {
	r.checks += int64(len(r.Of(v)))
	for _, u := range r.Of(v) {
		if r.colour[u] == r.colour[v] {
			found = append(found, Conflict{u, v, -1})
		}
	}
	return found
}

func (r *colouring) Breaks(v problem.Var) bool {
	r.found = r.Broken(v, r.found[:0])
	return len(r.found) > 0
}

func (r *colouring) Scan(share, shares int, found []Conflict) []Conflict {
	for v, end := Share(r.Len(), share, shares); v < end; v++ {
		r.checks += int64(len(r.Of(v)))
		for _, u := range r.Of(v) {
			if r.colour[u] == r.colour[v] && v < u {
				found = append(found, Conflict{u, v, -1})
			}
		}
	}
	return found
}

// weightOf returns that of the arc from one vertex to another, at the other's colour.
func (r *colouring) weightOf(from, to problem.Var) *weight {
	i := slices.Index(r.Of(from), to)
	r.checks += int64(i)
	return &r.gained[(int(r.At[from])+i)*r.perArc+int(r.colour[to])*r.perColour]
}

func (r *colouring) Gained(c Conflict) int32 { return int32(*r.weightOf(c[0], c[1])) }

func (r *colouring) Learn(c Conflict) {
	w := r.weightOf(c[0], c[1])
	w.raise(int32(*w) + 1)
	*r.weightOf(c[1], c[0]) = *w
}

func (r *colouring) Raise(c Conflict, gained int32) {
	r.weightOf(c[0], c[1]).raise(gained)
	r.weightOf(c[1], c[0]).raise(gained)
}

func (r *colouring) Prefetch(coming []Conflict) {
	if len(coming) > 2*ahead {
		c := &coming[2*ahead]
		flat.Prefetch(r.At, c[0], c[1], c[1])
	}
	if len(coming) > ahead {
		a, b := r.At[coming[ahead][0]], r.At[coming[ahead][1]]
		flat.Prefetch(r.Items, a, b, b)
		flat.Prefetch(r.gained, a*int32(r.perArc), b*int32(r.perArc), (a+ahead)*int32(r.perArc))
	}
}

func (r *colouring) PrefetchBroken(coming []problem.Var) {
	if len(coming) > 4*ahead {
		v, later := coming[2*ahead], coming[4*ahead]
		flat.Prefetch(r.At, later, later, later+1)
		flat.Prefetch(r.Items, r.At[v], r.At[v], r.At[v+1]-1)
	}
}
