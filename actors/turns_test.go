package actors

import (
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// Steps of made-up lengths share one thread. Jobs must get the same time, whatever their
// numbers of workers and the lengths of their steps.
func TestJobsGetEqualTime(t *testing.T) {
	for seed := range uint64(20) {
		random, shared := rand.New(rand.NewPCG(seed, 0)), newTurns(1)
		shared.timing = true // so that no step is passed by
		var holder *ticket
		lengths, had := map[*queue]time.Duration{}, map[*queue]time.Duration{}
		for range 2 + random.IntN(8) {
			q := &queue{turns: shared}
			lengths[q] = time.Duration(1+random.IntN(20)) * time.Minute
			for range 1 + random.IntN(30) {
				worker := &ticket{queue: q}
				worker.grant = func() { holder = worker }
				worker.next(true)
			}
		}
		for range 2000 {
			had[holder.queue] += lengths[holder.queue]
			holder.since = time.Now().Add(-lengths[holder.queue])
			holder.next(true)
		}
		for q := range lengths {
			if gap := (had[q] - had[holder.queue]).Abs(); gap > 21*time.Minute {
				t.Fatalf("seed %d: one job had %v and another %v", seed, had[q], had[holder.queue])
			}
		}
	}
}

// A staller's step lasts until it is let go. It answers all else.
type staller struct{ stepping, release chan struct{} }

func (s staller) Receive(in protocol.Envelope, out *protocol.Outbox) {
	switch in.Body.(type) {
	case *protocol.Begin:
		out.Continue()
	case *protocol.Step:
		s.stepping <- struct{}{}
		<-s.release
	default:
		out.Send(protocol.Coordinator, &protocol.Report{})
	}
}

// hostOne hosts a job of one worker, and returns how to send to it.
func hostOne(t *testing.T, direct Director, away func([]protocol.Envelope)) func(protocol.Message) {
	var b problem.Builder
	b.Numbered(1, 1, b.Range(1, 2))
	p, _ := b.Build()
	troupe, err := Host(direct, p, &protocol.Job{Hosts: []int32{0}}, 0, away)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(troupe.Stop)
	return func(m protocol.Message) { troupe.Deliver(protocol.Envelope{From: protocol.Coordinator, Body: m}) }
}

func (s staller) direct(*problem.Problem, *protocol.Job) (protocol.Cast, error) {
	return func(protocol.Address) protocol.Actor { return s }, nil
}

func TestAStuckStepHoldsUpNoOtherJob(t *testing.T) {
	s := staller{make(chan struct{}), make(chan struct{})}
	defer close(s.release)
	direct := InTurns(s.direct, 1)
	for range 3 {
		hostOne(t, direct, nil)(&protocol.Begin{})
		<-s.stepping
	}
}

func TestAWorkerReadsMessagesWhileItWaitsForATurn(t *testing.T) {
	s, answers, shared := staller{make(chan struct{}), make(chan struct{})}, make(chan struct{}), newTurns(1)
	defer close(s.release)
	shared.timing = true // so that no step is passed by
	other := &ticket{queue: &queue{turns: shared}, grant: func() {}}
	other.next(true)
	send := hostOne(t, func(*problem.Problem, *protocol.Job) (protocol.Cast, error) {
		return func(protocol.Address) protocol.Actor { return &turnTaker{s, &queue{turns: shared}} }, nil
	}, func([]protocol.Envelope) { answers <- struct{}{} })
	send(&protocol.Begin{})
	send(&protocol.Probe{})
	select {
	case <-answers:
	case <-s.stepping:
		t.Fatal("it has stepped out of turn")
	}
	other.next(false)
	<-s.stepping
}

func TestAPanicOnTheWayOutFailsTheWorker(t *testing.T) {
	failures := make(chan string)
	hostOne(t, staller{}.direct, func(sent []protocol.Envelope) {
		failed, ok := sent[0].Body.(*protocol.Failed)
		if !ok {
			panic("the link fell over")
		}
		failures <- failed.Why
	})(&protocol.Probe{})
	if why := <-failures; !strings.Contains(why, "the link fell over") {
		t.Error(why)
	}
}
