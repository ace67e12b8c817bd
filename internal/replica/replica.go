// Package replica is the environment of a roaming shard: a copy of all values, with
// weights of its own. It keeps no prices, but finds them when asked, so that to
// follow another shard's move costs one store.
package replica

import (
	"math"
	"slices"

	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// A Conflict names a constraint that was broken, alike in all replicas of a problem.
// The order of its numbers does not tell two constraints apart.
type Conflict [3]int32

// A Replica prices moves as an [environment.Table] does. The slices that it returns
// last until the same method is called again.
type Replica interface {
	Size(v problem.Var) int32
	Value(v problem.Var) int32
	Price(v problem.Var, j int32) int64
	Row(v problem.Var) []int64
	// Flips returns the price of the other value of each of some two-valued variables.
	Flips(vars []problem.Var) []int64

	// Culprits returns the variables to blame for a conflict: none if it is mended.
	Culprits(c Conflict) []problem.Var
	// Move gives a culprit of c another value. It appends the conflicts that this makes,
	// and c unless that is mended.
	Move(c Conflict, to problem.Label, made []Conflict) []Conflict
	// Set follows another shard's move.
	Set(v problem.Var, to int32)
	// Broken appends the conflicts that v stands in.
	Broken(v problem.Var, found []Conflict) []Conflict
	// Breaks reports whether a hard one is among them.
	Breaks(v problem.Var) bool
	// Scan appends the conflicts of one of some shares. Each lies in one share.
	Scan(share, shares int, found []Conflict) []Conflict

	// Learn has a conflict that is not mended gain weight. Gained returns how much it
	// has, and Raise brings that up to some amount.
	Learn(c Conflict)
	Gained(c Conflict) int32
	Raise(c Conflict, gained int32)

	// Prefetch starts to load what the repairs of some coming conflicts will read, and
	// PrefetchBroken what Broken will of some coming variables. Call them before each.
	Prefetch(coming []Conflict)
	PrefetchBroken(coming []problem.Var)
	// Bill returns the constraint checks since the last call.
	Bill() int64
}

// A Rule is how an algorithm repairs conflicts one by one.
type Rule struct {
	// Weights, unless [environment.Unweighted], has a conflict gain weight whenever
	// its repair makes no move.
	Weights environment.Weights
	// These are as in a society of agents.
	HardOnly, Movement bool
	// Repair returns a move of a culprit. A negative position, or the one that it has,
	// is no move. All shards call it, unless New is there to make each its own.
	Repair func(*Turn) problem.Label
	New    func() func(*Turn) problem.Label
}

// A Turn is what a repair sees.
type Turn struct {
	Replica
	// Culprits are those of the conflict that may move. There is at least one.
	Culprits []problem.Var
	Rand     protocol.Rand
	// Passes counts the shard's passes over its conflicts.
	Passes int64
}

// Stay is no move.
var Stay = problem.Label{Value: -1}

// Pick returns a random culprit.
func (t *Turn) Pick() problem.Var { return t.Culprits[t.Rand.Below(int32(len(t.Culprits)))] }

// Fast reports whether a problem's replicas have a fast path.
func Fast(s *environment.Survey) bool {
	return !s.Soft && s.Problem.Len() > 0 && (s.Clauses || s.Graph && s.Problem.Domain(0).Len() <= maxColours)
}

// Maker indexes a problem, and returns the maker of its replicas at some values. On
// the fast paths, they share the index.
func Maker(s *environment.Survey, rule Rule, values []int32) func() Replica {
	switch {
	case !Fast(s) || slices.Contains(values, problem.Unassigned):
		return func() Replica { return newGeneral(s, rule, values) }
	case s.Clauses:
		f := newFormula(s.Problem)
		return func() Replica { return newClauses(f, rule.Weights, values) }
	default:
		g := newGraph(s.Problem)
		return func() Replica { return newColouring(g, rule.Weights, values) }
	}
}

// Share returns the bounds of one of some even shares of n things.
func Share(n, share, shares int) (from, to int32) {
	return int32(n * share / shares), int32(n * (share + 1) / shares)
}

// A list is prefetched so many steps ahead, and its bounds twice as many.
const ahead = 4

// flipsOf is Flips for a replica that has no quicker way.
func flipsOf(r Replica, vars []problem.Var, prices []int64) []int64 {
	for _, v := range vars {
		prices = append(prices, r.Price(v, 1-r.Value(v)))
	}
	return prices
}

// A counter counts checks, and holds the slices that a fast path returns.
type counter struct {
	checks int64
	found  []Conflict
	flips  []int64
}

func (c *counter) Bill() (checks int64) {
	checks, c.checks = c.checks, 0
	return checks
}

// A weight is what a constraint has gained. It stops at the most that it can hold.
type weight uint16

func (w *weight) raise(gained int32) { *w = max(*w, weight(min(max(gained, 0), math.MaxUint16))) }
