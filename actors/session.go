package actors

import (
	"context"
	"errors"
	"time"

	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/internal/ledger"
	"github.com/settle-solver/settle/protocol"
)

// A Session is for settle's own engine. It keeps the shards of a live job up from one
// revision of a problem to the next, while other runs come and go on the same runner.
type Session struct {
	host
	c     *coordinator // nil unless shards stand
	berth berth
}

// A host is a [Driver] or a [Simulator].
type host interface {
	Runner
	// renew has time limits count from now, which is start on the real clock.
	renew(start time.Time)
	newBerth() berth
}

// A berth holds the workers of one coordinator.
type berth interface {
	// drive goes on until the coordinator is done, and returns the traffic that is known.
	drive(ctx context.Context, c *coordinator) (Traffic, error)
	release() Traffic
}

// NewSession takes a [Driver] or a [Simulator].
func NewSession(r Runner) *Session { return &Session{host: r.(host)} }

// Renew has time limits count from a revision's start.
func (s *Session) Renew(start time.Time) { s.renew(start) }

// Stand places the shards of a run at a ledger's values, where they wait for a revision.
func (s *Session) Stand(ctx context.Context, r Run, l *ledger.Ledger) error {
	r.Start, r.MaxSteps = nil, 0
	s.c, s.berth = newCoordinator(r), s.newBerth()
	s.c.live = &live{Ledger: l, scoring: s.c.scoring}
	s.c.scoring = 0 // it follows the moves
	_, err := s.berth.drive(ctx, s.c)
	return err
}

// Revise has the shards repair the ledger's assignment within r's limits, and leaves the
// best in the ledger. changed surveys the problem with its bars, if a diagnosis needs that.
func (s *Session) Revise(ctx context.Context, r Run, changed func() *environment.Survey) (Outcome, error) {
	c := s.c
	c.revise(r, changed)
	traffic, err := s.berth.drive(ctx, c)
	o := c.outcome()
	o.Counters, o.Epochs, o.Traffic = o.Counters.Minus(c.live.before), 1+c.epochs-c.live.epochs, traffic
	if !c.stays() {
		c.abandon()
	}
	return o, errors.Join(err, c.err)
}

// Retire ends the shards that stand, if any do, and returns their weights unless ctx has ended.
func (s *Session) Retire(ctx context.Context) (weights []protocol.Weight) {
	c := s.c
	if s.c = nil; c == nil {
		return nil
	}
	if c.stays() && ctx.Err() == nil {
		c.live.intent, c.stop, c.done, c.run = retiring, "", false, Run{Limit: protocol.Never / 4}
		_, _ = s.berth.drive(ctx, c) // a search can do without weights
	}
	s.berth.release()
	return c.weights()
}
