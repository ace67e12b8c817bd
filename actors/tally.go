package actors

import (
	"github.com/settle-solver/settle/internal/shard"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// A tally sums up the latest reports of some shards, or branches of shards.
type tally struct {
	lockstep bool

	weightUpdate uint32   // the number of the last, or of the last round or rescan
	owed         []uint32 // the one that each report must have applied
	unasked      []int
	behind       int // shards whose report has not
	busy         int
	conflicted   int
	balance      uint64        // records sent less records received
	score        problem.Score // the sum of the shards' views
	changes      uint64        // counts the reports that differed from the one before
}

func newTally(shards int, lockstep bool) tally {
	return tally{lockstep: lockstep, owed: make([]uint32, shards), unasked: make([]int, shards), busy: shards, changes: 1}
}

func (t *tally) lags(w int, r *protocol.Report) bool { return int32(r.Lessons-t.owed[w]) < 0 }

func (t *tally) account(w int, was, r *protocol.Report) {
	t.behind += count(t.lags(w, r)) - count(t.lags(w, was))
	t.busy += count(was.Idle) - count(r.Idle)
	t.conflicted += count(r.Troubled) - count(was.Troubled)
	t.balance += r.Sent - r.Received - (was.Sent - was.Received)
	t.score.Violations += r.Score.Violations - was.Score.Violations
	t.score.Unassigned += r.Score.Unassigned - was.Score.Unassigned
	t.score.Cost += r.Score.Cost - was.Score.Cost
	if r.Idle != was.Idle || r.Sent != was.Sent || r.Received != was.Received || r.Lessons != was.Lessons {
		t.changes++
	}
}

// settled reports whether each shard, by its last report, waits.
func (t *tally) settled() bool { return t.behind == 0 && (t.lockstep || t.busy == 0) }

// credit counts a shard's report, and says whether it must be let send more.
func (t *tally) credit(w int) bool {
	t.unasked[w] = (t.unasked[w] + 1) % (shard.MaxUnasked / 2)
	return t.unasked[w] == 0
}

// assign returns the shards that are to be told of a weight update, round or rescan.
func (t *tally) assign(number uint32, last []protocol.Report) (shards []int) {
	t.weightUpdate = number
	t.changes++
	for w := range last {
		if t.lockstep || last[w].Troubled {
			t.behind -= count(t.lags(w, &last[w]))
			t.owed[w], t.unasked[w], shards = number, 0, append(shards, w)
			t.behind += count(t.lags(w, &last[w]))
		}
	}
	return shards
}
