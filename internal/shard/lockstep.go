package shard

import (
	"fmt"
	"slices"

	"github.com/settle-solver/settle/agents"
	"github.com/settle-solver/settle/protocol"
)

// A lockstep shard works in rounds. In each phase all its waking agents decide
// on the same state; it then sends every peer one frame, waits for theirs, and
// applies all at once. The result does not depend on how shards are placed.
type lockstep struct {
	*base
	rounds   uint32 // finished
	inRound  bool
	posted   bool // the phase's frames are out
	stepping bool
	pausing  *protocol.Probe // that waits for the round to end

	decided  []protocol.Record
	inbox    [][]*protocol.Frame // by peer, which is at most a phase ahead
	missing  int                 // peers with nothing in the inbox
	letters  []posting           // for the next phase
	acting   []bool              // by actor: it has a turn in this round
	speakers []int32
	movers   []int32
}

func newLockstep(c *base) *lockstep {
	return &lockstep{base: c, inbox: make([][]*protocol.Frame, len(c.peers)), missing: len(c.peers), acting: make([]bool, len(c.inboxes))}
}

func (s *lockstep) Receive(in protocol.Envelope, out *protocol.Outbox) {
	if s.finished {
		return
	}
	switch m := in.Body.(type) {
	case *protocol.Begin:
		if s.alone {
			s.beginRound(false)
		}
	case *protocol.Revise:
		s.revise(m, func(v int32) {
			s.decided = append(s.decided, protocol.Record{Var: s.Vars[v], Value: int64(s.table.Value(v))})
		})
	case *protocol.Round:
		s.beginRound(m.Learn)
	case *protocol.Step:
		s.stepping = false
	case *protocol.Frame:
		s.accept(in.From, m)
	case *protocol.Grant:
		s.grant(m)
	case *protocol.Probe:
		if m.Pause {
			s.pausing = m
		} else {
			s.tell(m, out)
		}
	}
	if !s.stepping && !s.finished && s.stop == "" {
		if s.stepping = s.work(out); s.stepping {
			out.Continue()
		} else if s.stop != "" {
			s.tell(nil, out)
		}
	}
	if s.pausing != nil && !s.inRound {
		s.tell(s.pausing, out)
		s.pausing = nil
		s.pause()
	}
	s.bill(out)
}

func (s *lockstep) accept(from protocol.Address, f *protocol.Frame) {
	peer := s.peer(int32(from))
	if peer < 0 || len(s.inbox[peer]) > 1 {
		panic(fmt.Sprintf("a frame from shard %d is out of place", from))
	}
	if s.inbox[peer] = append(s.inbox[peer], f); len(s.inbox[peer]) == 1 {
		s.missing--
	}
}

func (s *lockstep) beginRound(learn bool) {
	if learn {
		s.learn(nil)
		s.wakeWoken()
	}
	s.turn, s.next, s.cursor = s.next, s.turn[:0], 0
	for _, v := range s.turn {
		s.queued[v] = false
	}
	clear(s.acting)
	for i := 0; i < len(s.turn) && s.inboxes != nil; i++ {
		s.acting[s.turn[i]] = true
	}
	s.inRound, s.self.Phase = true, 0
}

// work goes on for one slice, and reports whether there is more to do.
func (s *lockstep) work(out *protocol.Outbox) bool {
	for s.inRound && s.stop == "" {
		switch {
		case s.spent():
			return true
		case s.cursor < len(s.turn) && s.budget == 0:
			s.stop = protocol.StepLimit
		case s.cursor < len(s.turn):
			s.cursor++
			s.decide(s.turn[s.cursor-1])
		case !s.posted:
			s.post(out)
		case s.missing > 0:
			return false
		default:
			s.endPhase(out)
		}
	}
	return false
}

func (s *lockstep) decide(v int32) {
	a := s.act(v)
	if a.Says {
		s.decided = append(s.decided, protocol.Record{Var: s.Vars[v], Said: true, Value: a.Word})
	}
	// All act at once, so under the back-off every move takes the coin.
	if a.Moves && s.society.Backoff && s.rands[v].Below(2) == 0 {
		a.Moves, a.Again = false, true
	}
	if a.Moves {
		s.decided = append(s.decided, protocol.Record{Var: s.Vars[v], Value: int64(a.To)})
	}
	if a.Again {
		s.wake(v)
	}
}

