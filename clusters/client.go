package clusters

import (
	"context"
	"errors"
	"fmt"
	"os"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"github.com/settle-solver/settle/actors"
	"github.com/settle-solver/settle/clusters/internal/bus"
	"github.com/settle-solver/settle/clusters/internal/gossip"
)

// A Client runs jobs on a cluster: it is an actors.Site. It follows the members
// as they come and go, and serves any number of runs, also at once.
type Client struct {
	config Config
	log    zerolog.Logger
	// ctx ends with the client, and its cause says why.
	ctx       context.Context
	end       context.CancelCauseFunc
	closing   chan struct{}
	closeOnce sync.Once
	running   sync.WaitGroup
	launcher  *launcher // the nodes of Launch, or nil

	mu          sync.Mutex
	hello       hello // as for its last session
	remotes     map[bus.ID]*remote
	absent      map[bus.ID]error // why each member's last session ended
	known       []gossip.Card    // the members when a node last answered
	team        []*remote        // the nodes to deploy on
	engaged     bool             // it has had work, so that changes of the team matter to its user
	alone       time.Time        // since when the team is empty
	changed     chan struct{}    // closed and replaced when the remote nodes change
	deployments map[uint64]*deployment
	blobs       []*blob // least recently used first
}

var errClosed = errors.New("the cluster's client is closed")

// Connect joins a cluster as a client, through any of the nodes that cfg names.
// ctx limits only the joining.
func Connect(ctx context.Context, cfg Config, log zerolog.Logger) (*Client, error) {
	if cfg.keys == nil {
		return nil, errNoConfig
	}
	cards, err := cfg.discoverSoon(ctx)
	if err != nil {
		return nil, err
	}
	c := newClient(cfg, log, nil)
	if err := c.join(ctx, cards); err != nil {
		c.Close()
		return nil, err
	}
	return c, nil
}

// join opens sessions with some nodes, and with those that they know.
func (c *Client) join(ctx context.Context, cards []gossip.Card) error {
	c.meet(cards)
	// Waiting a little for all the members spares the run a second epoch.
	soon, cancel := context.WithTimeout(ctx, time.Second)
	defer cancel()
	if c.await(soon, c.settled) != nil || !c.hasTeam() {
		late, cancel := context.WithTimeout(ctx, dialTimeout+nodeSilence*tick)
		defer cancel()
		if c.await(late, func() bool { return len(c.team) > 0 }) != nil {
			return errors.Join(context.Cause(ctx), c.unreachable())
		}
	}
	return nil
}

func newClient(cfg Config, log zerolog.Logger, l *launcher) *Client {
	c := &Client{
		config: cfg, log: log, launcher: l, hello: hello{Client: bus.NewID(), Name: clientName()}, closing: make(chan struct{}), changed: make(chan struct{}),
		remotes: map[bus.ID]*remote{}, absent: map[bus.ID]error{}, deployments: map[uint64]*deployment{},
	}
	c.ctx, c.end = context.WithCancelCause(context.Background())
	c.running.Go(c.watch)
	return c
}

// Close ends the client's jobs, and the nodes that [Launch] started.
func (c *Client) Close() error {
	c.closeOnce.Do(func() {
		c.mu.Lock()
		close(c.closing)
		c.mu.Unlock()
		farewell, cancel := context.WithTimeout(context.Background(), tick)
		defer cancel()
		_ = c.await(farewell, func() bool { return len(c.answering()) == 0 })
		c.end(errClosed)
		c.running.Wait()
		c.mu.Lock()
		c.blobs = nil
		c.mu.Unlock()
		if c.launcher != nil {
			c.launcher.end()
		}
	})
	return nil
}

func (c *Client) closed() bool {
	select {
	case <-c.closing:
		return true
	default:
		return false
	}
}

// await waits until done, which runs under the lock, is true of the remote nodes.
func (c *Client) await(ctx context.Context, done func() bool) error {
	for {
		c.mu.Lock()
		ok, changed := done(), c.changed
		c.mu.Unlock()
		if ok {
			return nil
		}
		select {
		case <-changed:
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-c.ctx.Done():
			return context.Cause(c.ctx)
		}
	}
}

// awaitNodes is await for work that needs a node. Where none is left, it fails with
// [actors.ErrNoNodes] when the time limit or the client's patience ends.
func (c *Client) awaitNodes(ctx context.Context, done func() bool) error {
	for {
		soon, cancel := context.WithTimeout(ctx, tick)
		var alone time.Time
		err := c.await(soon, func() bool {
			c.engaged, alone = true, c.alone
			return ctx.Err() == nil && done()
		})
		cancel()
		switch {
		case err == nil, c.ctx.Err() != nil, errors.Is(ctx.Err(), context.Canceled):
			return err
		case !alone.IsZero() && (ctx.Err() != nil || time.Since(alone) >= c.config.patience):
			return fmt.Errorf("%w, and none has come back in %v", actors.ErrNoNodes, time.Since(alone).Round(time.Second))
		case ctx.Err() != nil:
			return context.Cause(ctx)
		}
	}
}

// settled reports whether every member is in the team or has failed to answer.
func (c *Client) settled() bool {
	for id, k := range c.remotes {
		if k.view == nil && c.absent[id] == nil {
			return false
		}
	}
	return len(c.team) == len(c.answering())
}

func (c *Client) hasTeam() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return len(c.team) > 0
}

func (c *Client) unreachable() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	causes := []error{errors.New("found the cluster, but reached no node at the address that it advertises")}
	for _, err := range c.absent {
		causes = append(causes, err)
	}
	return errors.Join(causes...)
}

// watch calls the members that have no session, and looks for the cluster anew
// when no node answers.
func (c *Client) watch() {
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	for {
		select {
		case <-c.ctx.Done():
			return
		case <-ticker.C:
		}
		c.mu.Lock()
		c.sweep(time.Now())
		cards, alone := c.known, len(c.answering()) == 0
		c.mu.Unlock()
		if alone && c.launcher == nil {
			urls := c.config.seeds()
			for _, card := range cards {
				urls = append(urls, c.config.url(card))
			}
			cards, _ = c.config.discover(c.ctx, urls)
		}
		c.meet(cards)
	}
}

// meet opens a session with each node that has none.
func (c *Client) meet(cards []gossip.Card) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, card := range cards {
		c.call(card)
	}
}

func (c *Client) call(card gossip.Card) {
	if c.remotes[card.ID] != nil || c.closed() {
		return
	}
	k := &remote{client: c, card: card, wake: make(chan struct{}, 1), waiting: map[uint64]chan notice{}, transfers: map[*blob]*transfer{}}
	k.ctx, k.end = context.WithCancelCause(c.ctx)
	c.remotes[card.ID] = k
	c.hello.Attempt++
	h := c.hello
	c.running.Go(func() {
		k.live(c.config.url(card), h)
		c.part(k)
	})
}

func clientName() string { return fmt.Sprintf("%s/%d", hostname(), os.Getpid()) }

// learn takes a node's view.
func (c *Client) learn(k *remote, v *view) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.remotes[k.card.ID] != k {
		return
	}
	k.view = v
	delete(c.absent, k.card.ID)
	for _, card := range v.Members {
		if c.absent[card.ID] == nil {
			c.call(card)
		}
	}
	c.regroup()
}

// part forgets a session that has ended.
func (c *Client) part(k *remote) {
	c.mu.Lock()
	defer c.mu.Unlock()
	delete(c.remotes, k.card.ID)
	c.absent[k.card.ID] = context.Cause(k.ctx)
	c.regroup()
}
