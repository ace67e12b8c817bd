package clusters

import (
	"context"
	"encoding/json"
	"io"
	"os"
	"os/signal"
	"runtime"
	"sync/atomic"
	"syscall"

	"github.com/rs/zerolog"

	"github.com/settle-solver/settle/actors"
	"github.com/settle-solver/settle/clusters/internal/gossip"
)

// launchedVariable marks the environment of a child of Launch.
const launchedVariable = "SETTLE_LAUNCHED"

// launchable says that a child of this program would serve, and not run main.
var launchable atomic.Bool

// A launchConfig reaches a child on its standard input, which no other user can read.
type launchConfig struct {
	Name, Secret string
	Threads      int
	Level        zerolog.Level
	Peers        []announcement // the children before it
}

// An announcement is a child's answer, on its standard error among the lines of its log.
type announcement struct {
	Card   gossip.Card
	Gossip string
	Error  string
}

// ServeIfLaunched serves as a node and exits, if [Launch] started this process.
// Otherwise it returns at once. Call it first in main, or in TestMain.
func ServeIfLaunched(direct actors.Director) {
	if os.Getenv(launchedVariable) == "" {
		launchable.Store(true)
		return
	}
	if err := serveLaunched(direct); err != nil {
		announce(announcement{Error: err.Error()})
		os.Exit(1)
	}
	os.Exit(0)
}

func announce(b announcement) {
	_ = json.NewEncoder(os.Stderr).Encode(struct{ Announcement announcement }{b}) // without a parent, input ends too
}

func serveLaunched(direct actors.Director) error {
	signal.Ignore(os.Interrupt)
	ctx, stop := signal.NotifyContext(context.Background(), syscall.SIGTERM)
	defer stop()
	var o launchConfig
	if err := json.NewDecoder(os.Stdin).Decode(&o); err != nil {
		return err
	}
	cfg := defaultConfig()
	cfg.name, cfg.threads, cfg.keys.secret, cfg.listen.port = o.Name, o.Threads, o.Secret, 0
	// The only client is the owner of the machine's memory.
	cfg.limits = limits{unlimited, unlimited, unlimited, unlimited, unlimited, 0}
	for _, peer := range o.Peers {
		cfg.routes = append(cfg.routes, peer.Card.Address(peer.Card.RoutePort))
	}
	n, err := startNode(cfg, direct, zerolog.New(zerolog.SyncWriter(os.Stderr)).Level(o.Level))
	if err != nil {
		return err
	}
	runtime.GOMAXPROCS(processors(cfg.threads)) // the siblings have the other cores
	announce(announcement{Card: n.card, Gossip: n.gossip.Address()})
	for _, peer := range o.Peers {
		go n.keepJoining(ctx, peer.Gossip)
	}
	go func() {
		_, _ = io.Copy(io.Discard, os.Stdin) // the pipe closes when the parent ends
		os.Exit(0)
	}()
	return n.run(ctx)
}
