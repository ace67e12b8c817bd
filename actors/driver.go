package actors

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/settle-solver/settle/internal/watch"
	"github.com/settle-solver/settle/protocol"
)

// A Driver runs the coordinator on its caller's goroutine, in real time, with
// workers on a site.
type Driver struct {
	site  Site
	id    string
	start time.Time
	// silence is how long a wave may stay open before its epoch is given up. The
	// site usually notices a lost node much sooner.
	silence time.Duration
}

// NewDriver returns a driver whose time limits count from start.
func NewDriver(site Site, start time.Time) *Driver {
	d := &Driver{site: site, id: fmt.Sprintf("%08x", rand.Uint32()), start: start, silence: 10 * time.Second}
	if _, local := site.(Local); local {
		d.silence = protocol.Never / 4
	}
	return d
}

// Spent implements [Runner].
func (d *Driver) Spent() time.Duration { return time.Since(d.start) }

// Run implements [Runner].
func (d *Driver) Run(ctx context.Context, r Run) (Outcome, error) {
	c := newCoordinator(r)
	traffic, err := d.newBerth().drive(ctx, c)
	if err != nil {
		return Outcome{}, err
	}
	o := c.outcome()
	o.Traffic = traffic
	return o, c.err
}

func (d *Driver) renew(start time.Time) { d.start = start }
func (d *Driver) newBerth() berth       { return &realBerth{Driver: d} }

func stopReason(ctx context.Context) protocol.Reason {
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		return protocol.Timeout
	}
	return protocol.Interrupted
}

// A realBerth holds an epoch's workers on a site.
type realBerth struct {
	*Driver
	workers Crew // nil between epochs
	inbox   chan protocol.Envelope
	closing chan struct{}
}

func (b *realBerth) drive(ctx context.Context, c *coordinator) (traffic Traffic, err error) {
	ctx, cancel := context.WithDeadline(ctx, b.start.Add(c.run.Limit))
	defer cancel()
	for c.pauses = true; !c.done; {
		out := &protocol.Outbox{Self: protocol.Coordinator}
		if b.workers != nil {
			c.resume(b.Spent(), out)
		} else if err := b.deploy(ctx, c, out); b.workers == nil {
			return traffic, err
		}
		if b.serve(ctx, c, out); !c.stays() {
			traffic.Add(b.release())
		}
	}
	return traffic, nil
}

// deploy begins an epoch, or else ends the run.
func (b *realBerth) deploy(ctx context.Context, c *coordinator, out *protocol.Outbox) error {
	inbox, closing := make(chan protocol.Envelope, 256), make(chan struct{})
	workers, err := b.site.Deploy(ctx, Deployment{ID: b.id, Problem: c.problem, Plan: c.plan, Deliver: func(e protocol.Envelope) {
		select {
		case inbox <- e:
		case <-closing:
		}
	}})
	if err == nil {
		b.workers, b.inbox, b.closing = workers, inbox, closing
		c.begin(b.Spent(), out)
		return nil
	}
	switch close(closing); {
	case errors.Is(err, ErrNoNodes):
		c.interrupt(b.Spent(), protocol.NoNodes, out)
	case ctx.Err() != nil:
		c.interrupt(b.Spent(), stopReason(ctx), out)
	default:
		return err
	}
	return nil
}

func (b *realBerth) release() Traffic {
	workers := b.workers
	if b.workers = nil; workers == nil {
		return Traffic{}
	}
	close(b.closing)
	return workers.Close()
}

// serve runs the coordinator until it is done, or its epoch is lost.
func (b *realBerth) serve(ctx context.Context, c *coordinator, out *protocol.Outbox) {
	timer, set, ended := time.NewTimer(protocol.Never), protocol.Never, ctx.Done()
	defer timer.Stop()
	for lens, view := watch.From(ctx), c.view; ; {
		if len(out.Sent) > 0 {
			b.workers.Send(out.Sent)
			out.Reset()
		}
		if c.publish(lens, view); c.done || c.lost {
			return
		}
		silentAt := c.wave.sentAt + b.silence + 100*c.scoring
		due := c.due()
		if due == protocol.Never {
			due = silentAt
		}
		if due != set {
			set = due
			timer.Reset(due - b.Spent())
		}
		select {
		case e := <-b.inbox:
			c.receive(b.Spent(), e, out)
		case <-ended:
			ended = nil
			c.interrupt(b.Spent(), stopReason(ctx), out)
		case <-timer.C:
			if set = protocol.Never; c.due() == protocol.Never && len(b.inbox) == 0 {
				c.lose(fmt.Sprintf("starting again, as %d workers have been silent for %v", c.wave.open, b.silence))
				b.silence *= 2
			}
			now := b.Spent()
			c.tick(now, now, out)
		}
	}
}
