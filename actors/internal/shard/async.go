package shard

import (
	"fmt"

	"github.com/settle-solver/settle/agents"
	"github.com/settle-solver/settle/protocol"
)

// MaxUnasked is how many reports a shard sends between two messages from the
// coordinator.
const MaxUnasked = 32

// An async shard lets its agents act one after another, as soon as their rows
// change. One that is alone is the sequential algorithm.
//
// The back-off needs no clock: an agent rests until its subscribers have
// acknowledged its last record, which is one round trip whatever the network.
type async struct {
	*base
	channels []channel
	dirty    []int32 // channels that may have a frame to send
	unacked  int     // records that wait or fly
	stalled  bool
	pending  []int32 // by agent: its records among them
	crossed  []bool  // by agent: its conflict came from another shard

	sent, received uint64
	weightUpdate   uint32
	begun          bool
	stepping       bool // a Step is on its way
	news           bool // the coordinator has not heard of the last change
	unasked        int
}

func newAsync(c *base) *async {
	s := &async{base: c, pending: make([]int32, c.Own), crossed: make([]bool, c.Own), news: true}
	for _, peer := range c.peers {
		s.channels = append(s.channels, newChannel(c.shard, peer))
	}
	for v := range c.Own {
		s.crossed[v] = len(c.subscribers(v)) > 0
	}
	return s
}

func (s *async) Receive(in protocol.Envelope, out *protocol.Outbox) {
	if s.finished {
		return
	}
	if in.From == protocol.Coordinator {
		s.unasked = 0
	}
	switch m := in.Body.(type) {
	case *protocol.Begin:
		s.begun = true
	case *protocol.Step:
		s.stepping = false
	case *protocol.Frame:
		s.accept(in.From, m)
	case *protocol.Learn:
		s.updateWeights(m.Lesson)
	case *protocol.Grant:
		s.grant(m)
	case *protocol.Probe:
		s.tell(m, out)
	}
	// A busy shard reads its whole mailbox before it works on.
	if s.begun && !s.stepping && !s.finished {
		s.advance(out)
	}
	s.bill(out)
}

func (s *async) advance(out *protocol.Outbox) {
	wasStopped := s.stop != ""
	if s.stepping = s.work(); s.stepping {
		out.Continue()
	}
	s.flush(out)
	if s.stop != "" && !wasStopped || s.news && s.unasked < MaxUnasked && s.idle() {
		s.unasked++
		s.tell(nil, out)
	}
}

// work runs agents for one slice, and reports whether there is more to do.
func (s *async) work() bool {
	for s.stop == "" && !s.stalled {
		switch {
		case s.spent():
			return true
		case s.cursor == len(s.turn):
			if !s.iterate() {
				return false
			}
		case s.budget == 0:
			s.stop = protocol.StepLimit
		default:
			s.cursor++
			s.examine(s.turn[s.cursor-1])
		}
	}
	return false
}

// iterate ends an iteration, and reports whether another has begun.
func (s *async) iterate() bool {
	if len(s.turn) > 0 {
		s.endIteration()
		s.turn, s.cursor = s.turn[:0], 0
	}
	if len(s.next) == 0 && s.stop == "" {
		s.converged()
	}
	if len(s.next) == 0 {
		return false
	}
	s.turnOver()
	return true
}

// converged is called when none of the shard's agents wants to act.
func (s *async) converged() {
	switch {
	case s.alone:
		if s.keep(); s.stop == "" && s.society.Learning != agents.NoLearning && s.learn(nil) {
			s.counters.Learnings++
			s.wakeWoken()
		}
		if len(s.next) == 0 && s.stop == "" {
			s.stop = protocol.LocalMinimum
		}
	case s.society.Learning == agents.LocalLearning && len(s.table.Conflicts()) > 0:
		if s.learn(s.learnLocally) {
			s.counters.Learnings++
			s.wakeWoken()
		}
	}
}

// learnLocally chooses the terms that none of whose culprits rests, and sends
// those of a cut one to rest: its other end needs time to answer.
func (s *async) learnLocally(culprits []int32) bool {
	for _, v := range culprits {
		if v < s.Own && s.resting(v) {
			return false
		}
	}
	if s.markCrossed(culprits) && s.society.Backoff {
		for _, v := range culprits {
			if v < s.Own {
				s.announce(v)
			}
		}
	}
	return true
}

// markCrossed reports whether a conflict crosses shards, and notes so.
func (s *async) markCrossed(culprits []int32) (cut bool) {
	for _, v := range culprits {
		cut = cut || v >= s.Own
	}
	for _, v := range culprits {
		if cut && v < s.Own {
			s.crossed[v] = true
		}
	}
	return cut
}

