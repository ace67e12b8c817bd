package bus

import (
	"encoding/binary"
	"maps"
	"time"
)

const (
	// maxMessage bounds what one sender can make a receiver hold.
	maxMessage   = 1 << 30
	fragmentSize = 256 << 10
	// abandonAfter is how long the start of a message waits for its next part.
	abandonAfter = 30 * time.Second

	// Every version of the protocol starts a fragment with version and sender.
	stableSize = 10
	headerSize = stableSize + 21
)

// A header precedes each fragment of a message.
type header struct {
	version      uint16
	from         ID
	kind         Kind
	number       uint64
	serial       uint32 // counts the sender's messages
	offset, size uint32
}

func (h header) appendTo(data []byte) []byte {
	le := binary.LittleEndian
	data = le.AppendUint64(le.AppendUint16(data, h.version), uint64(h.from))
	data = le.AppendUint64(append(data, byte(h.kind)), h.number)
	return le.AppendUint32(le.AppendUint32(le.AppendUint32(data, h.serial), h.offset), h.size)
}

// An assembler joins fragments. A message that misses one is dropped.
type assembler struct {
	pending map[ID]*pending
}

type pending struct {
	serial uint32
	body   []byte
	grown  time.Time
}

// add takes a fragment. It returns the message that this completes, or else one
// of the bus's own kinds.
func (a *assembler) add(now time.Time, version uint16, data []byte) Message {
	le := binary.LittleEndian
	if len(data) < stableSize {
		return Message{Kind: Damaged}
	}
	m := Message{Kind: Foreign, Version: le.Uint16(data), From: ID(le.Uint64(data[2:]))}
	if m.Version != version {
		return m
	}
	if len(data) < headerSize {
		return Message{Kind: Damaged}
	}
	h := header{
		from: m.From, kind: Kind(data[10]), number: le.Uint64(data[11:]),
		serial: le.Uint32(data[19:]), offset: le.Uint32(data[23:]), size: le.Uint32(data[27:]),
	}
	part := data[headerSize:]
	if h.kind < FirstKind || h.size > maxMessage || uint64(h.offset)+uint64(len(part)) > uint64(h.size) {
		return Message{Kind: Damaged}
	}
	m.Kind = Partial
	if body, whole := a.join(now, h, part); whole {
		m.Kind, m.Number, m.Body = h.kind, h.number, body
	}
	return m
}

func (a *assembler) join(now time.Time, h header, part []byte) (body []byte, whole bool) {
	p := a.pending[h.from]
	delete(a.pending, h.from)
	maps.DeleteFunc(a.pending, func(_ ID, p *pending) bool { return now.Sub(p.grown) > abandonAfter })
	switch {
	case len(part) == int(h.size):
		return part, true
	case h.offset == 0:
		p = &pending{serial: h.serial}
	case p == nil || p.serial != h.serial || len(p.body) != int(h.offset):
		return nil, false
	}
	if p.body, p.grown = append(p.body, part...), now; len(p.body) == int(h.size) {
		return p.body, true
	}
	if a.pending == nil {
		a.pending = map[ID]*pending{}
	}
	a.pending[h.from] = p
	return nil, false
}
