package actors

import (
	"time"

	"github.com/settle-solver/settle/protocol"
)

// A wire is one direction between two simulated machines. Packets keep their
// order on it, as on a TCP connection. Where they can be lost, the same
// [protocol.Link] as between real nodes sends them again.
type wire struct {
	free     time.Duration // when the last packet arrives
	link     protocol.Link
	checks   []int64 // the Lamport clocks of the envelopes not yet accepted
	remindAt time.Duration
}

func (w *simulation) wire(from, to int32) *wire {
	key := [2]int32{from, to}
	found := w.wires[key]
	if found == nil {
		found = &wire{link: protocol.Link{Timeout: w.network.timeout()}, remindAt: protocol.Never}
		w.wires[key] = found
	}
	return found
}

// dispatch sends what an actor on a machine has written.
func (w *simulation) dispatch(from int32, out *protocol.Outbox) {
	checks := w.process(out.Self).checks
	for _, e := range out.Sent {
		to := w.centre()
		if e.To != protocol.Coordinator {
			to = w.hosts[e.To]
		}
		if to == from {
			w.machines[to].mailbox = append(w.machines[to].mailbox, delivery{e, checks})
			continue
		}
		sent := Traffic{Messages: 1, Bytes: int64(e.Size())}
		w.traffic.Add(sent)
		w.machines[from].sent.Add(sent)
		if w.lossy {
			wire := w.wire(from, to)
			wire.link.Push(e)
			wire.checks = append(wire.checks, checks)
			w.transmit(from, to)
		} else {
			w.events.add(event{at: w.transit(from, to), kind: arrival, to: to, delivery: delivery{e, checks}})
		}
	}
}

// transit returns when something that is sent now arrives.
func (w *simulation) transit(from, to int32) time.Duration {
	at := w.now + w.network.Delay
	if w.network.Jitter == 0 && !w.gated {
		return at
	}
	wire := w.wire(from, to)
	wire.free = max(wire.free, at+time.Duration(w.rand.Float()*float64(w.network.Jitter)))
	return wire.free
}

func (w *simulation) transmit(from, to int32) {
	wire := w.wire(from, to)
	for p, ok := wire.link.Poll(w.now); ok; p, ok = wire.link.Poll(w.now) {
		if !w.rand.Chance(w.network.Loss) && !w.network.severed(w.machines[from].number, w.machines[to].number, w.now) {
			w.events.add(event{at: w.transit(from, to), kind: packetArrival, from: from, to: to, packet: &p})
		}
	}
	if due := wire.link.Due(); due < wire.remindAt {
		wire.remindAt = max(due, w.now)
		w.events.add(event{at: wire.remindAt, kind: resend, from: from, to: to})
	}
}

func (w *simulation) remind(from, to int32) {
	if wire := w.wire(from, to); wire.remindAt <= w.now && !w.dead(from) {
		wire.remindAt = protocol.Never
		w.transmit(from, to)
	}
}

func (w *simulation) accept(from, to int32, p *protocol.Packet) {
	if w.dead(to) {
		return
	}
	forward := w.wire(from, to)
	for _, e := range w.wire(to, from).link.Accept(w.now, *p) {
		checks := forward.checks[0]
		forward.checks = forward.checks[1:]
		w.deliver(to, delivery{e, checks})
	}
	w.transmit(to, from)
}
