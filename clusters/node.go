package clusters

import (
	"context"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/rs/zerolog"

	"github.com/settle-solver/settle/actors"
	"github.com/settle-solver/settle/clusters/internal/broker"
	"github.com/settle-solver/settle/clusters/internal/bus"
	"github.com/settle-solver/settle/clusters/internal/gossip"
)

// Serve runs one node until ctx ends, and then leaves the cluster cleanly. direct
// builds the workers of the jobs that clients send.
//
// Serve raises GOMAXPROCS above the node's threads: with every processor taken by
// a search, Go would look at the network only every 10 ms.
func Serve(ctx context.Context, cfg Config, direct actors.Director, log zerolog.Logger) error {
	n, err := startNode(cfg, direct, log)
	if err != nil {
		return err
	}
	n.run(ctx)
	return nil
}

// A node hosts workers for its clients.
type node struct {
	config  Config
	direct  actors.Director
	log     zerolog.Logger
	card    gossip.Card
	broker  *broker.Broker // nil with an external server
	conn    *nats.Conn
	bus     *bus.Bus
	gossip  *gossip.Gossip
	metrics *metrics
	changed chan struct{} // the view may be out of date
	closers []func()
	routing bool // gossip has caught up with the routes of the configuration

	mu       sync.Mutex
	leaving  bool
	silence  map[bus.ID]int // ticks since each peer's last beat
	view     *view
	sessions map[bus.ID]*session
	shares   map[uint64]*share // by deployment
	held     limits
}

func startNode(cfg Config, direct actors.Director, log zerolog.Logger) (*node, error) {
	if cfg.keys == nil {
		return nil, errNoConfig
	}
	n := &node{
		config: cfg, direct: actors.InTurns(direct, min(cfg.threads, cores)), log: log.With().Str("node", cfg.nodeName()).Logger(),
		card:    gossip.Card{Name: cfg.nodeName(), Version: cfg.version, Threads: cfg.threads, Host: cfg.host()},
		changed: make(chan struct{}, 1), view: &view{},
		silence: map[bus.ID]int{}, sessions: map[bus.ID]*session{}, shares: map[uint64]*share{},
	}
	n.metrics = newMetrics(n)
	if err := n.open(); err != nil {
		n.close()
		return nil, err
	}
	if wanted := processors(cfg.threads); runtime.GOMAXPROCS(0) < wanted {
		runtime.GOMAXPROCS(wanted)
	}
	n.log.Info().Str("listen", cfg.listen.at(0)).Int("threads", cfg.threads).
		Bool("secret", cfg.keys.secret != "").Bool("tls", cfg.keys.tls != nil).Msg("node started")
	return n, nil
}

// processors leaves one for the network beside those that search.
func processors(threads int) int { return min(threads, cores) + 1 }

func (n *node) close() {
	for _, closer := range slices.Backward(n.closers) {
		closer()
	}
}

// run keeps the node in its cluster until ctx ends.
func (n *node) run(ctx context.Context) {
	for _, peer := range n.config.peers {
		go n.keepJoining(ctx, peer.at(gossipOffset))
	}
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	// A new member is pinged at short intervals, to learn soon that its route is up.
	var eager <-chan time.Time
	var eagerUntil time.Time
	for {
		select {
		case <-ctx.Done():
			n.leave()
			return
		case <-n.changed:
			eagerUntil = time.Now().Add(tick)
		case <-eager:
		case <-ticker.C:
			n.age()
			n.send(bus.All, kindBeat, nil)
		}
		unheard := n.look()
		for _, id := range unheard {
			n.send(id, kindPing, nil)
		}
		if eager = nil; len(unheard) > 0 && time.Now().Before(eagerUntil) {
			eager = time.After(5 * time.Millisecond)
		}
	}
}

// age counts a tick of silence against peers and clients.
func (n *node) age() {
	n.mu.Lock()
	for id := range n.silence {
		if n.silence[id]++; n.silence[id] > peerSilence {
			delete(n.silence, id)
		}
	}
	for _, s := range n.sessions {
		if s.silence++; s.silence > clientSilence {
			s.end("it fell silent")
		}
	}
	sessions := n.allSessions()
	n.mu.Unlock()
	for _, s := range sessions {
		s.tell(notice{})
	}
}

func (n *node) leave() {
	n.mu.Lock()
	n.leaving = true
	sessions := n.allSessions()
	for _, s := range sessions {
		s.end("this node leaves")
	}
	n.mu.Unlock()
	for _, s := range sessions {
		n.send(s.id, kindEnd, []byte("it left"))
	}
	n.close()
	n.log.Info().Msg("node left")
}
