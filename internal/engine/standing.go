package engine

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/settle-solver/settle/actors"
	"github.com/settle-solver/settle/internal/strategy"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// A Standing is a solve's result so far. It shares nothing that the engine will change.
type Standing struct {
	result    Result // without the solution and its verdict
	judged    judgement
	gains     int
	gathering time.Duration
}

// A judgement presents and verifies an assignment, once.
type judgement func() (ruling, error)

type ruling struct {
	problem.Solution
	problem.Verdict
}

func judge(p *problem.Problem, values []int32) judgement {
	return sync.OnceValues(func() (j ruling, err error) {
		j.Solution = p.Present(values)
		if j.Verdict, err = p.Verify(j.Solution); err != nil {
			return j, fmt.Errorf("the checker refuses the search's assignment: %w", err)
		}
		return j, nil
	})
}

// The phases in which a solve can end before its search has begun.
const (
	reading   = "reading the problem"
	preparing = "preparing the search"
	starting  = "starting the nodes"
	placing   = "setting up the workers"
)

// unstarted is the standing of a solve that has got no further than a phase. p is nil
// while it is read.
func unstarted(p *problem.Problem, algorithm, phase string) Standing {
	return Standing{result: Result{Problem: p, Algorithm: algorithm, Params: map[string]string{}, Unstarted: phase}}
}

// Standing leaves out the account of the stages. The values that workers start from are
// no search's result, so before the first step it has none but those that it was given.
func (e *Engine) Standing() Standing {
	s := Standing{gains: e.best.Gains, gathering: e.gathering, judged: e.best.judged, result: Result{
		Problem: e.best.Problem, Values: e.best.Values, Algorithm: e.asked.Name, Chosen: e.first.Chosen, Params: maps.Clone(e.params),
		Placed: cmp.Or(e.placed, e.stage.placed), Effort: e.effort, Lead: actors.Outcome{Nodes: e.lead.Nodes, Job: e.lead.Job},
	}}
	effort := &s.result.Effort
	effort.Counters.Add(e.running.Counters)
	effort.Recoveries += e.recovered
	if effort.Elapsed += e.running.Elapsed; e.running.Elapsed > 0 {
		effort.Limited += limited(e.running.Counters.Steps, e.stage.last, e.stage.pooled())
		if e.lead.Job == nil {
			s.result.Lead = actors.Outcome{Nodes: e.stage.nodes, Job: e.stage.last}
		}
	}
	cut := e.end.Stop == "" || e.end.Stop == protocol.Timeout || e.end.Stop == protocol.Interrupted || e.end.Stop == protocol.NoNodes
	if s.judged == nil || cut && effort.Steps+effort.Moves+effort.Learnings == 0 {
		p, start := e.first.Survey.Problem, e.first.Start
		if s.result.Problem, s.result.Unstarted, s.judged = p, placing, nil; start != nil && (p.Partial || !slices.Contains(start, problem.Unassigned)) {
			s.judged = judge(p, start)
		}
	}
	return s
}

// Result returns that of a solve which stops here, for some reason.
func (s Standing) Result(stop protocol.Reason) (*Result, error) {
	r := s.result
	if r.End = (strategy.End{Stop: stop}); s.judged == nil {
		r.Empty = true
		if r.Problem != nil {
			r.Solution.Unassigned = make([]string, r.Problem.Len())
		}
		for v := range r.Solution.Unassigned {
			r.Solution.Unassigned[v] = r.Problem.VarName(problem.Var(v))
		}
		r.Verdict.Unassigned = int64(len(r.Solution.Unassigned))
		return &r, nil
	}
	j, err := s.judged()
	if err != nil {
		return nil, err
	}
	r.Solution, r.Verdict = j.Solution, j.Verdict
	return &r, nil
}
