package deadlock

import (
	"fmt"
	"math"
	"slices"

	"github.com/settle-solver/settle/problem"
)

// A relaxation is a looser problem: each consumer needs some amount, in any
// shares, from the resources that are open to it. Whatever the relaxation cannot
// serve, the problem cannot either.
type relaxation struct {
	consumers []problem.Var
	demand    []int64
	open      [][]int32 // by consumer: its resources
	capacity  []int64
}

// A shortage is a set of consumers that need more than all their resources have.
type shortage struct {
	vars             []problem.Var
	demand, capacity int64
	resources        int
}

// findShortages tries the capacities, and then each all-different on its own.
func (d *Analyzer) findShortages() (groups []Group) {
	for _, last := range []bool{false, true} {
		for _, s := range d.capacities(last).shortages() {
			g := d.proven(s.vars)
			g.Explanation = d.explainLoad(g, s)
			groups = append(groups, g)
		}
		if groups != nil {
			return groups
		}
	}
	for _, c := range d.problem.Constraints {
		if a, ok := c.(*problem.AllDifferent); ok && a.Cost == 0 && len(groups) < maxGroups {
			for _, s := range d.distinct(a.Vars, a.Offsets).shortages() {
				if !slices.ContainsFunc(s.vars, func(v problem.Var) bool { return inGroups(groups, v) }) {
					groups = append(groups, d.tooFew(s))
				}
			}
		}
	}
	return groups
}

func (d *Analyzer) explainLoad(g Group, s shortage) string {
	need := "need"
	if len(s.vars) == 1 {
		need = "needs"
	}
	if d.problem.Nouns.Unit == 0 {
		return fmt.Sprintf("%s %s a capacity of %d, and the limits on their %s leave %d", d.these(s.vars), need, s.demand, d.valueNoun(), s.capacity)
	}
	takers := fmt.Sprintf("the %d who may take them have", len(g.Values))
	if len(g.Values) == 1 {
		takers = "the one who may take them has"
	}
	return fmt.Sprintf("%s %s %s %s, and %s %s", d.these(s.vars), need, d.amount(s.demand), d.valueNoun(), takers, d.amount(s.capacity))
}

func (d *Analyzer) tooFew(s shortage) Group {
	g := d.proven(s.vars)
	g.Explanation = fmt.Sprintf("%s must all differ, and the %s open to them number only %d", d.these(s.vars), d.valueNoun(), s.resources)
	return g
}

// capacities makes a resource of each hard atmost. A label that stands in several
// draws on its first, or on its last.
func (d *Analyzer) capacities(last bool) *relaxation {
	type use struct {
		resource int32
		load     int64
	}
	m, uses := new(relaxation), make([][]use, d.problem.Len())
	for _, c := range d.problem.Constraints {
		a, ok := c.(*problem.AtMost)
		if !ok || a.Cost != 0 {
			continue
		}
		for i, l := range a.Labels {
			if uses[l.Var] == nil {
				uses[l.Var] = make([]use, d.problem.Domain(l.Var).Len())
			}
			if u := &uses[l.Var][l.Value]; last || u.load == 0 {
				*u = use{int32(len(m.capacity)), a.Load(i)}
			}
		}
		m.capacity = append(m.capacity, min(a.Limit, math.MaxInt64/maxSize))
	}
	for v, labels := range uses {
		demand, open := int64(math.MaxInt64), []int32(nil)
		for j, u := range labels {
			if d.open(problem.Var(v), int32(j)) {
				demand, open = min(demand, u.load), append(open, u.resource)
			}
		}
		if open != nil && demand > 0 { // else it has a value that draws on nothing
			m.consumers, m.demand, m.open = append(m.consumers, problem.Var(v)), append(m.demand, demand), append(m.open, open)
		}
	}
	return m
}

// distinct makes a resource of each value of variables that must all differ.
func (d *Analyzer) distinct(vars []problem.Var, offsets []int64) *relaxation {
	m, resources := new(relaxation), map[int64]int32{}
	for i, v := range vars {
		open := d.openPositions(v)
		if len(open) >= len(vars) || open == nil { // it can always be served last, or is a group by itself
			continue
		}
		for j, position := range open {
			code := d.problem.Domain(v).Code(position)
			if offsets != nil {
				code += offsets[i]
			}
			if _, known := resources[code]; !known {
				resources[code], m.capacity = int32(len(m.capacity)), append(m.capacity, 1)
			}
			open[j] = resources[code]
		}
		m.consumers, m.demand, m.open = append(m.consumers, v), append(m.demand, 1), append(m.open, open)
	}
	return m
}

// shortages returns the connected parts of the source's side of a minimum cut.
func (m *relaxation) shortages() (found []shortage) {
	consumers := int32(len(m.consumers))
	source := consumers + int32(len(m.capacity))
	net := newFlow(source+2, source, source+1)
	for b := range consumers {
		net.connect(source, b, m.demand[b])
		for _, r := range m.open[b] {
			net.connect(b, consumers+r, math.MaxInt64)
		}
	}
	for r, capacity := range m.capacity {
		net.connect(consumers+int32(r), net.sink, capacity)
	}
	for _, part := range net.minimumCut() {
		var s shortage
		for _, node := range part {
			if node < consumers {
				s.vars, s.demand = append(s.vars, m.consumers[node]), s.demand+m.demand[node]
			} else {
				s.resources, s.capacity = s.resources+1, s.capacity+m.capacity[node-consumers]
			}
		}
		if s.demand > s.capacity {
			found = append(found, s)
		}
	}
	return found
}
