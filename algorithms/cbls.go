package algorithms

import (
	"math"
	"slices"

	"github.com/settle-solver/settle/algorithms/internal/neighbourhood"
	"github.com/settle-solver/settle/algorithms/internal/pressure"
	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/internal/invariant"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

var cbls = Algorithm{
	Name: "cbls", Help: "constraint-based local search: annealing under GENET's weights, over defined variables and global constraints",
	Takes: "any constraints and defined variables, but no partial assignment", floors: true, rich: true,
	Accepts: func(s *environment.Survey) bool { return constraints(s) && !s.Problem.Partial },
	start:   func(s *setting) search { return &weigher{setting: s} },
}

// A weigher searches a network of invariants. It takes a move by Metropolis's rule, on the
// weighted violations plus the cost over a temperature.
type weigher struct {
	*setting
	network  *invariant.Network
	moves    *neighbourhood.Mix
	weights  pressure.Weights
	cooling  pressure.Cooling
	patience pressure.Patience
	billed   int64

	// score is of the assignment that the network keeps. It counts broken terms, where the
	// checker's, which is made on demand, counts constraints.
	score   problem.Score
	checked *problem.Score
	// elite is the best solution that it has been told of, or nil.
	elite     []int32
	eliteCost int64
}

func (w *weigher) prepare() {
	w.network, w.score = invariant.New(w.survey.Problem), problem.Score{Violations: math.MaxInt64}
	w.moves, w.weights, w.cooling = neighbourhood.NewMix(w.network, &w.rand), pressure.NewWeights(), pressure.NewCooling(&w.rand)
	if w.moves.Scatter(); w.job.Start != nil {
		w.moves.Load(w.job.Start)
	}
}

func (w *weigher) advance(m *meter) {
	if w.network == nil {
		w.prepare()
	}
	if w.elite != nil && !w.score.Solved() {
		w.moves.Load(w.elite)
	}
	for w.keep(m); m.step(); w.keep(m) {
		if w.try() {
			m.Moves++
		}
		if w.weights.Learn(w.network.Broken()) {
			m.Learnings++
		}
		work := w.network.Work - w.billed
		if w.billed, m.Checks = w.network.Work, m.Checks+work; w.score.Solved() {
			w.keep(m) // before a new round leaves it
			w.cool(work)
		} else if broken := len(w.network.Broken()); broken > 0 && w.patience.Ended(broken, w.billed) {
			w.weights.Vary(false, &w.rand)
			w.moves.Scatter()
		}
	}
}

// try draws a move, and reports whether it was taken. While the move is too dear, it may grow
// into an ejection chain. Once there is a solution, no move may break a structure.
func (w *weigher) try() (taken bool) {
	n, cost := w.network, w.network.Cost()
	links, proposed := w.moves.Propose()
	if !proposed {
		return false
	}
	allowed := -math.Log(1 - w.rand.Float())
	for {
		n.Propagate()
		change := float64(n.Cost() - cost)
		rise := w.weights.Scale*n.Rise() + w.cooling.Coldness*change + n.Crowding()
		if taken = rise <= allowed && (!w.score.Solved() || !n.Breaks()); taken {
			w.moves.Reward(rise)
			n.Commit()
		} else if links--; links >= 0 && w.moves.Extend() {
			continue
		} else {
			n.Undo()
		}
		w.cooling.Note(change, taken)
		return taken
	}
}

// keep remembers the assignment if it is the best so far.
func (w *weigher) keep(m *meter) {
	n := w.network
	score := problem.Score{Violations: int64(len(n.Broken())), Cost: n.Cost()}
	if score.Compare(w.score) >= 0 {
		return
	}
	n.Keep()
	switch w.score, w.checked = score, nil; {
	case w.job.Met(score):
		m.stop = protocol.Solved
	case n.Hopeless || len(n.Vars) == 0 || score.Solved() && score.Cost <= n.Floor():
		m.stop = protocol.Exhausted
	}
}

func (w *weigher) cool(work int64) {
	before := w.cooling.Coldness
	anew := w.cooling.Cool(work)
	if w.cooling.Coldness != before {
		w.weights.Follow(&w.cooling, before)
	}
	if !anew {
		return
	}
	switch w.weights.Vary(true, &w.rand); {
	case !w.cooling.Resumes:
	case w.elite != nil && w.eliteCost < w.score.Cost:
		w.moves.Load(w.elite)
	default:
		w.moves.Load(w.network.Kept())
	}
}

func (w *weigher) hint(values []int32, score problem.Score) {
	if score.Solved() {
		w.elite, w.eliteCost = slices.Clone(values), score.Cost
	}
}

func (w *weigher) best() ([]int32, problem.Score) {
	switch {
	case w.network == nil:
		return nil, w.score
	case w.score.Solved():
		return w.network.Kept(), w.score
	case w.checked == nil:
		w.checked = new(w.survey.Problem.Check(w.network.Kept()))
	}
	return w.network.Kept(), *w.checked
}
