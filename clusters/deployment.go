package clusters

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"github.com/settle-solver/settle/actors"
	"github.com/settle-solver/settle/clusters/internal/bus"
	"github.com/settle-solver/settle/clusters/internal/relay"
	"github.com/settle-solver/settle/internal/partition"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// Deploy implements [actors.Site]. While the nodes are full with other jobs, it
// waits for room.
func (c *Client) Deploy(ctx context.Context, d actors.Deployment) (actors.Crew, error) {
	return c.deploy(ctx, d, func(int, error) bool { return true })
}

// The pauses after so many refusals are short: an epoch that has just ended may still hold room.
const briefRefusals = 8

// deploy asks after each refusal for want of room whether to try again.
func (c *Client) deploy(ctx context.Context, d actors.Deployment, again func(refusals int, cause error) bool) (actors.Crew, error) {
	for refusals := 0; ; {
		deployment, err := c.attempt(ctx, d)
		switch {
		case err == nil:
			return deployment, nil
		case errors.As(err, &busyError{}) && again(refusals, err):
			refusals++
			c.backOff(ctx, refusals, err)
		case !errors.Is(err, errGone):
			return nil, err
		}
	}
}

// backOff waits for a random time, so that jobs which each took some of the
// nodes do not meet again.
func (c *Client) backOff(ctx context.Context, refusals int, cause error) {
	c.mu.Lock()
	c.sweep(time.Now().Add(idleLifetime)) // this client's own problems may be in the way
	c.mu.Unlock()
	if refusals == briefRefusals {
		c.log.Warn().Err(cause).Msg("waiting for room on the cluster")
	}
	select {
	case <-time.After(rand.N(time.Millisecond << min(refusals, briefRefusals+1))):
	case <-ctx.Done():
	}
}

// A deployment is the client's hold on the workers of one epoch.
type deployment struct {
	client  *Client
	id      uint64
	deliver func(protocol.Envelope)
	// ctx ends when the epoch does, and its cause is an *epochEnd if the
	// coordinator has yet to learn of that.
	ctx context.Context
	end context.CancelCauseFunc

	// These are set before the first worker is built.
	team  []*remote
	hosts []*remote // those of the team that have workers
	blobs []*blob   // by host
	relay *relay.Relay

	delivering sync.RWMutex // read-locked for a delivery, so that Close can outwait it
	closing    sync.Once
	traffic    actors.Traffic
}

// An epochEnd ends an epoch with a message from the site to the coordinator.
type epochEnd struct{ message protocol.Message }

func (u *epochEnd) Error() string { return "the epoch has ended" }
func (u *epochEnd) Unwrap() error { return errGone }

func (w *deployment) lose(why string) { w.end(&epochEnd{&protocol.Lost{Why: why}}) }
func (w *deployment) fail(err error)  { w.end(&epochEnd{&protocol.Failed{Why: err.Error()}}) }

// attempt deploys on the present team. It fails with errGone if that changes.
func (c *Client) attempt(ctx context.Context, d actors.Deployment) (*deployment, error) {
	if c.closed() {
		return nil, errClosed
	}
	w := &deployment{client: c, id: uint64(bus.NewID()), deliver: d.Deliver}
	w.ctx, w.end = context.WithCancelCause(c.ctx)
	err := c.awaitNodes(ctx, func() bool {
		if len(c.team) == 0 || slices.ContainsFunc(c.team, func(k *remote) bool { return k.ctx.Err() != nil }) {
			return false
		}
		w.team, c.deployments[w.id] = c.team, w
		return true
	})
	if err == nil {
		stop := context.AfterFunc(ctx, func() { w.end(context.Cause(ctx)) })
		if err = w.build(d); !stop() {
			err = context.Cause(ctx)
		}
	}
	if err != nil {
		w.stop()
		return nil, err
	}
	context.AfterFunc(w.ctx, w.report)
	return w, nil
}

func (w *deployment) build(d actors.Deployment) error {
	threads, nodes := make([]int, len(w.team)), make([]bus.ID, len(w.team))
	for i, k := range w.team {
		threads[i], nodes[i] = k.card.Threads, k.card.ID
	}
	job := d.Plan(threads)
	if err := job.Validate(d.Problem); err != nil {
		return err
	}
	if slices.Min(job.Hosts) < 0 || int(slices.Max(job.Hosts)) >= len(nodes) {
		return fmt.Errorf("the job places workers beyond its %d nodes", len(nodes))
	}
	w.client.mu.Lock()
	w.relay = relay.New(relay.Options{Hosts: job.Hosts, Nodes: len(nodes), Self: len(nodes), Transmit: w.transmit})
	w.client.mu.Unlock()
	jobs, transfers, err := w.ship(d.Problem, job)
	if err != nil {
		return err
	}
	var answers []func(context.Context) (notice, error)
	for i, s := range transfers {
		if err := s.wait(w.ctx); err != nil {
			return err
		}
		order := &start{ID: w.id, Solve: d.ID, Blob: w.blobs[i].id, Name: d.Problem.Name, Variables: d.Problem.Len(), Nodes: nodes, Job: jobs[i]}
		answers = append(answers, w.hosts[i].ask(call{Start: order}))
	}
	for _, answer := range answers {
		if _, err := answer(w.ctx); err != nil {
			return err
		}
	}
	return nil
}

