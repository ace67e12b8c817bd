package actors

import (
	"fmt"
	"slices"

	"github.com/settle-solver/settle/actors/internal/deadlock"
	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// firstStall is how many polls without a gain bring the first diagnosis. Each
// that proves nothing makes the next wait four times as long.
const firstStall = 12

// A detector tells deadlock and livelock from what the shards have seen.
type detector struct {
	survey   func() *environment.Survey
	analyzer *deadlock.Analyzer

	stalled, nextStall int
	zero               int64
	livelock           []problem.Var
	deadlocks          []Deadlock
}

// gained notes a better assignment, which refutes a mere suspicion.
func (d *detector) gained() {
	d.stalled = 0
	d.deadlocks = slices.DeleteFunc(d.deadlocks, func(g Deadlock) bool { return !g.Proven })
}

// review returns the events that the workers' latest reports give cause for. Unless
// the time is ripe, it makes no diagnosis.
func (d *detector) review(reports []protocol.Report, split bool, best *incumbent, final, ripe bool) (events []string) {
	if !split { // each search holds the whole problem, so one speaks for all
		reports = reports[min(max(0, best.winner), len(reports)-1):][:1]
	}
	var stuck, colliding []problem.Var
	var zero, windows int64
	for _, r := range reports {
		if r.Watch == nil {
			return nil
		}
		stuck, colliding = append(stuck, r.Watch.Stuck...), append(colliding, r.Watch.Colliding...)
		zero, windows = zero+r.Watch.Zero, max(windows, r.Watch.Windows)
	}
	if d.zero = zero; len(colliding) > 0 {
		if d.livelock == nil {
			event := fmt.Sprintf("livelock: %d variables keep undoing their neighbours' moves", len(colliding))
			if len(colliding) == 1 {
				event = "livelock: a variable and its neighbours keep undoing each other's moves"
			}
			events = append(events, event)
		}
		d.livelock = slices.Sorted(slices.Values(colliding))
	}
	d.stalled++
	proven := slices.ContainsFunc(d.deadlocks, func(g Deadlock) bool { return g.Proven })
	if proven || !ripe || best.values == nil || best.score.Solved() || windows == 0 || !final && d.stalled < max(firstStall, d.nextStall) {
		return events
	}
	if d.livelock != nil { // they are stuck for another reason
		stuck = nil
	}
	return append(events, d.diagnose(best.raw, stuck)...)
}

func (d *detector) diagnose(values []int32, stuck []problem.Var) (events []string) {
	if d.analyzer == nil {
		d.analyzer = deadlock.NewAnalyzer(d.survey())
	}
	known := len(d.deadlocks) > 0
	d.nextStall, d.deadlocks = 4*d.stalled, d.analyzer.Diagnose(values, stuck)
	if len(d.deadlocks) > 0 && d.deadlocks[0].Proven {
		return []string{"deadlock: " + d.deadlocks[0].Explanation}
	}
	if len(d.deadlocks) > 0 && !known {
		return []string{Suspicion + d.deadlocks[0].Explanation}
	}
	return nil
}
