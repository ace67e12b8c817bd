package strategy

import (
	"slices"
	"time"

	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/param"
	"github.com/settle-solver/settle/protocol"
)

// A Strategy is one state of a pure state machine. It is given what the last step
// led to, and returns the next step and the state after that. Nil ends the solve.
type Strategy func(State) (Step, Strategy)

// Next calls s, which may be nil.
func (s Strategy) Next(state State) (Step, Strategy) {
	if s == nil {
		return state.End, nil
	}
	return s(state)
}

// then goes on with second where first would end.
func then(first, second Strategy) Strategy {
	return func(s State) (Step, Strategy) {
		step, rest := first.Next(s)
		if end, ok := step.(End); ok {
			s.End = end
			return second(s)
		}
		return step, then(rest, second)
	}
}

// A Step is a [Stage], an [Offer] or an [End].
type Step interface{ step() }

func (Stage) step() {}
func (Offer) step() {}
func (End) step()   {}

// A Stage is one run of one algorithm's workers on one problem.
type Stage struct {
	Algorithm string
	Params    param.Values // those that are left out have their defaults
	Shards    int          // as in the options of a solve
	Placement Placement
	// Chosen says why it runs another algorithm than was asked for.
	Chosen string

	Survey *environment.Survey
	// Relaxes, if not nil, is the task's problem, and Survey one with more values. An
	// assignment then counts without the values that the task's problem lacks.
	Relaxes *environment.Survey
	Start   []int32
	Fixed   []bool
	// Share offers the best assignment to all searches.
	Share bool

	// These end it early, unless they are zero. Until is on the time limit's clock.
	Steps           int64
	Patience, Until time.Duration
	AnySolution     bool
}

// An Offer is an assignment of the last stage's problem, found without workers.
type Offer struct{ Values []int32 }

// An End is why a solve stops.
type End struct {
	Stop    protocol.Reason
	Optimal bool // no assignment is better than the best
}

// A Task is the stage that was asked for, and the terms of the solve.
type Task struct {
	Stage
	Seed  uint64
	Limit time.Duration
	// OpenEnded says that the caller leaves it to the solve when to stop.
	OpenEnded bool
	// Stepped says that it has a step limit.
	Stepped bool
	// Cut returns the share of constraints that splitting a problem would cut: all,
	// where it is plain without a split that many are.
	Cut func(s *environment.Survey, shards int) float64
}

// State is what a strategy is told.
type State struct {
	// End is how the solve would end now: for the reason that the last stage did.
	End
	Last Outcome
	Best Best
	// Spent is how much of the time limit is used, and Limit the reason of a limit
	// that has been reached, if any.
	Spent time.Duration
	Limit protocol.Reason
}

// An Outcome is what one stage found. Values is nil if no worker answered.
type Outcome struct {
	// Raw is Values before the variables in conflict were taken out.
	Values, Raw []int32
	Score       problem.Score
	Deadlocked  bool // with a proof
}

// Best is the best assignment of all stages. Gains counts its replacements.
type Best struct {
	Problem *problem.Problem
	Values  []int32
	Score   problem.Score
	Gains   int
}

// Solved reports whether it is a solution.
func (b Best) Solved() bool { return b.Values != nil && b.Score.Solved() }

// Over reports whether no further stage may begin, and then says why in s.End.
func (s *State) Over() bool {
	switch s.Stop {
	case protocol.Timeout, protocol.Interrupted, protocol.NoNodes, protocol.Deadlock, protocol.Target:
		return true
	}
	if s.Limit != "" {
		s.Stop = s.Limit
	}
	return s.Limit != ""
}

// Plain is the strategy of one stage. Where a partial assignment is sought, the
// variables that it leaves in conflict then take what is free.
func Plain(t Task) (Stage, Strategy) {
	return t.Stage, func(s State) (Step, Strategy) {
		if s.Last.Raw == nil || !t.Survey.Problem.Partial || s.Last.Score.Solved() {
			return s.End, nil
		}
		return t.Admit(s.Last.Raw), nil
	}
}

// Admit makes an assignment consistent, and as long as it can without a search.
func (t Task) Admit(raw []int32) Offer {
	if t.Survey.Slow() {
		return Offer{}
	}
	table, r := HardTable(t.Survey, raw), protocol.NewRand(t.Seed, 1<<61)
	table.Admit(&r)
	return Offer{slices.Clone(table.Values())}
}

// HardTable returns the table of a problem's hard constraints at some values.
func HardTable(s *environment.Survey, values []int32) *environment.Table {
	t := environment.New(s, environment.Options{HardOnly: true})
	t.Assign(values)
	return t
}
