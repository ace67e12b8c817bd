package assignment

import (
	"math"
	"slices"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// A Solver lowers the best score by auctions, and raises a bound on it by relaxations
// and a tree, until the two meet.
type Solver struct {
	// Checks counts its work, and Moves the steps of its auctions.
	Checks, Moves int64

	m    *Model
	rand protocol.Rand
	// share is the part of its work that goes to the tree.
	share float64

	values []int32
	best   tally
	below  [2]int64 // a cost, and the highest under it that can be made
	// floors holds a bound for each goal that has had one.
	floors map[goal]int64

	roots   [levels]*relaxation
	pricing *relaxation // the auction's

	auction *auction
	round   round
	rounds  int
	// failures counts the rounds in a row that were to assign more, and did not.
	failures int

	tree     *tree
	treeWork int64
}

// A round is one auction, whose premium grows from low to high.
type round struct {
	running      bool
	steps, total int64
	nextLook     int64 // the count of checks at which the bundles are next made an assignment
	growth       float64
	before       tally
}

// NewSolver returns a solver that gives a share of its work, from 0 to 1, to proofs.
func NewSolver(m *Model, rand protocol.Rand, share float64) *Solver {
	s := &Solver{m: m, rand: rand, share: share, floors: map[goal]int64{}, best: tally{math.MaxInt64}}
	s.auction = newAuction(m, &s.rand, &s.Checks)
	s.offer(slices.Repeat([]int32{none}, len(m.items)))
	return s
}

// Best returns the best assignment so far, which does not change.
func (s *Solver) Best() ([]int32, problem.Score) { return s.values, score(s.best) }

func score(t tally) problem.Score {
	return problem.Score{Violations: t[violations], Unassigned: t[unassigned], Cost: t[cost]}
}

// Hint tells of an assignment that was found elsewhere.
func (s *Solver) Hint(values []int32, score problem.Score) {
	if t := (tally{score.Violations, score.Unassigned, score.Cost}); score.Violations == 0 && t.less(s.best) {
		s.values, s.best = slices.Clone(values), t
	}
}

// Bound returns the least that each figure of a score can be, while the figures before
// it are no worse than the best's.
func (s *Solver) Bound() problem.Score {
	if s.m.strict && s.best[violations]+s.best[unassigned] > 0 {
		return problem.Score{}
	}
	var t tally
	for l := range levels {
		t[l] = s.floor(l)
	}
	return score(t)
}

func (s *Solver) floor(l level) (floor int64) {
	g := goalOf(l, s.best)
	for other, bound := range s.floors {
		if other.level == l && other.limits[violations] >= g.limits[violations] && other.limits[unassigned] >= g.limits[unassigned] {
			floor = max(floor, bound)
		}
	}
	return min(floor, s.best[l])
}

func (s *Solver) raise(g goal, bound int64) { s.floors[g] = max(s.floors[g], bound) }

// cutoff returns the highest figure at a level that would be a gain.
func (s *Solver) cutoff(l level) int64 {
	if l != cost {
		return s.best[l] - 1
	}
	if s.below[0] != s.best[l] {
		s.below = [2]int64{s.best[l], s.m.below(s.best[l])}
	}
	return s.below[1]
}

// open returns the first level at which a gain may be possible, or levels.
func (s *Solver) open() (l level) {
	for l < levels && s.floor(l) >= s.best[l] {
		l++
	}
	return l
}

// Work goes on until Checks reaches until, or a little sooner or later. It returns false
// when it has nothing left to try.
func (s *Solver) Work(until int64) bool {
	l := s.open()
	if l == levels {
		return false
	}
	root, cutoff := s.root(l), s.cutoff(l)
	switch before := s.Checks; {
	case s.floor(l) > cutoff:
		s.raise(root.goal, s.best[l])
	case !s.round.running && !root.converged() && root.iterations < s.patience(l):
		s.tighten(root, cutoff, until)
	case s.rounds > 0 && float64(s.treeWork) < s.share*float64(s.Checks):
		s.branch(root, cutoff, until)
		s.treeWork += s.Checks - before
	case s.round.running:
		s.bid(until)
	default:
		s.prepare(l, until)
	}
	return true
}

// patience is how many iterations a relaxation gets before the next round.
func (s *Solver) patience(l level) int {
	if l == cost {
		return 110 + 120*s.rounds
	}
	return 10 * (1 + s.rounds*s.rounds)
}

// root returns the relaxation of the whole problem for a level of the best score.
func (s *Solver) root(l level) *relaxation {
	s.roots[l] = s.relax(goalOf(l, s.best))
	return s.roots[l]
}

// relax returns a relaxation for a goal: one at hand, or one that starts from its prices.
func (s *Solver) relax(g goal) *relaxation {
	var nearest *relaxation
	for _, r := range []*relaxation{s.roots[g.level], s.pricing} {
		if r != nil && r.goal == g {
			return r
		} else if r != nil && r.goal.level == g.level {
			nearest = r
		}
	}
	r := newRelaxation(s.m, g, &s.Checks)
	if nearest == nil || math.IsInf(nearest.bound, 1) {
		r.guess()
	} else {
		copy(r.prices, nearest.prices)
		r.restart()
	}
	s.raise(g, proves(r.bound))
	return r
}

func (s *Solver) tighten(r *relaxation, cutoff, until int64) {
	for s.Checks < until && !r.converged() && r.iterations < s.patience(r.goal.level) && proves(r.bound) <= cutoff {
		r.iterate(float64(cutoff) + r.scale()/2)
	}
	s.raise(r.goal, proves(r.bound))
}

func (s *Solver) branch(root *relaxation, cutoff, until int64) {
	if s.tree == nil || s.tree.goal != root.goal {
		s.tree = newTree(root)
	}
	for best := s.best; s.Checks < until && s.best == best; {
		if !s.tree.step(cutoff, s.offer) {
			s.raise(root.goal, cutoff+1)
			s.tree = nil
			return
		}
	}
}

// aim returns the goal of the next round. While more may be assigned, rounds that fail
// aim in turn at the bound, at half the way to it, and at a lower cost.
func (s *Solver) aim(l level) goal {
	limits := s.best
	switch {
	case l == cost || s.failures%3 == 2:
		return goalOf(cost, limits)
	case s.failures%3 == 0:
		limits[l] = s.floor(l)
	default:
		limits[l] = (s.floor(l) + s.best[l]) / 2
	}
	if l == violations { // first with all variables assigned, as then no price is low
		limits[unassigned] = int64(s.rounds%2) * int64(s.m.variables)
	}
	return goalOf(cost, limits)
}

// prepare finds the prices for a round, and opens it.
func (s *Solver) prepare(l level, until int64) {
	if s.round.total == 0 || s.pricing == nil || l == cost {
		s.pricing = s.relax(s.aim(l))
		s.round.total = int64(5*(len(s.m.items)+20)/2) << min(s.rounds, 7)
	}
	r, ceiling := s.pricing, int64(s.m.dearest)
	if !r.converged() && r.iterations < s.patience(cost) && proves(r.bound) <= ceiling {
		s.tighten(r, ceiling, until)
		return
	}
	s.auction.open(r)
	s.round = round{running: true, total: s.round.total, growth: math.Pow(lastPremium/firstPremium, 1/float64(s.round.total)), before: s.best}
}

func (s *Solver) bid(until int64) {
	a, r := s.auction, &s.round
	for ; s.Checks < until && !a.settled() && r.steps < 2*r.total+60*int64(len(a.items)+50); r.steps++ {
		s.Checks += 4
		s.Moves++
		a.step()
		a.premium = min(a.premium*r.growth, highestPremium*a.unit)
	}
	over := s.Checks < until || a.settled()
	if over || s.Checks >= r.nextLook {
		s.offer(a.chosen())
		r.nextLook = s.Checks + 20*int64(len(a.options))
	}
	if !over {
		return
	}
	if s.failures++; s.best[violations] < r.before[violations] || s.best[unassigned] < r.before[unassigned] && a.settled() {
		s.failures = 0
	}
	s.round, s.rounds = round{}, s.rounds+1
	s.pricing.reheat()
}

// offer places what it can of the items that have no option, and keeps the
// assignment if it is the best.
func (s *Solver) offer(chosen []int32) {
	chosen, t := s.m.complete(chosen)
	if s.Checks += int64(4 * len(chosen)); t.less(s.best) {
		s.values, s.best = s.m.values(chosen), t
	}
}
