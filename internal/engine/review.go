package engine

import (
	"slices"

	"github.com/settle-solver/settle/actors"
	"github.com/settle-solver/settle/internal/change"
	"github.com/settle-solver/settle/internal/ledger"
	"github.com/settle-solver/settle/internal/strategy"
	"github.com/settle-solver/settle/problem"
)

// formerValues returns those of the revision before, given its ledger.
func formerValues(before, now *ledger.Ledger, former []problem.Label) []int32 {
	values := slices.Clone(before.Values())
	for i := 0; i < len(former) && before == now; i++ {
		values[former[i].Var] = former[i].Value
	}
	return values
}

// review reads a revision's figures off the ledger.
func (s *Session) review(r *Revision, former []problem.Label) {
	p, values, score := s.model.Bare(), s.ledger.Values(), s.ledger.Score()
	named := func(v problem.Var, position int32) *problem.Value {
		if position == problem.Unassigned {
			return nil
		}
		return new(p.Domain(v).Value(position))
	}
	r.Problem, r.Solution.Changed = p, []problem.Move{}
	for _, was := range former {
		r.Solution.Changed = append(r.Solution.Changed, problem.Move{Name: p.VarName(was.Var), From: named(was.Var, was.Value), To: named(was.Var, values[was.Var])})
	}
	for _, v := range s.missing() {
		r.Solution.Unassigned = append(r.Solution.Unassigned, p.VarName(v))
	}
	r.Verdict = problem.Verdict{Violations: score.Violations, Unassigned: int64(len(r.Solution.Unassigned)), Cost: p.Objective.Own(score.Cost)}
	s.conclude(&r.Result)
}

// reviewAll has the input's application judge a revision from scratch.
func (s *Session) reviewAll(r *Revision, before problem.Solution) error {
	whole, err := s.Result()
	if err == nil {
		whole.Solution.Changed, whole.Solution.Assignment = change.Moves(before.Assignment, whole.Solution.Assignment), nil
		whole.Effort = r.Effort
		r.Result = *whole
	}
	return err
}

// missing returns the variables that ought to have a value, and have none.
func (s *Session) missing() []problem.Var {
	return slices.DeleteFunc(s.ledger.Unassigned(), s.model.Removed)
}

func (s *Session) conclude(r *Result) {
	r.End, r.Infeasible, r.Empty, r.Deadlocks, r.Lead.Livelock = strategy.End{Stop: s.last.stop}, s.last.infeasible, s.last.empty, s.last.deadlocks, s.last.livelock
}

// Result returns the whole of the last revision, with the effort of all so far.
func (s *Session) Result() (*Result, error) {
	r := s.total
	if s.revisions == 0 {
		return &r, nil
	}
	p := s.model.Problem()
	j, err := judge(p, s.ledger.Values())()
	r = Result{
		Problem: p, Solution: j.Solution, Verdict: j.Verdict,
		Algorithm: r.Algorithm, Chosen: r.Chosen, Params: r.Params, Placed: r.Placed, Effort: r.Effort, Lead: actors.Outcome{Nodes: r.Lead.Nodes, Job: r.Lead.Job},
	}
	s.conclude(&r)
	return &r, err
}

// Problem returns the problem as it is now.
func (s *Session) Problem() *problem.Problem {
	if s.revisions == 0 {
		return s.base
	}
	return s.model.Problem()
}
