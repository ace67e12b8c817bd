package environment

import (
	"slices"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// A Survey holds the facts about a whole problem that all its tables share, and
// that algorithms choose their defaults by. It is read-only.
type Survey struct {
	Problem *problem.Problem

	Hard, Soft bool  // whether it has such constraints
	Arity      int   // of the widest constraint
	Size       int64 // the checker's work: the sum of the constraints' arities
	Labels     int64 // the sum of the domains' sizes; a rich problem has no labels
	Clauses    bool  // all constraints are clauses, and all variables have two values
	Graph      bool  // all are hard not-equals, over one domain
	Formulas   bool  // some are interpreted, so that one move may take long
	Limits     bool  // some are atmosts
	Wide       bool  // some domain is too large to be listed
	// Floors says that some atmost has a least. Tables leave that out: no variable is to blame for it.
	Floors bool
	// Pairwise says that every constraint is a set of forbidden or costly pairs.
	Pairwise bool
	// Dearest is the most that one soft constraint charges for one variable.
	Dearest int64
	// Rate exceeds what any one move can change the soft cost by.
	Rate int64
	// Swing is the most that all moves together can change it by.
	Swing int64

	grain     int64 // divides every load of a hard atmost
	relations map[*problem.Relation]*relation
}

const maxRate = 1 << 40 // leaves a price room for millions of violations

const wideDomain = 1 << 20

// Examine surveys a problem.
func Examine(p *problem.Problem) *Survey {
	plain := p.Structure == nil && !p.Rich()
	s := &Survey{Problem: p, Clauses: plain, Graph: plain, Pairwise: plain, relations: map[*problem.Relation]*relation{}}
	for v := int32(0); int(v) < p.Len() && !p.Rich(); v++ {
		s.Labels += int64(p.Domain(v).Len())
		s.Wide = s.Wide || p.Domain(v).Len() > wideDomain
		s.Graph, s.Clauses = s.Graph && p.Domain(v) == p.Domain(0), s.Clauses && p.Domain(v).Len() == 2
	}
	if network, ok := p.Structure.(*problem.Processors); ok { // its check walks from every processor
		s.Size = int64(network.Count) * int64(p.Len()) / 4
	}
	var scope []int32
	var swings []int64
	for _, d := range p.Definitions {
		scope = d.Function.Args(scope[:0])
		s.Size += int64(len(scope))
	}
	for _, c := range p.Constraints {
		scope = c.Scope(scope[:0])
		isHard, swing := s.measure(c, scope)
		_, clause := c.(*problem.Clause)
		_, edge := c.(*problem.NotEqual)
		_, clique := c.(*problem.AllDifferent)
		s.Hard, s.Arity, s.Size = s.Hard || isHard, max(s.Arity, len(scope)), s.Size+int64(len(scope))
		s.Clauses, s.Graph = s.Clauses && clause, s.Graph && edge && isHard
		s.Pairwise = s.Pairwise && (len(scope) <= 2 || clique && isHard)
		if swing == 0 {
			continue
		}
		if !s.Soft {
			s.Soft, swings = true, make([]int64, p.Len())
		}
		s.Dearest = max(s.Dearest, swing)
		for _, v := range scope {
			swings[v] = min(swings[v]+swing, maxRate)
		}
		if _, table := c.(*problem.Table); !table && !clause && !edge { // each variable may add as much
			swing = min(swing, maxRate) * int64(min(len(scope), 1<<20))
		}
		s.Swing = min(s.Swing+swing, 1<<60)
	}
	if s.Rate = 1; len(swings) > 0 {
		s.Rate += slices.Max(swings)
	}
	return s
}

// Scale returns the figures on which the tables of the problem's parts must agree.
func (s *Survey) Scale() *protocol.Scale {
	return &protocol.Scale{Soft: s.Soft, Dearest: s.Dearest, Rate: s.Rate, Grain: s.grain}
}

// Rescale gives the new survey of a part the scale of the whole problem.
func (s *Survey) Rescale(whole *protocol.Scale) {
	s.Soft, s.Dearest, s.Rate, s.grain = whole.Soft, whole.Dearest, whole.Rate, whole.Grain
}

// measure reports whether c has a hard part, and the most that one of its
// variables can change its soft cost by.
func (s *Survey) measure(c problem.Constraint, scope []int32) (isHard bool, swing int64) {
	switch c := c.(type) {
	case *problem.NotEqual:
		return c.Cost == 0, c.Cost
	case *problem.Clause:
		return c.Cost == 0, c.Cost
	case *problem.AllDifferent:
		return c.Cost == 0, c.Cost
	case *problem.Table:
		r := s.relation(c)
		return r.forbids, r.highest
	case *problem.AtMost:
		heaviest := int64(1)
		s.Limits, s.Floors = true, s.Floors || c.Least > 0
		for _, load := range c.Loads {
			if heaviest = max(heaviest, load); c.Cost == 0 {
				s.grain = gcd(s.grain, load)
			}
		}
		return c.Cost == 0, min(c.Cost, maxRate/heaviest+1) * heaviest
	case *problem.Linear:
		for i, v := range scope {
			low, high := s.Problem.Domain(v).Bounds()
			swing = max(swing, c.Cost*(high-low)*max(c.Coefficients[i], -c.Coefficients[i]))
		}
		return c.Cost == 0, swing
	case function:
		if s.Formulas = true; c.Soft() {
			swing = maxRate >> 8 // unknown without evaluating it everywhere
		}
		return c.Hard(), swing
	default:
		return true, 0
	}
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
