package algorithms

import (
	"github.com/settle-solver/settle/algorithms/internal/coloring"
	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/problem/param"
)

// provable is the number of labels up to which a proof is worth a try.
const provable = 20_000

// An entry is a method in a portfolio.
type entry struct {
	algorithm *Algorithm
	// shares are its parts of the even workers and of the odd ones, before anything is learned.
	shares [2]float64
	// steady keeps them whatever it gains, for a method whose use does not show in gains.
	steady bool
}

func rival(a *Algorithm, even, odd float64) entry  { return entry{a, [2]float64{even, odd}, false} }
func steady(a *Algorithm, even, odd float64) entry { return entry{a, [2]float64{even, odd}, true} }

// schedule returns auto's methods for a problem. They take turns on every core of every node.
func schedule(s *environment.Survey, params param.Values) []entry {
	only := func(a *Algorithm) []entry { return []entry{steady(a, 1, 1)} }
	var entries []entry
	switch p := s.Problem; {
	case undirected(s):
		return only(&edgeAssembly)
	case p.Structure != nil:
		return only(&guided)
	case p.Partial && params.On(Grow) && assignable(s):
		return only(&assign)
	case s.Vast():
		return only(&minConflicts)
	case p.Partial && !params.On(Grow):
		return only(&polish)
	case p.Partial:
		entries = []entry{steady(&grow, 8, 8), steady(&polish, 0, 8)}
	case s.Soft:
		entries = forCosts(s)
	default:
		entries = forSatisfaction(s)
	}
	// Few variables with many values each suit forward checking, and give a descent no slope.
	if n := int64(s.Problem.Len()); s.Labels <= provable && !s.Soft && !s.Problem.Partial && s.Labels >= max(50, 2*n)*n && n > 0 {
		entries = append(entries, steady(&backtrack, 0, 32))
	} else if s.Labels <= provable {
		entries = append(entries, steady(&backtrack, 0, 1))
	}
	return entries
}

func forCosts(s *environment.Survey) []entry {
	switch jobs := generalised(s); {
	case jobs && s.Labels <= provable && assignable(s):
		// The first worker's assign mostly seeks a proof, and the others' gain late.
		return []entry{rival(&ejectionChains, 8, 2), steady(&assign, 2, 8), rival(&guided, 0, 1)}
	case jobs:
		return []entry{rival(&ejectionChains, 8, 4), rival(&guided, 1, 8)}
	case s.Clauses:
		return []entry{rival(&weighting, 8, 8), rival(&guided, 0, 1), rival(&anneal, 0, 1)}
	case clausal(s):
		return []entry{rival(&guided, 8, 1), rival(&weighting, 0.5, 8), rival(&anneal, 0.5, 2)}
	default:
		return []entry{rival(&guided, 8, 8), rival(&anneal, 0, 2)}
	}
}

func forSatisfaction(s *environment.Survey) []entry {
	switch graph := colorable(s); {
	case s.Clauses:
		return []entry{rival(&probsat, 8, 8), rival(&weighting, 0, 2), rival(&breakout, 0, 1)}
	case graph && coloring.Dense(s.Problem):
		return []entry{rival(&hea, 8, 8), rival(&breakout, 0, 1)}
	case graph:
		return []entry{rival(&hea, 8, 0), rival(&breakout, 1, 8)}
	case s.Graph:
		return []entry{rival(&tabu, 8, 1), rival(&breakout, 1, 8)}
	default:
		return []entry{rival(&breakout, 16, 1), rival(&minConflicts, 1, 8), rival(&tabu, 1, 8)}
	}
}

// Methods names the methods that auto runs on a problem.
func Methods(s *environment.Survey, params param.Values) (names []string) {
	for _, e := range schedule(s, params) {
		names = append(names, e.algorithm.Name)
	}
	return names
}
