package service

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/settle-solver/settle/internal/partition"
	"github.com/settle-solver/settle/internal/watch"
	"github.com/settle-solver/settle/problem"
)

// A frame is a picture of a run at one moment.
type frame struct {
	Seconds float64      `json:"seconds"`
	Nodes   []watch.Node `json:"nodes"`
	Graph   *graph       `json:"graph,omitempty"`
	Tour    *tour        `json:"tour,omitempty"`
}

// A graph has a vertex for each variable and then one for each wide constraint or, if it is
// summarised, one for each region.
type graph struct {
	Summarised bool     `json:"summarised"`
	Vertices   []vertex `json:"vertices"`
	Links      []link   `json:"links"`
	// Conflicts counts the hard constraints that are broken now.
	Conflicts int `json:"conflicts"`
}

type vertex struct {
	Name       string `json:"name,omitempty"`
	Value      string `json:"value,omitempty"`
	Constraint bool   `json:"constraint,omitempty"`
	Shard      int32  `json:"shard"`
	Conflicts  int    `json:"conflicts,omitempty"`
	Variables  int    `json:"variables,omitempty"`
}

// A link is its two ends, and how many of its constraints are broken.
type link [3]int

const (
	mostVertices, mostLinks = 400, 2500
	mostRegions             = 48
	mostStops               = 5000
)

func drawable(p *problem.Problem) bool {
	var scope []problem.Var
	vertices, links := p.Len(), 0
	for i := 0; i < len(p.Constraints) && links <= mostLinks; i++ {
		if scope = p.Constraints[i].Scope(scope[:0]); len(scope) > 2 {
			vertices, links = vertices+1, links+len(scope)
		} else if len(scope) == 2 {
			links++
		}
	}
	return vertices <= mostVertices && links <= mostLinks
}

func shardOf(v watch.View, variable problem.Var) int32 {
	if v.Owner == nil {
		return 0
	}
	return v.Owner[variable]
}

func drawGraph(v watch.View) *graph {
	p, g := v.Problem, &graph{Vertices: []vertex{}, Links: []link{}}
	for variable, position := range v.Values {
		own := vertex{Name: p.VarName(problem.Var(variable)), Shard: shardOf(v, problem.Var(variable))}
		if position != problem.Unassigned {
			own.Value = p.Domain(problem.Var(variable)).Value(position).String()
		}
		g.Vertices = append(g.Vertices, own)
	}
	for _, c := range p.Constraints {
		scope, hub := c.Scope(nil), len(g.Vertices)
		blamed := culprits(p, c, scope, v.Values)
		broken := min(1, len(blamed))
		for _, u := range blamed {
			g.Vertices[u].Conflicts++
		}
		switch g.Conflicts += broken; {
		case len(scope) == 2:
			g.Links = append(g.Links, link{int(scope[0]), int(scope[1]), broken})
		case len(scope) > 2:
			g.Vertices = append(g.Vertices, vertex{Constraint: true, Value: limited(p, c), Conflicts: broken})
			for _, u := range scope {
				if g.Links = append(g.Links, link{int(u), hub}); slices.Contains(blamed, u) {
					g.Links[len(g.Links)-1][2] = 1
				}
			}
		}
	}
	return g
}

// limited names the one value whose use a constraint limits, if there is such.
func limited(p *problem.Problem, c problem.Constraint) string {
	a, ok := c.(*problem.AtMost)
	value := func(l problem.Label) problem.Value { return p.Domain(l.Var).Value(l.Value) }
	if !ok || slices.ContainsFunc(a.Labels, func(l problem.Label) bool { return value(l) != value(a.Labels[0]) }) {
		return ""
	}
	return value(a.Labels[0]).String()
}

