// Package bus carries messages of any size between processes over NATS. Each
// process has one inbox. Messages are sealed with the cluster's key, so that a
// broker which others use as well can neither read nor forge them.
//
// Messages from one sender arrive in order and at most once.
package bus

import (
	"crypto/cipher"
	"crypto/rand"
	"encoding/binary"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"golang.org/x/crypto/chacha20poly1305"
)

// An ID names an inbox.
type ID uint64

// All is the inbox that every node reads.
const All ID = 0

// NewID draws an ID that no other process has.
func NewID() ID {
	var b [8]byte
	rand.Read(b[:])
	return ID(binary.LittleEndian.Uint64(b[:]) | 1)
}

func (id ID) String() string { return fmt.Sprintf("%016x", uint64(id)) }

// A Kind tells the receiver how to read a message.
type Kind uint8

// Kinds that the bus makes itself. Others are the caller's, from FirstKind.
const (
	// Partial says that a long message is on its way, so its sender is alive.
	Partial Kind = iota
	// Foreign is a message of another protocol version, of which only the sender
	// and the version can be read.
	Foreign
	// Damaged is a message that the cluster's key does not open.
	Damaged
	FirstKind
)

// A Message is what the bus carries.
type Message struct {
	Kind   Kind
	Number uint64 // the caller's own
	Body   []byte

	// The bus sets the rest.
	From      ID
	Version   uint16
	Broadcast bool
}

// Options are what the members of one cluster have in common.
type Options struct {
	Cluster string
	Key     [chacha20poly1305.KeySize]byte
	Version uint16
}

// A Bus is one process's place on a NATS connection.
type Bus struct {
	id      ID
	conn    *nats.Conn
	options Options
	sealer  cipher.AEAD

	// sending keeps the fragments of a message together, and guards the rest.
	sending sync.Mutex
	serial  uint32
	scratch []byte
}

// New returns a bus with a fresh ID.
func New(conn *nats.Conn, o Options) *Bus {
	sealer, _ := chacha20poly1305.NewX(o.Key[:]) // fails only on a key of another size
	return &Bus{id: NewID(), conn: conn, options: o, sealer: sealer}
}

// ID returns the bus's own inbox.
func (b *Bus) ID() ID { return b.id }

func (b *Bus) subject(id ID) string { return "settle." + b.options.Cluster + "." + id.String() }

// Listen passes the messages of an inbox to handle, one at a time, until the
// connection closes. handle may keep them.
func (b *Bus) Listen(inbox ID, handle func(Message)) error {
	var parts assembler
	sub, err := b.conn.Subscribe(b.subject(inbox), func(m *nats.Msg) {
		plain, ok := b.open(inbox, m.Data)
		if !ok {
			handle(Message{Kind: Damaged})
			return
		}
		message := parts.add(time.Now(), b.options.Version, plain)
		message.Broadcast = inbox == All
		handle(message)
	})
	if err != nil {
		return err
	}
	// The senders' windows bound what can wait. All of a node's links together would
	// overflow the library's own bound, which drops messages.
	return sub.SetPendingLimits(-1, -1)
}

// Send publishes a message. It blocks while the connection does.
func (b *Bus) Send(to ID, m Message) error {
	if len(m.Body) > maxMessage {
		return fmt.Errorf("a message of %d bytes exceeds the limit of %d", len(m.Body), maxMessage)
	}
	const natsHeadroom = 128
	room := max(1, min(fragmentSize, int(b.conn.MaxPayload())-headerSize-natsHeadroom))
	subject := b.subject(to)

	b.sending.Lock()
	defer b.sending.Unlock()
	b.serial++
	h := header{version: b.options.Version, from: b.id, kind: m.Kind, number: m.Number, serial: b.serial, size: uint32(len(m.Body))}
	for {
		end := min(int(h.offset)+room, len(m.Body))
		if err := b.conn.Publish(subject, b.seal(to, h, m.Body[h.offset:end])); err != nil {
			return err
		}
		if h.offset = uint32(end); h.offset == h.size {
			return nil
		}
	}
}

const nonceSize = chacha20poly1305.NonceSizeX

// seal binds the addressee too, so that a message cannot be sent on to another.
func (b *Bus) seal(to ID, h header, part []byte) []byte {
	data := slices.Grow(b.scratch[:0], nonceSize+headerSize+len(part)+b.sealer.Overhead())[:nonceSize]
	rand.Read(data)
	b.scratch = append(h.appendTo(data), part...)
	return b.sealer.Seal(data, data, b.scratch[nonceSize:], binary.LittleEndian.AppendUint64(nil, uint64(to)))
}

func (b *Bus) open(to ID, data []byte) ([]byte, bool) {
	if len(data) < nonceSize {
		return nil, false
	}
	nonce, sealed := data[:nonceSize], data[nonceSize:]
	plain, err := b.sealer.Open(sealed[:0], nonce, sealed, binary.LittleEndian.AppendUint64(nil, uint64(to)))
	return plain, err == nil
}
