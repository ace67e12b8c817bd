package landscape

import (
	"slices"

	"github.com/settle-solver/settle/algorithms/gls"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// tour is the landscape of the travelling salesman. A part is a city, a move is a
// chain of exchanges or Or-opt towards its neighbours, and a feature is an edge.
type tour struct {
	counter
	cycle
	problem *problem.Tour
	rand    protocol.Rand
	ties    Ties
	detours float64 // the chance that the first tour passes over a neighbour
	chain   chain

	// near lists each city's neighbours, the nearest first. An edge that is
	// penalised joins the lists of both its ends, which so hold all penalties.
	near   [][]edge
	held   [][2]edge // each city's edges in the tour, in no order
	length int64
	weight int64
	best   record
	// ranking orders the cities by the utility of their edges.
	ranking ranking

	kdTree  *kdTree
	ready   bool
	start   []int32
	visited int32
}

type edge struct {
	to, penalty int32
	length      int64
}

// A city's neighbours are the nearest of all, and the nearest in each quadrant,
// which lead from one cluster of cities to the next.
const nearest, perQuadrant = 6, 2

func newTour(p *problem.Tour, start []int32, r protocol.Rand) *tour {
	return &tour{problem: p, rand: r, start: start, chain: chain{breadths: shallow}}
}

func (t *tour) Defaults() Defaults {
	return Defaults{Alpha: 0.2, Memory: 1000 * int64(t.problem.Cities)}
}

// Prepare builds the k-d tree, lists the neighbours, and visits the cities.
func (t *tour) Prepare() bool {
	n := int32(t.problem.Cities)
	switch {
	case t.order == nil:
		t.allocate()
	case t.ready:
		return true
	case t.kdTree.grow(&t.rand):
	case t.best.values == nil: // something to show, should the time run out
		t.best.offer(t.kdTree.cities, problem.Score{Cost: t.measure(t.kdTree.cities)})
		t.checks += 2 * int64(n)
	case len(t.near) < int(n):
		t.listNeighbours(int32(len(t.near)))
	case t.visited < n:
		t.visit()
	default:
		t.hold(t.order[n-1], 1, t.order[0], 0)
		t.ready, t.start = true, nil
	}
	return false
}

func (t *tour) allocate() {
	n := int32(t.problem.Cities)
	t.cycle, t.ranking, t.kdTree = newCycle(n), newRanking(n), newKDTree(t.problem, &t.counter)
	t.near, t.held = make([][]edge, 0, n), make([][2]edge, n)
	t.checks += 8 * int64(n)
}

func (t *tour) measure(order []int32) (length int64) {
	for i, city := range order {
		length += t.problem.Distance(city, order[(i+1)%len(order)])
	}
	return length
}

func (t *tour) listNeighbours(city int32) {
	t.near = append(t.near, make([]edge, 0, nearest+3*perQuadrant))
	enlist := func(count int, within box) {
		for _, s := range t.kdTree.nearest(city, count, within) {
			t.listed(city, s.city)
		}
	}
	if t.kdTree.points == nil {
		enlist(nearest+3*perQuadrant, everywhere)
		return
	}
	enlist(nearest, everywhere)
	for q := range 4 {
		enlist(perQuadrant, t.kdTree.quadrant(city, q))
	}
}

// listed returns the edge from a to b in a's list, adding it if need be.
func (t *tour) listed(a, b int32) *edge {
	length, i := t.problem.Distance(a, b), 0
	for ; i < len(t.near[a]) && t.near[a][i].length <= length; i++ {
		if t.near[a][i].to == b {
			return &t.near[a][i]
		}
	}
	t.near[a] = slices.Insert(t.near[a], i, edge{to: b, length: length})
	return &t.near[a][i]
}

// visit adds the next stop: the one given, or else the nearest city that is left.
func (t *tour) visit() {
	var city int32
	switch stop := t.visited; {
	case t.start != nil && t.start[stop] != problem.Unassigned && !t.kdTree.gone[t.start[stop]]:
		city = t.start[stop]
	case stop == 0:
		city = t.rand.Below(int32(len(t.order)))
	default:
		city = t.onward(t.order[stop-1])
	}
	t.kdTree.remove(city)
	if t.order[t.visited], t.stop[city] = city, t.visited; t.visited > 0 {
		t.hold(t.order[t.visited-1], 1, city, 0)
	}
	t.visited++
	t.checks += 10
}

// onward returns the city that is tied to one, or else the nearest, of those that are left.
func (t *tour) onward(city int32) int32 {
	if t.ties != nil && t.ties[city] != Untied && !t.kdTree.gone[t.ties[city]] {
		return t.ties[city]
	}
	for _, e := range t.near[city][:min(nearest, len(t.near[city]))] {
		if !t.kdTree.gone[e.to] && !t.rand.Chance(t.detours) {
			return e.to
		}
	}
	return t.kdTree.nearest(city, 1, everywhere)[0].city
}

// hold puts an edge into the tour, in the given places at its two ends.
func (t *tour) hold(a int32, i int, b int32, j int) {
	length, penalty := t.ties.Distance(t.problem, a, b), t.penalty(a, b)
	t.held[a][i], t.held[b][j] = edge{b, penalty, length}, edge{a, penalty, length}
	t.length += length
	t.ranking.touch(a)
	t.ranking.touch(b)
}

func (t *tour) penalty(a, b int32) int32 {
	for i := 0; t.weight > 0 && i < len(t.near[a]); i++ {
		if e := t.near[a][i]; e.to == b {
			return e.penalty
		}
	}
	return 0
}

// side returns the place in which a holds its edge to b.
func (t *tour) side(a, b int32) int {
	if t.held[a][0].to == b {
		return 0
	}
	return 1
}

func (t *tour) Parts() int32 { return int32(t.problem.Cities) }

func feature(city int32, e edge) gls.Feature {
	return gls.Feature{ID: pair(city, e.to), Cost: float64(e.length), Penalty: float64(e.penalty)}
}

// Features gives the edges of the city that leads the ranking. Edges that tie
// with them take their turns at the next minima.
func (t *tour) Features(buf []gls.Feature) []gls.Feature {
	if len(t.order) < 4 {
		return buf // there is only one tour
	}
	for _, city := range t.ranking.touched.Items() {
		t.ranking.set(city, max(feature(city, t.held[city][0]).Utility(), feature(city, t.held[city][1]).Utility()))
		t.checks += 6
	}
	t.ranking.touched.Clear()
	city := t.ranking.leader()
	return append(buf, feature(city, t.held[city][0]), feature(city, t.held[city][1]))
}

func (t *tour) Penalize(s *gls.Search, f gls.Feature) {
	t.weight = weight(s.Lambda())
	a, b := unpair(f.ID)
	for range 2 {
		t.listed(a, b).penalty++
		t.held[a][t.side(a, b)].penalty++
		t.ranking.touch(a)
		s.Wake(a)
		a, b = b, a
	}
	t.checks += 20
}

func (t *tour) Cost() (float64, int) { return float64(t.length), len(t.order) }

func (t *tour) Forget() {
	for city, edges := range t.near {
		for i := range edges {
			edges[i].penalty /= 2
		}
		t.held[city][0].penalty /= 2
		t.held[city][1].penalty /= 2
		t.ranking.touch(int32(city))
	}
	t.checks += 4 * int64(len(t.near))
}

func (t *tour) Score() problem.Score { return problem.Score{Cost: t.length} }

func (t *tour) Best() ([]int32, problem.Score) {
	if t.ready {
		t.best.offer(t.order, t.Score())
	}
	return t.best.values, t.best.score
}
