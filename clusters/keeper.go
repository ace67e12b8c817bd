package clusters

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"maps"
	"slices"
	"sync"
	"time"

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
	// longestPause is the most ticks between tries of a job that finds no room.
	longestPause = 40
)

// A keeper follows the stored jobs, and starts the engines that fall to its node.
type keeper struct {
	*node
	store   *store.Store
	running sync.WaitGroup

	made     time.Time           // the store that it follows
	seen     uint64              // the last revision
	open     map[string]*openJob // those that wait or run
	expiring map[string]expiry   // the others
	behind   time.Duration       // how long a copy has been
}

type openJob struct {
	store.Record
	unchanged, unattended int  // ticks
	pause                 int  // how long it must be unchanged before its next try
	doubted               bool // it may have gone from the store
}

// An expiry holds for one revision of a record.
type expiry struct {
	at       time.Time
	revision uint64
}

// keep runs until ctx ends, and then gives up the node's leases.
func (n *node) keep(ctx context.Context) {
	k := &keeper{node: n, store: n.config.storeOn(n.conn), open: map[string]*openJob{}, expiring: map[string]expiry{}}
	defer k.running.Wait()
	if k.storeDir != nil {
		k.running.Go(func() { k.stock(ctx) })
	}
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
				if absent = false; k.seen > 0 {
					k.tidy(ctx)
				}
			}
		}
		if !absent {
			soon, cancel := context.WithTimeout(ctx, 2*tick)
			err := k.store.Follow(soon, k.seen, k.see)
			cancel()
			// An external server that has no store is seldom asked.
			absent = err != nil && k.seen == 0 && k.storeDir == nil
			k.assign(ctx)
		}
	}
}

func (k *keeper) see(r store.Record, err error) {
	k.seen = r.Revision
	if err != nil { // its engine, if it has one, will write over it
		k.health.complain(err)
		return
	} else if j := k.open[r.ID]; j != nil && j.Revision == r.Revision {
		return
	}
	delete(k.expiring, r.ID)
	switch delete(k.open, r.ID); {
	case r.State == store.Arriving: // its client's clock is not to be trusted
		k.expiring[r.ID] = expiry{time.Now().Add(arrivalTime), r.Revision}
	case r.State.Ended():
		k.expiring[r.ID] = expiry{r.Expires, r.Revision}
		for _, j := range k.open {
			j.pause = 0
		}
	default:
		k.open[r.ID] = &openJob{Record: r, pause: min(r.Refusals*r.Refusals, longestPause)}
	}
	k.mu.Lock()
	if l := k.leased[r.ID]; l != nil && r.Revision > l.claimed && (r.Cancel || r.Holder != k.card.ID) {
		notify(l.due)
	}
	k.mu.Unlock()
}

// assign starts the jobs that no node attends to. Each has workers on every node, so only
// the oldest run, as many as a node takes, and none begins before an older one has found room.
func (k *keeper) assign(ctx context.Context) {
	keepers, attended := k.attendance()
	jobs := slices.SortedFunc(maps.Values(k.open), func(a, b *openJob) int {
		return cmp.Or(min(b.Term, 1)-min(a.Term, 1), a.Submitted.Compare(b.Submitted), cmp.Compare(a.ID, b.ID))
	})
	crowded := false
	for place, j := range jobs {
		held := j.State == store.Running && j.unchanged < leaseSilence
		waits := int64(place) >= k.config.limits.Jobs || j.State == store.Waiting && (crowded || j.unchanged < j.pause)
		if crowded = crowded || j.Refusals > 0; attended[j.ID] || held || waits && !j.Cancel {
			j.unattended = 0
		} else if rank := k.rank(j.ID, keepers); j.unattended >= rank*precedence {
			j.doubted = true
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
