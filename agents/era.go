package agents

import (
	"errors"
	"fmt"
	"slices"

	"github.com/settle-solver/settle/agents/internal/resource"
	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/internal/replica"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/param"
)

// A behavior is a way of combining ERA's three reactive rules.
type behavior uint8

const (
	frBLR behavior = iota
	lr
	br
	blr
	rBLR
)

var behaviors = []string{frBLR: "frblr", lr: "lr", br: "br", blr: "blr", rBLR: "rblr"}

var (
	eraBehavior    = param.Choice("behavior", "how better-, least- and random-move are combined", behaviors...)
	eraP           = param.Float("p", 0.02, 0, 1, "the probability of a random-move")
	eraR           = param.Int("r", 2, 1, 1000, "the tries of better-move in rblr, and the iterations of rblr in frblr")
	eraMixing      = param.Choice("mixing", "with resolve=mixed: draw an agent's behaviour once, or at each iteration", "once", "each")
	eraViolation   = param.Choice("violation", "what a broken limit adds to a violation value: the excess load, or 1 as in the thesis", "excess", "count")
	eraLast        = param.Int("max-iterations", 0, 1, 1e15, "iterations after which agents stay; auto is no limit, and the thesis has 200").OrAuto()
	eraEnvironment = param.Choice("environment", "what keeps the violation values: each shard's table, or an actor for each resource", "table", "actors")

	// Resolve is ERA's parameter that names the remedy for deadlock.
	Resolve = param.Choice("resolve", "the remedy for deadlock", "none", "mixed", "hybrid", "global", "dummy", "priority", "negotiate")

	era = Algorithm{
		Name:   "era",
		Help:   "ERA: agents seek zero positions in a shared environment, by reactive rules",
		Params: []param.Param{eraBehavior, eraP, eraR, eraViolation, eraLast, eraEnvironment, Resolve, eraMixing, eraDummy, eraPatience, backoffParam, modeParam, eraIterations, eraFinish},
		Found:  foundERA, begin: beginERA, roam: roamERA,
	}
)

func foundERA(s *environment.Survey, params param.Values, _ float64) (Society, error) {
	base := reactive{
		behavior: behavior(slices.Index(behaviors, params.Word(eraBehavior))),
		p:        params.Float(eraP), r: params.Int(eraR), last: params.Int(eraLast), controlled: params.Word(Resolve) == "global",
	}
	society := Society{
		New: Same(&base), Backoff: params.On(backoffParam), Lockstep: lockstep(params),
		HardOnly: s.Problem.Partial, Movement: true, Counts: params.Word(eraViolation) == "count",
	}
	if base.last > 0 && (params.Word(Resolve) == "negotiate" || params.Word(eraEnvironment) == "actors") {
		return Society{}, problem.Invalid("max-iterations goes with neither resolve=negotiate nor environment=actors")
	}
	if wholeDummies(params) && params.Word(Resolve) != "dummy" {
		return Society{}, problem.Invalid("dummy=%s needs resolve=dummy", params.Word(eraDummy))
	}
	if _, term := s.Problem.Application.(booster); wholeDummies(params) && !term {
		return Society{}, problem.Invalid("dummy=assistant needs a term as it was read: use dummy=seat")
	}
	if m := marketOf(s, params); m != nil {
		return negotiation(m, s.Dearest, params.Int(eraPatience)), nil
	}
	if params.Word(eraEnvironment) == "actors" {
		m, err := resource.NewMarket(s.Problem)
		if resolve := params.Word(Resolve); err == nil && (resolve != "none" || society.Lockstep) {
			err = errors.New("it goes with mode=async, and with resolve=none or negotiate")
		}
		if err != nil {
			return Society{}, problem.Invalid("era cannot have environment=actors here: %w", err)
		}
		return inEnvironment(m, base, society.Counts), nil
	}
	switch params.Word(Resolve) {
	case "mixed":
		each := params.Word(eraMixing) == "each"
		society.New = func() func() Agent { return func() Agent { return &mixed{reactive: base, each: each} } }
	case "dummy":
		society.Withdraws, society.Restless = true, true
		society.New = func() func() Agent {
			shared := &dummies{reactive: base, count: -1}
			return func() Agent { return shared }
		}
	case "negotiate":
		society.Withdraws, society.Restless, society.Talks = true, true, true
		patience := params.Int(eraPatience)
		society.New = func() func() Agent { return func() Agent { return &negotiator{reactive: base, patience: patience} } }
	}
	return society, nil
}