// updateWeights applies a global update once, and before anything has moved since.
func (s *async) updateWeights(weightUpdate uint32) {
	if int32(weightUpdate-s.weightUpdate) <= 0 {
		return
	}
	s.weightUpdate, s.news = weightUpdate, true
	s.learn(func(culprits []int32) bool { s.markCrossed(culprits); return true })
	s.wakeWoken()
}

func (s *async) resting(v int32) bool { return s.society.Backoff && s.pending[v] > 0 }

func (s *async) examine(v int32) {
	if s.resting(v) {
		s.queued[v] = false // the end of its rest wakes it
		return
	}
	a := s.act(v)
	s.queued[v] = false
	if a.Says {
		s.words[v] = a.Word
		s.post(v, protocol.Record{Var: s.Vars[v], Said: true, Value: a.Word})
	}
	if a.Moves && (!s.society.Backoff || !s.crossed[v] || s.rands[v].Below(2) == 0) {
		s.move(v, a.To)
		s.crossed[v] = false
		s.wakeWoken()
	}
	// An agent that stays and will try again rests too. Else it would draw until it
	// drew a bad move, and spend nearly all its time resting there.
	if a.Moves || a.Again && s.society.Backoff {
		s.announce(v)
	}
	if a.Again {
		s.wake(v)
	}
}

// announce tells v's subscribers its position, which makes it rest.
func (s *async) announce(v int32) {
	s.post(v, protocol.Record{Var: s.Vars[v], Value: int64(s.table.Value(v))})
}

func (s *async) post(v int32, r protocol.Record) {
	for _, peer := range s.subscribers(v) {
		ch := s.touch(peer)
		ch.waiting = append(ch.waiting, r)
		s.stalled = s.stalled || len(ch.waiting) > maxWaiting
		s.sent += ch.outWeight
		s.pending[v]++
		s.unacked++
		s.news = true
	}
}

func (s *async) touch(peer int32) *channel {
	ch := &s.channels[peer]
	if !ch.listed {
		ch.listed, s.dirty = true, append(s.dirty, peer)
	}
	return ch
}

func (s *async) flush(out *protocol.Outbox) {
	for _, peer := range s.dirty {
		ch := &s.channels[peer]
		if f := ch.frame(s.weightUpdate); f != nil {
			out.Send(ch.to, f)
		}
		ch.listed = false
	}
	if s.dirty = s.dirty[:0]; !s.stalled {
		return
	}
	for i := range s.channels {
		if len(s.channels[i].waiting) > maxWaiting {
			return
		}
	}
	s.stalled, s.stepping = false, true
	out.Continue()
}

func (s *async) accept(from protocol.Address, f *protocol.Frame) {
	peer := s.peer(int32(from))
	if peer < 0 || f.Seq != 0 && f.Seq != s.channels[peer].heard+1 {
		panic(fmt.Sprintf("frame %d from shard %d is out of place", f.Seq, from))
	}
	ch := s.touch(peer)
	s.updateWeights(f.Lesson)
	if f.Seq != 0 {
		ch.heard, ch.owed, s.news = f.Seq, true, true
		s.received += ch.inWeight * uint64(len(f.Records))
	}
	for _, r := range f.Records {
		s.hear(from, r)
	}
	for _, v := range s.table.Woken() {
		s.wake(v)
		s.crossed[v] = true
		// A frame that acknowledges nothing of v's was sent in ignorance of it.
		if s.pending[v] > 0 && !s.society.Backoff && s.table.Breaks(v) {
			s.history.collide(v)
		}
	}
	for records := ch.land(f.Ack); records != nil; records = ch.land(f.Ack) {
		s.release(records)
	}
}

// release ends the rest of the agents whose records have all been applied.
func (s *async) release(records []protocol.Record) {
	s.unacked, s.news = s.unacked-len(records), true
	for _, r := range records {
		v := s.rank[r.Var]
		if s.pending[v]--; s.pending[v] > 0 {
			continue
		}
		s.history.clear(v)
		if s.society.Restless || s.table.InConflict(v) {
			s.wake(v)
		}
	}
}

// idle reports whether the shard will send nothing until a message wakes it.
func (s *async) idle() bool {
	return s.begun && !s.stepping && s.unacked == 0 && s.cursor == len(s.turn) && len(s.next) == 0
}

func (s *async) tell(probe *protocol.Probe, out *protocol.Outbox) {
	s.bill(out)
	r := s.report(probe)
	r.Idle, r.Sent, r.Received, r.Lessons = s.idle(), s.sent, s.received, s.weightUpdate
	s.news = !r.Idle
	out.Send(protocol.Coordinator, r)
}
