package algorithms

import (
	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/problem"
)

// A reviser makes a problem arc consistent by AC-3, one variable at a time. In a table with
// only that variable assigned, a neighbour's zero positions are the supports of its value.
// A wide constraint thus counts as far as two of its variables can break it.
type reviser struct {
	t     *environment.Table
	graph *environment.Graph
	p     *problem.Problem
	queue []int32
	// queued and removed are by variable; the second ascends. It is nil if a domain was
	// emptied: there is then no solution, and any value may belong to the least bad assignment.
	queued  []bool
	removed [][]int32
}

func newReviser(s *environment.Survey) *reviser {
	p := s.Problem
	r := &reviser{
		t: environment.New(s, environment.Options{HardOnly: true}), graph: environment.NewGraph(p), p: p,
		queued: make([]bool, p.Len()), removed: make([][]int32, p.Len()),
	}
	for v := range r.t.Len() {
		r.enqueue(v)
	}
	return r
}

func (r *reviser) enqueue(v int32) {
	if !r.queued[v] {
		r.queued[v], r.queue = true, append(r.queue, v)
	}
}

// advance reports whether the problem is arc consistent.
func (r *reviser) advance(m *meter) bool {
	for len(r.queue) > 0 && m.open() {
		v := r.queue[0]
		r.queue, r.queued[v] = r.queue[1:], false
		r.revise(v)
		m.Checks, r.t.Checks = m.Checks+r.t.Checks+1, 0
	}
	return len(r.queue) == 0
}

func (r *reviser) revise(v int32) {
	var neighbours, removed []int32
	for _, c := range r.graph.Constraints(v) {
		neighbours = r.p.Constraints[c].Scope(neighbours)
	}
	for j := range r.t.Size(v) {
		if !r.supported(v, j, neighbours) {
			removed = append(removed, j)
		}
	}
	switch r.t.Move(v, problem.Unassigned); len(removed) {
	case int(r.t.Size(v)):
		r.queue, r.removed = nil, nil
	case len(r.removed[v]):
	default:
		r.removed[v] = removed
		r.t.Bar(v, removed)
		for _, u := range neighbours {
			if u != v {
				r.enqueue(u)
			}
		}
	}
}

func (r *reviser) supported(v, j int32, neighbours []int32) bool {
	if violations, _ := r.t.Entry(v, j); violations > 0 {
		return false
	}
	r.t.Move(v, j)
	for _, u := range neighbours {
		if u != v && r.t.ZeroPosition(u) == problem.Unassigned {
			return false
		}
	}
	return true
}
