package algorithms

import (
	"math"

	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/internal/replica"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/param"
	"github.com/settle-solver/settle/protocol"
)

var (
	probFunction = param.Choice("function", "a flip's weight: (eps+break)^-cb, or cb^-break; auto is poly up to 3-SAT", param.Auto, "poly", "exp")
	probCB       = param.Float("cb", 0, 1, 100, "how strongly breaking clauses is avoided; auto suits their length").OrAuto()
	probEps      = param.Float("eps", 0.9, 0.001, 100, "the offset of poly")

	probsat = Algorithm{
		Name: "probsat", Help: "flip a variable of a violated clause, the more likely the fewer clauses it breaks",
		Takes: onlyClauses, Accepts: clauses, Params: []param.Param{probFunction, probCB, probEps},
		Tune: tuneProbsat, start: startProbsat, roam: roamProbsat,
	}
)

// tuneProbsat uses the values that Balint and Schöning found for random k-SAT.
func tuneProbsat(s *environment.Survey, params param.Values) error {
	if s.Arity <= 3 {
		params.Choose(probFunction, "poly")
	}
	if params.Choose(probFunction, "exp"); params.Word(probFunction) == "poly" {
		params.ChooseNumber(probCB, 2.06)
	}
	params.ChooseNumber(probCB, [...]float64{2.5, 2.85, 3.7, 5.1, 5.4}[max(3, min(s.Arity, 7))-3])
	return nil
}

// A roulette draws a variable with a weight that falls with its break value.
type roulette [64]float64

func newRoulette(params param.Values) *roulette {
	r, cb, eps := new(roulette), params.Float(probCB), params.Float(probEps)
	for breaks := range r {
		if r[breaks] = math.Pow(cb, -float64(breaks)); params.Word(probFunction) == "poly" {
			r[breaks] = math.Pow(eps+float64(breaks), -cb)
		}
	}
	return r
}

func (r *roulette) weight(breaks int64) float64 { return r[min(uint64(breaks), 63)] }

// spin returns an index of some running totals.
func spin(sums []float64, rand *protocol.Rand) (index int) {
	ball := rand.Float() * sums[len(sums)-1]
	for _, sum := range sums[:len(sums)-1] {
		index += count(sum <= ball)
	}
	return index
}

func count(b bool) int {
	if b {
		return 1
	}
	return 0
}

func startProbsat(s *setting) search {
	r, sums := newRoulette(s.params), make([]float64, max(1, s.survey.Arity))
	if f := newFlipper(s); f != nil {
		f.choose = func(scope []int32) int32 {
			sum := 0.0
			for i, v := range scope {
				sum += r.weight(int64(f.cnf.Breaks(v)))
				sums[i] = sum
			}
			return scope[spin(sums[:len(scope)], &f.rand)]
		}
		return f
	}
	w, dearest := newWalker(s, environment.Unweighted), max(1, s.survey.Dearest)
	w.step = func() {
		scope, sum := w.violated(), 0.0
		if len(scope) == 0 { // an empty clause
			scope = append(scope, w.pick(w.t.Conflicts()))
		}
		for i, v := range scope {
			violations, cost := w.t.Entry(v, 1-w.t.Value(v))
			sum += r.weight(violations + (cost+dearest/2)/dearest)
			sums[i] = sum
		}
		v := scope[spin(sums[:len(scope)], &w.rand)]
		w.move(v, 1-w.t.Value(v))
	}
	return w
}

func roamProbsat(s *environment.Survey, params param.Values) (replica.Rule, error) {
	r, dearest := newRoulette(params), max(1, s.Dearest)
	return replica.Rule{Repair: func(t *replica.Turn) problem.Label {
		var room [8]float64
		sums, sum := room[:0], 0.0
		for _, breaks := range t.Flips(t.Culprits) {
			if s.Soft { // a hard clause is dearer than all soft ones
				breaks = breaks/s.Rate + (breaks%s.Rate+dearest/2)/dearest
			}
			sum += r.weight(breaks)
			sums = append(sums, sum)
		}
		v := t.Culprits[spin(sums, &t.Rand)]
		return problem.Label{Var: v, Value: 1 - t.Value(v)}
	}}, nil
}
