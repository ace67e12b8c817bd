package clusters

import (
	"context"
	"errors"
	"fmt"

	"github.com/settle-solver/settle/clusters/internal/bus"
	"github.com/settle-solver/settle/internal/task"
)

// mostLosses is how many nodes a trial may outlive. It may be what ends them.
const mostLosses = 8

// Threads returns how many the nodes that run trials have now.
func (c *Client) Threads() (threads int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, k := range c.answering() {
		if k.card.Engine {
			threads += k.card.Threads
		}
	}
	return threads
}

// Try runs a task on one node that has the threads free, and returns its engine's result.
// If that node is lost, it runs again on another.
func (c *Client) Try(ctx context.Context, t task.Task) ([]byte, error) {
	x := c.keep(t.Source, max(1, t.Memory))
	defer c.putBack([]*blob{x})
	for refusals, losses := 0, 0; ; {
		result, err := c.tryOnce(ctx, t, x)
		switch {
		case errors.As(err, &busyError{}):
			refusals++
			c.backOff(ctx, refusals, err)
		case !errors.Is(err, errGone):
			return result, err
		case losses == mostLosses:
			return nil, fmt.Errorf("%d nodes were lost while they ran it", losses+1)
		default:
			losses++
		}
	}
}

func (c *Client) tryOnce(ctx context.Context, t task.Task, x *blob) ([]byte, error) {
	var k *remote
	var sending *transfer
	var able bool
	err := c.awaitNodes(ctx, func() bool {
		if k, able = c.freest(t.Threads); k != nil {
			k.taken += k.card.Takes(t.Threads)
			sending = k.deliver(x)
		}
		return k != nil || !able && len(c.team) > 0
	})
	if err != nil {
		return nil, err
	} else if k == nil {
		return nil, errors.New("the nodes host only workers, and no engines")
	}
	defer func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		k.taken -= k.card.Takes(t.Threads)
		c.wakeAll()
	}()
	if err := sending.wait(ctx); err != nil {
		return nil, err
	}
	order := &trialOrder{ID: uint64(bus.NewID()), Blob: x.id, Options: t.Options, Memory: t.Search, Threads: t.Threads}
	order.About = Job{Problem: abridged(t.Problem), Algorithm: t.Algorithm, Variables: t.Variables}
	answer, err := k.ask(call{Try: order})(ctx)
	if ctx.Err() != nil {
		k.post(call{Stop: order.ID}, nil)
	}
	return answer.Result, err
}

// freest returns the node with the most threads to spare for a trial, or nil, and whether
// any runs trials at all. It chooses by chance among equals, as other clients may have filled one.
func (c *Client) freest(threads int) (best *remote, able bool) {
	most := 0
	for _, k := range c.remotes {
		if k.view == nil || !k.card.Engine {
			continue
		}
		able = true
		if free := k.card.Threads - k.taken; k.ctx.Err() == nil && free >= k.card.Takes(threads) && free > most {
			best, most = k, free
		}
	}
	return best, able
}
