package engine

import (
	"slices"

	"github.com/settle-solver/settle/actors"
	"github.com/settle-solver/settle/internal/strategy"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/param"
	"github.com/settle-solver/settle/protocol"
)

// ResultFormat is the version of the result document.
const ResultFormat = 1

// A Result is the best assignment as the checker judges it, and how it was found.
type Result struct {
	Problem  *problem.Problem
	Values   []int32 // the best, or nil
	Solution problem.Solution
	Verdict  problem.Verdict
	strategy.End
	// Unstarted names the phase in which the solve ended, if no search began. Empty says
	// that it then had no values to start from either.
	Unstarted  string
	Empty      bool
	Infeasible bool
	Bound      *Bound
	Deadlocks  []actors.Deadlock
	Crowding   []Crowd

	Algorithm, Chosen string
	Params            param.Values
	Placed            Placed
	Effort            Effort
	// Finder is the stage that found the assignment, and Lead the one that speaks
	// for the agents. A standing has only Lead's Nodes and Job.
	Finder, Lead actors.Outcome

	weights []protocol.Weight
}

// A Crowd is the agents that hold one value.
type Crowd struct {
	Value               problem.Value
	Content, InConflict int
}

// Result is that of a solve that has ended.
func (e *Engine) Result() (*Result, error) {
	r, err := e.Standing().Result(e.end.Stop)
	if err != nil || r.Unstarted != "" {
		return r, err
	}
	p, s, solved := r.Problem, e.stage.Survey, r.Verdict.Violations == 0 && r.Verdict.Unassigned == 0
	if r.End, r.Finder, r.Lead, r.weights = e.end, e.finder, e.lead, e.weights; !solved {
		e.explain(r)
	}
	if e.best.meets(e.Target) {
		r.Stop = protocol.Target
	} else if e.Target != nil && r.Stop == protocol.Solved && !r.Optimal && e.best.Score.Cost > 0 {
		r.Stop = protocol.LocalMinimum // the stage was content with any solution
	}
	if e.best.Solved() && !solved && e.best.Score.Cost >= ceiling(p) && (r.Optimal || e.best.Score.Cost == 0) {
		r.Infeasible = true // even the best total is past the bound
	}
	exact := e.finder.Job != nil && e.finder.Job.Complete
	r.Optimal = r.Optimal && r.Verdict.Violations == 0 || solved && (s.Soft || exact) && !strategy.Tightens(p) && e.best.Score.Cost == 0
	if least, known := e.least(); known {
		r.Bound, r.Infeasible = e.bound(r, least), r.Infeasible || least.Violations > 0
	}
	if narrowed(p) {
		r.Optimal, r.Infeasible = false, false
	}
	if e.home != nil { // they would be taken to speak of the cost
		r.Optimal, r.Bound = false, nil
	}
	if e.lead.Movement != nil && !e.lead.Score.Solved() && e.lead.Raw != nil && s.Problem == p && !strategy.Tightens(p) && !s.Slow() {
		r.Crowding = e.crowding(e.lead.Raw)
	}
	return r, nil
}

// narrowed reports whether p may lack solutions of the model that it was made from, which had
// more values than a problem can. What is proved of it is then not claimed.
func narrowed(p *problem.Problem) bool {
	app, ok := p.Application.(interface{ Narrowed() bool })
	return ok && app.Narrowed() || slices.ContainsFunc(p.Definitions, func(d problem.Definition) bool { return max(-d.Low, d.High) == problem.MaxDefined })
}

func proven(deadlocks []actors.Deadlock) bool {
	return slices.ContainsFunc(deadlocks, func(d actors.Deadlock) bool { return d.Proven })
}

func (e *Engine) diagnose() []actors.Deadlock {
	if e.stage.Survey.Problem != e.best.Problem {
		return nil
	}
	return actors.Diagnose(e.stage.Survey, e.best.Values)
}

// explain says why a result is not a solution, as far as that is known.
func (e *Engine) explain(r *Result) {
	if r.Deadlocks = e.lead.Deadlocks; !proven(r.Deadlocks) && !e.best.Solved() {
		if found := e.diagnose(); proven(found) {
			r.Deadlocks = found
		}
	}
	p := r.Problem
	inherent := p.Structure == nil && !e.stage.Survey.Floors && p.Check(slices.Repeat([]int32{problem.Unassigned}, p.Len())).Violations > 0 // such as an empty clause
	r.Infeasible = inherent || (e.infeasible || proven(r.Deadlocks)) && !p.Partial
	if proven(r.Deadlocks) && r.Stop == protocol.LocalMinimum && p.Partial {
		r.Stop = protocol.Deadlock
	}
	if r.Stop == protocol.Solved { // what is left out has no variable, as no value was open to it
		r.Stop = protocol.Exhausted
	}
}

// crowding lists every value that some agent may hold, in the order of first mention.
func (e *Engine) crowding(values []int32) (crowds []Crowd) {
	const most = 10_000
	p, t, index := e.best.Problem, strategy.HardTable(e.stage.Survey, values), map[problem.Value]int{}
	for v := range t.Len() {
		d := p.Domain(v)
		for j := int32(0); j < d.Len() && (v == 0 || d != p.Domain(v-1)); j++ {
			if _, known := index[d.Value(j)]; !known {
				index[d.Value(j)], crowds = len(crowds), append(crowds, Crowd{Value: d.Value(j)})
			}
		}
		switch {
		case len(crowds) > most:
			return nil
		case t.Breaks(v):
			crowds[index[d.Value(values[v])]].InConflict++
		case values[v] != problem.Unassigned:
			crowds[index[d.Value(values[v])]].Content++
		}
	}
	return crowds
}
