package landscape

import (
	"github.com/settle-solver/settle/algorithms/gls"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

const (
	// Untied stands among ties for a city that has none.
	Untied = -1
	// tieLength is that of a tie: so short that no move gives it up.
	tieLength = -1 << 44
)

// Ties has for each city the one that must stay next to it. It may be nil.
type Ties []int32

// Distance is that of p, unless the two cities are tied.
func (t Ties) Distance(p *problem.Tour, a, b int32) int64 {
	if t != nil && t[a] == b {
		return tieLength
	}
	return p.Distance(a, b)
}

// A Descent finds local minima of an undirected tour, one after another, for a population
// to breed from.
type Descent struct {
	tour   *tour
	search *gls.Search
}

// NewDescent keeps what it can of start, which may be nil or partial.
func NewDescent(p *problem.Tour, ties Ties, start []int32, r protocol.Rand) *Descent {
	d := &Descent{tour: newTour(p, start, r)}
	d.tour.ties, d.tour.chain.breadths, d.search = ties, deep, gls.New(minimizer{d.tour}, gls.Options{})
	return d
}

// A minimizer is a tour without features, so that its search ends at a local minimum.
type minimizer struct{ *tour }

func (minimizer) Features(buf []gls.Feature) []gls.Feature { return buf }

// Prepare does a short piece of the set-up, and reports whether there is a tour to improve.
func (d *Descent) Prepare() bool { return d.tour.Prepare() }

// Step does a short piece of work, and reports whether the tour is a local minimum.
func (d *Descent) Step() bool { return d.tour.Prepare() && d.search.Step() == gls.Stuck }

// Restart begins again after a local minimum, from a tour that often passes over the nearest
// neighbour. Minima that come from nearest neighbours are too much alike to breed from.
func (d *Descent) Restart() {
	t := d.tour
	t.ready, t.visited, t.length, t.detours = false, 0, 0, 0.7
	t.kdTree.restore()
	d.search.WakeAll()
}

// Best returns the best order so far, which lasts until the next step, or nil.
func (d *Descent) Best() ([]int32, problem.Score) { return d.tour.Best() }

// Order returns the cities of a local minimum, until the restart.
func (d *Descent) Order() []int32 { return d.tour.order }

// Near calls visit with the cities that moves join to one, the nearest first. There are
// none before the first local minimum.
func (d *Descent) Near(city int32, visit func(other int32, distance int64)) {
	for _, e := range d.tour.near[city] {
		visit(e.to, e.length)
	}
}

// Bill returns the checks done since the last call.
func (d *Descent) Bill() int64 { return d.tour.Bill() }
