// Package footprint estimates memory before it is taken. The factors are measured, on
// colourings, formulas, random CSPs and terms, and are good to about a factor of two.
package footprint

import (
	"fmt"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// Problem returns the bytes of a problem, given those of its encoding.
func Problem(encoded int) int64 { return 8 * int64(encoded) }

// workerBytes is what a worker takes apart from its table.
const workerBytes = 4 << 10

// Table returns the bytes of one search's table of a whole problem.
func Table(p *problem.Problem) int64 {
	const mostLabels = 16 << 20 // beyond it, rows are computed on demand
	var labels, places int64
	for v := range problem.Var(p.Len()) {
		labels += int64(p.Domain(v).Len())
	}
	var scope []problem.Var
	for _, c := range p.Constraints {
		scope = c.Scope(scope[:0])
		places += int64(len(scope))
	}
	for _, d := range p.Definitions {
		scope = d.Function.Args(scope[:0])
		places += int64(len(scope))
	}
	if p.Structure != nil {
		labels = 0
	} else if p.Rich() { // each variable has a node or two of a network
		labels, places = 0, places+8*int64(p.Len())
	}
	return 16*min(labels, mostLabels) + 64*places + 128*int64(p.Len())
}

// A Share is what a job's workers on one node come to.
type Share struct{ Workers, Labels, Bytes int64 }

// OfJob takes a valid job. A few bytes can declare billions of labels, so the size of a
// problem says little about its tables.
func OfJob(p *problem.Problem, job *protocol.Job, node int) (need Share) {
	const most = 1 << 61
	for _, host := range job.Hosts {
		if int(host) == node {
			need.Workers++
		}
	}
	var tables int64 // in variables
	for v := range problem.Var(p.Len()) {
		copies := need.Workers // each independent search has the whole table
		if job.Roaming {       // whose shards share the constraints, and keep no prices
			copies = (need.Workers + 7) / 8
		} else if job.Owner != nil {
			if copies = 0; int(job.Hosts[job.Owner[v]]) == node {
				copies = 1
			}
		}
		if tables += copies; !p.Rich() {
			need.Labels = min(need.Labels+copies*int64(p.Domain(v).Len()), most)
		}
	}
	memory := float64(Table(p))*float64(tables)/float64(max(1, p.Len())) + float64(need.Workers)*(workerBytes+float64(max(0, job.Memory)))
	need.Bytes = int64(min(memory, most))
	return need
}

// Words returns a number of bytes as people read it.
func Words(bytes int64) string {
	switch {
	case bytes >= 10<<30:
		return fmt.Sprintf("%d GiB", bytes>>30)
	case bytes >= 10<<20:
		return fmt.Sprintf("%d MiB", bytes>>20)
	case bytes >= 10<<10:
		return fmt.Sprintf("%d KiB", bytes>>10)
	default:
		return fmt.Sprintf("%d bytes", bytes)
	}
}
