package resource

import (
	"errors"
	"slices"

	"github.com/settle-solver/settle/problem"
)

// A Market is a problem's resources, one for each value. It is read-only.
type Market struct {
	Resources []Resource
	// Options has each variable's, by position.
	Options [][]Option
	// Leader has, for each variable, the first of those that must take the same value. That
	// one claims for all, and Followers lists the others.
	Leader    []problem.Var
	Followers [][]problem.Var
	// Sizes lists those that agents have, ascending.
	Sizes []int64
}

// An Option is a resource as one variable sees it.
type Option struct {
	Resource int32 // -1 where a constraint of the variable alone, or a follower, forbids it
	Size     int64
	Cost     int64
}

// A Resource has limits on the loads of those that hold it.
type Resource struct {
	Limits []int64
	// Suitors are the variables that may want it, ascending, and Claims what each would take.
	Suitors []problem.Var
	Claims  [][]Claim
	Sizes   []int64 // by suitor: the load by which it compares with others
}

// A Claim is a load on one limit.
type Claim struct {
	Limit int32
	Load  int64
}

// ErrShape reports a problem that is no market.
var ErrShape = errors.New("every constraint must be of one variable, or be a hard all-different, all-equal, disjoint or limit on one value")

// NewMarket returns that of a problem.
func NewMarket(p *problem.Problem) (*Market, error) {
	m, numbers := &Market{Options: make([][]Option, p.Len())}, map[int64]int32{}
	for v := range problem.Var(p.Len()) {
		for j := range p.Domain(v).Len() {
			code := p.Domain(v).Code(j)
			if _, known := numbers[code]; !known {
				numbers[code], m.Resources = int32(len(m.Resources)), append(m.Resources, Resource{})
			}
			r := &m.Resources[numbers[code]]
			r.Suitors, r.Claims, r.Sizes = append(r.Suitors, v), append(r.Claims, nil), append(r.Sizes, 0)
			m.Options[v] = append(m.Options[v], Option{Resource: numbers[code]})
		}
	}
	m.unite(p)
	var unary []problem.Constraint
	for _, c := range p.Constraints {
		if len(c.Scope(nil)) <= 1 {
			unary = append(unary, c)
		} else if !m.share(c) {
			return nil, ErrShape
		}
	}
	m.measure()
	m.price(p, unary)
	m.bind()
	return m, nil
}

func (m *Market) unite(p *problem.Problem) {
	m.Followers = make([][]problem.Var, p.Len())
	for v := range problem.Var(p.Len()) {
		m.Leader = append(m.Leader, v)
	}
	for _, c := range p.Constraints {
		all, ok := c.(*problem.AllEqual)
		for i := 1; ok && i < len(all.Vars); i++ {
			a, b := m.Leader[all.Vars[0]], m.Leader[all.Vars[i]]
			if first, second := min(a, b), max(a, b); first != second {
				for _, v := range append(m.Followers[second], second) {
					m.Leader[v], m.Followers[first] = first, append(m.Followers[first], v)
				}
				m.Followers[second] = nil
			}
		}
	}
}

// bind leaves a leader the options that all its followers have, at the cost of all.
func (m *Market) bind() {
	for leader, followers := range m.Followers {
		for _, v := range followers {
			for j, o := range m.Options[leader] {
				if at := m.Position(v, o.Resource); at < 0 {
					m.Options[leader][j].Resource = -1
				} else {
					m.Options[leader][j].Cost += m.Options[v][at].Cost
				}
			}
		}
	}
}

// Position returns that of a resource among a variable's options, or [problem.Unassigned].
func (m *Market) Position(v problem.Var, resource int32) int32 {
	return int32(slices.IndexFunc(m.Options[v], func(o Option) bool { return o.Resource == resource && resource >= 0 }))
}

