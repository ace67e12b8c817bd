package actors

import (
	"time"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// InTurns lets only so many workers of a job step at once. Go gives each busy
// goroutine 10 ms and queues the network behind them all, so a node with hundreds
// of busy workers would fall silent. Jobs share no turns, lest one that is stuck
// hold up the others.
func InTurns(direct Director, threads int) Director {
	return func(p *problem.Problem, job *protocol.Job) (protocol.Cast, error) {
		cast, err := direct(p, job)
		if err != nil {
			return nil, err
		}
		turns := make(chan struct{}, max(1, threads))
		return func(worker protocol.Address) protocol.Actor { return &turnTaker{cast(worker), turns} }, nil
	}
}

type turnTaker struct {
	actor protocol.Actor
	turns chan struct{}
}

func (w *turnTaker) Receive(in protocol.Envelope, out *protocol.Outbox) {
	if _, stepping := in.Body.(*protocol.Step); stepping {
		select {
		case w.turns <- struct{}{}:
		default:
			began := time.Now()
			w.turns <- struct{}{}
			out.Queued = time.Since(began)
		}
		defer func() { <-w.turns }()
	}
	w.actor.Receive(in, out)
}
