package agents

import (
	"errors"
	"strings"

	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/internal/replica"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/param"
)

var (
	genetModel    = param.Choice("model", "the network; auto is stable-sw on roaming shards, binary where all constraints are pairwise, else stable", param.Auto, "binary", "stable", "stable-sw", "stable1-sw")
	genetK        = param.Int("k", 2, 1, 1000, "sideways moves of a modulator between learnings, in the -sw models")
	genetLearning = param.Choice("learning", "learn when all shards have converged, or each by itself; auto is local where the problem is large, or few constraints are cut", param.Auto, "global", "local")

	genet = Algorithm{
		Name:   "genet",
		Help:   "GENET: modulators switch on the least inhibited label, and violated constraints gain weight",
		Params: []param.Param{genetModel, genetK, genetLearning, backoffParam, modeParam},
		Found:  foundGENET, roam: roamGENET,
	}
)

const (
	// fewCut is the share of cut constraints up to which a small network learns locally.
	// Past it, the two ends of too many constraints learn different weights.
	fewCut = 0.05
	// With manyModulators, each global step would wait for the slowest of too many repairs.
	manyModulators = 10_000
)

func foundGENET(s *environment.Survey, params param.Values, cut float64) (Society, error) {
	if s.Pairwise {
		params.Choose(genetModel, "binary")
	}
	params.Choose(genetModel, "stable")
	if !lockstep(params) && (cut > 0 && cut <= fewCut || s.Problem.Len() > manyModulators) {
		params.Choose(genetLearning, "local")
	}
	params.Choose(genetLearning, "global")

	society := Society{
		New: Same(stable{}), Weights: environment.PerPair, Learning: GlobalLearning,
		Backoff: params.On(backoffParam), Lockstep: lockstep(params),
	}
	if params.Word(genetLearning) == "local" {
		if society.Lockstep {
			return Society{}, problem.Invalid("learning=local needs mode=async: in lock-step, all shards learn together")
		}
		society.Learning = LocalLearning
	}
	switch params.Word(genetModel) {
	case "binary":
		if !s.Pairwise {
			return Society{}, problem.Invalid("model=binary needs pairwise constraints, but one has %d variables: use stable, stable-sw or stable1-sw", s.Arity)
		}
	case "stable1-sw":
		society.Weights = environment.PerLink
		fallthrough
	case "stable-sw":
		k := int32(params.Int(genetK))
		society.New = func() func() Agent { return func() Agent { return &sideways{k: k, left: k} } }
	}
	return society, nil
}

// roamGENET has the modulators of one conflict stand for the network.
func roamGENET(s *environment.Survey, params param.Values) (replica.Rule, error) {
	if params.Word(genetLearning) == "global" {
		return replica.Rule{}, errors.New("learning=global would have all shards wait for each other")
	}
	params.Choose(genetLearning, "local")
	params.Choose(genetModel, "stable-sw")
	society, err := foundGENET(s, params, 0)
	cycles := 0
	if strings.HasSuffix(params.Word(genetModel), "-sw") {
		cycles = int(params.Int(genetK))
	}
	return replica.Rule{Weights: society.Weights, Repair: replica.Descent(cycles)}, err
}

// stable is the modulator of the Binary and Stable models. The label that is on
// stays on in a tie, so every move lowers the network's energy.
type stable struct{}

func (stable) Act(self *Self) Action {
	if !self.InConflict() {
		return Action{}
	}
	if to, gain := self.Alternative(); gain > 0 {
		return MoveTo(to)
	}
	return Action{}
}

// sideways is the modulator of the -SW models, which breaks ties at random. No
// shard sees the whole network's cycles, so each modulator counts its own: after
// k ties since the last learning it holds still, and the network converges.
type sideways struct {
	k, left int32
	updates int64
}

func (m *sideways) Act(self *Self) Action {
	if !self.InConflict() {
		return Action{}
	}
	if m.updates != self.Lessons {
		m.updates, m.left = self.Lessons, m.k
	}
	row, on := self.Row(), self.Value()
	to, least := environment.Least(row, -1, self.Rand)
	switch {
	case least < row[on]:
		return MoveTo(to)
	case m.left == 0:
		return Action{}
	}
	m.left--
	return Action{Moves: to != on, To: to, Again: to != on}
}
