package landscape

import (
	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/problem"
)

// A snapshot is the best assignment that it has been offered. It copies only the
// variables that have moved since, which all begin at position 0.
type snapshot struct {
	values []int32
	stale  environment.Set
	score  problem.Score
	kept   bool
}

func newSnapshot(variables int32) snapshot {
	return snapshot{values: make([]int32, variables), stale: environment.NewSet(variables)}
}

func (d *snapshot) moved(v int32) { d.stale.Add(v) }

func (d *snapshot) offer(values []int32, score problem.Score) {
	if d.kept && score.Compare(d.score) >= 0 {
		return
	}
	for _, v := range d.stale.Items() {
		d.values[v] = values[v]
	}
	d.stale.Clear()
	d.score, d.kept = score, true
}
