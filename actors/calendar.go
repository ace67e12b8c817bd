package actors

import (
	"time"

	"github.com/settle-solver/settle/protocol"
)

type eventKind uint8

const (
	arrival       eventKind = iota // a delivery reaches a machine
	completion                     // a machine ends its work on one
	packetArrival                  // a link's packet reaches a machine
	resend                         // a link's timer runs out
	alarm                          // the coordinator's does
)

type event struct {
	at       time.Duration
	kind     eventKind
	from, to int32
	delivery delivery
	packet   *protocol.Packet
}

// A calendar yields events by time, and those of one time in the order that they
// were added. It is a heap of small keys, as container/heap would box each event.
type calendar struct {
	heap   []entry
	events []event
	vacant []int32
	added  uint64
}

type entry struct {
	at    time.Duration
	order uint64
	slot  int32
}

func (e entry) before(f entry) bool { return e.at < f.at || e.at == f.at && e.order < f.order }

func (c *calendar) add(e event) {
	slot := int32(len(c.events))
	if n := len(c.vacant); n > 0 {
		slot, c.vacant = c.vacant[n-1], c.vacant[:n-1]
		c.events[slot] = e
	} else {
		c.events = append(c.events, e)
	}
	c.added++
	fresh, i := entry{e.at, c.added, slot}, len(c.heap)
	for c.heap = append(c.heap, fresh); i > 0 && fresh.before(c.heap[(i-1)/2]); i = (i - 1) / 2 {
		c.heap[i] = c.heap[(i-1)/2]
	}
	c.heap[i] = fresh
}

// next returns the time of the first event, or [protocol.Never].
func (c *calendar) next() time.Duration {
	if len(c.heap) == 0 {
		return protocol.Never
	}
	return c.heap[0].at
}

func (c *calendar) take() event {
	slot, n := c.heap[0].slot, len(c.heap)-1
	last, i := c.heap[n], 0
	for child := 1; child < n; child = 2*i + 1 {
		if child+1 < n && c.heap[child+1].before(c.heap[child]) {
			child++
		}
		if !c.heap[child].before(last) {
			break
		}
		c.heap[i], i = c.heap[child], child
	}
	c.heap[i] = last
	c.heap, c.vacant = c.heap[:n], append(c.vacant, slot)
	return c.events[slot]
}
