// Package gossip finds a cluster's members through memberlist.
package gossip

import (
	"fmt"
	"log"
	"maps"
	"net"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/fxamacker/cbor/v2"
	"github.com/hashicorp/memberlist"
	"github.com/rs/zerolog"

	"github.com/settle-solver/settle/clusters/internal/bus"
)

// A Card is what a node tells the others about itself. Fields are never renamed,
// so that any two versions can name each other in a refusal.
type Card struct {
	ID      bus.ID // new at each start
	Name    string
	Version uint16
	Threads int
	Host    string
	// The ports are 0 where the node uses an external NATS server.
	ClientPort, RoutePort int
	// Engine says that it runs whole solves, and Keeper that those include stored jobs.
	Engine, Keeper bool
}

// Address returns a port of the card's host.
func (c Card) Address(port int) string { return net.JoinHostPort(c.Host, strconv.Itoa(port)) }

// Takes returns how many of the node's threads go to a trial that asks for some, or with 0 for all.
func (c Card) Takes(threads int) int {
	if threads <= 0 {
		return c.Threads
	}
	return min(threads, c.Threads)
}

// Options describe a member. A port of 0 picks a free one.
type Options struct {
	Card            Card
	Bind, Advertise string // IP addresses
	Port            int
	Key             []byte
	Log             zerolog.Logger
	// Changed is called when the members change. It must not block.
	Changed func()
}

// A Gossip is this node's membership.
type Gossip struct {
	options Options
	meta    []byte
	list    *memberlist.Memberlist

	mu      sync.Mutex
	members map[string]member // by memberlist's name
	refused map[bus.ID]bool   // logged already
}

type member struct {
	Card
	address string
}

// Start makes a cluster of one.
func Start(o Options) (*Gossip, error) {
	meta, err := cbor.Marshal(o.Card)
	if err != nil || len(meta) > memberlist.MetaMaxSize {
		return nil, fmt.Errorf("the node's name and host must fit in %d bytes", memberlist.MetaMaxSize)
	}
	g := &Gossip{options: o, meta: meta, members: map[string]member{}, refused: map[bus.ID]bool{}}
	c := memberlist.DefaultLANConfig()
	c.Name, c.SecretKey = o.Card.ID.String(), o.Key
	c.BindAddr, c.BindPort, c.AdvertiseAddr, c.AdvertisePort = o.Bind, o.Port, o.Advertise, o.Port
	// A death is agreed on in about 4 s. Runs do not wait for that: clients
	// notice silence themselves.
	c.ProbeInterval, c.ProbeTimeout, c.GossipInterval = 500*time.Millisecond, 250*time.Millisecond, 100*time.Millisecond
	c.SuspicionMult, c.SuspicionMaxTimeoutMult, c.AwarenessMaxMultiplier = 6, 2, 3
	c.TCPTimeout, c.PushPullInterval, c.GossipToTheDeadTime = 2*time.Second, 5*time.Second, 10*time.Second
	c.EnableCompression = false
	hooks := delegate{g}
	c.Delegate, c.Events, c.Alive, c.Logger = hooks, hooks, hooks, log.New(hooks, "", 0)
	if g.list, err = memberlist.Create(c); err != nil {
		return nil, err
	}
	return g, nil
}

// Address returns where others can join this member.
func (g *Gossip) Address() string { return g.list.LocalNode().Address() }

// Members returns the live members, this one among them.
func (g *Gossip) Members() []Card {
	g.mu.Lock()
	defer g.mu.Unlock()
	var cards []Card
	for _, name := range slices.Sorted(maps.Keys(g.members)) {
		cards = append(cards, g.members[name].Card)
	}
	return cards
}

// Join exchanges members with the nodes at address, whose name may stand for many. It
// passes over the members that are known to be alive: one that has been killed may be back
// under a new ID. Called now and then, it heals a partition.
func (g *Gossip) Join(address string, alive func(bus.ID) bool) error {
	host, port, _ := net.SplitHostPort(address)
	ips, err := net.LookupHost(host)
	if err != nil {
		return err
	}
	var strangers []string
	for _, ip := range ips {
		if at := net.JoinHostPort(ip, port); !slices.ContainsFunc(g.at(at), alive) {
			strangers = append(strangers, at)
		}
	}
	if strangers == nil {
		return nil
	}
	if _, err = g.list.Join(strangers); len(strangers) < len(ips) {
		return nil // such as the other address of a host with two
	}
	return err
}

// at returns the members that have an address.
func (g *Gossip) at(address string) (ids []bus.ID) {
	g.mu.Lock()
	defer g.mu.Unlock()
	for _, m := range g.members {
		if m.address == address {
			ids = append(ids, m.ID)
		}
	}
	return ids
}

// Leave tells the others, and stops. Call it once.
func (g *Gossip) Leave() {
	if err := g.list.Leave(time.Second); err != nil {
		g.options.Log.Debug().Err(err).Msg("left without notice")
	}
	_ = g.list.Shutdown() // it logs what it cannot close
}

// A delegate is memberlist's view of a Gossip. It is called under memberlist's
// lock.
type delegate struct{ *Gossip }

// NotifyAlive keeps out nodes that this one could misread.
func (d delegate) NotifyAlive(n *memberlist.Node) error {
	var card Card
	if err := cbor.Unmarshal(n.Meta, &card); err != nil {
		return err
	}
	own := d.options.Card
	var err error
	switch {
	case card.Version != own.Version:
		err = fmt.Errorf("it speaks protocol %d and this node speaks %d; run the same release on both", card.Version, own.Version)
	case (card.RoutePort == 0) != (own.RoutePort == 0):
		err = fmt.Errorf("only one of it and %s uses an external NATS server; set nats on both or neither", own.Name)
	default:
		return nil
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	if !d.refused[card.ID] {
		d.refused[card.ID] = true
		d.options.Log.Error().Str("peer", card.Name).Err(err).Msg("refused a node")
	}
	return err
}

func (d delegate) NotifyJoin(n *memberlist.Node) {
	m := member{address: n.Address()}
	if cbor.Unmarshal(n.Meta, &m.Card) != nil {
		return
	}
	d.mu.Lock()
	d.members[n.Name] = m
	d.mu.Unlock()
	d.announce(m.Card, "member joined")
}

func (d delegate) NotifyLeave(n *memberlist.Node) {
	d.mu.Lock()
	m := d.members[n.Name]
	delete(d.members, n.Name)
	d.mu.Unlock()
	d.announce(m.Card, "member gone")
}

func (d delegate) announce(c Card, what string) {
	if c.ID != d.options.Card.ID {
		d.options.Log.Info().Str("peer", c.Name).Msg(what)
	}
	d.options.Changed()
}

// Write takes memberlist's log.
func (d delegate) Write(line []byte) (int, error) {
	text, level := strings.TrimSpace(string(line)), zerolog.DebugLevel
	if strings.HasPrefix(text, "[DEBUG]") {
		level = zerolog.TraceLevel
	}
	d.options.Log.WithLevel(level).Str("part", "gossip").Msg(text)
	return len(line), nil
}

func (d delegate) NodeMeta(int) []byte           { return d.meta }
func (delegate) NotifyUpdate(*memberlist.Node)   {}
func (delegate) NotifyMsg([]byte)                {}
func (delegate) GetBroadcasts(int, int) [][]byte { return nil }
func (delegate) LocalState(bool) []byte          { return nil }
func (delegate) MergeRemoteState([]byte, bool)   {}
