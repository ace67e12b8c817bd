package actors

import (
	"context"
	"testing"
	"time"

	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// A shakySite loses its first epoch at once, and is interrupted while it deploys the second.
type shakySite struct {
	interrupt func()
	plans     bool // a node is left to plan the second for
	deployed  bool
}

func (s *shakySite) Deploy(ctx context.Context, d Deployment) (Crew, error) {
	if !s.deployed || s.plans {
		d.Plan([]int{1})
	}
	if s.deployed {
		s.interrupt()
		return nil, ctx.Err()
	}
	s.deployed = true
	d.Deliver(protocol.Envelope{Body: &protocol.Lost{Why: "a node left"}})
	return s, nil
}

func (*shakySite) Send([]protocol.Envelope) {}
func (*shakySite) Close() Traffic           { return Traffic{} }

func TestAnEpochCountsOnceItIsPlaced(t *testing.T) {
	var b problem.Builder
	b.Var("x", b.Bools())
	p, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	for plans, want := range map[bool]int{false: 1, true: 2} {
		ctx, interrupt := context.WithCancel(t.Context())
		o, err := NewDriver(&shakySite{interrupt: interrupt, plans: plans}, time.Now()).Run(ctx, Run{
			Survey: environment.Examine(p), Limit: time.Hour, Plan: func(threads []int) *protocol.Job { return &protocol.Job{Hosts: Spread(1, threads)} },
		})
		if interrupt(); err != nil || o.Stop != protocol.Interrupted || o.Epochs != want {
			t.Errorf("%v after %d epochs, want %d: %v", o.Stop, o.Epochs, want, err)
		}
	}
}
