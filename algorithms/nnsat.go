package algorithms

import (
	"math"

	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/problem/param"
)

var (
	networkFrom = param.Float("temperature", 0.15, 1e-9, 1e18, "the temperature at the start of each try")
	networkTo   = param.Float("final", 0.01, 1e-9, 1e18, "the temperature at which it starts afresh")

	nnSAT = Algorithm{
		Name: "nn-sat", Help: "a stochastic network with one unit a variable, cooled more slowly at each restart",
		Takes: onlyClauses, Accepts: clauses, Params: []param.Param{networkFrom, networkTo, restartsParam},
		Tune: func(_ *environment.Survey, params param.Values) error {
			return checkCooling(params.Float(networkFrom), params.Float(networkTo))
		},
		start: startNetwork,
	}
)

// A network updates its units in turn. A unit's input is the weight of the
// clauses that only it can satisfy, and it fires by the logistic rule.
type network struct {
	unit  int32
	scale float64
}

func newNetwork(s *setting) *network { return &network{scale: 1 / float64(max(1, s.survey.Dearest))} }

func (n *network) step(w *walker, temperature float64) {
	v := n.unit
	if n.unit++; n.unit == w.t.Len() {
		n.unit = 0
	}
	if to := 1 - w.t.Value(v); w.rand.Chance(logistic(n.scale * float64(w.delta(v, to)) / temperature)) {
		w.move(v, to)
	}
}

func startNetwork(s *setting) search {
	w, n := newWalker(s, environment.Unweighted), newNetwork(s)
	from, to := s.params.Float(networkFrom), s.params.Float(networkTo)
	temperature, tries := from, 1.0
	w.restarts = unlimited(s.params, restartsParam)
	w.step = func() {
		if n.step(w, temperature); n.unit != 0 {
			return
		}
		if temperature *= math.Exp(-1 / (tries * float64(w.t.Len()))); temperature < to {
			temperature, tries = from, tries+1
			w.keep()
			w.restart()
		}
	}
	return w
}
