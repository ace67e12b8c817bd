package shard

import (
	"slices"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// observe adds to a roaming shard's history, once its conflicts have had a turn each.
func (s *roaming) observe() {
	if s.counters.Steps-s.history.sampled >= max(1, int64(s.bag.len())) {
		s.history.look(s, s.counters.Steps)
	}
}

func (s *roaming) noteMove(v problem.Var) {
	if s.history.moves != nil && v >= s.from && v < s.to {
		s.history.moved(v - s.from)
	}
}

// Breakers returns those of the first conflicts in the bag.
func (s *roaming) Breakers() (vars []problem.Var) {
	for _, c := range s.bag.all() {
		if vars = append(vars, s.Replica.Culprits(c)...); len(vars) >= MaxNamed {
			break
		}
	}
	slices.Sort(vars)
	return slices.Compact(vars)
}

func (s *roaming) watch(final bool) *protocol.Watch {
	h := &s.history
	w := &protocol.Watch{Windows: h.samples / window, Stuck: slices.DeleteFunc(slices.Clone(h.stuck), func(v problem.Var) bool { return !s.Breaks(v) })}
	for v := s.from; v < s.to; v++ {
		breaks := s.Breaks(v)
		if !breaks && s.Value(v) != problem.Unassigned {
			w.Zero++
		}
		if final && h.moves != nil {
			w.Movement = append(w.Movement, h.class(int64(h.moves[v-s.from]), breaks))
		}
	}
	return w
}
