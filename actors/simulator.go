package actors

import (
	"cmp"
	"context"
	"time"

	"github.com/settle-solver/settle/protocol"
)

// A Simulator runs the same workers and coordinator as a [Driver], on one
// goroutine and in virtual time. One seed gives one history.
type Simulator struct {
	direct  Director
	network Network
	rand    protocol.Rand
	now     time.Duration
	// A time limit counts from origin, and so does effort.
	origin, effort time.Duration
	gated          bool // the delay may change
}

// A time limit bounds the virtual clock and also the simulator's own effort,
// which is counted, not measured, so that a run that is cut short still replays.
// These prices are above what the work takes on a slow machine.
const (
	checkEffort  = 12 * time.Nanosecond
	eventEffort  = 1200 * time.Nanosecond
	letterEffort = 600 * time.Nanosecond
	codingEffort = 4 * time.Microsecond // of a letter between shards
)

// NewSimulator returns a simulator at time zero. The network must be valid.
func NewSimulator(direct Director, n Network, seed uint64) *Simulator {
	n.MessageCost = cmp.Or(n.MessageCost, DefaultMessageCost)
	return &Simulator{direct: direct, network: n, rand: protocol.NewRand(seed, 1<<62)}
}

// Spent implements [Runner].
func (s *Simulator) Spent() time.Duration { return max(s.now-s.origin, s.effort) }

// Run implements [Runner].
func (s *Simulator) Run(ctx context.Context, r Run) (Outcome, error) {
	c, b := newCoordinator(r), &virtualBerth{Simulator: s}
	traffic, err := b.drive(ctx, c)
	if err != nil {
		return Outcome{}, err
	}
	o := c.outcome()
	o.Traffic, o.NCCC = traffic, b.nccc
	return o, c.err
}

func (s *Simulator) renew(time.Time) { s.origin, s.effort = s.now, 0 }
func (s *Simulator) newBerth() berth { return &virtualBerth{Simulator: s} }

// A virtualBerth holds an epoch's workers in a simulator.
type virtualBerth struct {
	*Simulator
	epoch *simulation // nil between epochs
	nccc  int64
}

func (b *virtualBerth) drive(ctx context.Context, c *coordinator) (traffic Traffic, err error) {
	for !c.done {
		if b.epoch == nil {
			members := b.awaitMembers(b.origin + c.run.Limit)
			if members == nil {
				c.interrupt(b.now, protocol.Timeout, new(protocol.Outbox))
				break
			}
			b.epoch = newSimulation(b.Simulator, c, members, b.nccc)
		}
		w := b.epoch
		err := guard(func() error { return w.run(ctx) })
		if err != nil || !c.stays() {
			b.release()
		}
		if err != nil {
			return traffic, err
		}
		traffic.Add(w.traffic)
		w.traffic, b.nccc = Traffic{}, w.nccc()
	}
	return traffic, nil
}

func (b *virtualBerth) release() Traffic {
	b.epoch = nil
	return Traffic{}
}

// awaitMembers lets time pass until there is a machine, or up to the limit.
func (s *Simulator) awaitMembers(limit time.Duration) []int {
	for {
		if members := s.network.members(s.now); members != nil {
			return members
		}
		at, _, ok := s.network.nextChange(s.now)
		if !ok || at >= limit {
			s.now = max(s.now, limit)
			return nil
		}
		s.now = at
	}
}
