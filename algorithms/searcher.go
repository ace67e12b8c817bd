package algorithms

import (
	"slices"

	"github.com/settle-solver/settle/problem"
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

// A searcher is the actor of a search. It sends each of its best assignments once.
type searcher struct {
	search
	island
	meter    meter
	score    problem.Score // of the last that it sent
	sent     bool
	finished bool
}

func newSearcher(s *setting, method search) *searcher {
	return &searcher{search: method, island: island{setting: s}, meter: meter{maxSteps: s.job.MaxSteps}}
}

func (s *searcher) Receive(in protocol.Envelope, out *protocol.Outbox) {
	if s.finished {
		return
	}
	switch m := in.Body.(type) {
	case *protocol.Begin:
		out.Continue()
	case *protocol.Step:
		s.work(out)
	case *protocol.Chromosome:
		if p, ok := s.search.(population); ok {
			s.trade(p, in.From, m, out)
		}
	case *protocol.Probe:
		s.report(m, out)
		s.finished, s.meter.told = m.Final, m.Left
	case *protocol.Hint:
		if l, ok := s.search.(listener); ok && s.survey.Problem.Fits(m.Values) {
			l.hint(m.Values, s.survey.Problem.Check(m.Values))
		}
		if t, ok := s.search.(*portfolio); ok {
			t.credit(m.Finder)
		}
	}
}

func (s *searcher) work(out *protocol.Outbox) {
	if s.meter.slice(out, s.advance); s.meter.stop != "" {
		s.report(nil, out)
		return
	}
	if p, ok := s.search.(population); ok {
		s.offer(p, out)
	}
	out.Continue()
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
	if f, ok := s.search.(finder); ok && (r.Values != nil || probe != nil && probe.Final) {
		r.Findings = f.findings()
	}
	out.Send(protocol.Coordinator, r)
}
