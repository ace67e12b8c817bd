package protocol

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"github.com/fxamacker/cbor/v2"
)

// Version is that of a packet's layout. Nodes also compare a number of their own,
// which changes with the messages.
const Version = 1

const (
	packetHeader   = 17 // seq, ack, resent
	envelopeHeader = 13 // from, to, tag, length
)

// decoder lifts the default bound on arrays, which assignments exceed. The
// library checks every length against the data before it allocates.
var decoder, _ = cbor.DecOptions{MaxArrayElements: math.MaxInt32, UTF8: cbor.UTF8DecodeInvalid}.DecMode()

// A packed message has a wire form of its own, as it may be long or frequent.
type packed interface {
	appendTo(data []byte) []byte
	read(data []byte) error
}

// Size is about how many bytes the envelope takes on the wire.
func (e Envelope) Size() int { return envelopeHeader + e.Body.Size() }

// AppendBinary appends the packet's wire form: moves as fixed-width records,
// and other messages as CBOR.
func (p *Packet) AppendBinary(data []byte) ([]byte, error) {
	data = binary.LittleEndian.AppendUint64(data, p.Seq)
	data = binary.LittleEndian.AppendUint64(data, p.Ack)
	if data = append(data, 0); p.Resent {
		data[len(data)-1] = 1
	}
	for _, e := range p.Envelopes {
		data = binary.LittleEndian.AppendUint32(data, uint32(e.From))
		data = binary.LittleEndian.AppendUint32(data, uint32(e.To))
		data = append(data, byte(e.Body.tag()), 0, 0, 0, 0)
		start := len(data)
		if m, ok := e.Body.(packed); ok {
			data = m.appendTo(data)
		} else {
			body, err := cbor.Marshal(e.Body)
			if err != nil {
				return nil, fmt.Errorf("encode %T: %w", e.Body, err)
			}
			data = append(data, body...)
		}
		binary.LittleEndian.PutUint32(data[start-4:], uint32(len(data)-start))
	}
	return data, nil
}

// UnmarshalBinary reads a packet, and keeps no reference to data. It checks the
// form only: hosts check addresses, and actors the contents.
func (p *Packet) UnmarshalBinary(data []byte) error {
	if len(data) < packetHeader {
		return errors.New("a packet ends within its header")
	}
	*p = Packet{Seq: binary.LittleEndian.Uint64(data), Ack: binary.LittleEndian.Uint64(data[8:]), Resent: data[16] == 1}
	for data = data[packetHeader:]; len(data) > 0; {
		if len(data) < envelopeHeader {
			return errors.New("a packet ends within an envelope")
		}
		length := uint64(binary.LittleEndian.Uint32(data[9:]))
		if length > uint64(len(data)-envelopeHeader) {
			return errors.New("a packet ends within a message")
		}
		body, err := readMessage(tag(data[8]), data[envelopeHeader:][:length])
		if err != nil {
			return err
		}
		from, to := binary.LittleEndian.Uint32(data), binary.LittleEndian.Uint32(data[4:])
		p.Envelopes = append(p.Envelopes, Envelope{Address(from), Address(to), body})
		data = data[envelopeHeader+length:]
	}
	return nil
}

func readMessage(t tag, data []byte) (Message, error) {
	if int(t) >= len(messages) {
		return nil, fmt.Errorf("unknown message %d", t)
	}
	body := messages[t]()
	if m, ok := body.(packed); ok {
		return body, m.read(data)
	}
	if err := decoder.Unmarshal(data, body); err != nil {
		return nil, fmt.Errorf("decode %T: %w", body, err)
	}
	return body, nil
}
