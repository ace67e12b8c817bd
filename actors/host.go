package actors

import (
	"fmt"
	"log/slog"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/settle-solver/settle/internal/panics"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// system is shared by all runs of the process: one costs megabytes, and a study
// makes thousands of runs. It has nothing to log, since workers catch their own
// panics and late messages to stopped workers are expected.
var system = sync.OnceValue(func() *actor.ActorSystem {
	return actor.NewActorSystem(actor.WithLoggerFactory(func(*actor.ActorSystem) *slog.Logger {
		return slog.New(slog.DiscardHandler)
	}))
})

// A Troupe is one node's share of a job's workers, each a Proto.Actor actor.
type Troupe struct {
	pids              []*actor.PID // by worker; nil for those on other nodes
	away              func([]protocol.Envelope)
	stopped           atomic.Bool
	running           sync.WaitGroup
	working, applying atomic.Int64 // as in [Traffic]
	messages, bytes   atomic.Int64 // that have been passed to away

	built    sync.WaitGroup
	builders chan struct{} // one place for each worker that is being built
}

// Host builds the workers that job places on the given node. They pass messages
// for the coordinator and for other nodes to away, from several goroutines; away
// must not keep the slice. A worker that panics sends Failed, with its stack.
func Host(direct Director, p *problem.Problem, job *protocol.Job, node int, away func([]protocol.Envelope)) (*Troupe, error) {
	t, err := spawn(direct, p, job, node, away)
	if err == nil {
		t.built.Wait()
	}
	return t, err
}

// spawn is Host without the wait for the workers' tables.
func spawn(direct Director, p *problem.Problem, job *protocol.Job, node int, away func([]protocol.Envelope)) (*Troupe, error) {
	var cast protocol.Cast
	err := job.Validate(p)
	if err == nil {
		err = guard(func() (err error) { cast, err = direct(p, job); return err })
	}
	if err != nil {
		return nil, err
	}
	seat := inTree(job)
	t := &Troupe{pids: make([]*actor.PID, job.Workers()), away: away, builders: make(chan struct{}, runtime.GOMAXPROCS(0))}
	for address, host := range job.Hosts {
		if int(host) != node {
			continue
		}
		w := &worker{hosted: t, self: protocol.Address(address), cast: cast, seat: seat}
		w.out.Self = w.self
		t.built.Add(1)
		t.running.Add(1)
		t.pids[address] = system().Root.Spawn(actor.PropsFromProducer(func() actor.Actor { return w }))
	}
	return t, nil
}

// Deliver puts a message in a worker's mailbox, and reports whether that worker
// lives on this node.
func (t *Troupe) Deliver(e protocol.Envelope) bool {
	if e.To < 0 || int(e.To) >= len(t.pids) || t.pids[e.To] == nil {
		return false
	}
	system().Root.Send(t.pids[e.To], e)
	return true
}

// Spent returns the times of a [Traffic], so far.
func (t *Troupe) Spent() Traffic {
	return Traffic{Working: time.Duration(t.working.Load()), Applying: time.Duration(t.applying.Load())}
}

// Stop ends the workers and waits for the slices that they are in. Call it once.
func (t *Troupe) Stop() {
	t.stopped.Store(true)
	for _, pid := range t.pids {
		if pid != nil {
			system().Root.Stop(pid)
		}
	}
	t.running.Wait()
}

// A worker adapts a state machine to Proto.Actor.
type worker struct {
	hosted   *Troupe
	self     protocol.Address
	cast     protocol.Cast
	seat     seating
	machine  protocol.Actor // nil after a panic
	panicked error
	out      protocol.Outbox
	ticket   *ticket // nil unless it steps in turns
	stepping bool    // a Step is in the mailbox, or a turn has been asked for
}

func (w *worker) Receive(ctx actor.Context) {
	switch m := ctx.Message().(type) {
	case *actor.Started:
		w.build()
	case *actor.Stopped:
		w.machine, w.cast, w.out.More = nil, nil, false
		w.proceed(true)
		w.hosted.running.Done()
	case protocol.Envelope:
		if w.hosted.stopped.Load() {
			return
		}
		if w.panicked == nil {
			w.panicked = guard(func() error { w.handle(m); return nil })
		}
		if w.panicked != nil {
			w.fail()
		}
	}
}

// build takes its turn, so that a job that is stopped early builds no more.
func (w *worker) build() {
	defer w.hosted.built.Done()
	w.hosted.builders <- struct{}{}
	defer func() { <-w.hosted.builders }()
	if !w.hosted.stopped.Load() {
		w.panicked = guard(func() error { w.machine = w.seat(w.self, w.takeTurns(w.cast(w.self))); return nil })
	}
}

// takeTurns takes over a machine's waiting for turns.
func (w *worker) takeTurns(machine protocol.Actor) protocol.Actor {
	if taker, ok := machine.(*turnTaker); ok {
		machine, w.ticket = taker.actor, &ticket{queue: taker.queue, grant: w.step}
	}
	return machine
}

var step = new(protocol.Step)

func (w *worker) step() {
	w.hosted.Deliver(protocol.Envelope{From: w.self, To: w.self, Body: step})
}

func (w *worker) handle(in protocol.Envelope) {
	if w.machine == nil {
		return
	}
	began := time.Now()
	w.machine.Receive(in, &w.out)
	var working time.Duration
	if own := w.out.Checks - w.out.Applied; own > 0 {
		working = time.Since(began) * time.Duration(1+1024*own/(1+w.out.Checks)) / 1024
	}
	w.post()
	took := time.Since(began)
	_, stepped := in.Body.(*protocol.Step)
	if w.ticket != nil && !stepped {
		w.ticket.queue.served.Add(int64(took))
	}
	w.proceed(stepped)
	w.out.Reset()
	w.hosted.working.Add(int64(working))
	w.hosted.applying.Add(int64(took - working))
}

func (w *worker) post() {
	leaving := w.out.Sent[:0]
	for _, e := range w.out.Sent {
		if !w.hosted.Deliver(e) {
			leaving = append(leaving, e)
		}
	}
	if len(leaving) == 0 {
		return
	}
	size := 0
	for _, e := range leaving {
		size += e.Size()
	}
	messages, bytes := w.hosted.messages.Add(int64(len(leaving))), w.hosted.bytes.Add(int64(size))
	for _, e := range leaving {
		if r, ok := e.Body.(*protocol.Report); ok {
			r.NodeMessages, r.NodeBytes = messages, bytes
		}
	}
	w.hosted.away(leaving)
}

// proceed asks for the next Step if the machine wants one, and none is due.
func (w *worker) proceed(stepped bool) {
	if !stepped && (w.stepping || !w.out.More) {
		return
	}
	if w.stepping = w.out.More; w.ticket != nil {
		w.ticket.next(w.stepping)
	} else if w.stepping {
		w.step()
	}
}

// fail ends the machine, and tells the coordinator if that still can be done.
func (w *worker) fail() {
	w.out.Reset()
	w.proceed(true)
	w.out.Send(protocol.Coordinator, &protocol.Failed{Why: fmt.Sprintf("worker %d: %v", w.self, w.panicked)})
	w.machine, w.panicked = nil, nil
	_ = guard(func() error { w.post(); return nil })
	w.out.Reset()
}

// guard turns a panic into an error with its stack. Left to Proto.Actor, the
// panic would restart the worker with fresh state, in silence.
func guard(f func() error) (err error) {
	defer panics.Catch(&err)
	return f()
}
