package clusters

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/settle-solver/settle/clusters/internal/bus"
	"github.com/settle-solver/settle/clusters/internal/gossip"
	"github.com/settle-solver/settle/clusters/internal/store"
	"github.com/settle-solver/settle/internal/task"
	"github.com/settle-solver/settle/problem"
)

// arrivalTime is how long what a client has left half sent stays in the store.
const arrivalTime = time.Hour

// keeper returns a node that keeps jobs, of the team if that has one, or nil. The client must be locked.
func (c *Client) keeper() *remote {
	nodes := slices.Concat(c.team, c.answering())
	if i := slices.IndexFunc(nodes, func(k *remote) bool { return k.card.Keeper && k.ctx.Err() == nil }); i >= 0 {
		return nodes[i]
	}
	return nil
}

// withStore does something through a node that keeps jobs, again and again until it is done
// or the client's patience ends. So it must bear being done twice.
func (c *Client) withStore(ctx context.Context, do func(*remote) error) error {
	for began, told := time.Now(), false; ; {
		var k *remote
		var storeless bool
		err := c.awaitNodes(ctx, func() bool {
			k, storeless = c.keeper(), !slices.ContainsFunc(c.known, func(m gossip.Card) bool { return m.Keeper })
			return len(c.team) > 0
		})
		switch {
		case err != nil:
			return err
		case storeless && time.Since(began) > time.Second: // a node that has only just started may not know the others
			return c.config.invalid("this cluster keeps no detached jobs; add `store: DIR` to the files of its nodes")
		case k == nil:
			err = errors.New("no node with a store answers")
		default:
			err = do(k)
		}
		_, refused := errors.AsType[refusalError](err)
		switch waited := time.Since(began); {
		case err == nil, refused, store.Lasting(err) && !errors.Is(err, store.ErrConflict):
			return err
		case ctx.Err() != nil:
			return context.Cause(ctx)
		case waited > c.config.patience:
			return fmt.Errorf("the store has not answered for %v; most of the nodes that have a copy must be up: %w", c.config.patience, err)
		case waited > 2*time.Second && !told:
			told = true
			c.log.Warn().Err(err).Msgf("waiting up to %v for the store, which elects a leader after a start or a loss", c.config.patience)
		}
		select {
		case <-ctx.Done():
		case <-time.After(min(tick, time.Since(began)+time.Millisecond)):
		}
	}
}

// update changes a job's record, unless change declines, and tells the nodes.
func (c *Client) update(ctx context.Context, id string, change func(*store.Record) bool) error {
	return c.withStore(ctx, func(k *remote) error {
		r, err := k.store.Get(ctx, id)
		if err == nil && change(&r) {
			err = k.store.Put(ctx, &r)
		}
		if err == nil {
			_ = k.bus.Send(bus.All, bus.Message{Kind: kindStored}) // they also look by themselves
		}
		return err
	})
}

// Submit stores a task as a detached job, and returns its ID.
func (c *Client) Submit(ctx context.Context, t task.Task) (id string, err error) {
	r := store.Record{
		ID: store.NewID(), Client: clientName(), Problem: abridged(t.Problem), Algorithm: t.Algorithm, Variables: t.Variables, Memory: max(1, t.Memory),
		State: store.Arriving, Submitted: time.Now(), Expires: time.Now().Add(arrivalTime),
	}
	err = c.withStore(ctx, func(k *remote) error {
		_, err := k.ask(call{Provide: r.Memory})(ctx)
		if err == nil {
			err = k.store.Put(ctx, &r)
		}
		if errors.Is(err, store.ErrConflict) { // the last try has arrived
			return nil
		}
		return err
	})
	if err != nil {
		return "", err
	}
	for into, data := range map[*store.Blob][]byte{&r.Source: t.Source, &r.Options: t.Options} {
		err = c.withStore(ctx, func(k *remote) (err error) {
			_ = k.store.Drop(ctx, r.ID, *into) // the remains of the last try, which else go with the job
			*into, err = k.store.Write(ctx, r.ID, data, store.ForRequests)
			return err
		})
		if errors.Is(err, store.ErrFull) {
			_ = c.withStore(ctx, func(k *remote) error { return k.store.Remove(ctx, r.ID) }) // or else it expires
			return "", fmt.Errorf("%w; remove finished jobs with `settle cancel --remove`, or raise the limit", err)
		} else if err != nil {
			return "", err
		}
	}
	return r.ID, c.update(ctx, r.ID, func(stored *store.Record) bool {
		arriving := stored.State == store.Arriving
		stored.State, stored.Source, stored.Options, stored.Expires = store.Waiting, r.Source, r.Options, time.Time{}
		return arriving
	})
}