func (s *lockstep) post(out *protocol.Outbox) {
	frames := make([]protocol.Frame, len(s.peers))
	for _, r := range s.decided {
		for _, peer := range s.subscribers(s.rank[r.Var]) {
			frames[peer].Records = append(frames[peer].Records, r)
			s.counters.Letters++
		}
	}
	s.dispatch(func(peer int32, l protocol.Letter) { frames[peer].Letters = append(frames[peer].Letters, l) }, func(p posting) { s.letters = append(s.letters, p) })
	for i, peer := range s.peers {
		out.Send(protocol.Address(peer), &frames[i])
	}
	s.posted = true
}

func (s *lockstep) endPhase(out *protocol.Outbox) {
	s.table.Checks++
	for _, r := range s.decided {
		if v := s.rank[r.Var]; r.Said {
			s.words[v], s.speakers = r.Value, append(s.speakers, v)
		} else {
			s.move(v, int32(r.Value))
			s.movers = append(s.movers, v)
		}
	}
	for i, frames := range s.inbox {
		for _, r := range frames[0].Records {
			if ghost := s.hear(protocol.Address(s.peers[i]), r); r.Said {
				s.speakers = append(s.speakers, ghost)
			}
		}
		for _, l := range frames[0].Letters {
			s.letters = append(s.letters, s.unseal(l))
		}
		if s.inbox[i] = slices.Delete(frames, 0, 1); len(s.inbox[i]) == 0 {
			s.missing++
		}
	}
	s.decided, s.posted, s.cursor = s.decided[:0], false, 0
	s.self.Phase++
	if s.deliverAll(); s.self.Phase >= s.society.Phases {
		s.endRound(out)
	}
}

// deliverAll has the receivers of a phase's letters act in the next, of this round or the next.
func (s *lockstep) deliverAll() {
	bySender(s.letters)
	for _, p := range s.letters {
		if v := s.deliver(p); s.self.Phase >= s.society.Phases {
			s.wake(v)
		} else if v >= 0 && !s.acting[v] {
			s.acting[v], s.turn = true, append(s.turn, v)
		}
	}
	clear(s.letters)
	s.letters = s.letters[:0]
}

func (s *lockstep) endRound(out *protocol.Outbox) {
	breaksOut := func(v int32) bool { return s.words[v] == agents.Breakout }
	if slices.ContainsFunc(s.speakers, breaksOut) && s.learn(func(culprits []int32) bool { return slices.ContainsFunc(culprits, breaksOut) }) {
		s.counters.Learnings++
	}
	for _, v := range s.speakers {
		s.words[v] = 0
	}
	s.wakeWoken()
	s.noteCollisions()
	s.endIteration()
	s.speakers, s.inRound = s.speakers[:0], false
	s.rounds++
	switch quiet := len(s.next) == 0; {
	case !s.alone:
		s.tell(nil, out)
	case s.stop != "":
	case quiet && (s.society.Learning == agents.NoLearning || s.society.Learning != agents.Bouts && len(s.table.Conflicts()) == 0):
		if s.keep(true); s.stop == "" {
			s.stop = s.settled()
		}
	default:
		if quiet {
			s.keep(true)
			s.counters.Learnings++
		}
		s.beginRound(quiet)
	}
}

// wakeWoken judges by the state after all moves, since their order must not matter.
func (s *lockstep) wakeWoken() {
	for _, v := range s.table.Woken() {
		if s.society.Restless || s.table.InConflict(v) {
			s.wake(v)
		}
	}
}

// noteCollisions watches the agents of a network that ought to converge, and
// counts the rounds in a row in which they move and are no better off.
func (s *lockstep) noteCollisions() {
	if s.society.Learning != agents.NoLearning && !s.society.Backoff {
		for _, v := range s.movers {
			if s.table.Breaks(v) {
				s.history.collide(v)
			} else {
				s.history.clear(v)
			}
		}
		if len(s.movers) == 0 {
			for _, v := range s.turn {
				if v < s.Own {
					s.history.clear(v)
				}
			}
		}
	}
	s.movers = s.movers[:0]
}

func (s *lockstep) tell(probe *protocol.Probe, out *protocol.Outbox) {
	s.bill(out)
	r := s.report(probe)
	r.Idle, r.Lessons = !s.inRound && len(s.next) == 0, s.rounds
	out.Send(protocol.Coordinator, r)
}
