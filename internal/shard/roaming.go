package shard

import (
	"slices"
	"sync"

	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/internal/replica"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// Roam returns the shards of a job that splits the conflicts, not the variables.
func Roam(s *environment.Survey, rule replica.Rule, job *protocol.Job) protocol.Cast {
	maker := sync.OnceValue(func() func() replica.Replica {
		values := make([]int32, s.Problem.Len())
		for v := range int32(len(values)) {
			values[v], _ = firstValue(job, job.Seed+uint64(job.Epoch), v, s.Problem.Domain(v).Len(), false)
		}
		return replica.Maker(s, rule, values)
	})
	return func(self protocol.Address) protocol.Actor {
		r := &roaming{
			Turn: replica.Turn{Replica: maker()(), Rand: job.Rand(self)}, job: job, self: int(self),
			repair: rule.Repair, learns: rule.Weights != environment.Unweighted, effort: newEffort(job), news: true,
			pace: pace(s.Problem.Len(), job.Workers()),
		}
		if rule.New != nil {
			r.repair = rule.New()
		}
		if r.from, r.to = replica.Share(s.Problem.Len(), r.self, job.Workers()); rule.Movement {
			r.history.moves = make([]uint32, r.to-r.from)
		}
		r.peers = newPeers(s.Problem, r.self, job.Workers())
		return r
	}
}

// pace returns the steps between two updates. Fewer cost more messages, and more leave
// the shards' moves in flight for so long that they meet.
func pace(variables, shards int) int64 {
	return int64(min(max(variables/(32+12*shards), 32), 8192))
}

// A roaming shard has a replica of all values and a bag of broken constraints, and may
// move any variable. It never waits to do so: in a large problem, the conflicts are few
// and far apart, and two repairs seldom meet.
//
// Where two do, the later writer takes what they broke. Whatever slips through is found
// when an idle shard rescans its share.
type roaming struct {
	replica.Turn
	effort
	job      *protocol.Job
	self     int
	from, to problem.Var // its share of the variables, which it reports on
	repair   func(*replica.Turn) problem.Label
	learns   bool
	pace     int64 // the steps between two updates

	bag   bag
	peers peers
	found []replica.Conflict
	free  []problem.Var

	rescan          uint32
	scanned         bool // its share, and nothing has moved since
	begun, stepping bool
	news            bool    // the coordinator has not heard of the last change
	history         history // its moves are those of the shard's share
}

func (s *roaming) Receive(in protocol.Envelope, out *protocol.Outbox) {
	if !s.admits(in) {
		return
	}
	switch m := in.Body.(type) {
	case *protocol.Begin:
		s.begin()
	case *protocol.Step:
		s.stepping = false
	case *protocol.Update:
		s.begin()
		s.accept(int(in.From), m, out)
	case *protocol.Learn:
		s.follow(m.Lesson)
	case *protocol.Grant:
		s.grant(m)
	case *protocol.Probe:
		if s.tell(m, out); s.begun && !m.Final {
			s.catchUp(out)
		}
	}
	if s.begun && !s.stepping && !s.finished {
		s.advance(in.Body, out)
	}
	s.bill(out)
}

func (s *roaming) begin() {
	if !s.begun {
		s.begun = true
		s.scan()
	}
}

// follow rescans once for each order, and before anything has moved since.
func (s *roaming) follow(rescan uint32) {
	if int32(rescan-s.rescan) > 0 {
		if s.rescan, s.news = rescan, true; !s.scanned {
			s.scan()
		}
	}
}

func (s *roaming) scan() {
	s.bag.next, s.scanned = s.Scan(s.self, s.job.Workers(), s.bag.next), true
}

// catchUp does at each poll what would else wait for more moves, or for all to be idle.
// Neither need ever come, where some conflict cannot be mended.
func (s *roaming) catchUp(out *protocol.Outbox) {
	if s.idle() && !s.scanned {
		s.scan()
		s.news = true
	}
	for to, p := range s.peers.list {
		if p.applied != p.told {
			s.send(to, protocol.Acknowledged, nil, out)
		}
	}
}

// advance works only at a Step, which comes after all that is in the mailbox.
func (s *roaming) advance(cause protocol.Message, out *protocol.Outbox) {
	wasStopped := s.stop != ""
	if _, step := cause.(*protocol.Step); step {
		s.recheck()
		s.work(out)
		s.observe()
		s.broadcast(out)
	}
	if s.stepping = s.bag.len() > 0 && s.stop == "" && s.peers.open() || s.peers.due(); s.stepping {
		out.Continue()
	} else if s.bag.len() == 0 {
		s.steal(out)
	}
	if s.stop != "" && !wasStopped || s.news && s.unasked < MaxUnasked && s.idle() {
		s.unasked++
		s.tell(nil, out)
	}
}

// work repairs conflicts for one slice.
func (s *roaming) work(out *protocol.Outbox) {
	const batch = 16 // between two looks at the work done
	for end := s.counters.Steps + s.pace; s.bag.len() > 0 && s.peers.open() && s.counters.Steps < end && out.Checks < 16*protocol.Slice; s.bill(out) {
		if s.budget == 0 {
			s.stop = protocol.StepLimit
			return
		}
		coming, taken := s.bag.take(int(min(batch, s.budget)))
		s.Passes = s.bag.passes - 1
		for i := range taken {
			s.Prefetch(coming[i:])
			s.step(&coming[i])
		}
	}
}

func (s *roaming) step(c *replica.Conflict) {
	if s.Culprits = s.Replica.Culprits(*c); s.job.Fixed != nil {
		s.free = slices.DeleteFunc(append(s.free[:0], s.Culprits...), func(v problem.Var) bool { return s.job.Fixed[v] })
		s.Culprits = s.free
	}
	if len(s.Culprits) == 0 {
		return
	}
	s.counters.Steps++
	s.budget--
	if move := s.repair(&s.Turn); move.Value >= 0 && move.Value != s.Value(move.Var) {
		s.bag.next = s.Move(*c, move, s.bag.next)
		s.counters.Moves++
		s.noteMove(move.Var)
		s.peers.note(move.Var)
		return
	}
	if s.bag.next = append(s.bag.next, *c); s.learns {
		s.Learn(*c)
		s.counters.Learnings++
	}
}

func (s *roaming) bill(out *protocol.Outbox) {
	checks := s.Bill()
	out.Checks += checks
	s.counters.Checks += checks
}

// idle reports whether the shard will send nothing until a message wakes it.
func (s *roaming) idle() bool { return s.begun && !s.stepping && s.bag.len() == 0 && !s.peers.asking }

func (s *roaming) tell(probe *protocol.Probe, out *protocol.Outbox) {
	s.bill(out)
	r := s.report(probe)
	r.Idle, r.Sent, r.Received, r.Lessons, r.Troubled = s.idle(), s.peers.sent, s.peers.received, s.rescan, !s.scanned
	if probe != nil && probe.Values {
		r.Values, r.Watch = make([]int32, s.to-s.from), s.watch(probe.Final)
		for i := range r.Values {
			r.Values[i] = s.Value(s.from + int32(i))
		}
	}
	s.news = !r.Idle
	out.Send(protocol.Coordinator, r)
}
