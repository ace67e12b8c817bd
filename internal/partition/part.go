package partition

import (
	"slices"

	"github.com/settle-solver/settle/internal/flat"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// A Part is what one node holds of a problem whose variables have owners: those of its
// shards, their constraints, and the other variables in these.
type Part struct {
	Vars        []problem.Var
	Constraints []problem.Constraint
}

// Parts returns each node's. Constraints without variables go with the first shard.
func Parts(p *problem.Problem, job *protocol.Job, nodes int) []Part {
	parts, ghosts := make([]Part, nodes), make([][]problem.Var, nodes)
	for _, node := range job.Hosts {
		if parts[node].Constraints == nil {
			parts[node].Constraints = flat.Make[problem.Constraint](len(p.Constraints) / nodes * 5 / 4)[:0]
		}
	}
	var scope []problem.Var
	var holders []int32
	for _, c := range p.Constraints {
		if scope, holders = c.Scope(scope[:0]), holders[:0]; len(scope) == 0 {
			holders = append(holders, job.Hosts[0])
		}
		for _, v := range scope {
			if node := job.Hosts[job.Owner[v]]; !slices.Contains(holders, node) {
				holders = append(holders, node)
			}
		}
		for _, node := range holders {
			if parts[node].Constraints = append(parts[node].Constraints, c); len(holders) > 1 {
				ghosts[node] = append(ghosts[node], scope...)
			}
		}
	}
	for v, shard := range job.Owner {
		part := &parts[job.Hosts[shard]]
		part.Vars = append(part.Vars, problem.Var(v))
	}
	for node := range parts {
		slices.Sort(ghosts[node])
		parts[node].Vars = union(parts[node].Vars, slices.Compact(ghosts[node]))
	}
	return parts
}

// union merges two ascending lists.
func union(many, few []problem.Var) []problem.Var {
	all := make([]problem.Var, 0, len(many)+len(few))
	for _, v := range few {
		i, found := slices.BinarySearch(many, v)
		if all, many = append(all, many[:i]...), many[i:]; !found {
			all = append(all, v)
		}
	}
	return append(all, many...)
}

// Job returns a job as it bears on the part.
func (p Part) Job(whole *protocol.Job) *protocol.Job {
	job := *whole
	job.Part, job.Owner, job.Start, job.Fixed = p.Vars, pick(job.Owner, p.Vars), pick(job.Start, p.Vars), pick(job.Fixed, p.Vars)
	return &job
}

func pick[T any](all []T, vars []problem.Var) (some []T) {
	if all != nil {
		some = make([]T, len(vars))
	}
	for i := range some {
		some[i] = all[vars[i]]
	}
	return some
}
