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
func (w *detector) gained() {
	w.stalled = 0
	w.deadlocks = slices.DeleteFunc(w.deadlocks, func(d Deadlock) bool { return !d.Proven })
}

// review returns the events that the workers' latest reports give cause for. Unless
// the time is ripe, it makes no diagnosis.
func (w *detector) review(reports []protocol.Report, split bool, best *incumbent, final, ripe bool) (events []string) {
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
	if w.zero = zero; len(colliding) > 0 {
		if w.livelock == nil {
			event := fmt.Sprintf("livelock: %d variables keep undoing their neighbours' moves", len(colliding))
			if len(colliding) == 1 {
				event = "livelock: a variable and its neighbours keep undoing each other's moves"
			}
			events = append(events, event)
		}
		w.livelock = slices.Sorted(slices.Values(colliding))
	}
	w.stalled++
	proven := slices.ContainsFunc(w.deadlocks, func(d Deadlock) bool { return d.Proven })
	if proven || !ripe || best.values == nil || best.score.Solved() || windows == 0 || !final && w.stalled < max(firstStall, w.nextStall) {
		return events
	}
	if w.livelock != nil { // they are stuck for another reason
		stuck = nil
	}
	return append(events, w.diagnose(best.raw, stuck)...)
}

func (w *detector) diagnose(values []int32, stuck []problem.Var) (events []string) {
	if w.analyzer == nil {
		w.analyzer = deadlock.NewAnalyzer(w.survey())
	}
	known := len(w.deadlocks) > 0
	w.nextStall, w.deadlocks = 4*w.stalled, w.analyzer.Diagnose(values, stuck)
	if len(w.deadlocks) > 0 && w.deadlocks[0].Proven {
		return []string{"deadlock: " + w.deadlocks[0].Explanation}
	}
	if len(w.deadlocks) > 0 && !known {
		return []string{Suspicion + w.deadlocks[0].Explanation}
	}
	return nil
}
