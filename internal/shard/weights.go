package shard

import (
	"cmp"
	"slices"

	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// digest names the part's i-th constraint alike on all nodes, and in all epochs.
func (s *part) digest(job *protocol.Job, i int) (sum uint64) {
	for _, v := range s.graph.Scope(s.Constraints[i]) {
		r := protocol.NewRand(sum, uint64(inWhole(job, v)))
		sum = r.Uint64()
	}
	return sum
}

// inWhole returns a variable's number in the whole problem.
func inWhole(job *protocol.Job, v problem.Var) problem.Var {
	if job.Part != nil {
		return job.Part[v]
	}
	return v
}

// sortWeights returns a job's, by constraint.
func sortWeights(job *protocol.Job) []protocol.Weight {
	return slices.SortedFunc(slices.Values(job.Weights), func(a, b protocol.Weight) int { return cmp.Compare(a.Constraint, b.Constraint) })
}

// legacy gives a new table the weights of the epoch before. Both ends of a
// cut constraint have reported theirs, and the higher stands.
func (s *part) legacy(job *protocol.Job) *environment.Legacy {
	if !job.Carry {
		return nil
	}
	return &environment.Legacy{Fill: func(i int, gained []int64) {
		if len(s.weights) == 0 {
			return
		}
		digest := s.digest(job, i)
		at, _ := slices.BinarySearchFunc(s.weights, digest, func(w protocol.Weight, d uint64) int { return cmp.Compare(w.Constraint, d) })
		for ; at < len(s.weights) && s.weights[at].Constraint == digest; at++ {
			if w := s.weights[at]; w.Slot >= 0 && int(w.Slot) < len(gained) {
				gained[w.Slot] = max(gained[w.Slot], w.Gained)
			}
		}
	}}
}

// gainedWeights lists the weights that the shard's constraints have gained.
func (c *base) gainedWeights() (weights []protocol.Weight) {
	c.table.EachWeights(func(i int, gained []int64) {
		for slot, amount := range gained {
			if amount != 0 {
				weights = append(weights, protocol.Weight{Constraint: c.digest(c.job, i), Slot: int32(slot), Gained: amount})
			}
		}
	})
	return weights
}
