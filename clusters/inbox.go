package clusters

import "github.com/settle-solver/settle/clusters/internal/bus"

// send ignores errors, as everything else does that publishes: the receiver
// notices a loss, whatever its cause.
func (n *node) send(to bus.ID, kind bus.Kind, body []byte) {
	_ = n.bus.Send(to, bus.Message{Kind: kind, Body: body})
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
		n.send(m.From, kindBeat, nil)
		fallthrough
	case kindBeat:
		n.mu.Lock()
		_, known := n.silence[m.From]
		n.silence[m.From] = 0
		n.mu.Unlock()
		if !known {
			notify(n.changed)
		}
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
