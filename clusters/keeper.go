package clusters

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/settle-solver/settle/clusters/internal/bus"
	"github.com/settle-solver/settle/clusters/internal/store"
)

const (
	// A lease has lapsed when for so many ticks it has not been renewed, and no node has
	// said that it has the job. The store alone cannot tell: it renews nothing during an election.
	leaseSilence = 8
	// The nodes have an order for each job, and each leaves it to the one before for so many ticks.
	precedence = 4
	// replicas is how many nodes keep the store, if there are that many.
	replicas = 3
	// choresEvery is the ticks between looks for expired jobs, or for a store where there was none.
	choresEvery = 20
)

// A keeper follows the stored jobs, and starts the engines that fall to its node.
type keeper struct {
	*node
	store  *store.Store
	leases sync.WaitGroup

	seen     uint64               // the last revision
	open     map[string]*openJob  // those that wait or run
	expiring map[string]time.Time // the others
	stocked  int                  // the number of keepers when the store was last fitted to it
}

type openJob struct {
	store.Record
	unchanged, unattended int // ticks
}

// keep runs until ctx ends, and then gives up the node's leases.
func (n *node) keep(ctx context.Context) {
	k := &keeper{node: n, store: n.config.storeOn(n.conn), open: map[string]*openJob{}, expiring: map[string]time.Time{}}
	defer k.leases.Wait()
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	for ticks, absent := 0, false; ; {
		select {
		case <-ctx.Done():
			return
		case <-n.stored:
			absent = false
		case <-ticker.C:
			for _, j := range k.open {
				j.unchanged++
				j.unattended++
			}
			if ticks++; ticks%choresEvery == 0 {
				absent = false
				k.chores(ctx)
			}
		}
		if !absent {
			soon, cancel := context.WithTimeout(ctx, 2*tick)
			err := k.store.Follow(soon, k.seen, k.see)
			cancel()
			// An external server that has no store is seldom asked.
			absent = err != nil && k.seen == 0 && k.depot == nil
			k.assign(ctx)
		}
	}
}

func (k *keeper) see(r store.Record, err error) {
	k.seen = r.Revision
	if err != nil { // its engine, if it has one, will write over it
		k.wellness.complain(err)
		return
	}
	delete(k.expiring, r.ID)
	if delete(k.open, r.ID); r.State == store.Waiting || r.State == store.Running {
		k.open[r.ID] = &openJob{Record: r}
	} else {
		k.expiring[r.ID] = r.Expires
	}
	k.mu.Lock()
	if l := k.leased[r.ID]; l != nil && r.Revision > l.claimed && (r.Cancel || r.Holder != k.card.ID) {
		notify(l.due)
	}
	k.mu.Unlock()
}

// assign starts the jobs that no node attends to. Each has workers on every node, so only
// the oldest run, as many as a node takes.
func (k *keeper) assign(ctx context.Context) {
	keepers, attended := k.attendance()
	jobs := slices.SortedFunc(maps.Values(k.open), func(a, b *openJob) int {
		return cmp.Or(min(b.Term, 1)-min(a.Term, 1), a.Submitted.Compare(b.Submitted), cmp.Compare(a.ID, b.ID))
	})
	for place, j := range jobs {
		held := j.State == store.Running && j.unchanged < leaseSilence
		if attended[j.ID] || held || int64(place) >= k.config.limits.Jobs && !j.Cancel {
			j.unattended = 0
		} else if rank := k.rank(j.ID, keepers); j.unattended >= rank*precedence {
			k.start(ctx, j.Record, j.State == store.Running && len(keepers) > 1)
		}
	}
}

// attendance returns the keepers that this node hears, and the jobs that they say they have.
func (n *node) attendance() (keepers []bus.ID, attended map[string]bool) {
	n.mu.Lock()
	defer n.mu.Unlock()
	attended = map[string]bool{}
	for id := range n.leased {
		attended[id] = true
	}
	for _, m := range n.view.Members {
		if p := n.peers[m.ID]; m.Keeper && m.ID != n.card.ID && p != nil && p.silence < leaseSilence {
			keepers = append(keepers, m.ID)
			for _, id := range p.leases {
				attended[id] = true
			}
		}
	}
	return append(keepers, n.card.ID), attended
}

// rank counts the nodes that come before this one for a job: rendezvous hashing.
func (k *keeper) rank(job string, keepers []bus.ID) (before int) {
	weight := func(node bus.ID) uint64 {
		sum := sha256.Sum256([]byte(job + node.String()))
		return binary.LittleEndian.Uint64(sum[:])
	}
	own := weight(k.card.ID)
	for _, node := range keepers {
		if weight(node) > own {
			before++
		}
	}
	return before
}

// chores removes the jobs that have expired, and fits the store to the nodes that there are.
func (k *keeper) chores(ctx context.Context) {
	soon, cancel := context.WithTimeout(ctx, 2*tick)
	defer cancel()
	for id, at := range k.expiring {
		if time.Now().After(at) && k.store.Remove(soon, id) == nil {
			delete(k.expiring, id)
		}
	}
	keepers, _ := k.attendance()
	if k.depot == nil || len(keepers) <= k.stocked || len(keepers) == 1 {
		return
	}
	provide := func() error { return k.provide(ctx) }
	err := k.depot.share(ctx, k.config, k.store, provide)
	if err == nil && k.seen > 0 {
		err = provide()
	}
	if err != nil {
		k.log.Debug().Err(err).Msg("cannot share the store yet")
	} else if k.seen > 0 {
		k.stocked = len(keepers)
	}
}

// provide makes sure that there is a store, with a replica on up to three nodes.
func (n *node) provide(ctx context.Context) (err error) {
	s := n.config.storeOn(n.conn)
	if n.depot == nil { // a server does not tell how many it has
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
	if len(keepers) == 1 && !n.depot.alone {
		return busyError{errors.New("a store that has peers needs two nodes with `store` in their files, and this one hears no other")}
	}
	if err := s.Provide(ctx, min(len(keepers), replicas), n.config.storeBytes); err != nil {
		return busyError{fmt.Errorf("the store is not ready: %w", err)}
	}
	return nil
}
