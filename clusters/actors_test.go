package clusters

import (
	"context"
	"errors"
	"fmt"
	"testing"
	"time"

	"github.com/settle-solver/settle/actors"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// patience bounds every wait of these tests. None should come near it.
const patience = 40 * time.Second

func direct(p *problem.Problem, job *protocol.Job) (protocol.Cast, error) {
	switch job.Algorithm {
	case "ring":
		return func(protocol.Address) protocol.Actor {
			return &ringer{job: job, variables: p.Len(), last: map[protocol.Address]uint32{}}
		}, nil
	case "bad-director":
		panic("the director fell over")
	case "bad-cast":
		return func(protocol.Address) protocol.Actor { panic("the cast fell over") }, nil
	default:
		return nil, errors.New("unknown algorithm")
	}
}

// A ringer is a worker that does one small thing for each kind of message.
type ringer struct {
	job       *protocol.Job
	variables int
	last      map[protocol.Address]uint32
	received  int
}

const floodFrames = 300

func (r *ringer) Receive(in protocol.Envelope, out *protocol.Outbox) {
	workers := protocol.Address(r.job.Workers())
	next := (out.Self + 1) % workers
	switch m := in.Body.(type) {
	case *protocol.Begin, *protocol.Step: // keeps a core busy
		for random := r.job.Rand(out.Self); out.Checks < protocol.Slice; {
			out.Checks += int64(random.Below(2))
		}
		out.Continue()
	case *protocol.Probe: // tells what it knows of its job
		out.Send(protocol.Coordinator, &protocol.Report{Wave: m.Wave, Sent: uint64(r.variables), Received: r.job.Seed, Values: r.job.Start})
	case *protocol.Grant: // passes a token round the ring
		if m.Steps == 0 {
			out.Send(protocol.Coordinator, &protocol.Report{Received: r.job.Seed})
		} else {
			out.Send(next, &protocol.Grant{Steps: m.Steps - 1})
		}
	case *protocol.Hint: // passes values round the ring once
		if next == 0 {
			out.Send(protocol.Coordinator, &protocol.Report{Values: m.Values})
		} else {
			out.Send(next, m)
		}
	case *protocol.Round: // floods all workers
		for seq := range uint32(floodFrames) {
			for to := range workers {
				out.Send(to, &protocol.Frame{Seq: seq + 1, Records: make([]protocol.Record, 200)})
			}
		}
	case *protocol.Frame:
		if r.last[in.From]++; m.Seq != r.last[in.From] {
			panic(fmt.Sprintf("frame %d came in place of %d", m.Seq, r.last[in.From]))
		}
		if r.received++; r.received == floodFrames*int(workers) {
			out.Send(protocol.Coordinator, &protocol.Report{})
		}
	case *protocol.Learn:
		panic("the worker fell over")
	case *protocol.Lost:
		out.Send(workers, m)
	}
}

func chain(t testing.TB, variables int) *problem.Problem {
	t.Helper()
	var b problem.Builder
	b.Numbered(1, variables, b.Range(1, 3))
	for v := range problem.Var(variables - 1) {
		b.Add(&problem.NotEqual{X: v, Y: v + 1})
	}
	p, err := b.Build()
	check(t, err)
	return p
}

// A run plays the coordinator of a job with the same number of workers on each node.
type run struct {
	t       testing.TB
	site    actors.Site
	problem *problem.Problem
	job     protocol.Job
	each    int

	nodes      int
	deployment actors.Crew
	inbox      chan protocol.Envelope
}

func newRun(t testing.TB, site actors.Site) *run {
	return &run{t: t, site: site, problem: chain(t, 10), job: protocol.Job{Algorithm: "ring"}, each: 2}
}

// deploy ends the last epoch and starts the next.
func (r *run) deploy(ctx context.Context) (err error) {
	r.close()
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	inbox := make(chan protocol.Envelope, 256)
	r.inbox = inbox
	r.job.Epoch++
	r.deployment, err = r.site.Deploy(ctx, actors.Deployment{
		Problem: r.problem,
		Deliver: func(e protocol.Envelope) { inbox <- e },
		Plan: func(threads []int) *protocol.Job {
			job := r.job
			r.nodes = len(threads)
			for worker := range r.each * r.nodes {
				job.Hosts = append(job.Hosts, int32(worker%r.nodes))
			}
			return &job
		},
	})
	return err
}

func (r *run) start() *run {
	r.t.Helper()
	check(r.t, r.deploy(r.t.Context()))
	r.t.Cleanup(func() { r.close() })
	return r
}

func (r *run) close() (traffic actors.Traffic) {
	if r.deployment != nil {
		traffic, r.deployment = r.deployment.Close(), nil
	}
	return traffic
}

func (r *run) send(to int, m protocol.Message) {
	r.deployment.Send([]protocol.Envelope{{From: protocol.Coordinator, To: protocol.Address(to), Body: m}})
}

func (r *run) broadcast(m protocol.Message) {
	for worker := range r.each * r.nodes {
		r.send(worker, m)
	}
}

func (r *run) next() protocol.Message {
	select {
	case e := <-r.inbox:
		return e.Body
	case <-time.After(patience):
		return nil
	}
}

func expect[M protocol.Message](r *run) M {
	r.t.Helper()
	got := r.next()
	m, ok := got.(M)
	if !ok {
		r.t.Fatalf("got %T %+v, want %T", got, got, m)
	}
	return m
}

// circle sends a token twice round the ring, which takes it through every node.
func (r *run) circle() {
	r.t.Helper()
	r.send(0, &protocol.Grant{Steps: int64(2 * r.each * r.nodes)})
	if got := expect[*protocol.Report](r).Received; got != r.job.Seed {
		r.t.Fatalf("the job with seed %d got a report for seed %d", r.job.Seed, got)
	}
}

// recoverOn starts new epochs, as a driver does, until a token has circled on the
// given number of nodes. It returns why the first epoch ended.
func (r *run) recoverOn(nodes int) (why string) {
	r.t.Helper()
	for why = expect[*protocol.Lost](r).Why; ; {
		check(r.t, r.deploy(r.t.Context()))
		if r.nodes == nodes {
			r.send(0, &protocol.Grant{Steps: int64(2 * r.each * nodes)})
		}
		switch m := r.next().(type) {
		case *protocol.Report:
			return why
		case *protocol.Lost:
		default:
			r.t.Fatalf("got %T %+v on %d nodes, while waiting for %d", m, m, r.nodes, nodes)
		}
	}
}
