package landscape

import (
	"fmt"
	"math"

	"github.com/settle-solver/settle/algorithms/gls"
	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// A Landscape is one that can be searched in slices.
type Landscape interface {
	gls.Landscape
	Solution
}

// A Solution is what landscapes and genomes have in common.
type Solution interface {
	// Prepare does a short piece of the set-up, and reports whether the search may
	// begin.
	Prepare() bool
	// Forget halves all penalties.
	Forget()
	// Defaults returns the settings that suit it.
	Defaults() Defaults
	// Score returns that of the current solution.
	Score() problem.Score
	// Best returns the best solution so far, which lasts until the next move, or nil.
	Best() ([]int32, problem.Score)
	// Bill returns the checks done since the last call.
	Bill() int64
}

// Defaults are the settings of a search that its parameters leave open.
type Defaults struct {
	Alpha float64
	// Memory is the number of local minima after which penalties are halved.
	Memory   int64
	Breeding Breeding // of a [Genome]
}

// Breeding holds the defaults of a genetic algorithm.
type Breeding struct {
	Alpha, Mutation float64
	Size, Stale     int64
}

// New returns the landscape of a problem. It keeps what it can of start, which
// may be nil or partial. On constraints, each penalty allows some sideways moves.
func New(s *environment.Survey, start []int32, sideways int, r protocol.Rand) Landscape {
	switch structure := s.Problem.Structure.(type) {
	case nil:
		c := newConstraints(s, start, r)
		if c.sideways = sideways; c.pairwise && s.Soft {
			return newFocus(c)
		}
		return c
	case *problem.Tour:
		if structure.Metric == problem.Directed {
			return newCircuit(structure, start, r)
		}
		return newTour(structure, start, r)
	case *problem.Workforce:
		return newWorkforce(structure, start, r)
	case *problem.Processors:
		return newProcessors(structure, start, r)
	default:
		panic(fmt.Sprintf("landscape: no moves for %T", structure))
	}
}

// weight is λ as a whole cost, with which sums are exact and a descent must end.
func weight(lambda float64) int64 { return int64(max(1, min(math.Round(lambda), 1<<40))) }

// A counter counts checks.
type counter struct{ checks int64 }

func (t *counter) Bill() (checks int64) {
	checks, t.checks = t.checks, 0
	return checks
}

// A record is the best solution so far. Copying one at every gain would be slow,
// so a landscape offers its solution before it gets worse, and when asked.
type record struct {
	values []int32
	score  problem.Score
}

func (r *record) beatenBy(score problem.Score) bool {
	return r.values == nil || score.Compare(r.score) < 0
}

func (r *record) offer(values []int32, score problem.Score) {
	if r.beatenBy(score) {
		r.values, r.score = append(r.values[:0], values...), score
	}
}

// pair makes a feature's ID of two numbers, which unpair returns.
func pair(a, b int32) int64 { return int64(a)<<32 | int64(uint32(b)) }

func unpair(id int64) (a, b int32) { return int32(id >> 32), int32(id) }
