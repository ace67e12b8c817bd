// Package algorithms holds the searches over whole assignments, and the
// population actors of population migration and the Guided Genetic Algorithm.
// Each is a state machine that works in short slices, so it runs unchanged on a
// core, on a node or in the simulator.
package algorithms

import (
	"slices"
	"time"

	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/internal/replica"
	"github.com/settle-solver/settle/internal/strategy"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/param"
	"github.com/settle-solver/settle/protocol"
)

// An Algorithm is a way to search, under a name.
type Algorithm struct {
	Name, Help string
	// Takes describes the problems that it can search.
	Takes  string
	Params []param.Param

	// Accepts reports whether it can search a problem.
	Accepts func(s *environment.Survey) bool
	// Tune, if not nil, settles the parameters that are still auto, or refuses them.
	Tune func(s *environment.Survey, params param.Values) error
	// Workers, if not nil, says how many cooperating workers there are, given the
	// threads of all nodes. Otherwise the workers are independent searches.
	Workers func(params param.Values, threads int) int
	// Cast builds the workers.
	Cast func(s *environment.Survey, job *protocol.Job) protocol.Cast

	start func(*setting) search // of an algorithm that is one search
	// holds returns the bytes of a worker's population, given settled parameters.
	holds func(*problem.Problem, param.Values) int64
	// These are as in [strategy.Algorithm].
	floors    bool
	delegates bool
	rich      bool
	roam      func(*environment.Survey, param.Values) (replica.Rule, error)
	begin     func(strategy.Task) (strategy.Stage, strategy.Strategy)
	deputy    func(*environment.Survey) string
	patience  func(took time.Duration) time.Duration
}

// Describe is for settle's own engine.
func (a Algorithm) Describe() *strategy.Algorithm {
	d := &strategy.Algorithm{
		Name: a.Name, Help: a.Help, Takes: a.Takes, Accepts: a.Accepts, Params: a.Params,
		Floors: a.floors, Rich: a.rich, Workers: a.Workers, Cast: a.Cast, Roam: a.roam, Begin: a.begin, Delegates: a.delegates, CheckCost: 13 * time.Nanosecond, Patience: a.patience, Deputy: a.deputy,
	}
	if a.Workers == nil {
		d.Params = append(slices.Clone(a.Params), strategy.Searches)
	}
	if a.Tune != nil {
		d.Tune = func(s *environment.Survey, params param.Values, _ float64) (terms strategy.Terms, err error) {
			if err = a.Tune(s, params); a.holds != nil {
				terms.Memory = a.holds(s.Problem, params)
			}
			return terms, err
		}
	}
	return d
}

// All returns the algorithms.
func All() []Algorithm {
	all := []Algorithm{auto, hillClimb, minConflicts, breakout, tabu, anneal, shc, walksat, probsat, weighting, nnSAT, cutset, ls, backtrack, pm, guided, gga, hea, edgeAssembly, assign, ejectionChains, cbls}
	for i, a := range all {
		if a.Cast == nil { // each worker is an independent search
			all[i].Cast = casting(func(s *setting) protocol.Actor { return newSearcher(s, a.start(s)) })
		}
	}
	return all
}

// What algorithms take, in words and as tests.
const (
	anyConstraints    = "any constraints"
	storedConstraints = "any constraints, up to about 16 million labels"
	onlyClauses       = "clauses"
)

func constraints(s *environment.Survey) bool { return s.Problem.Structure == nil }
func stored(s *environment.Survey) bool      { return constraints(s) && !s.Vast() }
func clauses(s *environment.Survey) bool     { return s.Clauses }

// unlimited returns a count whose default, auto, is no limit.
func unlimited(params param.Values, p param.Param) int64 {
	if params.Word(p) == param.Auto {
		return 1<<63 - 1
	}
	return params.Int(p)
}

var restartsParam = param.Int("restarts", 0, 0, 1e15, "fresh starts before it gives up; auto never does").OrAuto()
