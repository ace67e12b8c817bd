package actors

import (
	"fmt"
	"log/slog"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"

	"github.com/asynkron/protoactor-go/actor"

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
	cast = inTree(job, cast)
	t := &Troupe{pids: make([]*actor.PID, job.Workers()), away: away, builders: make(chan struct{}, runtime.GOMAXPROCS(0))}
	for address, host := range job.Hosts {
		if int(host) != node {
			continue
		}
		w := &worker{hosted: t, cast: cast, out: protocol.Outbox{Self: protocol.Address(address)}}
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
	cast     protocol.Cast
	machine  protocol.Actor // nil after a panic
	panicked error
	out      protocol.Outbox
	stepping bool // a Step is in the mailbox
}

func (w *worker) Receive(ctx actor.Context) {
	switch m := ctx.Message().(type) {
	case *actor.Started:
		w.build()
	case *actor.Stopped:
		w.machine, w.cast = nil, nil
		w.hosted.running.Done()
	case protocol.Envelope:
		if !w.hosted.stopped.Load() {
			w.handle(m)
		}
	}
}

// build takes its turn, so that a job that is stopped early builds no more.
func (w *worker) build() {
	defer w.hosted.built.Done()
	w.hosted.builders <- struct{}{}
	defer func() { <-w.hosted.builders }()
	if !w.hosted.stopped.Load() {
		w.panicked = guard(func() error { w.machine = w.cast(w.out.Self); return nil })
	}
}

var step = new(protocol.Step)

func (w *worker) handle(in protocol.Envelope) {
	if _, ok := in.Body.(*protocol.Step); ok {
		w.stepping = false
	}
	began := time.Now()
	if w.machine != nil {
		w.panicked = guard(func() error { w.machine.Receive(in, &w.out); return nil })
	}
	if own := w.out.Checks - w.out.Applied; own > 0 {
		working := (time.Since(began) - w.out.Queued) * time.Duration(1+1024*own/(1+w.out.Checks)) / 1024
		w.hosted.working.Add(int64(working))
		began = began.Add(working)
	}
	began = began.Add(w.out.Queued)
	defer func() { w.hosted.applying.Add(int64(time.Since(began))) }()
	if w.panicked != nil {
		w.out.Reset()
		w.out.Send(protocol.Coordinator, &protocol.Failed{Why: fmt.Sprintf("worker %d: %v", w.out.Self, w.panicked)})
		w.machine, w.panicked = nil, nil
	}
	leaving := w.out.Sent[:0]
	for _, e := range w.out.Sent {
		if !w.hosted.Deliver(e) {
			leaving = append(leaving, e)
		}
	}
	if len(leaving) > 0 {
		w.hosted.away(leaving)
	}
	if w.out.More && !w.stepping {
		w.stepping = true
		w.hosted.Deliver(protocol.Envelope{From: w.out.Self, To: w.out.Self, Body: step})
	}
	w.out.Reset()
}

// guard turns a panic into an error with its stack. Left to Proto.Actor, the
// panic would restart the worker with fresh state, in silence.
func guard(f func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n\n%s", cause, debug.Stack())
		}
	}()
	return f()
}
