package actors

import (
	"slices"

	"github.com/settle-solver/settle/internal/partition"
	"github.com/settle-solver/settle/problem"
)

// A Placement gives each variable a shard.
type Placement struct {
	Owner  []int32
	Shards int
	// Cut is the share of constraints with variables on more than one shard.
	Cut float64
}

// Place splits a problem into at most the given number of shards, with about the
// same work, and keeps neighbours together. Variables of one group share a shard.
// Shards with near numbers lie near each other in the constraint graph.
func Place(p *problem.Problem, shards int) Placement {
	owner, shards := partition.Split(p, shards)
	return Placement{owner, shards, partition.Cut(p, owner)}
}

// Spread gives workers to nodes in runs, in proportion to the nodes' threads.
// Every node gets a worker before any gets two.
func Spread(workers int, threads []int) []int32 {
	counts := make([]int, len(threads))
	for given := range workers {
		best := min(given, len(threads)-1)
		for node := 0; given >= len(threads) && node < len(threads); node++ {
			if (counts[node]+1)*threads[best] < (counts[best]+1)*threads[node] {
				best = node
			}
		}
		counts[best]++
	}
	hosts := make([]int32, 0, workers)
	for node, count := range counts {
		hosts = append(hosts, slices.Repeat([]int32{int32(node)}, count)...)
	}
	return hosts
}
