package shard

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/settle-solver/settle/internal/flat"
	"github.com/settle-solver/settle/internal/replica"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

const (
	// maxUnacknowledged is how many broadcasts a shard may be ahead of any peer.
	maxUnacknowledged = 16
	// fewestStolen is the size of a bag from which stealing is worth a round trip.
	fewestStolen = 2
	// mostStolen bounds a message.
	mostStolen = 1 << 14
)

// peers is what a roaming shard knows of the others, and they of it.
//
// Each variable bears the stamp of its last move, and the newest move wins, so replicas
// agree once all updates are in. Stamps wrap round, and are compared by their difference.
type peers struct {
	list   []peer   // by shard; its own stands for its last broadcast
	stamps []uint32 // nil where it has no peers
	clock  uint32   // the newest stamp that it knows of
	aged   uint32   // the clock when old stamps were last brought forward
	tick   uint32   // one unit of time, above the bits of a shard's number
	// valueBits is how many of a word's bits hold a value, below its variable. With 32,
	// the two have a word each.
	valueBits int

	moved   []problem.Var // since the last broadcast
	pending []broadcast   // that some peer has yet to acknowledge, or that wait for a recheck
	first   uint32        // the number of broadcasts before them
	acked   int           // how many of them all peers have acknowledged

	sent, received uint64
	asking         bool // for conflicts
}

type peer struct {
	heard uint32 // the stamp of its last moves
	// These count broadcasts: its own, those of them that it has been told were applied,
	// and those of this shard that it has applied.
	applied, told, acked uint32
	held                 uint32
	weights              pairWeights
}

// A broadcast is the moves of one slice, and what was known when they were made.
type broadcast struct {
	stamp   uint32
	moved   []problem.Var
	heard   []uint32
	waiting int // for so many acknowledgements
}

func newer(a, b uint32) bool { return int32(a-b) > 0 }

func newPeers(p *problem.Problem, self, shards int) peers {
	ps := peers{list: make([]peer, shards), tick: 1 << bits.Len(uint(shards-1))}
	if shards == 1 {
		return ps
	}
	for i := range ps.list {
		ps.list[i].weights = newPairWeights(int32(self), int32(i))
	}
	for v := range int32(p.Len()) {
		ps.valueBits = max(ps.valueBits, bits.Len32(uint32(p.Domain(v).Len()-1)))
	}
	if ps.stamps = flat.Make[uint32](p.Len()); ps.valueBits+bits.Len(uint(p.Len())) > 32 {
		ps.valueBits = 32
	}
	return ps
}

func (p *peers) note(v problem.Var) {
	if p.stamps != nil {
		p.moved = append(p.moved, v)
		flat.Prefetch(p.stamps, v, v, v)
	}
}

// open reports whether the shard may move on.
func (p *peers) open() bool { return len(p.pending)-p.acked < maxUnacknowledged }

// due reports whether a broadcast waits for its recheck.
func (p *peers) due() bool { return p.acked > 0 }

// advanceClock also keeps all stamps within half their range of the clock.
func (p *peers) advanceClock(stamp uint32) {
	const age = 1 << 29
	if !newer(stamp, p.clock) {
		return
	}
	if p.clock = stamp; p.clock-p.aged < age {
		return
	}
	p.aged = p.clock
	oldest := (p.clock - age) &^ (p.tick - 1)
	bringForward := func(stamp *uint32) {
		if newer(oldest, *stamp) {
			*stamp = oldest
		}
	}
	for v := range p.stamps {
		bringForward(&p.stamps[v])
	}
	for i := range p.list {
		bringForward(&p.list[i].heard)
	}
}

func (s *roaming) send(to int, kind protocol.UpdateKind, words []uint32, out *protocol.Outbox) {
	p := &s.peers.list[to]
	out.Send(protocol.Address(to), &protocol.Update{Kind: kind, Stamp: s.peers.list[s.self].heard, Ack: p.applied, Rescan: s.rescan, Held: uint32(s.bag.len()), Words: words})
	p.told, s.peers.sent, s.news = p.applied, s.peers.sent+p.weights.out, true
}

// broadcast stamps the moves of a slice, and tells all peers of each variable's last.
func (s *roaming) broadcast(out *protocol.Outbox) {
	p := &s.peers
	if len(p.moved) == 0 {
		return
	}
	p.advanceClock(p.clock&^(p.tick-1) + p.tick + uint32(s.self))
	b := broadcast{stamp: p.clock, moved: p.moved[:0], heard: make([]uint32, len(p.list)), waiting: len(p.list) - 1}
	words := make([]uint32, 0, len(p.moved)*(1+p.valueBits/32))
	for _, v := range p.moved {
		if p.stamps[v] == b.stamp {
			continue
		}
		if p.stamps[v], b.moved = b.stamp, append(b.moved, v); p.valueBits == 32 {
			words = append(words, uint32(v), uint32(s.Value(v)))
		} else {
			words = append(words, uint32(v)<<p.valueBits|uint32(s.Value(v)))
		}
	}
	out.Checks += int64(len(p.moved))
	p.list[s.self].heard = b.stamp
	for to := range p.list {
		if b.heard[to] = p.list[to].heard; to != s.self {
			s.send(to, protocol.Moved, words, out)
		}
	}
	p.pending, p.moved, s.scanned = append(p.pending, b), make([]problem.Var, 0, len(p.moved)), false
}

