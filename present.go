package settle

import (
	"cmp"
	"time"

	"github.com/settle-solver/settle/algorithms"
	"github.com/settle-solver/settle/internal/change"
	"github.com/settle-solver/settle/internal/engine"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// present puts what the engine found in the words of the input.
func (o *Options) present(found *engine.Result) *Result {
	p, v := found.Problem, found.Verdict
	r := &Result{
		Format: engine.ResultFormat, Optimal: found.Optimal,
		Algorithm: found.Algorithm, Params: found.Params, Seed: o.Seed, Chosen: found.Chosen,
		Placement: string(found.Placed.Placement), PlacementReason: found.Placed.Reason,
		Bound: (*Bound)(found.Bound), Metrics: v.Metrics,
		Assignment: found.Solution.Assignment, Tour: found.Solution.Tour, Stops: found.Solution.Stops,
		Movement: movement(found), Stats: o.stats(found),
	}
	if r.Tour == nil && r.Assignment == nil {
		r.Assignment = Assignment{}
	}
	if p != nil {
		r.Warnings = p.Warnings
	}
	if found.Unstarted != "" {
		causes := map[protocol.Reason]string{protocol.Timeout: "the time limit ended", protocol.NoNodes: "all nodes were lost"}
		r.NoSearch = cmp.Or(causes[found.Stop], "the run was interrupted") + " while " + found.Unstarted
	}
	if o.Keep != nil && !found.Empty {
		r.compare(change.Moves(o.Keep.Assignment, r.Assignment))
	}
	r.judge(found)
	r.addFindings(found.Finder.Findings, found.Finder.Winner)
	return r
}

// judge fills in what a revision has too.
func (r *Result) judge(found *engine.Result) {
	p, v := found.Problem, found.Verdict
	r.Status, r.StopReason, r.Violations, r.Cost, r.Reasons = StatusOf(v), string(found.Stop), v.Violations, v.Cost, v.Reasons
	r.Unassigned, r.Deadlocks, r.Livelock = append([]string{}, found.Solution.Unassigned...), []Deadlock{}, names(p, found.Lead.Livelock)
	if found.Empty {
		r.Status = Unsolved
	}
	if found.Infeasible {
		r.Status = Unsatisfiable
	}
	for _, d := range found.Deadlocks {
		r.Deadlocks = append(r.Deadlocks, Deadlock{names(p, d.Variables), append([]problem.Value{}, d.Values...), d.Proven, d.Explanation})
	}
}

func names(p *problem.Problem, vars []problem.Var) (names []string) {
	for _, v := range vars {
		names = append(names, p.VarName(v))
	}
	return names
}

func movement(found *engine.Result) *Movement {
	p := found.Problem
	if len(found.Lead.Movement) == 0 || len(found.Lead.Movement) != p.Len() {
		return nil
	}
	m := &Movement{Constant: []string{}, Stable: []string{}, Variable: []string{}, ZeroByIteration: found.Lead.Zeros}
	classes := [...]*[]string{protocol.Constant: &m.Constant, protocol.Stable: &m.Stable, protocol.Variable: &m.Variable}
	for v, class := range found.Lead.Movement {
		list := classes[min(class, protocol.Variable)]
		*list = append(*list, p.VarName(problem.Var(v)))
	}
	for _, crowd := range found.Crowding {
		m.Crowding = append(m.Crowding, Crowd(crowd))
	}
	return m
}

func (r *Result) addFindings(findings []*protocol.Findings, winner int) {
	var migration Migration
	for worker, f := range findings {
		if f == nil {
			continue
		}
		if f.Sizes != nil {
			migration.Sizes, r.Migration = append(migration.Sizes, f.Sizes), &migration
		}
		if worker == winner {
			r.FoundBy, migration.Trail, migration.Pattern = f.Finder, f.Trail, algorithms.Pattern(f.Trail)
		}
		if f.HasCutset && (worker == winner || r.Cutset == nil) {
			r.Cutset = &f.Cutset
		}
	}
}

func (o *Options) stats(found *engine.Result) Stats {
	e := found.Effort
	stats := Stats{
		Seconds: time.Since(o.Started).Seconds(), SearchSeconds: e.Elapsed.Seconds(), Nodes: found.Lead.Nodes,
		Steps: e.Steps, Moves: e.Moves, Learnings: e.Learnings, ConstraintChecks: e.Checks,
		AgentMessages: e.Letters, RemoteMessages: e.Messages, RemoteBytes: e.Bytes, Recoveries: e.Recoveries,
	}
	if found.Lead.Job != nil {
		stats.Shards = found.Lead.Job.Workers()
	}
	// The workers go on a little after the search has ended, for their final reports.
	if whole := max(e.Offered, e.Working+e.Applying); whole > 0 && (stats.Shards > 1 || o.Simulate != nil) {
		share := func(d time.Duration) float64 { return e.Elapsed.Seconds() * float64(d) / float64(whole) }
		stats.WorkingSeconds, stats.ApplyingSeconds, stats.WaitingSeconds = share(e.Working), share(e.Applying), share(whole-e.Working-e.Applying)
	}
	if o.Simulate != nil {
		stats.SearchSeconds, stats.Simulated = e.Wall.Seconds(), &Simulated{e.Elapsed.Seconds(), e.NCCC}
	}
	return stats
}