// ship starts to send each node with workers what it needs of the problem, and returns
// the job as it bears on that.
func (w *deployment) ship(p *problem.Problem, job *protocol.Job) (jobs []*protocol.Job, transfers []*transfer, err error) {
	var parts []partition.Part
	if job.Scale != nil && slices.Min(job.Hosts) < slices.Max(job.Hosts) {
		parts = partition.Parts(p, job, len(w.team))
	}
	for node, k := range w.team {
		if !slices.Contains(job.Hosts, int32(node)) {
			continue
		}
		var x *blob
		own := job
		if parts != nil {
			x, own = w.client.keep(p.MarshalPart(parts[node].Vars, parts[node].Constraints), 0), parts[node].Job(job)
			parts[node] = partition.Part{}
		} else if x, err = w.client.pack(p); err != nil {
			return nil, nil, err
		}
		w.client.mu.Lock()
		w.hosts, w.blobs, jobs, transfers = append(w.hosts, k), append(w.blobs, x), append(jobs, own), append(transfers, k.deliver(x))
		w.client.mu.Unlock()
	}
	return jobs, transfers, nil
}

func askAll(nodes []*remote, c call) []func(context.Context) (notice, error) {
	answers := make([]func(context.Context) (notice, error), len(nodes))
	for i, k := range nodes {
		answers[i] = k.ask(c)
	}
	return answers
}

var errStopped = errors.New("the deployment is closed")

// report tells the coordinator why the epoch has ended, unless that was its wish.
func (w *deployment) report() {
	var u *epochEnd
	cause := context.Cause(w.ctx)
	if errors.Is(cause, actors.ErrNoNodes) {
		u = &epochEnd{&protocol.Lost{Why: cause.Error()}}
	} else if !errors.As(cause, &u) {
		u = &epochEnd{&protocol.Failed{Why: cause.Error()}}
	}
	if !errors.Is(cause, errStopped) {
		w.hand([]protocol.Envelope{{From: protocol.Coordinator, To: protocol.Coordinator, Body: u.message}})
	}
}

func (w *deployment) hand(envelopes []protocol.Envelope) {
	w.delivering.RLock()
	defer w.delivering.RUnlock()
	if w.deliver != nil {
		for _, e := range envelopes {
			w.deliver(e)
		}
	}
}

func (w *deployment) transmit(to int, data []byte) {
	k := w.team[to]
	_ = k.bus.Send(k.card.ID, bus.Message{Kind: kindPacket, Number: w.id, Body: data})
}

func (c *Client) receivePacket(k *remote, m bus.Message) {
	c.mu.Lock()
	w := c.deployments[m.Number]
	ready := w != nil && w.relay != nil
	c.mu.Unlock()
	if !ready {
		return
	}
	envelopes, err := w.relay.Receive(slices.Index(w.team, k), m.Body)
	if err != nil {
		w.fail(fmt.Errorf("node %s: %w", k.card.Name, err))
	}
	w.hand(envelopes)
}

// Send implements [actors.Crew].
func (w *deployment) Send(batch []protocol.Envelope) {
	if err := w.relay.Send(batch); err != nil {
		w.fail(err)
	}
}

// Close implements [actors.Crew]. Nothing is delivered after it returns.
func (w *deployment) Close() actors.Traffic {
	w.closing.Do(func() {
		// A busy node is waited for. The wait for a silent one ends sooner, with its session.
		ctx, cancel := context.WithTimeout(context.Background(), 8*nodeSilence*tick)
		defer cancel()
		for _, answer := range w.stop() {
			if a, _ := answer(ctx); a.Traffic != nil {
				w.traffic.Add(*a.Traffic)
			}
		}
	})
	return w.traffic
}

// stop ends the workers, and returns the answers that carry their traffic.
func (w *deployment) stop() []func(context.Context) (notice, error) {
	w.end(errStopped)
	w.client.mu.Lock()
	delete(w.client.deployments, w.id)
	w.client.mu.Unlock()
	w.delivering.Lock()
	w.deliver = nil
	w.delivering.Unlock()
	if w.relay != nil {
		w.traffic = w.relay.Close()
	}
	defer w.client.putBack(w.blobs)
	return askAll(w.hosts, call{Stop: w.id})
}
