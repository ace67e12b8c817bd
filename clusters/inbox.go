package clusters

import (
	"maps"
	"slices"

	"github.com/settle-solver/settle/clusters/internal/bus"
)

// send ignores errors, as everything else does that publishes: the receiver
// notices a loss, whatever its cause.
func (n *node) send(to bus.ID, kind bus.Kind, body []byte) {
	_ = n.bus.Send(to, bus.Message{Kind: kind, Body: body})
}

// beat shows that the node is alive, and which jobs it attends to.
func (n *node) beat(to bus.ID, kind bus.Kind) {
	n.mu.Lock()
	leases := slices.Collect(maps.Keys(n.leased))
	n.mu.Unlock()
	n.send(to, kind, encode(leases))
}

// announce has all keepers look at the store.
func (n *node) announce() {
	notify(n.stored)
	n.send(bus.All, kindStored, nil)
}

// receive takes the node's messages. Long work goes to other goroutines, so that
// a busy node is not taken for a dead one.
func (n *node) receive(m bus.Message) {
	switch m.Kind {
	case kindPacket:
		n.receivePacket(m)
	case kindCall, kindEnd, bus.Partial:
		n.receiveCall(m)
	case kindPing:
		n.beat(m.From, kindBeat)
		fallthrough
	case kindBeat:
		heard := new(peer)
		_ = decoder.Unmarshal(m.Body, &heard.leases) // the bus has checked it
		n.mu.Lock()
		known := n.peers[m.From] != nil
		n.peers[m.From] = heard
		n.mu.Unlock()
		if !known {
			notify(n.changed)
		}
	case kindStored:
		notify(n.stored)
	case kindWho:
		n.send(m.From, kindCard, encode(n.card))
	case bus.Foreign:
		n.refuse(m)
	default:
		n.metrics.refused.Inc()
	}
}

// refuse answers a process of another version with a message that shows it this
// node's. The answer goes to an inbox, and only broadcasts get one, so two nodes
// do not answer each other for ever.
func (n *node) refuse(m bus.Message) {
	n.metrics.refused.Inc()
	if m.Broadcast {
		n.send(m.From, kindEnd, nil)
	}
}
