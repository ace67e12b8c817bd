package scenarios

import (
	"cmp"
	"slices"

	"github.com/settle-solver/settle"
	"github.com/settle-solver/settle/internal/churn"
)

// A quantity is a numeric column of runs.csv. A row may lack it.
type quantity struct {
	name, label string
	// rate says that it is 0 or 1.
	rate bool
	of   func(r row) (value float64, ok bool)
}

const (
	wallTime    = "search_seconds"
	virtualTime = "simulated_seconds"
)

// measures are the quantities that can be a run's length.
var measures = []string{"steps", "moves", "constraint_checks", "learnings", "remote_messages", "nccc", virtualTime, wallTime}

var quantities = []quantity{
	{"success", "success", true, func(r row) (float64, bool) { return truth(r.success()) }},
	{"violations", "violations", false, func(r row) (float64, bool) { return count(r.Violations) }},
	{"unassigned", "unassigned variables", false, func(r row) (float64, bool) { return count(r.Unassigned) }},
	{"cost", "cost", false, func(r row) (float64, bool) { return r.Cost, true }},
	{"variables", "variables", false, func(r row) (float64, bool) { return count(r.Variables) }},
	{"deadlock", "deadlock", true, func(r row) (float64, bool) { return truth(r.Deadlock) }},
	{"proven_deadlock", "proven deadlock", true, func(r row) (float64, bool) { return truth(r.Proven) }},
	{"livelock", "livelock", true, func(r row) (float64, bool) { return truth(r.Livelock) }},
	{"constant_agents", "constant agents", false, func(r row) (float64, bool) { return r.agents(0) }},
	{"stable_agents", "stable agents", false, func(r row) (float64, bool) { return r.agents(1) }},
	{"variable_agents", "variable agents", false, func(r row) (float64, bool) { return r.agents(2) }},
	{"cutset_percent", "% of variables in the cutset", false, row.cutsetPercent},
	{"nodes", "nodes", false, func(r row) (float64, bool) { return count(r.Stats.Nodes) }},
	{"shards", "shards", false, func(r row) (float64, bool) { return count(r.Stats.Shards) }},
	{"steps", "steps", false, func(r row) (float64, bool) { return count(r.Stats.Steps) }},
	{"moves", "moves", false, func(r row) (float64, bool) { return count(r.Stats.Moves) }},
	{"learnings", "learnings", false, func(r row) (float64, bool) { return count(r.Stats.Learnings) }},
	{"constraint_checks", "constraint checks", false, func(r row) (float64, bool) { return count(r.Stats.ConstraintChecks) }},
	{"remote_messages", "remote messages", false, func(r row) (float64, bool) { return count(r.Stats.RemoteMessages) }},
	{"remote_bytes", "remote bytes", false, func(r row) (float64, bool) { return count(r.Stats.RemoteBytes) }},
	{"recoveries", "recoveries", false, func(r row) (float64, bool) { return count(r.Stats.Recoveries) }},
	{"nccc", "non-concurrent checks", false, func(r row) (float64, bool) { return float64(r.simulated().NCCC), r.Stats.Simulated != nil }},
	{virtualTime, "simulated seconds", false, func(r row) (float64, bool) { return r.simulated().SimulatedSeconds, r.Stats.Simulated != nil }},
	{wallTime, "seconds of search", false, func(r row) (float64, bool) { return r.Stats.SearchSeconds, true }},
	{"seconds", "seconds", false, func(r row) (float64, bool) { return r.Stats.Seconds, true }},
	{"agent_messages", "messages between agents", false, func(r row) (float64, bool) { return count(r.Stats.AgentMessages) }},
	{"messages_per_move", "remote messages a move", false, func(r row) (float64, bool) {
		return float64(r.Stats.RemoteMessages) / float64(r.Stats.Moves), r.Stats.Moves > 0
	}},
	{"working_percent", "% of the time working", false, func(r row) (float64, bool) { return r.timePercent(r.Stats.WorkingSeconds) }},
	{"applying_percent", "% of the time applying others' moves", false, func(r row) (float64, bool) { return r.timePercent(r.Stats.ApplyingSeconds) }},
	{"waiting_percent", "% of the time waiting", false, func(r row) (float64, bool) { return r.timePercent(r.Stats.WaitingSeconds) }},
	{"repair_seconds", "seconds to repair a change", false, func(r row) (float64, bool) { return r.repairs().Seconds, r.Repairs != nil }},
	{"moved_per_change", "variables moved by a change", false, func(r row) (float64, bool) { return r.repairs().Moved, r.Repairs != nil }},
	{"moves_per_change", "moves of the search a change", false, func(r row) (float64, bool) { return r.repairs().Moves, r.Repairs != nil }},
	{"in_time_percent", "% of changes repaired before the next", false, func(r row) (float64, bool) { return 100 * r.repairs().InTime, r.Repairs != nil }},
	{"zero_position_percent", "% of agents in zero position", false, row.zeroPercent},
	{"setback_percent", "% of iterations with a setback", false, row.setbackPercent},
}

func (r row) repairs() churn.Figures { return *cmp.Or(r.Repairs, new(churn.Figures)) }

func quantityNames() (names []string) {
	for _, q := range quantities {
		names = append(names, q.name)
	}
	return names
}

// quantityNamed takes a name that is known to be one.
func quantityNamed(name string) quantity {
	return quantities[slices.IndexFunc(quantities, func(q quantity) bool { return q.name == name })]
}

// values returns the quantity of each row that has it.
func (q quantity) values(rows []row) (values []float64) {
	for _, r := range rows {
		if v, ok := q.of(r); ok {
			values = append(values, v)
		}
	}
	return values
}

func count[N int | int64](n N) (float64, bool) { return float64(n), true }

func truth(b bool) (float64, bool) {
	if b {
		return 1, true
	}
	return 0, true
}

func (r row) agents(class int) (float64, bool) {
	if r.Agents == nil {
		return 0, false
	}
	return count(r.Agents[class])
}

// zeros returns the agents in zero position after an iteration. A run that has ended keeps its last count.
func (r row) zeros(iteration int) float64 {
	if iteration >= len(r.Zeros) && r.Status == settle.Solved {
		return float64(r.Variables)
	}
	return float64(r.Zeros[min(iteration, len(r.Zeros)-1)])
}

// zeroPercent is the mean over the iterations that a record holds.
func (r row) zeroPercent() (percent float64, ok bool) {
	if len(r.Zeros) == 0 {
		return 0, false
	}
	for i := range mostIterations {
		percent += r.zeros(i)
	}
	return 100 * percent / mostIterations / float64(r.Variables), r.Variables > 0
}

// setbackPercent is how often an iteration left fewer agents in zero position than the one before.
func (r row) setbackPercent() (float64, bool) {
	setbacks := 0
	for i := 1; i < len(r.Zeros); i++ {
		if r.Zeros[i] < r.Zeros[i-1] {
			setbacks++
		}
	}
	return 100 * float64(setbacks) / float64(len(r.Zeros)-1), len(r.Zeros) > 1
}

func (r row) cutsetPercent() (float64, bool) {
	if r.Cutset == nil || r.Variables == 0 {
		return 0, false
	}
	return 100 * float64(*r.Cutset) / float64(r.Variables), true
}

func (r row) timePercent(seconds float64) (float64, bool) {
	whole := r.Stats.WorkingSeconds + r.Stats.ApplyingSeconds + r.Stats.WaitingSeconds
	return 100 * seconds / whole, whole > 0
}

func (r row) simulated() settle.Simulated {
	if r.Stats.Simulated == nil {
		return settle.Simulated{}
	}
	return *r.Stats.Simulated
}
