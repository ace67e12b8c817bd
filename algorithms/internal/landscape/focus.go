package landscape

import (
	"github.com/settle-solver/settle/algorithms/gls"
	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/problem"
)

// A Focuser can confine its search to a few variables at a time.
type Focuser interface {
	// Refocus is called after a local minimum, which is stuck if it has no features.
	// It reports whether the search can go on.
	Refocus(s *gls.Search, stuck bool) bool
}

// A focus searches tables of pairs in rounds. A round ranges over the whole
// problem, and then polishes the best assignment that it met, a region at a time.
// Penalties stir all parts of a large problem at once, so that exploration alone
// rarely has them all at their best together.
type focus struct {
	*constraints
	graph *environment.Graph

	region      environment.Set // empty while it explores
	local       snapshot        // the best of the exploration, or of the region's search
	left        int64           // local minima until that ends
	exploration int64           // those of the next exploration

	before []int32 // the region's values when its search began
	score  problem.Score
	failed int32 // regions since the last gain
}

const (
	firstExploration              = 100 // local minima for each variable
	regionMinima                  = 200
	smallestRegion, largestRegion = 4, 28
)

func newFocus(c *constraints) *focus {
	const patience = 1 << 28 // each minimum of an exploration scans the costly tables
	exploration := min(firstExploration*int64(c.Parts()), patience/int64(len(c.survey.Problem.Constraints)))
	return &focus{constraints: c, graph: environment.NewGraph(c.survey.Problem), region: environment.NewSet(c.Parts()), local: newSnapshot(c.Parts()), left: exploration, exploration: exploration}
}

func (f *focus) exploring() bool { return len(f.region.Items()) == 0 }

func (f *focus) Prepare() bool {
	if !f.constraints.Prepare() {
		return false
	}
	for v := range f.Parts() {
		f.local.moved(v)
	}
	f.local.offer(f.Values(), f.Score())
	return true
}

func (f *focus) Improve(s *gls.Search, v int32) bool {
	if !f.exploring() && !f.region.Has(v) || !f.constraints.Improve(s, v) {
		return false
	}
	f.local.moved(v)
	f.local.offer(f.Values(), f.Score())
	return true
}

func (f *focus) Refocus(s *gls.Search, stuck bool) bool {
	if f.left--; f.left > 0 && !stuck {
		return true
	}
	if f.Score() == (problem.Score{}) {
		return false
	}
	f.halve(31)
	f.conclude()
	if f.region.Clear(); f.failed < f.Parts() {
		f.enclose()
		f.left = regionMinima
	} else {
		f.exploration += f.exploration / 4
		f.left, f.failed, f.frozen = f.exploration, 0, [2]int{}
		for v := range f.Parts() {
			f.scatter(v)
		}
		s.WakeAll()
	}
	f.Keep()
	f.local.kept = false
	f.local.offer(f.Values(), f.Score())
	f.wake(s)
	for _, v := range f.region.Items() {
		s.Wake(v)
	}
	return true
}

// Forget does not shake, as that would move variables outside the region.
func (f *focus) Forget() { f.halve(1) }

func (f *focus) put(v, to int32) {
	f.Move(v, to)
	f.local.moved(v)
}

// conclude goes back to the best assignment of the exploration or of the region, or to
// where the region began if that is better.
func (f *focus) conclude() {
	order := f.local.score.Compare(f.score)
	if f.failed++; f.exploring() || order < 0 {
		f.failed = 0
	}
	if f.exploring() || order <= 0 {
		for _, v := range f.local.stale.Items() {
			f.Move(v, f.local.values[v])
		}
	} else {
		for i, v := range f.region.Items() {
			f.put(v, f.before[i])
		}
	}
	f.score = f.Score()
}

// enclose grows a region from a random variable, and gives it random values.
func (f *focus) enclose() {
	const tries = 8
	size := smallestRegion + int(f.rand.Below(largestRegion-smallestRegion+1))
	f.region.Add(f.rand.Below(f.Parts()))
	for range tries * size {
		members := f.region.Items()
		if tables := f.graph.Constraints(members[f.rand.Below(int32(len(members)))]); len(members) < size && len(tables) > 0 {
			for _, v := range f.graph.Scope(tables[f.rand.Below(int32(len(tables)))]) {
				f.region.Add(v)
			}
		}
	}
	f.before = f.before[:0]
	for _, v := range f.region.Items() {
		f.before = append(f.before, f.Value(v))
		f.Move(v, problem.Unassigned)
	}
	// What is violated without the region stays so, and stays first in its set.
	hard, soft := f.Violated()
	f.frozen = [2]int{len(hard), len(soft)}
	for _, v := range f.region.Items() {
		f.scatter(v)
	}
	f.Checks += int64(tries * size)
}

func (f *focus) scatter(v int32) { f.put(v, f.rand.Below(f.Size(v))) }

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
