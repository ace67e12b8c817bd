package eax

import (
	"github.com/settle-solver/settle/algorithms/internal/landscape"
	"github.com/settle-solver/settle/internal/flat"
	"github.com/settle-solver/settle/problem"
)

// A tour has each city's two neighbours, in no order.
type tour struct {
	links  [][2]int32
	length int64
}

func (t *tour) has(a, b int32) bool { return t.links[a][0] == b || t.links[a][1] == b }

// side returns the place in which a has its link to b.
func (t *tour) side(a, b int32) int {
	if t.links[a][0] == b {
		return 0
	}
	return 1
}

// list writes the cities in their order.
func (t *tour) list(order []int32) {
	last, city := t.links[0][0], int32(0)
	for i := range order {
		order[i] = city
		last, city = city, t.links[city][0]^t.links[city][1]^last
	}
}

// An atlas has the distances of a problem or of a window on it.
type atlas struct {
	problem *problem.Tour
	ties    landscape.Ties
	near    flat.Index[neighbour]
}

type neighbour struct {
	city     int32
	distance int64
}

// newAtlas takes the neighbours of a descent that has reached a minimum.
func newAtlas(p *problem.Tour, ties landscape.Ties, d *landscape.Descent) *atlas {
	return &atlas{p, ties, flat.NewIndex(p.Cities, func(add func(int32, neighbour)) {
		for city := range int32(p.Cities) {
			d.Near(city, func(other int32, distance int64) { add(city, neighbour{other, distance}) })
		}
	})}
}

func (a *atlas) tourOf(order []int32) *tour {
	t, last := &tour{links: make([][2]int32, len(order))}, order[len(order)-1]
	for _, city := range order {
		t.links[city][0], t.links[last][1] = last, city
		t.length += a.ties.Distance(a.problem, last, city)
		last = city
	}
	return t
}
