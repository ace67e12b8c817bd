package clusters

import (
	"fmt"

	"github.com/settle-solver/settle/internal/footprint"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// limits are amounts of what a node holds for its clients: either the most that
// it may hold, or what something takes.
type limits struct {
	ProblemBytes int64 // encoded
	Labels       int64 // pairs of a variable and a value, in all workers' tables
	Workers      int64
	Jobs         int64
	Memory       int64 // estimated
	Threads      int64 // that trials have to themselves
}

// unlimited leaves room to add amounts without overflow.
const unlimited = 1 << 60

var defaultLimits = limits{ProblemBytes: 256 << 20, Labels: 100_000_000, Workers: 200_000, Jobs: 64}

func (l limits) plus(sign int64, other limits) limits {
	return limits{
		l.ProblemBytes + sign*other.ProblemBytes, l.Labels + sign*other.Labels,
		l.Workers + sign*other.Workers, l.Jobs + sign*other.Jobs, l.Memory + sign*other.Memory, l.Threads + sign*other.Threads,
	}
}

// check returns an error that names the first limit which need exceeds.
func (l limits) check(need limits) error {
	for _, limit := range []struct {
		key        string
		need, most int64
	}{
		{"problem_bytes", need.ProblemBytes, l.ProblemBytes},
		{"labels", need.Labels, l.Labels},
		{"workers", need.Workers, l.Workers},
		{"jobs", need.Jobs, l.Jobs},
	} {
		if limit.need > limit.most {
			return fmt.Errorf("limits.%s is %d, and %d are needed", limit.key, limit.most, limit.need)
		}
	}
	switch {
	case need.Memory > l.Memory:
		return fmt.Errorf("limits.memory is %s, and about %s are needed", footprint.Words(l.Memory), footprint.Words(need.Memory))
	case need.Threads > l.Threads:
		return fmt.Errorf("threads is %d, and trials need %d", l.Threads, need.Threads)
	}
	return nil
}

// demand returns what a valid job takes on one node.
func demand(p *problem.Problem, job *protocol.Job, node int) limits {
	need := footprint.OfJob(p, job, node)
	return limits{Jobs: 1, Workers: need.Workers, Labels: min(need.Labels, unlimited), Memory: min(need.Bytes, unlimited)}
}

// A busyError refuses work that would fit if the node had no other.
type busyError struct{ error }

// admit says why the node, which must be locked, has no room for what a job needs on top of its own.
func (n *node) admit(need, own limits) error {
	if err := n.config.limits.check(own.plus(1, need)); err != nil {
		return fmt.Errorf("the job is too large: %w; raise the limit in the node's file", err)
	}
	if err := n.config.limits.check(n.held.plus(1, need)); err != nil {
		return busyError{fmt.Errorf("it is busy with other jobs: %w", err)}
	}
	return nil
}

// reserve takes room on the node, which must be locked.
func (n *node) reserve(need, own limits) error {
	err := n.admit(need, own)
	if err == nil {
		n.held, n.worked = n.held.plus(1, need), true
	}
	return err
}

// release gives room back to the node, which must be locked.
func (n *node) release(need limits) { n.held = n.held.plus(-1, need) }
