package algorithms

import (
	"math"
	"slices"

	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/param"
	"github.com/settle-solver/settle/protocol"
)

var (
	annealFrom    = param.Float("temperature", 0, 1e-9, 1e18, "the first temperature; auto suits the problem's costs").OrAuto()
	annealTo      = param.Float("final", 0, 1e-9, 1e18, "the last temperature, after which it starts afresh").OrAuto()
	annealCooling = param.Float("cooling", 0.95, 0.001, 0.999999, "what each temperature is multiplied by")
	annealSteps   = param.Int("steps", 0, 1, 1e15, "steps at each temperature; auto starts short, and grows at each restart").OrAuto()
	annealRule    = param.Choice("rule", "accept a rise Δ with probability exp(-Δ/T), or take the steps of shc", "metropolis", "shc")

	anneal = Algorithm{
		Name: "anneal", Help: "simulated annealing: random moves, ever fewer of them uphill",
		Takes: anyConstraints, Accepts: constraints,
		Params: []param.Param{annealFrom, annealTo, annealCooling, annealSteps, annealRule, shcScale, restartsParam},
		Tune:   tuneAnneal, start: startAnneal,
	}
)

func tuneAnneal(s *environment.Survey, params param.Values) error {
	from, to := 0.6, 0.15
	switch {
	case params.Word(annealRule) == "shc":
		from, to = 10, 0.625
	case s.Soft && (params.Word(annealFrom) == param.Auto || params.Word(annealTo) == param.Auto):
		from, to = softTemperatures(s)
	}
	params.ChooseNumber(annealFrom, max(from, params.Float(annealTo)))
	params.ChooseNumber(annealTo, min(to, params.Float(annealFrom)))
	return checkCooling(params.Float(annealFrom), params.Float(annealTo))
}

func checkCooling(from, to float64) error {
	if to > from {
		return problem.Invalid("the final temperature must not exceed the first")
	}
	return nil
}

// softTemperatures spans the rises in cost that lead out of a local minimum.
func softTemperatures(s *environment.Survey) (from, to float64) {
	const sampled = 2000
	if s.Slow() { // span all that the costs might be
		return max(1, float64(s.Dearest)/2), min(0.2, float64(s.Dearest)/100)
	}
	t, r := environment.New(s, environment.Options{}), protocol.NewRand(0, 0)
	for range 3 {
		for v := range t.Len() {
			best, _ := environment.Least(t.Row(v), -1, &r)
			t.Move(v, best)
		}
	}
	var rises []int64
	for range min(sampled, 20*t.Len()) {
		v := r.Below(t.Len())
		_, here := t.Entry(v, t.Value(v))
		if _, there := t.Entry(v, r.Below(t.Size(v))); there != here {
			rises = append(rises, max(there-here, here-there))
		}
	}
	if len(rises) == 0 {
		return float64(s.Dearest) / 2, float64(s.Dearest) / 10
	}
	slices.Sort(rises)
	return float64(rises[len(rises)/2]) / 3, float64(rises[len(rises)/200]) / 8
}

type annealer struct {
	*walker
	from, to, cooling float64
	steps             int64
	grows             bool
	stochastic        *shcRule // nil under the Metropolis rule

	temperature float64
	left        int64
}

func startAnneal(s *setting) search {
	a := &annealer{
		walker: newWalker(s, environment.Unweighted), steps: s.params.Int(annealSteps),
		from: s.params.Float(annealFrom), to: s.params.Float(annealTo), cooling: s.params.Float(annealCooling),
	}
	if a.grows = a.steps == 0; a.grows {
		a.steps = min(s.survey.Labels, 16*int64(s.survey.Problem.Len())) + 1
	}
	if s.params.Word(annealRule) == "shc" {
		a.stochastic = newSHCRule(s)
	}
	a.temperature, a.left = a.from, a.steps
	a.step, a.restarts = a.try, unlimited(s.params, restartsParam)
	return a
}

func (a *annealer) try() {
	if a.stochastic != nil {
		a.stochastic.step(a.walker, a.temperature)
	} else {
		a.metropolis()
	}
	if a.left--; a.left == 0 {
		a.cool()
	}
}

// metropolis moves any variable where there are costs, and else one in conflict.
func (a *annealer) metropolis() {
	v := a.rand.Below(a.t.Len())
	if !a.survey.Soft && a.rand.Below(4) != 0 {
		v = a.pick(a.t.Conflicts())
	}
	if to := a.other(v); to >= 0 && accepts(a.delta(v, to), a.temperature, &a.rand) {
		a.move(v, to)
	}
}

// accepts is the Metropolis rule.
func accepts(delta int64, temperature float64, r *protocol.Rand) bool {
	const hopeless = 20
	rise := float64(delta) / temperature
	return delta <= 0 || rise < hopeless && r.Chance(math.Exp(-rise))
}

func (a *annealer) cool() {
	const slack = 1 - 1e-9 // lets a final temperature that is an exact step be taken
	if a.temperature *= a.cooling; a.temperature < a.to*slack {
		if a.temperature = a.from; a.grows {
			a.steps += a.steps/2 + 1
		}
		a.restart()
	}
	a.left = a.steps
}
