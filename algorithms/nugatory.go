package algorithms

import (
	"slices"

	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// A counting search is ls without propagation, as in experiments 3.1 and 3.2 of Zou's thesis:
// min-conflicts with a random walk, on the number of broken constraints. A wide constraint
// that is broken stays so under most moves, which are then nugatory, and takes in more
// variables at no price.
type counting struct {
	*setting
	p     *problem.Problem // with its wide constraints whole, or as pairs
	t     *environment.Table
	whole bool

	conflicts []int32
	values    []int32 // the best
	score     problem.Score
}

// maxPairs bounds a binary translation.
const maxPairs = 1 << 22

func startCounting(s *setting) search {
	c, survey := &counting{setting: s, p: s.survey.Problem, whole: s.params.Word(lsWide) == "whole"}, s.survey
	if !c.whole {
		c.p = binary(c.p)
		survey = environment.Examine(c.p)
	}
	c.t = environment.New(survey, environment.Options{HardOnly: true})
	for v := range c.t.Len() {
		if start := s.job.Start; start != nil && start[v] != problem.Unassigned {
			c.t.Move(v, start[v])
		} else {
			c.t.Move(v, s.rand.Below(c.t.Size(v)))
		}
	}
	return c
}

// pairable returns the variables of a constraint that is the same as one on each two of them.
func pairable(c problem.Constraint) []problem.Var {
	switch c := c.(type) {
	case *problem.AllEqual:
		return c.Vars
	case *problem.AllDifferent:
		if c.Cost == 0 {
			return c.Vars
		}
	}
	return nil
}

func countPairs(p *problem.Problem) (pairs int) {
	for _, c := range p.Constraints {
		n := len(pairable(c))
		pairs += n * (n - 1) / 2
	}
	return pairs
}

// binary translates mutex and equality. A capacity has no such form, and stays.
func binary(p *problem.Problem) *problem.Problem {
	q := *p
	q.Constraints = nil
	for _, c := range p.Constraints {
		vars := pairable(c)
		if vars == nil {
			q.Constraints = append(q.Constraints, c)
		}
		for i, v := range vars {
			for j, u := range vars[:i] {
				var pair problem.Constraint = &problem.AllEqual{Vars: []problem.Var{u, v}}
				if mutex, ok := c.(*problem.AllDifferent); ok && mutex.Offsets == nil {
					pair = &problem.NotEqual{X: u, Y: v}
				} else if ok {
					pair = &problem.AllDifferent{Vars: []problem.Var{u, v}, Offsets: []int64{mutex.Offsets[j], mutex.Offsets[i]}}
				}
				q.Constraints = append(q.Constraints, pair)
			}
		}
	}
	return &q
}

func (c *counting) advance(m *meter) {
	for {
		if c.blame(); c.job.Met(c.score) {
			m.stop = protocol.Solved
		} else if len(c.conflicts) == 0 {
			m.stop = protocol.LocalMinimum
		}
		if m.Checks, c.t.Checks = m.Checks+c.t.Checks+c.survey.Size, 0; !m.step() {
			return
		}
		v := c.conflicts[c.rand.Below(int32(len(c.conflicts)))]
		at, best, walks := c.t.Value(v), noChoice(), c.rand.Chance(c.params.Float(lsWalk))
		for j := range c.t.Size(v) {
			c.t.Move(v, j)
			best.offer(v, j, c.t.Score().Violations*int64(count(!walks)), &c.rand)
		}
		c.t.Move(v, best.to)
		m.Moves += int64(count(best.to != at))
	}
}

// blame finds the variables in conflict, and keeps the assignment if it is the best. Of a
// whole constraint they are all that it has, and else those whose values break it.
func (c *counting) blame() {
	values := slices.Clone(c.t.Values())
	if c.conflicts = append(c.conflicts[:0], c.t.Breakers()...); c.whole {
		for _, constraint := range c.p.Constraints {
			if c.p.Charged(constraint, values) == problem.Forbidden {
				c.conflicts = constraint.Scope(c.conflicts)
			}
		}
		slices.Sort(c.conflicts)
		c.conflicts = slices.Compact(c.conflicts)
	}
	for _, v := range c.conflicts {
		if c.p.Partial {
			values[v] = problem.Unassigned
		}
	}
	if score := c.survey.Problem.Check(values); c.values == nil || score.Compare(c.score) < 0 {
		c.values, c.score = values, score
	}
}

func (c *counting) best() ([]int32, problem.Score) { return c.values, c.score }
