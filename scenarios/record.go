package scenarios

import (
	"cmp"
	"slices"

	"github.com/settle-solver/settle"
	"github.com/settle-solver/settle/internal/churn"
)

// A record is what a study keeps of a trial: one line of the journal.
type record struct {
	Trial      int               `json:"trial"`
	Version    string            `json:"version"`
	Status     settle.Status     `json:"status"`
	StopReason string            `json:"stop_reason"`
	Params     map[string]string `json:"params"`
	Placement  string            `json:"placement,omitempty"`

	Variables  int                `json:"variables"`
	Violations int64              `json:"violations"`
	Unassigned int                `json:"unassigned"`
	Cost       float64            `json:"cost"`
	Metrics    map[string]float64 `json:"metrics,omitempty"`
	Stats      settle.Stats       `json:"stats"`

	Deadlock bool `json:"deadlock,omitempty"`
	Proven   bool `json:"proven,omitempty"`
	Livelock bool `json:"livelock,omitempty"`
	// Agents counts ERA's constant, stable and variable agents.
	Agents  *[3]int `json:"agents,omitempty"`
	Cutset  *int    `json:"cutset,omitempty"`
	Pattern string  `json:"pattern,omitempty"`

	// Repairs is of a trial with changes.
	Repairs *churn.Figures `json:"repairs,omitempty"`

	// Found is when the first solution was seen, if the run went on after it.
	Found *effort `json:"found,omitempty"`

	Course   []sample       `json:"course,omitempty"`
	Zeros    []int32        `json:"zeros,omitempty"`
	Crowding []settle.Crowd `json:"crowding,omitempty"`
	// These are for a backbone.
	Assignment settle.Assignment `json:"assignment,omitempty"`
	Maximize   bool              `json:"maximize,omitempty"`
}

// A sample is the best assignment at one time.
type sample struct {
	Seconds float64 `json:"t"`
	// Flaws adds up violations and unassigned variables.
	Flaws int64   `json:"flaws,omitempty"`
	Cost  float64 `json:"cost,omitempty"`
}

// An effort is what a run had spent at one time.
type effort struct {
	Seconds   float64 `json:"seconds"`
	Steps     int64   `json:"steps"`
	Moves     int64   `json:"moves"`
	Learnings int64   `json:"learnings"`
	Checks    int64   `json:"constraint_checks"`
}

// These bound a record.
const (
	mostSamples    = 64
	mostIterations = 200
	mostCrowds     = 64
)

// A Recorder follows one run, for its report. The zero value is ready.
type Recorder struct {
	course []sample
	found  *effort
}

// Observe notes a run's progress. It suits settle.Options.Observe.
func (r *Recorder) Observe(at settle.Progress) {
	next := sample{at.Seconds, at.Violations + at.Unassigned, at.Cost}
	if next.Flaws == 0 && r.found == nil {
		r.found = &effort{at.Seconds, at.Steps, at.Moves, at.Learnings, at.ConstraintChecks}
	}
	if n := len(r.course); n > 0 && r.course[n-1].Flaws == next.Flaws && r.course[n-1].Cost == next.Cost {
		return
	}
	if len(r.course) == mostSamples {
		for i := range mostSamples / 2 {
			r.course[i] = r.course[2*i]
		}
		r.course = r.course[:mostSamples/2]
	}
	r.course = append(r.course, next)
}

func (r *Recorder) record(variables int, result *settle.Result) *record {
	rec := &record{
		Version: settle.Version(), Status: result.Status, StopReason: result.StopReason, Params: result.Params, Placement: result.Placement,
		Variables: variables, Violations: result.Violations, Unassigned: len(result.Unassigned), Cost: result.Cost, Metrics: result.Metrics, Stats: result.Stats,
		Deadlock: len(result.Deadlocks) > 0, Proven: slices.ContainsFunc(result.Deadlocks, func(d settle.Deadlock) bool { return d.Proven }),
		Livelock: len(result.Livelock) > 0, Cutset: result.Cutset,
	}
	rec.Course = append(slices.Clone(r.course), sample{rec.elapsed(), rec.Violations + int64(rec.Unassigned), rec.Cost})
	if result.StopReason != "solved" {
		rec.Found = r.found
	}
	if m := result.Movement; m != nil {
		rec.Agents = &[3]int{len(m.Constant), len(m.Stable), len(m.Variable)}
		rec.Zeros, rec.Crowding = m.ZeroByIteration[:min(len(m.ZeroByIteration), mostIterations)], busiest(m.Crowding)
	}
	if result.Migration != nil && result.Status == settle.Solved {
		rec.Pattern = result.Migration.Pattern
	}
	return rec
}

// elapsed is the time of the search, virtual if it was simulated.
func (r *record) elapsed() float64 {
	if r.Stats.Simulated != nil {
		return r.Stats.SimulatedSeconds
	}
	return r.Stats.SearchSeconds
}

// busiest sorts values by their crowds, and cuts out the middle of too many.
func busiest(crowds []settle.Crowd) []settle.Crowd {
	crowds = slices.SortedStableFunc(slices.Values(crowds), func(a, b settle.Crowd) int {
		return cmp.Or(b.InConflict-a.InConflict, b.Content-a.Content)
	})
	if extra := len(crowds) - mostCrowds; extra > 0 {
		crowds = slices.Clone(slices.Delete(crowds, mostCrowds*3/4, mostCrowds*3/4+extra))
	}
	return crowds
}

// A row is a trial that has been run.
type row struct {
	trial
	*record
}

// success reports whether the run solved its problem and met any target.
func (r row) success() bool {
	return r.Status == settle.Solved && (r.Options.Target == nil || r.StopReason == "target")
}

// untilSuccess returns the row as it stood when the run was first seen to succeed,
// in the measures that progress has.
func (r row) untilSuccess() row {
	if r.Found == nil || r.Options.Target != nil {
		return r
	}
	then := *r.record
	s, f := &then.Stats, r.Found
	s.Steps, s.Moves, s.Learnings, s.ConstraintChecks = f.Steps, f.Moves, f.Learnings, f.Checks
	if s.Simulated != nil {
		s.Simulated = &settle.Simulated{SimulatedSeconds: f.Seconds, NCCC: s.NCCC}
	} else {
		s.SearchSeconds = f.Seconds
	}
	return row{r.trial, &then}
}

func (r row) metBudget() bool { return r.StopReason == "timeout" || r.StopReason == "step-limit" }
