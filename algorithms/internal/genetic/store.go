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
func (s *Store) Grant(population int, p *protocol.Petition) *protocol.Penalties {
	if s.lambda == 0 {
		s.lambda = p.Lambda
	}
	for _, feature := range p.Features {
		s.counts[feature] = min(s.counts[feature]+1, MaxPenalty)
		s.journal = append(s.journal, protocol.Penalty{Feature: feature, Count: s.counts[feature]})
	}
	if s.requests++; s.requests%s.memory == 0 {
		s.halve()
	}
	r := s.readers[population]
	s.readers[population] = reader{from: len(s.journal)}
	return &protocol.Penalties{Lambda: s.lambda, Halvings: r.halvings, Changes: slices.Clone(s.journal[r.from:])}
}

func (s *Store) halve() {
	s.journal = s.journal[:0]
	for _, feature := range slices.Sorted(maps.Keys(s.counts)) {
		if s.counts[feature] /= 2; s.counts[feature] == 0 {
			delete(s.counts, feature)
		} else {
			s.journal = append(s.journal, protocol.Penalty{Feature: feature, Count: s.counts[feature]})
		}
	}
	for i, r := range s.readers {
		s.readers[i] = reader{halvings: min(r.halvings+1, MaxHalvings)}
	}
}