// share turns a constraint of several variables into limits, if it can.
func (m *Market) share(c problem.Constraint) bool {
	switch c := c.(type) {
	case *problem.AtMost:
		other := func(l problem.Label) bool { return m.resourceOf(l) != m.resourceOf(c.Labels[0]) }
		if c.Cost != 0 || c.Least != 0 || slices.ContainsFunc(c.Labels, other) {
			return false
		}
		r := &m.Resources[m.resourceOf(c.Labels[0])]
		for i, l := range c.Labels {
			r.claim(m.Leader[l.Var], c.Load(i))
		}
		for _, l := range c.Labels {
			if s, ok := slices.BinarySearch(r.Suitors, m.Leader[l.Var]); ok && r.Sizes[s] == 0 {
				r.Sizes[s] = r.Claims[s][len(r.Claims[s])-1].Load
			}
		}
		r.Limits = append(r.Limits, c.Limit)
		return true
	case *problem.AllDifferent:
		m.separate(c.Vars)
		return c.Cost == 0 && c.Offsets == nil
	case *problem.NotEqual:
		m.separate(c.Scope(nil))
		return c.Cost == 0
	case *problem.Disjoint:
		m.confine(c)
		return true
	case *problem.AllEqual:
		return true
	}
	return false
}

func (m *Market) resourceOf(l problem.Label) int32 { return m.Options[l.Var][l.Value].Resource }

// wanting returns, by resource, the leaders of those of some variables that may want it.
func (m *Market) wanting(vars []problem.Var) map[int32][]problem.Var {
	leaders := map[int32][]problem.Var{}
	for _, v := range vars {
		for _, o := range m.Options[v] {
			leaders[o.Resource] = append(leaders[o.Resource], m.Leader[v])
		}
	}
	return leaders
}

// confine gives each variable on the left a limit that it fills alone, and that all on the right can share.
func (m *Market) confine(c *problem.Disjoint) {
	right := m.wanting(c.Right)
	for resource, left := range m.wanting(c.Left) {
		r, rivals := &m.Resources[resource], right[resource]
		for i := 0; i < len(left) && rivals != nil; i++ {
			r.claim(left[i], int64(len(rivals)))
			for _, v := range rivals {
				r.claim(v, 1)
			}
			r.Limits = append(r.Limits, int64(len(rivals)))
		}
	}
}

// separate lets each resource have one of some variables at most.
func (m *Market) separate(vars []problem.Var) {
	for resource, vars := range m.wanting(vars) {
		if r := &m.Resources[resource]; len(vars) > 1 {
			for _, v := range vars {
				r.claim(v, 1)
			}
			r.Limits = append(r.Limits, 1)
		}
	}
}

// claim adds to a variable's load on the limit that is to be added next.
func (r *Resource) claim(v problem.Var, load int64) {
	s, wants := slices.BinarySearch(r.Suitors, v)
	if !wants {
		return
	}
	if last := len(r.Claims[s]) - 1; last < 0 || int(r.Claims[s][last].Limit) < len(r.Limits) {
		r.Claims[s] = append(r.Claims[s], Claim{Limit: int32(len(r.Limits))})
	}
	r.Claims[s][len(r.Claims[s])-1].Load += load
}

// Suitor returns a variable's place among them.
func (r *Resource) Suitor(v problem.Var) int {
	suitor, _ := slices.BinarySearch(r.Suitors, v)
	return suitor
}

func (m *Market) measure() {
	for v, options := range m.Options {
		for j, o := range options {
			r := &m.Resources[o.Resource]
			options[j].Size = r.Sizes[r.Suitor(problem.Var(v))]
		}
		if m.Leader[v] == problem.Var(v) {
			m.Sizes = append(m.Sizes, options[0].Size)
		}
	}
	slices.Sort(m.Sizes)
	m.Sizes = slices.Compact(m.Sizes)
}

func (m *Market) price(p *problem.Problem, unary []problem.Constraint) {
	values := make([]int32, p.Len())
	for _, c := range unary {
		for _, v := range c.Scope(nil) {
			for j := range m.Options[v] {
				values[v] = int32(j)
				if cost := p.Charged(c, values); cost == problem.Forbidden {
					m.Options[v][j].Resource = -1
				} else {
					m.Options[v][j].Cost += cost
				}
			}
		}
	}
}
