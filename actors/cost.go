package actors

import (
	"cmp"
	"math/bits"
	"time"

	"github.com/settle-solver/settle/internal/replica"
	"github.com/settle-solver/settle/protocol"
)

// roamingCheck is what a roaming shard's check takes at any size, as it prefetches.
const roamingCheck = 22 * time.Nanosecond

// checkCosts returns the virtual time of a check on each machine. Unless the network
// says, it follows the size of the machine's data: past what the cache holds, each
// doubling adds about a third. The figures were fitted to real runs.
func checkCosts(n Network, r Run, job *protocol.Job, machines int) []time.Duration {
	const cached = 1 << 16 // labels, and places in constraints
	whole, held := r.Survey.Labels+r.Survey.Size, make([]int64, machines)
	for _, shard := range job.Owner {
		held[job.Hosts[shard]]++
	}
	costs := make([]time.Duration, machines)
	for m := range costs {
		size := whole
		if job.Owner != nil {
			size = int64(float64(whole) / float64(len(job.Owner)) * float64(held[m]))
		}
		cost := cmp.Or(r.CheckCost, DefaultCheckCost) * time.Duration(100+35*bits.Len64(uint64(size/cached))) / 100
		if job.Roaming && replica.Fast(r.Survey) {
			cost = roamingCheck
		}
		costs[m] = cmp.Or(n.CheckCost, cost)
	}
	return costs
}
