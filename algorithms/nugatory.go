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
	walk  float64

	conflicts []int32
	values    []int32 // the best
	score     problem.Score
}

func startCounting(s *setting) search {
	c, survey := &counting{setting: s, p: s.survey.Problem, whole: s.params.Word(lsWide) == "whole", walk: s.params.Float(lsWalk)}, s.survey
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
		at, best, walks := c.t.Value(v), noChoice(), c.rand.Chance(c.walk)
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
	if c.p.Partial {
		for _, v := range c.conflicts {
			values[v] = problem.Unassigned
		}
	}
	if score := c.survey.Problem.Check(values); c.values == nil || score.Compare(c.score) < 0 {
		c.values, c.score = values, score
	}
}

func (c *counting) best() ([]int32, problem.Score) { return c.values, c.score }
