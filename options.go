package settle

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/rs/zerolog"

	"github.com/settle-solver/settle/actors"
	"github.com/settle-solver/settle/internal/engine"
	"github.com/settle-solver/settle/internal/strategy"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/param"
)

// DefaultTimeout limits a run that is given no limit.
const DefaultTimeout = 30 * time.Second

// Each is the [Options.Shards] that gives every variable a shard of its own.
const Each = engine.Each

// Agents is the [Options.Shards] that gives one to each of a model's own agents, and to
// each variable that has none.
const Agents = engine.Agents

// Options say how to solve. The zero value runs auto on all cores of this process.
type Options struct {
	// Algorithm is the name of one of [Algorithms], and Params its parameters.
	Algorithm string
	Params    map[string]string
	Seed      uint64

	// Timeout counts from Started, or from the call if that is zero. Without a
	// Timeout, MaxSteps or Target, a run that has stopped gaining may end early.
	Timeout time.Duration
	Started time.Time
	// MaxSteps limits each independent search, or all cooperating actors together.
	MaxSteps int64
	// Target, if not nil, is a cost that is good enough, in the problem's units.
	Target *float64

	// Threads is how many cores this process, or each of Nodes, searches on.
	Threads int
	// Shards is how many shards host the agents, [Each] or [Agents]. With copies, it is
	// the number of independent searches.
	Shards int
	// Placement is how shards hold the problem: "fixed", each with its own variables;
	// "roaming", each with some of the conflicts; or "copies", each with a search of its
	// own. Empty chooses by the problem's size and cut.
	Placement string
	// Nodes starts so many processes of this program, which must call
	// [ServeIfLaunched]. In a simulation it is the number of machines.
	Nodes int
	// Cluster is the path of any node file of a standing cluster.
	Cluster string
	// Simulate, if not nil, runs in virtual time. If its Machines is 0, there is
	// one for each shard or search.
	Simulate *actors.Network

	// Initial is an earlier result to start from.
	Initial *Result
	// Keep is an earlier result to stay close to, whatever has become of its problem. What is
	// sought is then the fewest violations and unassigned variables, the fewest changes, and
	// the best cost, in that order.
	Keep *Result
	// Unaided leaves each repair to the algorithm alone. Otherwise short chains of moves are
	// sought first, for Keep and for each change.
	Unaided bool
	// Checkpoint is a file to save progress in, and Resume one to go on from.
	Checkpoint, Resume string

	// Observe, if not nil, is told of progress, on the goroutine of the call.
	Observe func(Progress)
	// Log gets warnings and events. Its zero value drops them.
	Log zerolog.Logger

	changing bool // a session is to follow
}

// Progress is the state of a run at one moment.
type Progress struct {
	// Seconds of search have passed, real or virtual.
	Seconds float64
	// These are of the best assignment so far.
	Violations, Unassigned int64
	Cost                   float64

	Steps, Moves, Learnings, ConstraintChecks int64
	// Zero counts the agents in zero position; it is -1 where there are no agents.
	Zero int64
	// Event, unless empty, tells of a deadlock, a livelock or a recovery.
	Event string
}

const (
	maxNodes    = 256
	maxWorkers  = strategy.MaxWorkers
	longestTime = 10 * 365 * 24 * time.Hour
)

// Validate says what is wrong with the options, whatever the problem.
func (o Options) Validate() error {
	switch {
	case o.Timeout < 0 || o.Timeout > longestTime:
		return problem.Invalid("the timeout must lie between 0 and ten years, not %v", o.Timeout)
	case o.MaxSteps < 0:
		return problem.Invalid("the step limit cannot be negative")
	case o.Target != nil && math.IsNaN(*o.Target):
		return problem.Invalid("the target must be a number")
	case o.Threads < 0 || o.Threads > maxWorkers:
		return problem.Invalid("the number of threads must lie between 1 and %d", maxWorkers)
	case o.Shards < Agents:
		return problem.Invalid("the number of shards cannot be negative")
	case o.Placement != "" && !slices.Contains(strategy.Placements, o.Placement):
		return param.Unknown("placement", o.Placement, strategy.Placements)
	case o.Nodes < 0 || o.Nodes > maxWorkers || o.Nodes > maxNodes && o.Simulate == nil:
		return problem.Invalid("the number of nodes must lie between 1 and %d, or %d in a simulation", maxNodes, maxWorkers)
	case o.Cluster != "" && (o.Nodes > 0 || o.Simulate != nil):
		return problem.Invalid("a run on a standing cluster can neither start nodes nor be simulated")
	case o.Initial != nil && o.Resume != "":
		return problem.Invalid("a run starts from an earlier result or from a checkpoint, not from both")
	case o.Keep != nil && (o.Initial != nil || o.Resume+o.Checkpoint != ""):
		return problem.Invalid("a run that keeps a result starts from that one, and has no checkpoints")
	}
	if o.Simulate != nil {
		network := *o.Simulate
		network.Machines = cmp.Or(network.Machines, o.Nodes, maxWorkers)
		if err := network.Validate(); err != nil {
			return err
		}
	}
	if o.Algorithm == "" && o.Resume != "" { // the checkpoint names it
		return nil
	}
	_, _, err := catalog().Configure(o.Algorithm, o.Params)
	return err
}
