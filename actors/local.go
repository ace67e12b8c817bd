package actors

import (
	"context"
	"time"

	"github.com/settle-solver/settle/protocol"
)

// Local is the site that hosts all workers in this process.
type Local struct {
	Direct Director
	// Threads is how many workers may run at once.
	Threads int
}

// Deploy implements [Site].
func (l Local) Deploy(ctx context.Context, d Deployment) (Crew, error) {
	t, err := spawn(InTurns(l.Direct, l.Threads), d.Problem, d.Plan([]int{l.Threads}), 0, func(batch []protocol.Envelope) {
		for _, e := range batch {
			d.Deliver(e)
		}
	})
	if err != nil {
		return nil, err
	}
	select {
	case <-begin(t.built.Wait):
		return localWorkers{t}, nil
	case <-ctx.Done():
		localWorkers{t}.Close()
		return nil, ctx.Err()
	}
}

// begin does something in the background, and returns a channel that it then closes.
func begin(do func()) <-chan struct{} {
	done := make(chan struct{})
	go func() {
		defer close(done)
		do()
	}()
	return done
}

type localWorkers struct{ hosted *Troupe }

func (c localWorkers) Send(batch []protocol.Envelope) {
	for _, e := range batch {
		c.hosted.Deliver(e)
	}
}

// Close lets a worker that is in a very long step end it in the background, so
// that the time limit holds.
func (c localWorkers) Close() Traffic {
	const patience = 200 * time.Millisecond
	select {
	case <-begin(c.hosted.Stop):
	case <-time.After(patience):
	}
	return c.hosted.Spent()
}
