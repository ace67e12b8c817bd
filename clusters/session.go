package clusters

import (
	"context"
	"errors"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/settle-solver/settle/clusters/internal/bus"
	"github.com/settle-solver/settle/internal/flat"
	"github.com/settle-solver/settle/problem"
)

// A session is a node's side of its connection with one client. It owns the
// client's problems and shares, which end with it.
type session struct {
	node *node
	id   bus.ID
	hello
	began time.Time

	// The node's lock guards these.
	calls    uint64
	silence  int
	problems map[uint64]*stored // by blob

	telling sync.Mutex // keeps notices in the order of their numbers
	notices uint64
}

// A stored problem arrives in chunks, and is decoded by the first job on it.
type stored struct {
	size   int64
	room   limits
	data   []byte
	decode func() (*problem.Problem, error) // nil until the last chunk
}

func (n *node) allSessions() []*session { return slices.Collect(maps.Values(n.sessions)) }

func (n *node) receiveCall(m bus.Message) {
	var c call
	readable := m.Kind == kindCall && decoder.Unmarshal(m.Body, &c) == nil

	n.mu.Lock()
	s := n.sessions[m.From]
	if s == nil && readable && m.Number == 1 && c.Hello != nil {
		s = n.greet(m.From, *c.Hello)
	}
	reply := func() {}
	switch {
	case s == nil && m.Kind == kindCall:
		reply = func() { n.send(m.From, kindEnd, []byte("it has dropped this client")) }
	case s == nil:
	case m.Kind == bus.Partial:
		s.silence = 0
	case m.Kind == kindEnd:
		s.end("it closed")
	case !readable || m.Number != s.calls+1:
		s.end("a message from it was lost")
		reply = func() { n.send(m.From, kindEnd, []byte("a message to it was lost")) }
	default:
		s.calls, s.silence = m.Number, 0
		reply = s.handle(m.Number, c)
	}
	n.mu.Unlock()
	reply()
}

// greet opens a session, unless a later one of the same client is open. An engine gets the
// room that earlier ones of its job still hold.
func (n *node) greet(id bus.ID, h hello) *session {
	for _, s := range n.sessions {
		if s.Client == h.Client {
			if s.Attempt > h.Attempt {
				return nil
			}
			s.end("it connected again")
		} else if s.Job == h.Job && s.Term < h.Term {
			s.end(errSuperseded.Error())
		}
	}
	if n.leaving {
		return nil
	}
	s := &session{node: n, id: id, hello: h, began: time.Now(), problems: map[uint64]*stored{}}
	n.sessions[id] = s
	n.log.Debug().Str("client", h.Name).Msg("client connected")
	return s
}

// handle carries out a call under the node's lock, and returns what remains to be
// done without it.
func (s *session) handle(number uint64, c call) (reply func()) {
	n := s.node
	answer := notice{Answers: number}
	switch {
	case c.Hello != nil:
		return s.tellView
	case c.Load != nil:
		answer.refuse(s.load(*c.Load))
	case c.Start != nil:
		err := s.start(number, *c.Start)
		if err == nil {
			return func() {} // the share answers when it is built
		}
		answer.refuse(err)
	case c.Try != nil:
		err := s.try(number, *c.Try)
		if err == nil {
			return func() {}
		}
		answer.refuse(err)
	case c.Provide != 0:
		if answer.refuse(n.admit(limits{Memory: c.Provide}, limits{})); answer.Error == "" || answer.Busy {
			go s.provide(number)
			return func() {}
		}
	case c.Stop != 0:
		if t := n.trials[c.Stop]; t != nil && t.session == s {
			t.stop(errStopped)
		}
		if sh := n.shares[c.Stop]; sh != nil && sh.session == s {
			traffic := sh.stop()
			answer.Traffic = &traffic
		}
	case c.Status:
		for _, sh := range n.shares {
			answer.Jobs = append(answer.Jobs, sh.describe())
		}
		for _, t := range n.trials {
			answer.Jobs = append(answer.Jobs, t.describe())
		}
	default:
		s.forget(c.Forget)
		return func() {}
	}
	return func() { s.tell(answer) }
}

func (s *session) provide(call uint64) {
	answer := notice{Answers: call}
	answer.refuse(s.node.provide(context.Background()))
	s.tell(answer)
}

func (a *notice) refuse(err error) {
	if err != nil {
		a.Error, a.Busy = err.Error(), errors.As(err, &busyError{})
	}
}

// engineRoom returns what the client itself holds on the node, which must be locked.
func (s *session) engineRoom() limits {
	if l := s.node.leased[s.Job]; l != nil {
		return l.room
	}
	return limits{}
}

func (s *session) load(l load) error {
	p := s.problems[l.Blob]
	if p == nil {
		if l.Size < 0 {
			return errors.New("the problem has a negative size")
		}
		room := limits{ProblemBytes: l.Size, Memory: max(0, l.Memory)}
		if err := s.node.reserve(room, s.engineRoom()); err != nil {
			return err
		}
		p = &stored{size: l.Size, room: room, data: flat.Make[byte](int(min(l.Size, defaultLimits.ProblemBytes)))[:0]}
		s.problems[l.Blob] = p
	}
	if p.decode != nil || int64(len(p.data)+len(l.Chunk)) > p.size {
		return errors.New("the problem is longer than announced")
	}
	if p.data = append(p.data, l.Chunk...); int64(len(p.data)) == p.size {
		data := p.data
		l.Chunk = nil
		p.data, p.decode = nil, sync.OnceValues(func() (*problem.Problem, error) { return s.node.unpack(data, l) })
	}
	return nil
}

func (n *node) unpack(data []byte, l load) (*problem.Problem, error) {
	if checksum(data) != l.Digest {
		return nil, errors.New("the problem does not match its digest")
	} else if l.Source && n.config.engine != nil {
		return n.config.engine.Load(data)
	}
	p := new(problem.Problem)
	return p, p.UnmarshalBinary(data)
}

func (s *session) forget(blob uint64) {
	if p := s.problems[blob]; p != nil {
		s.node.release(p.room)
		delete(s.problems, blob)
	}
}

// end drops all that the client has on the node, which must be locked.
func (s *session) end(why string) {
	n := s.node
	for _, sh := range n.shares {
		if sh.session == s {
			n.log.Info().Str("client", s.Name).Str("job", sh.id()).Str("why", why).Msg("dropped a client's job")
			sh.stop()
		}
	}
	for _, t := range n.trials {
		if t.session == s {
			t.stop(errStopped)
		}
	}
	for blob := range s.problems {
		s.forget(blob)
	}
	delete(n.sessions, s.id)
}

func (s *session) tell(what notice) {
	s.telling.Lock()
	defer s.telling.Unlock()
	s.publish(what)
}

// tellView reads the view last, so that an older one never follows a newer.
func (s *session) tellView() {
	s.telling.Lock()
	defer s.telling.Unlock()
	s.node.mu.Lock()
	v := s.node.view
	s.node.mu.Unlock()
	s.publish(notice{View: v})
}

func (s *session) publish(what notice) {
	s.notices++
	_ = s.node.bus.Send(s.id, bus.Message{Kind: kindNotice, Number: s.notices, Body: encode(what)})
}