// marketOf returns the resources that the agents are to negotiate for, or nil if they are not to.
func marketOf(s *environment.Survey, params param.Values) *resource.Market {
	if params.Word(Resolve) != "negotiate" || lockstep(params) || !s.Limits && params.Word(eraEnvironment) != "actors" {
		return nil
	}
	m, _ := resource.NewMarket(s.Problem) // without one they talk among themselves
	return m
}

// roamERA gives a shard one agent, which acts for a random culprit of each conflict.
func roamERA(s *environment.Survey, params param.Values) (replica.Rule, error) {
	if resolve := params.Word(Resolve); resolve == "dummy" || resolve == "negotiate" || resolve == "mixed" && params.Word(eraMixing) == "once" {
		return replica.Rule{}, fmt.Errorf("with resolve=%s, an agent is more than its value", resolve)
	}
	if params.Word(eraEnvironment) == "actors" || params.Word(eraViolation) == "count" || params.Int(eraLast) > 0 {
		return replica.Rule{}, errors.New("environment=actors, violation=count and max-iterations need fixed shards")
	}
	society, err := foundERA(s, params, 0)
	return replica.Rule{HardOnly: society.HardOnly, Movement: true, New: func() func(*replica.Turn) problem.Label {
		agent, self := society.New()(), new(Self)
		return func(t *replica.Turn) problem.Label {
			self.replica, self.Rand, self.Iteration, self.Var = t.Replica, &t.Rand, t.Passes, t.Pick()
			if action := agent.Act(self); action.Moves {
				return problem.Label{Var: self.Var, Value: action.To}
			}
			return replica.Stay
		}
	}}, err
}

// reactive is ERA's agent. It stays in a zero position, and otherwise moves by
// its behaviour at every iteration.
type reactive struct {
	behavior   behavior
	p          float64
	r          int64
	last       int64 // iteration; 0 is none
	controlled bool  // global control: no move may raise the total of violations
}

func (a *reactive) Act(self *Self) Action {
	if !self.InConflict() || a.last > 0 && self.Iteration >= a.last {
		return Action{}
	}
	at, to := self.Value(), a.position(self)
	// The difference within a row is the change in the total.
	if a.controlled && self.price(to) > self.price(at) {
		to = at
	}
	return Action{Moves: to != at, To: to, Again: true}
}

func (a *reactive) position(self *Self) int32 {
	var tries int64
	switch {
	case a.behavior == blr:
		tries = 1
	case a.behavior == rBLR, a.behavior == frBLR && self.Iteration < a.r:
		tries = a.r
	}
	for range tries {
		if to := betterMove(self); to != self.Value() {
			return to
		}
	}
	switch {
	case self.Rand.Chance(a.p):
		return randomMove(self)
	case a.behavior == br:
		return betterMove(self)
	default:
		return leastMove(self)
	}
}

// leastMove returns a position of the lowest violation value.
func leastMove(self *Self) int32 {
	to, _ := environment.Least(self.Row(), -1, self.Rand)
	return to
}

// betterMove returns a random position if it is better than the agent's own.
func betterMove(self *Self) int32 {
	at, to := self.Value(), randomMove(self)
	if self.price(to) < self.price(at) {
		return to
	}
	return at
}

func randomMove(self *Self) int32 { return self.Rand.Below(self.size()) }