func (s *roaming) accept(from int, u *protocol.Update, out *protocol.Outbox) {
	if from < 0 || from >= len(s.peers.list) || from == s.self {
		panic(fmt.Sprintf("an update from shard %d is out of place", from))
	}
	p := &s.peers.list[from]
	s.follow(u.Rescan)
	s.peers.acknowledge(p, u.Ack)
	p.held, s.peers.received, s.news = u.Held, s.peers.received+p.weights.in, true
	switch u.Kind {
	case protocol.Moved:
		s.apply(u, out)
		if p.heard, p.applied = u.Stamp, p.applied+1; int(p.applied-p.told) >= maxUnacknowledged/2 {
			s.send(from, protocol.Acknowledged, nil, out)
		}
	case protocol.Stealing:
		s.send(from, protocol.Stolen, s.giveHalf(), out)
	case protocol.Stolen:
		s.take(u.Words)
	}
}

func (p *peers) acknowledge(by *peer, count uint32) {
	for ; by.acked != count; by.acked++ {
		b := &p.pending[by.acked-p.first]
		if b.waiting--; b.waiting == 0 {
			p.acked++
		}
	}
}

func (s *roaming) apply(u *protocol.Update, out *protocol.Outbox) {
	p := &s.peers
	s.bill(out)
	before, stamps, shift := out.Checks, p.stamps, p.valueBits
	for i := 0; i < len(u.Words); i++ {
		if soon := i + 32; soon < len(u.Words) {
			v := int32(u.Words[soon] >> (shift % 32))
			flat.Prefetch(stamps, v, v, v)
		}
		v, value := u.Words[i], u.Words[i]&(1<<shift-1)
		if shift == 32 {
			value, i = u.Words[i+1], i+1
		} else {
			v >>= shift
		}
		if newer(u.Stamp, stamps[v]) {
			stamps[v] = u.Stamp
			s.Set(int32(v), int32(value))
			s.noteMove(int32(v))
		}
	}
	p.advanceClock(u.Stamp)
	s.bill(out)
	out.Checks += int64(len(u.Words))
	out.Applied, s.scanned = out.Applied+out.Checks-before, false
}

// recheck looks around the moves that all peers have acknowledged, as every move that
// was made in ignorance of them is then known. Of the shards that broke a constraint
// together, the one that wrote last takes it.
func (s *roaming) recheck() {
	p := &s.peers
	for _, b := range p.pending[:p.acked] {
		concurrent := func(v problem.Var) bool { return newer(p.stamps[v], b.heard[p.stamps[v]&(p.tick-1)]) }
		later := func(v problem.Var) bool { return newer(p.stamps[v], b.stamp) }
		alone := true
		for i, other := range p.list {
			alone = alone && (i == s.self || other.heard == b.heard[i])
		}
		if alone {
			continue
		}
		s.found = s.found[:0]
		for i, v := range b.moved {
			s.PrefetchBroken(b.moved[i:])
			s.found = s.Broken(v, s.found)
		}
		for _, c := range s.found {
			if culprits := s.Replica.Culprits(c); slices.ContainsFunc(culprits, concurrent) && !slices.ContainsFunc(culprits, later) {
				s.bag.next = append(s.bag.next, c)
			}
		}
	}
	p.pending, p.first, p.acked = slices.Delete(p.pending, 0, p.acked), p.first+uint32(p.acked), 0
}

// steal asks a peer for conflicts, the more likely the more it was last known to hold.
func (s *roaming) steal(out *protocol.Outbox) {
	victim, total := -1, int32(0)
	for i := 0; i < len(s.peers.list) && !s.peers.asking; i++ {
		if held := s.peers.list[i].held; held >= fewestStolen {
			weight := int32(min(held, 1<<20))
			if total += weight; s.Rand.Below(total) < weight {
				victim = i
			}
		}
	}
	if victim >= 0 {
		s.peers.asking = true
		s.send(victim, protocol.Stealing, nil, out)
	}
}

// giveHalf packs half of the bag: each conflict, and then the weight that it has gained.
func (s *roaming) giveHalf() (words []uint32) {
	if s.bag.len() < fewestStolen {
		return nil
	}
	for _, c := range s.bag.halve(mostStolen) {
		if gained := int32(0); len(s.Replica.Culprits(c)) > 0 {
			if s.learns {
				gained = s.Gained(c)
			}
			words = append(words, uint32(c[0]), uint32(c[1]), uint32(c[2]), uint32(gained))
		}
	}
	return words
}

func (s *roaming) take(words []uint32) {
	s.peers.asking = false
	for w := range slices.Chunk(words, 4) {
		c := replica.Conflict{int32(w[0]), int32(w[1]), int32(w[2])}
		if s.bag.next = append(s.bag.next, c); s.learns && len(s.Replica.Culprits(c)) > 0 {
			s.Raise(c, int32(w[3]))
		}
	}
}
