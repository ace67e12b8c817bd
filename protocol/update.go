package protocol

import (
	"encoding/binary"
	"errors"
	"slices"
)

// An Update is what one roaming shard tells another.
type Update struct {
	Kind UpdateKind
	// Stamp orders moves: it is the sender's Lamport time, and then its number. Ack
	// counts the receiver's updates of moves that the sender has applied.
	Stamp, Ack uint32
	// Rescan is the sender's last [Learn], which the receiver must follow first.
	Rescan uint32
	// Held counts the conflicts that the sender holds.
	Held uint32
	// Words are moves, or conflicts with their weights, as the shards pack them.
	Words []uint32
}

// An UpdateKind says what an update is for.
type UpdateKind uint8

// The kinds of update.
const (
	Moved        UpdateKind = iota
	Acknowledged            // it has nothing else to say
	Stealing                // it asks for half of the receiver's conflicts
	Stolen                  // it answers that
)

const updateHeader = 17

func (*Update) tag() tag { return tagUpdate }

func (u *Update) Size() int { return updateHeader + 4*len(u.Words) }

func (u *Update) appendTo(data []byte) []byte {
	data = append(slices.Grow(data, u.Size()), byte(u.Kind))
	for _, words := range [2][]uint32{{u.Stamp, u.Ack, u.Rescan, u.Held}, u.Words} {
		for _, word := range words {
			data = binary.LittleEndian.AppendUint32(data, word)
		}
	}
	return data
}

func (u *Update) read(data []byte) error {
	if len(data) < updateHeader || len(data)%4 != 1 || UpdateKind(data[0]) > Stolen {
		return errors.New("an update ends within a word, or is of no kind")
	}
	words := make([]uint32, len(data)/4)
	for i := range words {
		words[i] = binary.LittleEndian.Uint32(data[1+4*i:])
	}
	if *u = (Update{UpdateKind(data[0]), words[0], words[1], words[2], words[3], nil}); len(words) > 4 {
		u.Words = words[4:]
	}
	return nil
}
