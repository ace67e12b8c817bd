package deadlock

import (
	"fmt"
	"maps"
	"slices"

	"github.com/settle-solver/settle/problem"
)

// neighbours returns the variables that a hard not-equal ties to v.
func (d *Analyzer) neighbours(v problem.Var) map[problem.Var]bool {
	neighbours := map[problem.Var]bool{}
	for _, c := range d.graph.Constraints(v) {
		if n, ok := d.problem.Constraints[c].(*problem.NotEqual); ok && n.Cost == 0 {
			neighbours[n.X+n.Y-v] = true
		}
	}
	return neighbours
}

// clique grows a set of variables that must all differ, greedily, and checks
// that there are values enough for them.
func (d *Analyzer) clique(seed problem.Var) (Group, bool) {
	const widest = 256 // candidates that are compared
	clique, candidates := []problem.Var{seed}, slices.Sorted(maps.Keys(d.neighbours(seed)))
	candidates = candidates[:min(len(candidates), widest)]
	neighbours := make(map[problem.Var]map[problem.Var]bool, len(candidates))
	for _, v := range candidates {
		neighbours[v] = d.neighbours(v)
	}
	for len(candidates) > 0 {
		var best problem.Var
		var kept []problem.Var
		for i, v := range candidates {
			if others := slices.DeleteFunc(slices.Clone(candidates), func(u problem.Var) bool { return !neighbours[v][u] }); i == 0 || len(others) > len(kept) {
				best, kept = v, others
			}
		}
		clique, candidates = append(clique, best), kept
	}
	if found := d.distinct(clique, nil).shortages(); found != nil {
		return d.tooFew(found[0]), true
	}
	return Group{}, false
}

const (
	maxExhausted = 64      // variables in a group that is searched
	searchChecks = 400_000 // for each seed, and again to shrink its group
)

// exhaust searches ever larger groups around a seed for one without a consistent
// assignment, and then drops the variables that the proof can do without.
func (d *Analyzer) exhaust(seed problem.Var) (Group, bool) {
	around, limit := d.around(seed), d.table.Checks+searchChecks
	for size := 1; d.table.Checks < limit; size *= 2 {
		vars := around[:min(size, len(around))]
		if !d.satisfiable(slices.Clone(vars), limit) {
			limit = d.table.Checks + 2*searchChecks
			for i := len(vars) - 1; i >= 0; i-- {
				if fewer := slices.Delete(slices.Clone(vars), i, i+1); !d.satisfiable(slices.Clone(fewer), limit) {
					vars = fewer
				}
			}
			g := d.proven(vars)
			g.Explanation = fmt.Sprintf("every way to give %s %s breaks a constraint among them", d.these(g.Variables), d.valueNoun())
			return g, true
		}
		if size >= len(around) {
			break
		}
	}
	return Group{}, false
}

// around lists the variables nearest to a seed, each time taking the one with
// the most constraints to those before it.
func (d *Analyzer) around(seed problem.Var) []problem.Var {
	vars, ties := []problem.Var{seed}, map[problem.Var]int{}
	for len(vars) < maxExhausted {
		for _, c := range d.graph.Constraints(vars[len(vars)-1]) {
			scope := d.graph.Scope(c)
			for _, u := range scope[:min(len(scope), 4*maxExhausted)] {
				ties[u]++
			}
		}
		next := problem.Var(-1)
		for u, n := range ties {
			if (next < 0 || n > ties[next] || n == ties[next] && u < next) && !slices.Contains(vars, u) {
				next = u
			}
		}
		if next < 0 {
			break
		}
		vars = append(vars, next)
	}
	return vars
}

// satisfiable backtracks over vars, the most constrained first, while all others
// have no value. When its checks run out it says yes, which proves nothing.
func (d *Analyzer) satisfiable(vars []problem.Var, limit int64) bool {
	t := d.table
	if len(vars) == 0 || t.Checks >= limit {
		return true
	}
	var fewest []int32
	for i, v := range vars {
		if free := d.openPositions(v); i == 0 || len(free) < len(fewest) {
			fewest, vars[0], vars[i] = free, v, vars[0]
		}
	}
	v := vars[0]
	defer t.Move(v, problem.Unassigned)
	return slices.ContainsFunc(fewest, func(j int32) bool {
		t.Move(v, j)
		return d.satisfiable(vars[1:], limit)
	})
}
