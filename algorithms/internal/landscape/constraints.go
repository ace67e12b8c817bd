package landscape

import (
	"slices"

	"github.com/settle-solver/settle/algorithms/gls"
	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// constraints is the landscape, and the genome, of any constraint problem. A part
// is a variable, a move gives it its cheapest value, and a feature is a term of the
// table, whose weight is its penalty.
type constraints struct {
	*environment.Table
	survey *environment.Survey
	rand   protocol.Rand
	start  []int32
	placed int

	penalties Penalties
	weight    int64
	// pairwise says that all constraints are tables of one or two variables.
	pairwise bool
	rate     float64 // the table's, before rounding
	// frozen counts the first hard and soft violated terms, which no move can change.
	frozen [2]int

	sideways  int // moves that each penalty allows
	drift     int // those that are left until the next
	minima    int // since the last shake
	exhibited []Feature
}

func newConstraints(s *environment.Survey, start []int32, r protocol.Rand) *constraints {
	t := environment.New(s, environment.Options{Weights: environment.PerConstraint, Levels: true, Wake: environment.WakeConflicts})
	return &constraints{
		Table: t, survey: s, rand: r, start: start, penalties: Penalties{counts: make([]int32, t.Terms())}, rate: float64(t.Rate),
		pairwise: !s.Problem.Partial && !s.Vast() && !slices.ContainsFunc(s.Problem.Constraints, func(c problem.Constraint) bool {
			table, ok := c.(*problem.Table)
			return !ok || len(table.Vars) == 0 || len(table.Vars) > 2
		}),
	}
}

// Defaults are light and short-lived penalties where costs compete for capacity, as
// in generalised assignment: most costly labels there belong to good solutions.
func (c *constraints) Defaults() Defaults {
	isCapacity := func(c problem.Constraint) bool {
		limit, ok := c.(*problem.AtMost)
		return ok && limit.Cost == 0 && limit.Loads != nil
	}
	switch n := int64(c.Len()); {
	case c.pairwise:
		return Defaults{Alpha: 1, Memory: 100 * (n + 1), Breeding: Breeding{Alpha: 8, Mutation: 0.2, Size: 8, Stale: 1}}
	case c.survey.Soft && slices.ContainsFunc(c.survey.Problem.Constraints, isCapacity):
		return Defaults{Alpha: 0.2, Memory: 10 + n/3, Breeding: Breeding{Alpha: 0.2, Mutation: 2, Size: 20, Stale: 4}}
	default:
		return Defaults{Alpha: 0.5, Memory: 2000 + 5*n, Breeding: Breeding{Alpha: 0.5, Mutation: 0.5, Size: 20, Stale: 1}}
	}
}

func (c *constraints) Prepare() bool {
	if c.placed = c.Load(c.start, c.placed); c.placed < int(c.Parts()) {
		return false
	}
	c.Keep()
	return true
}

func (c *constraints) Load(values []int32, from int) int {
	const batch = 32
	next := min(from+batch, int(c.Parts()))
	for v := int32(from); v < int32(next); v++ {
		if values == nil || values[v] == problem.Unassigned {
			c.scatter(v)
		} else {
			c.Move(v, values[v])
		}
	}
	c.Checks += int64(next - from)
	return next
}

func (c *constraints) Mutate(v int32) {
	to, _ := environment.Least(c.Row(v), -1, &c.rand)
	c.Move(v, to)
}

func (c *constraints) Parts() int32                        { return c.Len() }
func (c *constraints) Keep()                               { c.Table.Keep() }
func (c *constraints) Penalties() *Penalties               { return &c.penalties }
func (c *constraints) Cover(id int32, buf []int32) []int32 { return c.Culprits(id, buf) }

func (c *constraints) Bill() (checks int64) {
	checks, c.Checks = c.Checks, 0
	return checks
}

// Improve leaves sideways moves to chance, or the same variables would always be
// the ones to make them.
func (c *constraints) Improve(s *gls.Search, v int32) bool {
	if !c.InConflict(v) {
		return false
	}
	row, at := c.Row(v), c.Value(v)
	to, price := environment.Least(row, at, &c.rand)
	if price > row[at] || price == row[at] && (c.drift == 0 || c.rand.Chance(0.5)) {
		return false
	}
	if price == row[at] {
		c.drift--
	}
	c.Move(v, to)
	c.Keep()
	c.wake(s)
	return true
}

func (c *constraints) wake(s *gls.Search) {
	for _, v := range c.Woken() {
		s.Wake(v)
	}
}

func (c *constraints) Exhibited(buf []Feature) []Feature {
	hard, soft := c.Violated()
	for layer, terms := range [2][]int32{hard[c.frozen[0]:], soft[c.frozen[1]:]} {
		for _, id := range terms {
			buf = append(buf, Feature{ID: id, Hard: layer == 0, Cost: c.Table.Cost(id)})
		}
		c.Checks += int64(len(terms))
	}
	return buf
}

// AdaptRate makes violations dearer if there are any, and else cheaper. At the edge of
// a capacity, a search must be able to cross it.
func (c *constraints) AdaptRate() {
	const step = 1.05
	switch {
	case c.pairwise:
	case c.Score().Violations > 0:
		c.rate = min(c.rate*step, float64(c.survey.Rate))
	default:
		c.rate = max(c.rate/step, 1)
	}
	c.Rate = int64(c.rate)
}

func (c *constraints) Charge(id, penalty int32, lambda float64) {
	c.weight = weight(lambda)
	c.penalties.set(id, penalty)
	c.reweigh(id)
}

// reweigh gives a hard term one violation for each penalty, and a soft one λ.
func (c *constraints) reweigh(id int32) {
	if penalty := int64(c.penalties.Of(id)); c.Hard(id) {
		c.Weigh(id, penalty)
	} else {
		c.Weigh(id, penalty*c.weight)
	}
}

// halve halves all penalties some times over.
func (c *constraints) halve(times int) { c.penalties.shift(times, c.reweigh) }

func (c *constraints) Features(buf []gls.Feature) []gls.Feature {
	c.AdaptRate()
	c.drift = 0
	c.minima++
	c.exhibited = c.Exhibited(c.exhibited[:0])
	return Features(buf, c.exhibited, c.Penalties())
}

// Features appends those of the exhibited ones that may be penalised: violations, if
// there are any, come before all costs.
func Features(buf []gls.Feature, exhibited []Feature, p *Penalties) []gls.Feature {
	broken := slices.ContainsFunc(exhibited, func(t Feature) bool { return t.Hard })
	for _, t := range exhibited {
		if t.Hard == broken {
			buf = append(buf, gls.Feature{ID: int64(t.ID), Cost: float64(t.Cost), Penalty: float64(p.Of(t.ID))})
		}
	}
	return buf
}

func (c *constraints) Penalize(s *gls.Search, f gls.Feature) {
	c.drift += c.sideways
	c.Charge(int32(f.ID), int32(f.Penalty)+1, s.Lambda())
	c.wake(s)
}

// Forget also shakes a few variables now and then. On a small problem whose
// constraints all share variables, penalties alone can lead in circles.
func (c *constraints) Forget() {
	const interval, shaken = 1000, 8
	if c.halve(1); c.minima < interval || c.Parts() == 0 {
		return
	}
	for range shaken {
		c.scatter(c.rand.Below(c.Parts()))
	}
	c.minima = 0
	c.Keep()
}

func (c *constraints) scatter(v int32) { c.Move(v, c.rand.Below(c.Size(v))) }

// Cost stands in the dearest constraint where nothing soft is violated.
func (c *constraints) Cost() (total float64, features int) {
	for _, t := range c.Exhibited(nil) {
		if !t.Hard {
			total, features = total+float64(t.Cost), features+1
		}
	}
	if features == 0 {
		return float64(c.survey.Dearest), 1
	}
	return total, features
}