// culprits returns the variables to blame for a constraint, none if it holds. Of those that
// count values, they are the ones that share a value, or take what is counted.
func culprits(p *problem.Problem, c problem.Constraint, scope []problem.Var, values []int32) []problem.Var {
	if p.Charged(c, values) != problem.Forbidden {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(scope), func(v problem.Var) bool {
		switch c := c.(type) {
		case *problem.AtMost:
			return !slices.Contains(c.Labels, problem.Label{Var: v, Value: values[v]})
		case *problem.AllDifferent:
			code := func(u problem.Var) int64 {
				if c.Offsets == nil {
					return p.Domain(u).Code(values[u])
				}
				return p.Domain(u).Code(values[u]) + c.Offsets[slices.Index(c.Vars, u)]
			}
			return values[v] < 0 || !slices.ContainsFunc(scope, func(u problem.Var) bool { return u != v && values[u] >= 0 && code(u) == code(v) })
		}
		return values[v] < 0
	})
}

func regionsOf(p *problem.Problem) []int32 {
	ungrouped := *p
	ungrouped.Groups = nil
	regions, _ := partition.Split(&ungrouped, min(mostRegions, p.Len()))
	return regions
}

// summarise shows each region on the shard that has most of it, linked to those with which
// it shares most constraints.
func summarise(v watch.View, regions []int32) *graph {
	const linksEach = 3
	p, count := v.Problem, int(slices.Max(regions))+1
	g, held := &graph{Summarised: true, Vertices: make([]vertex, count), Links: []link{}}, map[[2]int32]int{}
	for variable, region := range regions {
		g.Vertices[region].Variables++
		held[[2]int32{region, shardOf(v, problem.Var(variable))}]++
	}
	for _, key := range slices.SortedFunc(maps.Keys(held), func(a, b [2]int32) int { return cmp.Or(held[a]-held[b], int(a[1]-b[1])) }) {
		g.Vertices[key[0]].Shard = key[1]
	}
	var shared, broken [mostRegions][mostRegions]int
	var scope []problem.Var
	for _, c := range p.Constraints {
		if scope = c.Scope(scope[:0]); len(scope) == 0 {
			continue
		}
		a, b := regions[scope[0]], regions[scope[len(scope)-1]]
		if shared[a][b]++; p.Charged(c, v.Values) == problem.Forbidden {
			g.Conflicts, g.Vertices[a].Conflicts, broken[a][b] = g.Conflicts+1, g.Vertices[a].Conflicts+1, broken[a][b]+1
		}
	}
	for a := range count {
		var others []int
		for b := range count {
			if b != a && shared[a][b]+shared[b][a] > 0 {
				others = append(others, b)
			}
		}
		slices.SortStableFunc(others, func(b, c int) int { return shared[a][c] + shared[c][a] - shared[a][b] - shared[b][a] })
		for _, b := range others[:min(len(others), linksEach)] {
			if l := (link{min(a, b), max(a, b), broken[a][b] + broken[b][a]}); !slices.Contains(g.Links, l) {
				g.Links = append(g.Links, l)
			}
		}
	}
	return g
}

// A tour has its stops in order, with north at the top.
type tour struct {
	Stops  [][2]float32 `json:"stops"`
	Cities int          `json:"cities"`
	// Placed says that the cities have coordinates. Otherwise they stand on a circle, by number.
	Placed bool `json:"placed"`
}

func drawTour(t *problem.Tour, order []int32) *tour {
	drawn := &tour{Cities: t.Cities, Placed: t.Points != nil, Stops: [][2]float32{}}
	for i := 0; i < len(order); i += 1 + len(order)/mostStops {
		if order[i] == problem.Unassigned {
			continue
		}
		y, x := math.Sincos(2 * math.Pi * float64(order[i]) / float64(t.Cities))
		if drawn.Placed {
			x, y = t.Points[order[i]].X, t.Points[order[i]].Y
		}
		if t.Metric == problem.Geographic || t.Metric == problem.GreatCircle {
			x, y = y*math.Cos(t.Points[0].X), x
		}
		drawn.Stops = append(drawn.Stops, [2]float32{float32(x), float32(y)})
	}
	return drawn
}
