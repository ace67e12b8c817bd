package settle

import "github.com/settle-solver/settle/problem"

// A Result is what a run found, as the checker judges it.
type Result struct {
	Format int    `json:"format"`
	Status Status `json:"status"`
	// StopReason is solved, target, timeout, step-limit, local-minimum, deadlock,
	// exhausted, interrupted or no-nodes.
	StopReason string `json:"stop_reason"`
	// Optimal says that nothing better exists.
	Optimal bool `json:"optimal,omitempty"`
	// NoSearch, unless empty, says why no search began. The result then has the values
	// that the run was to start from, or none.
	NoSearch string `json:"no_search,omitempty"`
	// Warnings are the oddities of the input.
	Warnings []string `json:"warnings,omitempty"`

	Algorithm string            `json:"algorithm"`
	Params    map[string]string `json:"params"`
	Seed      uint64            `json:"seed"`
	// Chosen says what auto ran, and FoundBy which of its methods found the assignment.
	Chosen  string `json:"chosen,omitempty"`
	FoundBy string `json:"found_by,omitempty"`
	// Placement is fixed, roaming or copies, and PlacementReason says why.
	Placement       string `json:"placement,omitempty"`
	PlacementReason string `json:"placement_reason,omitempty"`
	// Input is for the caller to fill in, so that the problem can be read again alike.
	Input Input `json:"input,omitzero"`

	// Violations counts broken hard constraints.
	Violations int64 `json:"violations"`
	// Cost is the objective in the problem's own units and sense.
	Cost float64 `json:"cost"`
	// Bound is what no assignment can beat, where the search proves one.
	Bound *Bound `json:"bound,omitempty"`
	// Metrics are an application's own measures.
	Metrics map[string]float64 `json:"metrics,omitempty"`

	Assignment Assignment `json:"assignment,omitzero"`
	// Tour lists cities in order, in place of Assignment.
	Tour []int `json:"tour,omitempty"`
	// Stops has their names, where they have any.
	Stops      []string `json:"stops,omitempty"`
	Unassigned []string `json:"unassigned"`
	// Reasons says why a variable is unassigned, where that is known.
	Reasons map[string]string `json:"reasons,omitempty"`

	// Changed has the new value of each variable that differs from the result that was to be
	// kept, and Previous the old one where it had any. Both are nil without such a result.
	Changed  Changed    `json:"changed,omitzero"`
	Previous Assignment `json:"previous,omitzero"`
	// Revision counts the changes that a session has applied.
	Revision int `json:"revision,omitempty"`

	Deadlocks []Deadlock `json:"deadlocks"`
	// Livelock lists variables whose moves other shards kept undoing.
	Livelock  []string   `json:"livelock,omitempty"`
	Movement  *Movement  `json:"movement,omitempty"`
	Migration *Migration `json:"migration,omitempty"`
	// Cutset is the number of variables in the cycle cutset.
	Cutset *int `json:"cutset,omitempty"`

	Stats Stats `json:"stats"`
}

// A Status sums up a result.
type Status string

// The statuses.
const (
	Solved        Status = "solved"  // complete, and no hard constraint is broken
	Partial       Status = "partial" // consistent, but some variables are unassigned
	Unsolved      Status = "unsolved"
	Unsatisfiable Status = "unsatisfiable" // with a proof
)

// A Bound is a proof of how good a result can be.
type Bound struct {
	// Unassigned is the fewest variables that any assignment leaves out.
	Unassigned int64 `json:"unassigned"`
	// Cost is the best of any assignment that is as long as the result's, and Gap its
	// distance from the result's, as a share of the larger.
	Cost float64 `json:"cost"`
	Gap  float64 `json:"gap"`
}

// A Deadlock is a group of variables, and the values that they contend for.
type Deadlock struct {
	Variables []string        `json:"variables"`
	Values    []problem.Value `json:"values"`
	// Proven says that the group cannot be satisfied. Otherwise it is suspected.
	Proven      bool   `json:"proven"`
	Explanation string `json:"explanation"`
}

// Movement classes ERA's agents by how much they moved.
type Movement struct {
	Constant []string `json:"constant"`
	Stable   []string `json:"stable"`
	Variable []string `json:"variable"`
	// ZeroByIteration counts the agents in zero position after each of the first
	// iterations. Only a single shard has iterations in common.
	ZeroByIteration []int32 `json:"zero_by_iteration,omitempty"`
	// Crowding counts the agents on each value, where the run ended with some in
	// conflict.
	Crowding []Crowd `json:"crowding,omitempty"`
}

// A Crowd is the agents that hold one value.
type Crowd struct {
	Value      problem.Value `json:"value"`
	Content    int           `json:"content"` // in zero position
	InConflict int           `json:"in_conflict"`
}

// Migration is the course of population migration.
type Migration struct {
	// Sizes holds each group's size in each round, the hottest group first.
	Sizes [][]int32 `json:"sizes"`
	// Trail lists the groups that the winner had been in, and Pattern classes it:
	// I stayed in one, II only cooled, III was also heated.
	Trail   []int32 `json:"trail"`
	Pattern string  `json:"pattern"`
}

// Stats measure a run's effort.
type Stats struct {
	// Seconds is the whole run; SearchSeconds leaves out reading and start-up.
	Seconds       float64 `json:"seconds"`
	SearchSeconds float64 `json:"search_seconds"`
	Nodes         int     `json:"nodes"`
	Shards        int     `json:"shards"`

	Steps int64 `json:"steps"`
	Moves int64 `json:"moves"`
	// AgentMessages counts what agents told those on other shards, each of which may be
	// one of many in a remote message.
	AgentMessages    int64 `json:"agent_messages,omitempty"`
	RemoteMessages   int64 `json:"remote_messages"`
	RemoteBytes      int64 `json:"remote_bytes"`
	Learnings        int64 `json:"learnings"`
	ConstraintChecks int64 `json:"constraint_checks"`
	// Recoveries counts new epochs, and losses that were made good by sending again.
	Recoveries int64 `json:"recoveries"`

	// These divide the time of search, real or virtual, of the mean shard: it searched,
	// handled messages and others' moves, or waited. One real shard has none of them.
	WorkingSeconds  float64 `json:"working_seconds,omitempty"`
	ApplyingSeconds float64 `json:"applying_seconds,omitempty"`
	WaitingSeconds  float64 `json:"waiting_seconds,omitempty"`

	*Simulated
}

// Simulated holds the measures that only a simulation has.
type Simulated struct {
	SimulatedSeconds float64 `json:"simulated_seconds"`
	// NCCC is the longest chain of constraint checks that had to follow each other.
	NCCC int64 `json:"nccc"`
}

func (r *Result) solution() problem.Solution {
	return problem.Solution{Assignment: r.Assignment, Unassigned: r.Unassigned, Tour: r.Tour, Stops: r.Stops, Optimal: r.Optimal, Changed: r.Changed.since(r.Previous)}
}

// Verify judges a result's assignment with the checker alone, whatever figures
// the result claims. An assignment that does not fit is a [problem.InputError].
func Verify(p *problem.Problem, r *Result) (problem.Verdict, error) {
	verdict, err := p.Verify(r.solution())
	if err != nil {
		return verdict, problem.Invalid("the result does not fit the problem: %w", err)
	}
	return verdict, nil
}

// StatusOf sums up a verdict.
func StatusOf(v problem.Verdict) Status {
	switch {
	case v.Violations > 0:
		return Unsolved
	case v.Unassigned > 0:
		return Partial
	default:
		return Solved
	}
}