// abridged keeps a name from filling a record.
func abridged(name string) string {
	const most = 200
	if letters := []rune(name); len(letters) > most {
		return string(letters[:most]) + "…"
	}
	return name
}

func noSuchJob(id string, err error) error {
	if errors.Is(err, store.ErrNotFound) {
		return problem.Invalid("the cluster has no detached job %q; it may have expired, and `settle status` lists those that there are", id)
	}
	return err
}

// look returns a job's record as some replica has it.
func (c *Client) look(ctx context.Context, id string) (r store.Record, err error) {
	if !store.ValidID(id) {
		return r, noSuchJob(id, store.ErrNotFound)
	}
	err = c.withStore(ctx, func(k *remote) (err error) {
		r, err = k.store.Peek(ctx, id)
		return err
	})
	return r, noSuchJob(id, err)
}

// Follow tells of each change in a detached job, until it has ended. It returns the job with
// its best result, and on an error the last that it could get.
func (c *Client) Follow(ctx context.Context, id string, observe func(task.Standing)) (job Job, best task.Standing, err error) {
	var last store.Record
	var read store.Blob
	for began, changed := time.Now(), time.Now(); ; {
		r, err := c.look(ctx, id)
		if errors.As(err, new(*problem.InputError)) && last.Revision > 0 {
			return job, best, fmt.Errorf("job %s has been removed from the store, and may have had a better result", id)
		} else if err != nil {
			return job, best, err
		}
		if r.Revision > last.Revision {
			if r.Result != read {
				var result []byte
				err = c.withStore(ctx, func(k *remote) (err error) {
					result, err = k.store.Read(ctx, id, r.Result)
					return err
				})
				switch missing := errors.Is(err, store.ErrNotFound); {
				case missing && !r.State.Ended(): // a better one has replaced it
					last.Revision = r.Revision
					continue
				case missing:
					return job, best, fmt.Errorf("the result of job %s is no longer in the store", id)
				case err != nil:
					return job, best, err
				}
				read, best.Result, best.Best = r.Result, result, r.Best
			}
			c.tellOf(last, r)
			last, changed, job, best.Tally = r, time.Now(), describe(r), r.Tally
			if observe(best); r.State.Ended() {
				return job, best, nil
			}
		}
		if last.State == store.Running && time.Since(changed) > leaseLength+c.config.patience {
			return job, best, fmt.Errorf("the job has not been heard of for %v; most of the nodes that have a copy of the store must be up", time.Since(changed).Round(time.Second))
		}
		select {
		case <-ctx.Done():
			return job, best, context.Cause(ctx)
		case <-time.After(min(tick, time.Since(began)/8+2*time.Millisecond)):
		}
	}
}

func (c *Client) tellOf(was, r store.Record) {
	if was.Term > 0 && r.Term > was.Term && r.Refusals == 0 {
		c.log.Info().Msgf("the job goes on from its stored best, with its engine on node %s", r.Node)
	}
	if r.Reason != was.Reason && r.Reason != "" && !r.State.Ended() && was.Refusals == 0 {
		c.log.Warn().Str("error", r.Reason).Msg("the job waits")
	}
}

// Source returns what a detached job's problem is made from.
func (c *Client) Source(ctx context.Context, id string) (source []byte, err error) {
	r, err := c.look(ctx, id)
	if err != nil {
		return nil, err
	}
	err = c.withStore(ctx, func(k *remote) (err error) {
		source, err = k.store.Read(ctx, id, r.Source)
		return err
	})
	return source, noSuchJob(id, err)
}

// Cancel asks a detached job to end. [Client.Follow] waits for that.
func (c *Client) Cancel(ctx context.Context, id string) error {
	if !store.ValidID(id) {
		return noSuchJob(id, store.ErrNotFound)
	}
	return noSuchJob(id, c.update(ctx, id, func(r *store.Record) bool {
		if r.Cancel || r.State.Ended() {
			return false
		}
		if r.Cancel = true; r.State == store.Arriving {
			r.State = store.Cancelled
		}
		return true
	}))
}

// Remove takes a detached job that has ended out of the store.
func (c *Client) Remove(ctx context.Context, id string) error {
	if !store.ValidID(id) {
		return noSuchJob(id, store.ErrNotFound)
	}
	return c.withStore(ctx, func(k *remote) error {
		if r, err := k.store.Get(ctx, id); err == nil && !r.State.Ended() {
			return refusalError{fmt.Errorf("job %s is still %s; cancel it first", id, r.State)}
		} else if err != nil && !store.Lasting(err) {
			return err
		}
		return k.store.Remove(ctx, id)
	})
}
