package ejection

import (
	"slices"

	"github.com/settle-solver/settle/problem"
)

// A Model is read-only, so any number of searches may share it.
type Model struct {
	jobs, agents int32
	options      []option // by job and agent
	capacities   []int64
}

type option struct{ cost, need int64 }

func (m *Model) of(job int32) []option { return m.options[job*m.agents:][:m.agents] }

// maxOptions bounds jobs times agents.
const maxOptions = 1 << 21

// Fits reports whether p has nothing but a cost for each label, which may be forbidden, and at
// most one hard limit on each position of domains that are equally large.
func Fits(p *problem.Problem) bool {
	if p.Structure != nil || p.Partial || p.Len() == 0 || int64(p.Len())*int64(p.Domain(0).Len()) > maxOptions {
		return false
	}
	for v := range int32(p.Len()) {
		if p.Domain(v).Len() != p.Domain(0).Len() {
			return false
		}
	}
	limited := make([]bool, p.Domain(0).Len())
	return !slices.ContainsFunc(p.Constraints, func(c problem.Constraint) bool {
		switch c := c.(type) {
		case *problem.Table:
			return len(c.Vars) != 1
		case *problem.AtMost:
			if c.Cost != 0 || c.Least != 0 {
				return true
			} else if len(c.Labels) == 0 {
				return false
			}
			agent := c.Labels[0].Value
			twice := limited[agent]
			limited[agent] = true
			return twice || slices.ContainsFunc(c.Labels, func(l problem.Label) bool { return l.Value != agent })
		}
		return true
	})
}

// NewModel takes a problem that fits.
func NewModel(p *problem.Problem) *Model {
	m := &Model{jobs: int32(p.Len()), agents: p.Domain(0).Len()}
	m.options, m.capacities = make([]option, m.jobs*m.agents), make([]int64, m.agents)
	for _, c := range p.Constraints {
		switch c := c.(type) {
		case *problem.Table:
			for agent := range m.agents {
				o, cost := &m.of(c.Vars[0])[agent], c.Relation.At([]int32{agent})
				o.cost += min(cost, problem.Forbidden-o.cost)
			}
		case *problem.AtMost:
			for i, l := range c.Labels {
				m.of(l.Var)[l.Value].need, m.capacities[l.Value] = c.Load(i), c.Limit
			}
		}
	}
	return m
}
