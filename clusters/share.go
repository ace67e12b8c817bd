package clusters

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"github.com/settle-solver/settle/actors"
	"github.com/settle-solver/settle/clusters/internal/bus"
	"github.com/settle-solver/settle/clusters/internal/relay"
	"github.com/settle-solver/settle/clusters/internal/store"
	"github.com/settle-solver/settle/internal/panics"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// A share is the part of a deployment that one node hosts.
type share struct {
	start
	session   *session
	processes []bus.ID // the nodes, then the client
	self      int
	began     time.Time
	relay     *relay.Relay
	workers   atomic.Pointer[actors.Troupe] // nil until it is built
	stopped   chan struct{}
	failed    atomic.Bool
	evicted   atomic.Pointer[error]
}

func (sh *share) id() string { return cmp.Or(sh.Solve, bus.ID(sh.ID).String()[:8]) }

// start begins to build a share. The node must be locked.
func (s *session) start(call uint64, order start) error {
	n := s.node
	self, stored := slices.Index(order.Nodes, n.card.ID), s.problems[order.Blob]
	switch {
	case stored == nil || stored.decode == nil:
		return errors.New("it does not have the job's problem")
	case order.Job == nil || self < 0 || n.shares[order.ID] != nil,
		slices.ContainsFunc(order.Job.Hosts, func(host int32) bool { return host < 0 || int(host) >= len(order.Nodes) }):
		return errors.New("the job does not fit its nodes")
	}
	sh := &share{
		start: order, session: s, processes: append(slices.Clone(order.Nodes), s.id), self: self,
		began: time.Now(), stopped: make(chan struct{}),
	}
	sh.relay = relay.New(relay.Options{Hosts: order.Job.Hosts, Nodes: len(order.Nodes), Self: self, Transmit: sh.transmit})
	n.shares[order.ID] = sh
	go sh.live(call, stored.decode, stored.room.plus(1, s.engineRoom()))
	return nil
}

// live builds the workers, answers the call that asked for them, and ends them
// when the share is stopped.
func (sh *share) live(call uint64, decode func() (*problem.Problem, error), own limits) {
	n := sh.session.node
	log := n.log.With().Str("job", sh.id()).Str("client", sh.session.Name).Logger()
	defer n.addTenant(sh.session.began, sh.evict)()
	taken, err := sh.build(decode, own)
	answer := notice{Answers: call}
	if answer.refuse(err); err == nil {
		n.metrics.started.Inc()
		log.Info().Str("algorithm", sh.Job.Algorithm).Uint32("epoch", sh.Job.Epoch).Int64("workers", taken.Workers).Msg("job started")
	} else if !answer.Busy {
		n.metrics.failed.Inc()
		log.Warn().Err(err).Msg("refused a job")
	}
	sh.session.tell(answer)

	<-sh.stopped
	if workers := sh.workers.Load(); workers != nil {
		workers.Stop()
		log.Info().Msg("job ended")
	}
	n.mu.Lock()
	n.release(taken)
	n.mu.Unlock()
}

// build returns the room that it has taken, even with an error.
func (sh *share) build(decode func() (*problem.Problem, error), own limits) (taken limits, err error) {
	defer panics.Catch(&err)
	p, err := decode()
	if err == nil {
		err = sh.Job.Validate(p)
	}
	if err != nil {
		return taken, err
	}
	n, need := sh.session.node, demand(p, sh.Job, sh.self)
	n.mu.Lock()
	err = n.reserve(need, own)
	n.mu.Unlock()
	if err != nil {
		return taken, err
	}
	taken = need
	workers, err := actors.Host(sh.direct, p, sh.Job, sh.self, sh.away)
	if sh.workers.Store(workers); err == nil && sh.evicted.Load() != nil {
		err = *sh.evicted.Load()
	}
	return taken, err
}

// direct builds no more workers once the share is evicted.
func (sh *share) direct(p *problem.Problem, job *protocol.Job) (protocol.Cast, error) {
	cast, err := sh.session.node.direct(p, job)
	return func(worker protocol.Address) protocol.Actor {
		if sh.evicted.Load() != nil {
			return nil
		}
		return cast(worker)
	}, err
}

func (sh *share) evict(why error) {
	if sh.evicted.Store(&why); sh.workers.Load() != nil {
		sh.fail(why)
	}
}

// stop returns at once. The node must be locked.
func (sh *share) stop() actors.Traffic {
	delete(sh.session.node.shares, sh.ID)
	close(sh.stopped)
	traffic := sh.relay.Close()
	if workers := sh.workers.Load(); workers != nil {
		traffic.Add(workers.Spent())
	}
	sh.session.node.metrics.repairs.Add(float64(traffic.Repairs))
	return traffic
}

func (sh *share) away(batch []protocol.Envelope) {
	if err := sh.relay.Send(batch); err != nil {
		sh.fail(err)
	}
}

// fail ends the run, once. The message goes in the name of a worker here, since the
// client takes no other.
func (sh *share) fail(err error) {
	if sh.failed.Swap(true) {
		return
	}
	n := sh.session.node
	worker := protocol.Address(slices.Index(sh.Job.Hosts, int32(sh.self)))
	why := fmt.Sprintf("node %s: %v", n.card.Name, err)
	_ = sh.relay.Send([]protocol.Envelope{{From: worker, To: protocol.Coordinator, Body: &protocol.Failed{Why: why}}})
}

func (sh *share) transmit(to int, data []byte) {
	n := sh.session.node
	n.metrics.sent.Add(float64(len(data)))
	_ = n.bus.Send(sh.processes[to], bus.Message{Kind: kindPacket, Number: sh.ID, Body: data})
}

// receivePacket drops packets of deployments that have ended, and of strangers to a deployment.
func (n *node) receivePacket(m bus.Message) {
	n.mu.Lock()
	sh := n.shares[m.Number]
	n.mu.Unlock()
	if sh == nil {
		return
	}
	from, workers := slices.Index(sh.processes, m.From), sh.workers.Load()
	if from < 0 || workers == nil {
		n.metrics.refused.Inc()
		return
	}
	n.metrics.received.Add(float64(len(m.Body)))
	envelopes, err := sh.relay.Receive(from, m.Body)
	if err != nil {
		n.metrics.refused.Inc()
		sh.fail(err)
	}
	for _, e := range envelopes {
		workers.Deliver(e)
	}
}

func (sh *share) describe() Job {
	return Job{
		ID: sh.id(), Client: sh.session.Name, Problem: sh.Name, Algorithm: sh.Job.Algorithm,
		Variables: sh.Variables, Workers: sh.Job.Workers(), Nodes: len(sh.Nodes),
		Epoch: sh.Job.Epoch, Seconds: time.Since(sh.began).Seconds(), State: string(store.Running),
	}
}
