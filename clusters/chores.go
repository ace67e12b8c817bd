package clusters

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/settle-solver/settle/clusters/internal/store"
)

// tidy forgets what has gone from the store, which leaves no word of that, and removes the jobs
// that have expired.
func (k *keeper) tidy(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, 2*tick)
	defer cancel()
	usage, err := k.store.Usage(ctx)
	if (err == nil || errors.Is(err, store.ErrNotFound)) && !usage.Made.Equal(k.made) {
		k.made, k.seen = usage.Made, 0
		for _, j := range k.open {
			j.doubted = true
		}
	}
	k.mend(ctx, usage)
	for id, j := range k.open {
		if j.doubted {
			_, err := k.store.Get(ctx, id)
			if j.doubted = err != nil; errors.Is(err, store.ErrNotFound) {
				delete(k.open, id)
			}
		}
	}
	for id, e := range k.expiring {
		if time.Now().After(e.at) {
			r, err := k.store.Get(ctx, id)
			if errors.Is(err, store.ErrNotFound) || r.Revision == e.revision && k.store.Remove(ctx, id) == nil {
				delete(k.expiring, id)
			}
		}
	}
}

// mend moves a copy that has long been behind to a node that has none. JetStream would wait
// for ever, and the next loss would stop the store.
func (k *keeper) mend(ctx context.Context, u store.Usage) {
	keepers, _ := k.attendance()
	if k.storeDir == nil || len(u.Behind) == 0 || len(keepers) <= u.Current {
		k.behind = 0
	} else if k.behind += choresEvery * tick; k.behind > k.config.mendAfter && k.rank("", keepers) == 0 {
		if err := k.store.Replace(ctx, u.Behind[0]); err == nil {
			k.behind = 0
			k.log.Warn().Str("from", u.Behind[0]).Msg("moving a copy of the store to another node")
		}
	}
}

// stock keeps fitting the store to the nodes that there are. That can take seconds during an
// election, just when the keeper has jobs to take over, and so it goes on apart.
func (k *keeper) stock(ctx context.Context) {
	provide := func() error { return k.provide(ctx) }
	for stocked := 1; ; { // the number of keepers at the last fitting
		select {
		case <-ctx.Done():
			return
		case <-time.After(choresEvery * tick):
		}
		keepers, _ := k.attendance()
		if len(keepers) <= stocked {
			continue
		}
		err := k.storeDir.share(ctx, k.config, k.store, provide)
		if err == nil {
			_, err = k.store.Usage(ctx) // the first job makes the store
		}
		if err == nil {
			err = provide()
		}
		if err == nil {
			stocked = len(keepers)
		} else {
			k.log.Debug().Err(err).Msg("cannot share the store yet")
		}
	}
}

// provide makes sure that there is a store, with a replica on up to three nodes.
func (n *node) provide(ctx context.Context) (err error) {
	s := n.config.storeOn(n.conn)
	if n.storeDir == nil { // a server does not tell how many it has
		if err = s.Provide(ctx, replicas, n.config.storeBytes); err != nil {
			err = s.Provide(ctx, 1, n.config.storeBytes)
		}
		if errors.Is(err, nats.ErrNoResponders) || errors.Is(err, jetstream.ErrJetStreamNotEnabled) || errors.Is(err, jetstream.ErrJetStreamNotEnabledForAccount) {
			return errors.New("the NATS server has no JetStream, which detached jobs need; start it with -js")
		} else if _, refused := errors.AsType[*jetstream.APIError](err); refused {
			return fmt.Errorf("JetStream refuses a store of limits.store_bytes, %d: %w", n.config.storeBytes, err)
		} else if err != nil {
			return busyError{fmt.Errorf("JetStream does not answer, or this user may not ask it: %w", err)}
		}
		return nil
	}
	keepers, _ := n.attendance()
	if len(keepers) == 1 && !n.storeDir.alone {
		return busyError{errors.New("a store that has peers needs two nodes with `store` in their files, and this one hears no other")}
	}
	if err := s.Provide(ctx, min(len(keepers), replicas), n.config.storeBytes); err != nil {
		return busyError{fmt.Errorf("the store is not ready: %w", err)}
	}
	return nil
}
