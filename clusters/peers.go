package clusters

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"github.com/settle-solver/settle/clusters/internal/bus"
	"github.com/settle-solver/settle/clusters/internal/gossip"
)

// A peer is what a node has heard from another.
type peer struct {
	silence int      // ticks since its last beat
	leases  []string // the jobs that it had then
}

// lively reports whether a member has been heard just now.
func (n *node) lively(id bus.ID) bool {
	n.mu.Lock()
	defer n.mu.Unlock()
	return id == n.card.ID || n.peers[id] != nil && n.peers[id].silence <= 2
}

// heard returns the members that have been heard just now.
func (n *node) heard() []gossip.Card {
	return slices.DeleteFunc(n.gossip.Members(), func(m gossip.Card) bool { return !n.lively(m.ID) })
}

// keepJoining goes on after it has succeeded, since a long partition does not
// heal by itself.
func (n *node) keepJoining(ctx context.Context, address string) {
	for failing := false; ; {
		err := n.gossip.Join(address, n.lively)
		if err != nil && !failing && ctx.Err() == nil {
			n.log.Info().Str("peer", address).Str("cause", strings.Join(strings.Fields(err.Error()), " ")).
				Msg("cannot join a peer: it is down, or has another secret; trying again")
		}
		failing = err != nil
		select {
		case <-ctx.Done():
			return
		case <-time.After(time.Second):
		}
	}
}

// look brings routes and clients up to date with the members, and returns
// those that it does not hear.
func (n *node) look() (unheard []bus.ID) {
	v := &view{Members: n.gossip.Members()}
	n.route(v.Members)
	n.mu.Lock()
	for _, m := range v.Members {
		if n.peers[m.ID] != nil || m.ID == n.card.ID {
			v.Hears = append(v.Hears, m.ID)
		} else {
			unheard = append(unheard, m.ID)
		}
	}
	var told []*session
	if !slices.Equal(v.Members, n.view.Members) || !slices.Equal(v.Hears, n.view.Hears) {
		n.view, told = v, n.allSessions()
	}
	n.mu.Unlock()
	for _, s := range told {
		s.tellView()
	}
	return unheard
}

// route has one of each two nodes dial the other. If both did, each might close
// the route that the other kept.
func (n *node) route(members []gossip.Card) {
	if n.broker == nil {
		return
	}
	for _, m := range members {
		switch {
		case n.storeDir == nil || !n.storeDir.alone || m.ID == n.card.ID:
		case m.Keeper:
			n.restart(errPeerJoined)
		case !n.warned:
			n.warned = true
			n.log.Warn().Str("member", m.Name).Msg("a member stays cut off, as the only store cannot be kept with routes; give a second node a store")
		}
	}
	var addresses []string
	own := n.card.Address(n.card.RoutePort)
	for _, m := range members {
		address := m.Address(m.RoutePort)
		if address != own && cmp.Or(cmp.Compare(m.Name, n.card.Name), cmp.Compare(address, own)) < 0 {
			addresses = append(addresses, address)
		}
	}
	if n.routing = n.routing || len(addresses) >= len(n.config.routes); !n.routing {
		return
	}
	if err := n.broker.Route(addresses); err != nil {
		n.log.Error().Err(err).Send()
	}
}
