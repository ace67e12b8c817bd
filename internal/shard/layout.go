package shard

import (
	"slices"
	"sync"

	"github.com/settle-solver/settle/agents"
	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/internal/flat"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// Cast returns the shards of a job. If the job does not split the problem, each
// worker is a shard that holds all of it: an independent search.
func Cast(s *environment.Survey, society agents.Society, job *protocol.Job) protocol.Cast {
	if society.Blind {
		society.Withdraws, s = true, blinded(s.Problem)
	}
	l := newLayout(s.Problem, job)
	l.enrol(society)
	whole := sync.OnceValue(func() *part { return l.part(0) })
	return func(self protocol.Address) protocol.Actor {
		var sh *part
		if job.Owner == nil {
			sh = whole()
		} else {
			sh = l.part(int32(self))
		}
		var shard protocol.Actor
		if c := newBase(s, society, job, sh, self); society.Lockstep {
			shard = newLockstep(c)
		} else {
			shard = newAsync(c)
		}
		if job.Part != nil {
			return renumbered{shard, job.Part}
		}
		return shard
	}
}

// blinded surveys a problem without its constraints of several variables.
func blinded(p *problem.Problem) *environment.Survey {
	unary, scope := *p, []problem.Var(nil)
	unary.Constraints = slices.DeleteFunc(slices.Clone(p.Constraints), func(c problem.Constraint) bool {
		scope = c.Scope(scope[:0])
		return len(scope) > 1
	})
	return environment.Examine(&unary)
}

// A layout is what the shards of one node share.
type layout struct {
	problem *problem.Problem
	directory
	graph   *environment.Graph
	owner   []int32
	members [][]problem.Var   // by shard, ascending
	weights []protocol.Weight // to start with
	// A shard writes to these only for its own variables and for the constraints
	// whose first variable is its own.
	rank   []int32 // a variable's local number on its shard
	listed []bool  // by constraint
}

func newLayout(p *problem.Problem, job *protocol.Job) *layout {
	l := &layout{
		problem: p, graph: environment.NewGraph(p), owner: job.Owner, members: make([][]problem.Var, job.Workers()), weights: sortWeights(job),
		rank: flat.Filled[int32](-1, p.Len()), listed: make([]bool, len(p.Constraints)),
	}
	if l.owner == nil {
		l.owner = flat.Make[int32](p.Len())
	}
	for v, shard := range l.owner {
		l.members[shard] = append(l.members[shard], problem.Var(v))
	}
	return l
}

// A part is what one shard holds of the problem. Its variables are renumbered
// breadth first, so that neighbours lie side by side in memory.
type part struct {
	*layout
	environment.Part
	shard  int32
	ghosts map[problem.Var]int32 // neighbours on other shards, to their local numbers

	peers         []int32   // the shards of those neighbours, ascending
	subscribersAt []int32   // for each own variable, where its subscribers start
	subscriptions []int32   // the peers that care about it, as indices into peers
	cut           [][]int32 // while it is built: the own variables and peers of cut constraints
}

func (l *layout) part(shard int32) *part {
	s := &part{layout: l, shard: shard, ghosts: map[problem.Var]int32{}}
	s.Own, s.First, s.Local = int32(len(l.members[shard])), shard == 0, s.local
	s.Vars = flat.Make[problem.Var](int(s.Own))[:0]
	s.Constraints = flat.Make[int32](len(l.listed) * int(s.Own) / max(1, len(l.owner)) * 9 / 8)[:0]
	foreign := map[int32]bool{}
	var ghosts []problem.Var
	head := 0
	for _, root := range l.members[shard] {
		for s.admit(root); head < len(s.Vars); head++ {
			for _, c := range l.graph.Constraints(s.Vars[head]) {
				if s.list(c, foreign) {
					ghosts = s.meet(l.graph.Scope(c), ghosts)
				}
			}
		}
	}
	for c := range int32(len(l.listed)) {
		if !s.First {
			break
		}
		if len(l.graph.Scope(c)) == 0 {
			s.Constraints = append(s.Constraints, c)
		}
	}
	s.Vars = append(s.Vars, ghosts...)
	s.findSubscribers()
	return s
}

func (s *part) admit(v problem.Var) {
	if s.rank[v] < 0 {
		s.rank[v] = int32(len(s.Vars))
		s.Vars = append(s.Vars, v)
	}
}

// list adds a constraint, and reports whether it is new.
func (s *part) list(c int32, foreign map[int32]bool) bool {
	if s.owner[s.graph.Scope(c)[0]] == s.shard {
		if s.listed[c] {
			return false
		}
		s.listed[c] = true
	} else {
		if foreign[c] {
			return false
		}
		foreign[c] = true
	}
	s.Constraints = append(s.Constraints, c)
	return true
}

// meet numbers the variables of a scope, and notes it if it is cut.
func (s *part) meet(scope, ghosts []problem.Var) []problem.Var {
	cut := false
	for _, u := range scope {
		if s.owner[u] == s.shard {
			s.admit(u)
			continue
		}
		cut = true
		if _, known := s.ghosts[u]; !known {
			s.ghosts[u] = s.Own + int32(len(ghosts))
			ghosts = append(ghosts, u)
			s.peers = append(s.peers, s.owner[u])
		}
	}
	if cut {
		s.cut = append(s.cut, scope)
	}
	return ghosts
}

func (s *part) findSubscribers() {
	s.peers = append(s.peers, s.linked[s.shard]...)
	slices.Sort(s.peers)
	s.peers = slices.Compact(s.peers)
	byVar := map[int32][]int32{}
	for _, scope := range s.cut {
		var peers []int32
		for _, u := range scope {
			if i := s.peer(s.owner[u]); i >= 0 {
				peers = append(peers, i)
			}
		}
		slices.Sort(peers)
		peers = slices.Compact(peers)
		for _, u := range scope {
			if s.owner[u] == s.shard {
				byVar[s.rank[u]] = append(byVar[s.rank[u]], peers...)
			}
		}
	}
	s.cut, s.subscribersAt = nil, flat.Make[int32](int(s.Own)+1)
	for v := range s.Own {
		peers := byVar[v]
		slices.Sort(peers)
		s.subscriptions = append(s.subscriptions, slices.Compact(peers)...)
		s.subscribersAt[v+1] = int32(len(s.subscriptions))
	}
}

// local returns the local number of an own variable or a ghost.
func (s *part) local(v problem.Var) int32 {
	if s.owner[v] == s.shard {
		return s.rank[v]
	}
	return s.ghosts[v]
}

// peer returns a shard's index among the peers, or -1.
func (s *part) peer(shard int32) int32 {
	if i, ok := slices.BinarySearch(s.peers, shard); ok {
		return int32(i)
	}
	return -1
}

// subscribers returns the peers that must hear of v's moves.
func (s *part) subscribers(v int32) []int32 {
	return s.subscriptions[s.subscribersAt[v]:s.subscribersAt[v+1]]
}

// ascending returns local values in the order of the problem's variables.
func ascending[T any](s *part, local []T) []T {
	sorted := make([]T, s.Own)
	for i, v := range s.members[s.shard] {
		sorted[i] = local[s.rank[v]]
	}
	return sorted
}
