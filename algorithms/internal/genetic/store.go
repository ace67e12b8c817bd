package genetic

import (
	"maps"
	"slices"

	"github.com/settle-solver/settle/protocol"
)

// MaxHalvings is as many as leave nothing of any penalty.
const MaxHalvings = 31

// MaxPenalty bounds one, so that prices do not overflow.
const MaxPenalty = 1 << 20

// A Store holds the one set of penalties. Populations work on copies, which it
// brings up to date whenever they ask for penalties.
type Store struct {
	memory   int64
	requests int64
	lambda   float64
	counts   map[int32]int32
	// journal lists the penalties that were left at the last halving, and all
	// changes since.
	journal []protocol.Penalty
	readers []reader
}

// A reader is what one population has yet to hear.
type reader struct{ halvings, from int }

// NewStore returns a store that halves the penalties after every so many requests.
func NewStore(populations int, memory int64) *Store {
	return &Store{memory: memory, counts: map[int32]int32{}, readers: make([]reader, populations)}
}

// Grant raises the penalties of a request by equation 11, and returns the answer.
func (k *Store) Grant(population int, p *protocol.Petition) *protocol.Penalties {
	if k.lambda == 0 {
		k.lambda = p.Lambda
	}
	for _, feature := range p.Features {
		k.counts[feature] = min(k.counts[feature]+1, MaxPenalty)
		k.journal = append(k.journal, protocol.Penalty{Feature: feature, Count: k.counts[feature]})
	}
	if k.requests++; k.requests%k.memory == 0 {
		k.halve()
	}
	r := k.readers[population]
	k.readers[population] = reader{from: len(k.journal)}
	return &protocol.Penalties{Lambda: k.lambda, Halvings: r.halvings, Changes: slices.Clone(k.journal[r.from:])}
}

func (k *Store) halve() {
	k.journal = k.journal[:0]
	for _, feature := range slices.Sorted(maps.Keys(k.counts)) {
		if k.counts[feature] /= 2; k.counts[feature] == 0 {
			delete(k.counts, feature)
		} else {
			k.journal = append(k.journal, protocol.Penalty{Feature: feature, Count: k.counts[feature]})
		}
	}
	for i, r := range k.readers {
		k.readers[i] = reader{halvings: min(r.halvings+1, MaxHalvings)}
	}
}
