package algorithms

import (
	"slices"
	"sync"

	"github.com/settle-solver/settle/algorithms/internal/assignment"
	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/param"
	"github.com/settle-solver/settle/protocol"
)

// A search is one sequential method at work on one problem.
type search interface {
	// advance takes steps for as long as m.step allows. It sets m.stop when its
	// best assignment meets the job's goal, or when it can go no further.
	advance(m *meter)
	// best returns the best assignment so far, which lasts until the next advance,
	// or nil.
	best() ([]int32, problem.Score)
}

// A listener is a search that can use an assignment that another has found.
type listener interface {
	hint(values []int32, score problem.Score)
}

// A finder is a search with results of its own.
type finder interface {
	findings() *protocol.Findings
}

// A setting is what a search starts from.
type setting struct {
	survey *environment.Survey
	job    *protocol.Job
	params param.Values
	worker protocol.Address
	rand   protocol.Rand
	// assignment returns the model that all workers of a node share.
	assignment func() *assignment.Model
}

// A meter counts a worker's effort, and ends its slices.
type meter struct {
	protocol.Counters
	until    int64 // the count of checks at which the slice ends
	maxSteps int64 // 0 means no limit
	stop     protocol.Reason
}

// open reports whether the slice goes on.
func (m *meter) open() bool { return m.Checks < m.until && m.stop == "" }

// step counts a step, and reports whether it may be taken. A step costs a check,
// so that a slice ends even where no move is possible.
func (m *meter) step() bool {
	if !m.open() {
		return false
	}
	if m.Steps == m.maxSteps && m.maxSteps > 0 {
		m.stop = protocol.StepLimit
		return false
	}
	m.Steps++
	m.Checks++
	return true
}

// slice lets work run for one slice, and bills it.
func (m *meter) slice(out *protocol.Outbox, work func(*meter)) {
	before := m.Checks
	m.until = before + 4*protocol.Slice // nobody waits for a search's answer, as for a shard's
	work(m)
	out.Checks += m.Checks - before
}

// A searcher is the actor of a search. It sends each of its best assignments once.
type searcher struct {
	search
	problem  *problem.Problem
	meter    meter
	score    problem.Score // of the last that it sent
	sent     bool
	finished bool
}

// casting gives each worker a setting of its own, with its own seed.
func casting(build func(*setting) protocol.Actor) func(*environment.Survey, *protocol.Job) protocol.Cast {
	return func(s *environment.Survey, job *protocol.Job) protocol.Cast {
		model := sync.OnceValue(func() *assignment.Model { return assignment.NewModel(s.Problem) })
		return func(self protocol.Address) protocol.Actor {
			return build(&setting{s, job, job.Params, self, job.Rand(self), model})
		}
	}
}

func (s *searcher) Receive(in protocol.Envelope, out *protocol.Outbox) {
	if s.finished {
		return
	}
	switch m := in.Body.(type) {
	case *protocol.Begin:
		out.Continue()
	case *protocol.Step:
		if s.meter.slice(out, s.advance); s.meter.stop == "" {
			out.Continue()
		} else {
			s.report(nil, out)
		}
	case *protocol.Probe:
		s.report(m, out)
		s.finished = m.Final
	case *protocol.Hint:
		if l, ok := s.search.(listener); ok && s.problem.Fits(m.Values) {
			l.hint(m.Values, s.problem.Check(m.Values))
		}
	}
}

// report answers a probe or, if that is nil, speaks unasked.
func (s *searcher) report(probe *protocol.Probe, out *protocol.Outbox) {
	r := &protocol.Report{Counters: s.meter.Counters, Stop: s.meter.stop}
	if values, score := s.best(); values != nil && (!s.sent || score != s.score) {
		r.Values, r.Score, s.score, s.sent = slices.Clone(values), score, score, true
	}
	if probe != nil {
		r.Wave = probe.Wave
	}
	if f, ok := s.search.(finder); ok && probe != nil && probe.Final {
		r.Findings = f.findings()
	}
	out.Send(protocol.Coordinator, r)
}
