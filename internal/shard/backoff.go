package shard

import (
	"slices"

	"github.com/settle-solver/settle/agents"
)

// A backoff keeps one agent from undoing its neighbours on other shards for ever. It
// needs no clock: the agent rests until they have acknowledged its last record, which is
// one round trip whatever the network.
type backoff struct {
	pending int32 // its records that wait or fly
	// It holds back its next move one time in so many, and never if this is 0.
	odds uint8
	// learned says that a cut conflict of its has gained weight since its last turn, and
	// offered that its last record followed on that: the other end is to answer.
	learned, offered bool
}

const (
	// evenOdds are for an agent whose neighbour may be moving too.
	evenOdds = 2
	// longOdds are for one whose neighbour has moved, and waits. They still end a ring of
	// moves, which can each be a gain once the ends of constraints have different weights.
	longOdds = 8
)

// eager reports whether agents rest only over the conflicts that cross shards. Where
// shards learn by themselves, those round trips are all that a large run waits for.
func (s *async) eager() bool {
	return s.society.Backoff && s.society.Learning == agents.LocalLearning
}

func (s *async) resting(v int32) bool {
	b := &s.backoffs[v]
	return b.pending > 0 && s.society.Backoff && (b.odds > 0 || b.offered || !s.eager())
}

// holdsBack draws whether an agent's move is refused.
func (s *async) holdsBack(v int32) bool {
	odds := int32(s.backoffs[v].odds)
	return odds > 0 && s.society.Backoff && s.rands[v].Below(odds) == odds-1
}

// disturb notes that another shard's move has changed v's row.
func (s *async) disturb(v int32) {
	if b := &s.backoffs[v]; b.pending > 0 || !s.eager() {
		b.odds = evenOdds
	} else {
		b.odds = longOdds
	}
}

// ownIfCut returns the shard's own culprits of a conflict that crosses shards.
func (s *async) ownIfCut(culprits []int32) []int32 {
	before := len(culprits)
	if culprits = slices.DeleteFunc(culprits, func(v int32) bool { return v >= s.Own }); len(culprits) == before {
		return nil
	}
	return culprits
}

// learnGlobally chooses all terms. The other end of a cut one learns at the same time.
func (s *async) learnGlobally(culprits []int32) bool {
	for _, v := range s.ownIfCut(culprits) {
		s.backoffs[v].odds = evenOdds
	}
	return true
}

// learnLocally chooses the terms that none of whose culprits rests. A cut one gains
// weight once, and then the other end gets time to answer.
func (s *async) learnLocally(culprits []int32) bool {
	if slices.ContainsFunc(culprits, func(v int32) bool { return v < s.Own && s.resting(v) }) {
		return false
	}
	for _, v := range s.ownIfCut(culprits) {
		s.backoffs[v].learned = s.society.Backoff
	}
	return true
}
