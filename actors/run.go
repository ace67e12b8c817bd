package actors

import (
	"context"
	"time"

	"github.com/settle-solver/settle/actors/internal/deadlock"
	"github.com/settle-solver/settle/agents"
	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/internal/shard"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// A Runner carries out runs, one at a time: a [Driver] in real time, or a
// [Simulator] in virtual time.
type Runner interface {
	// Run returns the best assignment found, also when ctx ends early.
	Run(ctx context.Context, r Run) (Outcome, error)
	// Spent is how much of a time limit the runs so far have used.
	Spent() time.Duration
}

// A Run is one algorithm's attempt on one problem.
type Run struct {
	Survey *environment.Survey
	// Plan makes the job for nodes that offer the given threads. The coordinator
	// fills in Epoch, Start, Fixed, MaxSteps, Target and the weights.
	Plan func(threads []int) *protocol.Job

	Start []int32
	Fixed []bool
	// Carry has fixed shards start with Weights, and leave theirs in the outcome.
	Carry   bool
	Weights []protocol.Weight
	// MaxSteps limits each independent search, all shards together or, if Pooled
	// is set, all workers together. Zero means no limit.
	MaxSteps int64
	Pooled   bool
	// Target is the cost at or below which a solution ends the run.
	Target int64
	// Limit ends the run when the runner has Spent that much.
	Limit time.Duration
	// Patience, if not nil, says how long to go on without a gain, given the best
	// score and how long it took to find.
	Patience func(best problem.Score, took time.Duration) time.Duration
	// Share offers the best assignment to all searches.
	Share bool
	// StopAtDeadlock ends the run at the first one that is detected.
	StopAtDeadlock bool
	// CheckCost is about what one of the algorithm's checks takes while its data fit the
	// cache, for a simulator. Zero means [DefaultCheckCost].
	CheckCost time.Duration
	// Observe, if not nil, is told of progress, on the goroutine that called Run.
	Observe func(Progress)
}

// Progress is the state of a run at one moment.
type Progress struct {
	// Elapsed is the time since the search began, real or virtual.
	Elapsed time.Duration
	// Values is the best assignment so far, which nobody changes, and Score the
	// checker's for it. Values is nil until there is one.
	Values   []int32
	Score    problem.Score
	Counters protocol.Counters
	// Zero counts the agents in zero position; it is -1 where there are no agents.
	Zero int64
	// Event, unless empty, tells of something worth a line in the log.
	Event string
}

// Suspicion begins the event of a deadlock that is not proven, and may well pass.
const Suspicion = "suspected deadlock: "

// Recovery begins the event of a change that the site has reported: a node left or joined.
const Recovery = "recovering: "

// A Deadlock is a group of variables, and the values that they contend for.
type Deadlock = deadlock.Group

// An Outcome is what a run found. Values is nil if no worker ever answered.
type Outcome struct {
	Progress
	// Raw is Values as the workers held it: where the problem asks for a partial
	// assignment, before the variables in conflict were taken out.
	Raw  []int32
	Stop protocol.Reason
	// Job is that of the last epoch, which ran on Nodes nodes. If the run ended
	// without workers, they are those of its longest.
	Job     *protocol.Job
	Nodes   int
	Epochs  int
	Traffic Traffic

	Deadlocks []Deadlock
	// Livelock lists variables whose moves other shards kept undoing.
	Livelock []problem.Var
	// Movement classes each agent, and Zeros counts those in zero position after
	// each of the first iterations of a single shard. Only some agents have them.
	Movement []protocol.Movement
	Zeros    []int32
	// Findings holds each worker's, and Winner is the worker that found Values, or -1.
	Findings []*protocol.Findings
	Winner   int
	// NCCC is the longest chain of dependent constraint checks in a simulated run.
	NCCC    int64
	Weights []protocol.Weight
}

// Shards returns the workers of a job whose algorithm has one agent a variable.
func Shards(s *environment.Survey, society agents.Society, job *protocol.Job) protocol.Cast {
	return shard.Cast(s, society, job)
}

// Diagnose looks for proven deadlocks around what an assignment leaves
// unsatisfied, with a bounded effort.
func Diagnose(s *environment.Survey, values []int32) []Deadlock {
	return deadlock.NewAnalyzer(s).Diagnose(values, nil)
}
