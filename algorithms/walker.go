package algorithms

import (
	"math"

	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// A walker is a search that moves one variable at a time on a table. A method
// embeds it and supplies step, which is called while some variable is in conflict.
type walker struct {
	*setting
	t *environment.Table
	m *meter

	step func()
	// place chooses a variable's first value; those before it have theirs.
	place func(v int32) int32

	placed   int32
	given    []int32 // the values to start from, until the first restart
	restarts int64   // that are left
	billed   int64
	culprits []int32
}

func newWalker(s *setting, weights environment.Weights) *walker {
	w := &walker{setting: s, t: environment.New(s.survey, environment.Options{Weights: weights}), given: s.job.Start, restarts: math.MaxInt64}
	w.place = func(v int32) int32 { return w.rand.Below(w.t.Size(v)) }
	w.culprits = make([]int32, 0, s.survey.Arity)
	return w
}

func (w *walker) advance(m *meter) {
	for w.m = m; w.placed == w.t.Len() || m.open(); w.bill() {
		if v := w.placed; v < w.t.Len() {
			if w.placed++; w.given != nil && w.given[v] != problem.Unassigned && !w.t.Barred(v, w.given[v]) {
				w.t.Move(v, w.given[v])
			} else {
				w.t.Move(v, w.place(v))
			}
			m.Checks++
			continue
		}
		if w.keep(); len(w.t.Conflicts()) == 0 && m.stop == "" {
			m.stop = protocol.LocalMinimum // what is violated has no variables
		}
		if !m.step() {
			return
		}
		w.step()
	}
}

func (w *walker) bill() {
	w.m.Checks += w.t.Checks - w.billed
	w.billed = w.t.Checks
}

// keep remembers the assignment if it is the best so far, and reports whether it is.
func (w *walker) keep() bool {
	if !w.t.Keep() {
		return false
	}
	if _, score := w.t.Best(); w.job.Met(score) {
		w.m.stop = protocol.Solved
	}
	return true
}

func (w *walker) best() ([]int32, problem.Score) { return w.t.Best() }

// move does nothing if to is no position.
func (w *walker) move(v, to int32) {
	if to >= 0 && to != w.t.Value(v) {
		w.t.Move(v, to)
		w.m.Moves++
	}
}

// restart begins again from a fresh assignment, if restarts are left.
func (w *walker) restart() {
	if w.restarts--; w.restarts < 0 {
		w.m.stop = protocol.LocalMinimum
		return
	}
	w.placed, w.given = 0, nil
}

func (w *walker) pick(items []int32) int32 { return items[w.rand.Below(int32(len(items)))] }

// other returns a random position that v does not hold, or -1.
func (w *walker) other(v int32) int32 { return other(w.t, v, &w.rand) }

// prices is what a table and a replica have in common.
type prices interface {
	Size(v int32) int32
	Value(v int32) int32
	Price(v, j int32) int64
	Row(v int32) []int64
}

func other(t prices, v int32, r *protocol.Rand) int32 {
	if t.Size(v) < 2 {
		return -1
	}
	return r.Other(t.Size(v), t.Value(v))
}

// delta returns the change in energy if v moved to a position.
func (w *walker) delta(v, to int32) int64 { return w.t.Price(v, to) - w.t.Price(v, w.t.Value(v)) }

// violated returns the culprits of a random violated term, a hard one if any is.
func (w *walker) violated() []int32 {
	terms, soft := w.t.Violated()
	if len(terms) == 0 {
		terms = soft
	}
	w.culprits = w.t.Culprits(w.pick(terms), w.culprits[:0])
	return w.culprits
}

func (w *walker) consider(c *choice, v int32) { c.consider(v, w.t.Value(v), w.t.Row(v), &w.rand) }

// horizon is how many variables a step compares once it has found a gain. Only
// large problems have more in conflict, and a full scan would make them quadratic.
const horizon = 512

// steepest returns the best move of the variables in conflict.
func (w *walker) steepest() choice {
	c, conflicts, first := noChoice(), w.t.Conflicts(), 0
	if len(conflicts) > horizon {
		first = int(w.rand.Below(int32(len(conflicts))))
	}
	for i := 0; i < len(conflicts) && (i < horizon || c.delta >= 0); i++ {
		if first == len(conflicts) {
			first = 0
		}
		w.consider(&c, conflicts[first])
		first++
	}
	return c
}
