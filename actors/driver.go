package actors

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"time"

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
	ctx, cancel := context.WithDeadline(ctx, d.start.Add(r.Limit))
	defer cancel()
	c := newCoordinator(r)
	c.pauses = true
	var traffic Traffic
	for !c.done {
		passed, err := d.epoch(ctx, c)
		if err != nil {
			return Outcome{}, err
		}
		traffic.Add(passed)
	}
	o := c.outcome()
	o.Traffic = traffic
	return o, c.err
}

func stopReason(ctx context.Context) protocol.Reason {
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		return protocol.Timeout
	}
	return protocol.Interrupted
}

func (d *Driver) epoch(ctx context.Context, c *coordinator) (Traffic, error) {
	inbox, closing := make(chan protocol.Envelope, 256), make(chan struct{})
	out := &protocol.Outbox{Self: protocol.Coordinator}
	workers, err := d.site.Deploy(ctx, Deployment{ID: d.id, Problem: c.problem, Plan: c.plan, Deliver: func(e protocol.Envelope) {
		select {
		case inbox <- e:
		case <-closing:
		}
	}})
	if err != nil {
		switch close(closing); {
		case errors.Is(err, ErrNoNodes):
			c.interrupt(d.Spent(), protocol.NoNodes, out)
		case ctx.Err() != nil:
			c.interrupt(d.Spent(), stopReason(ctx), out)
		default:
			return Traffic{}, err
		}
		return Traffic{}, nil
	}
	c.begin(d.Spent(), out)
	d.serve(ctx, c, workers, inbox, out)
	close(closing)
	return workers.Close(), nil
}

func (d *Driver) serve(ctx context.Context, c *coordinator, workers Crew, inbox <-chan protocol.Envelope, out *protocol.Outbox) {
	timer, set, ended := time.NewTimer(protocol.Never), protocol.Never, ctx.Done()
	defer timer.Stop()
	for {
		if len(out.Sent) > 0 {
			workers.Send(out.Sent)
			out.Reset()
		}
		if c.publish(); c.done || c.lost {
			return
		}
		silentAt := c.wave.sentAt + d.silence + 100*c.scoring
		due := c.due()
		if due == protocol.Never {
			due = silentAt
		}
		if due != set {
			set = due
			timer.Reset(due - d.Spent())
		}
		select {
		case e := <-inbox:
			c.receive(d.Spent(), e, out)
		case <-ended:
			ended = nil
			c.interrupt(d.Spent(), stopReason(ctx), out)
		case <-timer.C:
			if set = protocol.Never; c.due() == protocol.Never && len(inbox) == 0 {
				c.lose(fmt.Sprintf("starting again, as %d workers have been silent for %v", c.wave.open, d.silence))
				d.silence *= 2
			}
			c.tick(d.Spent(), out)
		}
	}
}
