package shard

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/internal/replica"
	"github.com/settle-solver/settle/problem/generate"
	"github.com/settle-solver/settle/protocol"
)

// mailboxes deliver in any order that keeps each pair's.
type mailboxes struct {
	shards []*roaming
	queues [][]protocol.Envelope // by sender and receiver; a shard's own holds its Step
}

func (m *mailboxes) deliver(e protocol.Envelope) {
	out := protocol.Outbox{Self: e.To}
	if m.shards[e.To].Receive(e, &out); out.More {
		out.Send(e.To, new(protocol.Step))
	}
	for _, sent := range out.Sent {
		if at := int(sent.From)*len(m.shards) + int(sent.To); sent.To != protocol.Coordinator && (sent.To != sent.From || len(m.queues[at]) == 0) {
			m.queues[at] = append(m.queues[at], sent)
		}
	}
}

// drain runs until nothing is on its way, and returns the longest queue. One shard is
// far slower than the others.
func (m *mailboxes) drain(r *rand.Rand) (longest int) {
	for slices.ContainsFunc(m.queues, func(q []protocol.Envelope) bool { return len(q) > 0 }) {
		at := r.IntN(len(m.queues))
		if q := m.queues[at]; len(q) > 0 && (q[0].To != 0 || r.IntN(40) == 0) {
			m.queues[at], longest = q[1:], max(longest, len(q))
			m.deliver(q[0])
		}
	}
	return longest
}

func TestReplicasAgreeAndQueuesStayShortInAnyOrderOfDelivery(t *testing.T) {
	longest := 0
	for seed := range uint64(60) {
		r := rand.New(rand.NewPCG(seed, 0))
		p, err := generate.Build([]string{"coloring", "sat", "csp"}[seed%3], nil, seed)
		if err != nil {
			t.Fatal(err)
		}
		n := 2 + r.IntN(4)
		job, m := &protocol.Job{Seed: seed, Roaming: true, Hosts: make([]int32, n), MaxSteps: 1}, &mailboxes{queues: make([][]protocol.Envelope, n*n)}
		cast := Roam(environment.Examine(p), replica.Rule{Weights: environment.PerPair, Repair: replica.Descent(2)}, job)
		for a := range protocol.Address(n) {
			s := cast(a).(*roaming)
			if m.shards = append(m.shards, s); seed%2 == 0 { // so that stamps soon wrap round
				for range 7 {
					s.peers.advanceClock(s.peers.clock + 1<<29)
				}
				s.peers.advanceClock(s.peers.clock + 1<<29 - 20*s.peers.tick)
			}
		}
		for a := range protocol.Address(n) {
			m.deliver(protocol.Envelope{From: protocol.Coordinator, To: a, Body: &protocol.Grant{Steps: 20_000}})
			m.deliver(protocol.Envelope{From: protocol.Coordinator, To: a, Body: new(protocol.Begin)})
		}
		longest = max(longest, m.drain(r))
		var balance uint64
		for _, s := range m.shards {
			balance += s.peers.sent - s.peers.received
			for v := range int32(p.Len()) {
				if s.Value(v) != m.shards[0].Value(v) {
					t.Fatalf("seed %d: shards 0 and %d differ on %d", seed, s.self, v)
				}
			}
		}
		if balance != 0 {
			t.Fatalf("seed %d: the counts of updates do not balance", seed)
		}
	}
	if longest < maxUnacknowledged || longest > 2*maxUnacknowledged {
		t.Errorf("the longest queue held %d messages", longest)
	}
}
