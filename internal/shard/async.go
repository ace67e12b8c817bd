package shard

import (
	"fmt"

	"github.com/settle-solver/settle/agents"
	"github.com/settle-solver/settle/internal/flat"
	"github.com/settle-solver/settle/protocol"
)

// MaxUnasked is how many reports a shard sends between two messages from the
// coordinator.
const MaxUnasked = 32

// An async shard lets its agents act one after another, as soon as their rows
// change. One that is alone is the sequential algorithm.
type async struct {
	*base
	channels []channel
	dirty    []int32 // channels that may have a frame to send
	unacked  int     // records and letters that wait or fly
	stalled  bool
	backoffs []backoff // by agent

	sent, received uint64
	weightUpdate   uint32
	begun          bool
	stepping       bool // a Step is on its way
	news           bool // the coordinator has not heard of the last change
}

func newAsync(c *base) *async {
	s := &async{base: c, backoffs: flat.Make[backoff](int(c.Own)), news: true}
	for _, peer := range c.peers {
		s.channels = append(s.channels, channel{to: protocol.Address(peer), weights: newPairWeights(c.shard, peer)})
	}
	for v := range c.Own {
		if len(c.subscribers(v)) > 0 {
			s.backoffs[v].odds = evenOdds
		}
	}
	return s
}

func (s *async) Receive(in protocol.Envelope, out *protocol.Outbox) {
	if !s.admits(in) {
		return
	}
	switch m := in.Body.(type) {
	case *protocol.Begin:
		s.begun, s.stepping = true, true // a shard that passes this on must not work first
		out.Continue()
	case *protocol.Revise:
		s.revise(m, s.announce)
		s.begun, s.stepping, s.news = true, true, true
		out.Continue()
	case *protocol.Step:
		s.stepping = false
	case *protocol.Frame:
		before := s.table.Checks
		s.accept(in.From, m)
		out.Applied += s.table.Checks - before
	case *protocol.Learn:
		s.updateWeights(m.Lesson)
	case *protocol.Grant:
		s.grant(m)
	case *protocol.Probe:
		if s.tell(m, out); m.Pause {
			s.begun = false
			s.pause()
		}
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
		case s.spent() || s.owesSoon():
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

// owesSoon cuts a slice short that has something to send, once the shard has converged:
// what is left then mostly waits for its peers.
func (s *async) owesSoon() bool {
	return len(s.dirty) > 0 && s.eager() && s.counters.Learnings > 0 && s.table.Checks-s.billed >= protocol.Slice/10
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
		if s.keep(true); s.stop == "" && s.society.Learning != agents.NoLearning && s.learn(nil) {
			s.counters.Learnings++
			s.wakeWoken()
		}
		if len(s.next) == 0 && s.stop == "" {
			s.stop = s.settled()
		}
	case s.society.Learning == agents.LocalLearning && len(s.table.Conflicts()) > 0:
		if s.learn(s.learnLocally) {
			s.counters.Learnings++
			s.wakeWoken()
		}
	}
}

// updateWeights applies a global update once, and before anything has moved since.
func (s *async) updateWeights(weightUpdate uint32) {
	if int32(weightUpdate-s.weightUpdate) <= 0 {
		return
	}
	s.weightUpdate, s.news = weightUpdate, true
	s.learn(s.learnGlobally)
	s.wakeWoken()
}

func (s *async) examine(v int32) {
	if v < s.Own && s.resting(v) {
		s.queued[v] = false // the end of its rest wakes it
		return
	}
	a := s.act(v)
	if s.queued[v] = false; len(s.outbox) > 0 {
		s.dispatch(s.mail, func(p posting) { s.wake(s.deliver(p)) })
	}
	if v >= s.Own {
		if a.Again {
			s.wake(v)
		}
		return
	}
	if a.Says {
		s.words[v] = a.Word
		s.post(v, protocol.Record{Var: s.Vars[v], Said: true, Value: a.Word})
	}
	b := &s.backoffs[v]
	if a.Moves && !s.holdsBack(v) {
		s.move(v, a.To)
		b.odds = 0
		s.wakeWoken()
	}
	// An agent that stays and will try again rests too. Else it would draw until it
	// drew a bad move, and spend nearly all its time resting there.
	if a.Moves || a.Again && s.society.Backoff || b.learned {
		b.offered, b.learned = b.learned, false
		s.announce(v)
	}
	if a.Again {
		s.wake(v)
	}
}

// announce tells v's subscribers its position.
func (s *async) announce(v int32) {
	s.post(v, protocol.Record{Var: s.Vars[v], Value: int64(s.table.Value(v))})
}

func (s *async) post(v int32, r protocol.Record) {
	for _, peer := range s.subscribers(v) {
		ch := s.touch(peer)
		ch.waiting.Records = append(ch.waiting.Records, r)
		s.backoffs[v].pending++
		s.counters.Letters++
		s.owe(ch)
	}
}

func (s *async) mail(peer int32, l protocol.Letter) {
	ch := s.touch(peer)
	ch.waiting.Letters = append(ch.waiting.Letters, l)
	s.owe(ch)
}

// owe counts one more item that a channel has to carry.
func (s *async) owe(ch *channel) {
	s.stalled = s.stalled || items(&ch.waiting) > maxWaiting
	s.sent += ch.weights.out
	s.unacked++
	s.news = true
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
		if items(&s.channels[i].waiting) > maxWaiting {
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
		s.received += ch.weights.in * uint64(items(f))
	}
	for _, r := range f.Records {
		s.hear(from, r)
	}
	for _, l := range f.Letters {
		s.wake(s.deliver(s.unseal(l)))
	}
	if s.eager() { // what is then pending was unknown to the sender
		s.land(ch, f.Ack)
	}
	for _, v := range s.table.Woken() {
		s.wake(v)
		if s.disturb(v); s.backoffs[v].pending > 0 && !s.society.Backoff && s.table.Breaks(v) {
			s.history.collide(v)
		}
	}
	s.land(ch, f.Ack)
}

func (s *async) land(ch *channel, ack uint32) {
	for f := ch.land(ack); f != nil; f = ch.land(ack) {
		s.release(f)
	}
}

// release ends the rest of the agents whose records have all been applied.
func (s *async) release(f *protocol.Frame) {
	s.unacked, s.news = s.unacked-items(f), true
	for _, r := range f.Records {
		v := s.rank[r.Var]
		if s.backoffs[v].pending--; s.backoffs[v].pending > 0 {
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
