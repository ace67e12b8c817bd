package clusters

import (
	"context"
	"errors"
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
	"github.com/settle-solver/settle/internal/footprint"
)

// Serve runs one node until ctx ends, and then leaves the cluster cleanly. direct
// builds the workers of the jobs that clients send.
//
// Serve raises GOMAXPROCS above the node's threads: with every processor taken by
// a search, Go would look at the network only every 10 ms.
func Serve(ctx context.Context, cfg Config, direct actors.Director, log zerolog.Logger) error {
	for {
		n, err := startNode(cfg, direct, log)
		if err != nil {
			return err
		}
		switch why := n.run(ctx); {
		case why == nil:
			return nil
		case errors.Is(why, errPeerJoined):
			n.log.Info().Msg("starting anew: " + why.Error())
			cfg.routed = true
		default:
			n.log.Error().Err(why).Msg("starting anew")
			select {
			case <-ctx.Done():
				return nil
			case <-time.After(time.Second):
			}
		}
	}
}

var errPeerJoined = errors.New("another node has joined, with which the store is to be shared")

// A node hosts workers for its clients, and engines.
type node struct {
	config   Config
	direct   actors.Director
	log      zerolog.Logger
	card     gossip.Card
	broker   *broker.Broker // nil with an external server
	storeDir *storeDir      // nil without a store of its own
	conn     *nats.Conn
	health   health
	bus      *bus.Bus
	gossip   *gossip.Gossip
	metrics  *metrics
	changed  chan struct{} // the view may be out of date
	stored   chan struct{} // the store may have news
	restarts chan error
	closers  []func()
	warned   bool // of a member without a store, beside one that is alone
	routing  bool // gossip has caught up with the routes of the configuration

	mu       sync.Mutex
	leaving  bool
	peers    map[bus.ID]*peer
	view     *view
	sessions map[bus.ID]*session
	shares   map[uint64]*share // by deployment
	trials   map[uint64]*trial
	leased   map[string]*lease // by job
	tenants  []*tenant
	held     limits
	worked   bool // it has held something since the last look
}

func startNode(cfg Config, direct actors.Director, log zerolog.Logger) (*node, error) {
	if cfg.keys == nil {
		return nil, errNoConfig
	}
	if cfg.limits.Threads = int64(cfg.threads); cfg.limits.Memory == 0 {
		cfg.limits.Memory = defaultMemory()
	}
	n := &node{
		config: cfg, direct: actors.InTurns(direct, min(cfg.threads, cores)), log: log.With().Str("node", cfg.nodeName()).Logger(),
		card: gossip.Card{
			Name: cfg.nodeName(), Version: cfg.version, Threads: cfg.threads, Host: cfg.host(),
			Engine: cfg.engine != nil, Keeper: cfg.engine != nil && (cfg.store != "" || cfg.nats != ""),
		},
		changed: make(chan struct{}, 1), stored: make(chan struct{}, 1), restarts: make(chan error, 1), view: &view{},
		peers: map[bus.ID]*peer{}, sessions: map[bus.ID]*session{}, shares: map[uint64]*share{}, trials: map[uint64]*trial{}, leased: map[string]*lease{},
	}
	n.metrics, n.health.log = newMetrics(n), n.log
	if err := n.open(); err != nil {
		n.close()
		return nil, err
	}
	if wanted := processors(cfg.threads) + min(cfg.threads, cores); runtime.GOMAXPROCS(0) < wanted {
		runtime.GOMAXPROCS(wanted) // steps that are stuck go on beside the others
	}
	n.log.Info().Str("listen", cfg.listen.at(0)).Int("threads", cfg.threads).Str("memory", footprint.Words(cfg.limits.Memory)).
		Bool("secret", cfg.keys.secret != "").Bool("tls", cfg.keys.tls != nil).Bool("store", n.storeDir != nil).Msg("node started")
	return n, nil
}

// processors leaves one for the network beside those that search.
func processors(threads int) int { return min(threads, cores) + 1 }

func (n *node) close() {
	for _, closer := range slices.Backward(n.closers) {
		closer()
	}
}

// restart has run return, for a reason.
func (n *node) restart(why error) {
	select {
	case n.restarts <- why:
	default:
	}
}

// run keeps the node in its cluster until ctx ends, or returns why it must start anew.
func (n *node) run(ctx context.Context) (why error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	for _, peer := range n.config.peers {
		go n.keepJoining(ctx, peer.at(gossipOffset))
	}
	if n.config.limits.Memory < unlimited {
		go n.watchMemory(ctx)
	}
	done := make(chan struct{})
	go func() {
		defer close(done)
		if n.card.Keeper {
			n.keep(ctx)
		}
		<-ctx.Done()
	}()
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	// A new member is pinged at short intervals, to learn soon that its route is up.
	var eager <-chan time.Time
	var eagerUntil time.Time
	for {
		select {
		case <-done: // its engines have stored what they had
			n.leave()
			return why
		case why = <-n.restarts:
			cancel()
		case <-n.changed:
			eagerUntil = time.Now().Add(tick)
		case <-eager:
		case <-ticker.C:
			n.age()
			n.beat(bus.All, kindBeat)
		}
		unheard := n.look()
		for _, id := range unheard {
			n.beat(id, kindPing)
		}
		if eager = nil; len(unheard) > 0 && time.Now().Before(eagerUntil) {
			eager = time.After(5 * time.Millisecond)
		}
	}
}

// age counts a tick of silence against peers and clients.
func (n *node) age() {
	n.mu.Lock()
	for id, p := range n.peers {
		if p.silence++; p.silence > peerSilence {
			delete(n.peers, id)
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
