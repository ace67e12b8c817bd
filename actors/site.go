package actors

import (
	"context"
	"errors"
	"time"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// A Site is a set of nodes that can host workers: this process, or a cluster.
type Site interface {
	// Deploy builds the workers of one epoch on the nodes that are alive now,
	// and returns when all of them can receive messages. It waits, as long as
	// ctx allows, while no node is alive. An error ends the run, and only
	// [ErrNoNodes] leaves it a result.
	Deploy(ctx context.Context, d Deployment) (Crew, error)
}

// ErrNoNodes says that a site has lost all its nodes, and that its own patience or the
// time limit has ended before one came back.
var ErrNoNodes = errors.New("no node is left")

// A Deployment is what a site needs for one epoch.
type Deployment struct {
	// ID is the same for all epochs and stages of one solve.
	ID      string
	Problem *problem.Problem
	// Plan makes the job, given how many threads each node offers. A site may
	// call it again if the nodes change while it deploys.
	Plan func(threads []int) *protocol.Job
	// Deliver takes messages for the coordinator, from any goroutine, among them
	// the site's own Lost and Failed. It may block for a short while, and never
	// once the workers are being closed.
	Deliver func(protocol.Envelope)
}

// A Crew is the workers of one epoch.
type Crew interface {
	// Send posts the coordinator's messages. It neither blocks nor keeps the slice.
	Send(batch []protocol.Envelope)
	// Close ends the workers, without waiting for nodes that do not answer.
	Close() Traffic
}

// Traffic counts what passed between nodes, and where their time went.
type Traffic struct {
	Messages int64 // envelopes
	Bytes    int64
	Repairs  int64 // losses made good by sending again
	// These sum over the workers: the time that they searched, and the time that they
	// spent on messages and on following others' moves.
	Working, Applying time.Duration
}

// Add adds other to t.
func (t *Traffic) Add(other Traffic) {
	t.Messages += other.Messages
	t.Bytes += other.Bytes
	t.Repairs += other.Repairs
	t.Working += other.Working
	t.Applying += other.Applying
}

// A Director turns a job into its workers. It refuses a job whose algorithm or
// parameters it does not know.
type Director func(p *problem.Problem, job *protocol.Job) (protocol.Cast, error)
