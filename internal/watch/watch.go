// Package watch lets the page look into a run, and hold a simulated one back. A [Lens]
// travels in the run's context, as it is no part of the library's options.
package watch

import (
	"context"
	"time"

	"github.com/settle-solver/settle/problem"
)

// A View is a run at one moment. Nobody changes what it holds.
type View struct {
	Problem *problem.Problem
	// Values are those that the agents hold, or else the best so far. They may be nil.
	Values []int32
	// Owner gives each variable's shard, unless it is nil.
	Owner   []int32
	Nodes   []Node
	Elapsed time.Duration
}

// A Node is one machine's part in the epoch at hand.
type Node struct {
	Workers int   `json:"workers"`
	Moves   int64 `json:"moves"`
	// Messages and Bytes count what it has sent to other nodes and to the coordinator.
	Messages int64 `json:"messages"`
	Bytes    int64 `json:"bytes"`
}

// A Lens is called on the goroutine that directs the run. A view costs time in proportion
// to the problem, so it is made only if it is asked for.
type Lens struct {
	// See is called whenever the coordinator has taken stock, and last when it has done.
	See func(view func() View, last bool)
	// Best is given the document of a first solve's best result, now and then.
	Best func(document []byte)
	// Gate, if not nil, is called after each step of a simulation, which is one message's
	// delay. It returns the delay from then on, when the simulation may go on. No real
	// clock limits such a run.
	Gate func(view func() View) time.Duration
}

type key struct{}

// With returns a context whose runs show themselves to l.
func With(ctx context.Context, l Lens) context.Context { return context.WithValue(ctx, key{}, l) }

// From returns a context's lens, or the zero value.
func From(ctx context.Context) Lens {
	l, _ := ctx.Value(key{}).(Lens)
	return l
}
