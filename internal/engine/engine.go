// Package engine directs one solve through the stages of its algorithm's strategy,
// and holds the best result. It names no algorithm.
//
// An [Engine] is a pure state machine: it is told what the workers have done, and
// answers with [Effects]. A [Driver] does the I/O and reads the clock.
package engine

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/settle-solver/settle/actors"
	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/internal/change"
	"github.com/settle-solver/settle/internal/strategy"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/param"
	"github.com/settle-solver/settle/protocol"
)

// Config says what to solve with, as the library's options do.
type Config struct {
	Algorithm     string
	Params        map[string]string
	Seed          uint64
	Shards        int
	Placement     strategy.Placement
	Initial, Keep *problem.Solution

	Limit     time.Duration
	MaxSteps  int64
	Target    *float64
	OpenEnded bool // the caller gave none of these
	// Watched asks for [Effects.Progress], which may cost a run of the checker.
	Watched bool
	// Changing says that a session is to follow, which wants the agents' weights.
	Changing bool
	Unaided  bool

	// A session sets these for its revisions.
	home      *change.Home
	inherited []protocol.Weight
	revising  bool
}

// Effects are what the driver is to do.
type Effects struct {
	Infos, Warnings []string
	Progress        []Progress
	// Halt ends the stage that is running.
	Halt bool
	// Run is the next stage. It is nil while one runs, and when the solve has ended.
	Run *actors.Run
}

// Progress is the state of a solve at one moment, as the library's has it.
type Progress struct {
	Seconds                                   float64
	Violations, Unassigned                    int64
	Cost                                      float64
	Steps, Moves, Learnings, ConstraintChecks int64
	Zero                                      int64
	Event                                     string
}

// A Clock is what the driver knows of the time when a stage has ended.
type Clock struct {
	// Spent counts against the time limit, and Wall is what the stage really took.
	Spent, Wall time.Duration
	// Cancelled is the reason, if the caller has ended the solve.
	Cancelled protocol.Reason
}

// An Engine directs one solve. Call Start, and then for each stage Observe any
// number of times and Finish once.
type Engine struct {
	Config
	catalog  Catalog
	asked    *strategy.Algorithm
	params   param.Values // of asked
	first    strategy.Stage
	splitter splitter
	byOwner  bool

	stage    *plan             // the one at hand
	strategy strategy.Strategy // what follows it
	effects  Effects

	best      incumbent
	optimum   *problem.Score // of the first stage's problem, if that is known
	effort    Effort
	running   actors.Progress // of the stage at hand
	recovered int64           // its new epochs
	gathering time.Duration   // as in gatheringTime
	// finder is the stage that found best, and lead the one that speaks for the
	// algorithm's agents.
	finder, lead actors.Outcome
	placed, told Placed // lead's, and the last that was logged
	end          strategy.End
	findings     []*protocol.Findings // of the last stage
	weights      []protocol.Weight    // likewise
	infeasible   bool                 // it is proven that no solution exists
	diagnosed    bool
}

// New prepares a solve, or says why there can be none.
func New(catalog Catalog, p *problem.Problem, c Config) (e *Engine, err error) {
	byOwner := c.Shards == Agents
	if byOwner {
		c.Shards = Each
	}
	e = &Engine{Config: c, catalog: catalog, byOwner: byOwner}
	if e.asked, e.params, err = catalog.Configure(c.Algorithm, c.Params); err != nil {
		return nil, err
	}
	if p, err = e.steady(p); err != nil {
		return nil, err
	}
	task := strategy.Task{
		Stage: strategy.Stage{Algorithm: e.asked.Name, Params: e.params, Shards: c.Shards, Placement: c.Placement, Survey: environment.Examine(p)},
		Seed:  c.Seed, Limit: c.Limit, OpenEnded: c.OpenEnded, Stepped: c.MaxSteps > 0, Cut: e.splitter.cut,
	}
	if task.Start, err = e.start(p); err != nil {
		return nil, err
	}
	asked := task.Stage
	if e.asked.Delegates {
		asked.Placement = ""
	}
	if err := e.plan(asked); err != nil {
		return nil, err
	}
	e.params, e.optimum, e.gathering = e.stage.settled, cmp.Or(e.unchanged(p), optimum(task.Survey)), gatheringTime(task.Survey)
	e.first, e.strategy = e.asked.Solve(task)
	return e, e.plan(e.first)
}

func (e *Engine) start(p *problem.Problem) ([]int32, error) {
	if e.Initial == nil {
		return p.Initial, nil
	}
	start, err := p.Interpret(*e.Initial)
	if err != nil {
		return nil, problem.Invalid("the result to start from does not fit the problem: %w", err)
	}
	if strategy.Tightens(p) && p.Initial != nil && !p.Check(start).Solved() && p.Check(p.Initial).Solved() {
		e.warn("the result to start from is worse than a greedy one, which takes its place")
		return p.Initial, nil
	}
	return start, nil
}

func (e *Engine) warn(text string) { e.effects.Warnings = append(e.effects.Warnings, text) }
func (e *Engine) info(text string) { e.effects.Infos = append(e.effects.Infos, text) }

func (e *Engine) flush() (effects Effects) {
	effects, e.effects = e.effects, Effects{}
	return effects
}

// Start asks for the first stage.
func (e *Engine) Start() Effects {
	if a := e.stage.algorithm; e.Shards != 0 && !a.Splits && (e.stage.pooled() || e.Shards == Each) {
		e.warn(a.Name + " has no agents to share out here, and each of its actors has a shard already")
	}
	if e.first.Chosen != "" {
		e.info(e.asked.Name + " chose " + e.first.Chosen)
	}
	e.effects.Run = e.run()
	return e.flush()
}

// Observe takes in the progress of the stage that is running.
func (e *Engine) Observe(at actors.Progress) Effects {
	at = e.stage.restrict(at)
	if e.running = at; strings.HasPrefix(at.Event, actors.Recovery) {
		e.recovered++
	}
	e.observe(at)
	p := e.stage.Survey.Problem // its workers cannot tell that they have met the target
	e.effects.Halt = strategy.Judged(p) && !strategy.Tightens(p) && e.best.meets(e.Target) || e.unbeatable()
	return e.flush()
}

// unbeatable reports whether the best assignment is known to be optimal.
func (e *Engine) unbeatable() bool {
	return e.optimum != nil && e.best.Values != nil && e.best.Score == *e.optimum
}

// Finish takes in the outcome of a stage, and asks for the next if there is one.
func (e *Engine) Finish(o actors.Outcome, clock Clock) (Effects, error) {
	last := strategy.Outcome{Values: o.Values, Raw: o.Raw, Score: o.Score, Deadlocked: proven(o.Deadlocks)}
	e.record(e.stage.leave(o), clock)
	state := strategy.State{Last: last, Spent: clock.Spent, Limit: e.reached(clock)}
	for {
		var step strategy.Step
		state.End, state.Best = e.end, e.best.Best
		switch step, e.strategy = e.strategy.Next(state); step := step.(type) {
		case strategy.Offer:
			e.offer(step.Values)
		case strategy.Stage:
			if err := e.plan(step); err != nil {
				return e.flush(), err
			}
			e.effects.Run = e.run()
			return e.flush(), nil
		case strategy.End:
			if e.end = step; e.stage.Survey.Problem.Len() == 0 { // no worker has values to report
				e.offer([]int32{})
			}
			e.retract()
			return e.flush(), nil
		}
	}
}

func (e *Engine) record(o actors.Outcome, clock Clock) {
	if e.observe(o.Progress); e.effort.stages == 0 || e.best.is(o.Values) {
		e.finder = o
	}
	if e.effort.stages == 0 || o.Epochs > 0 && e.stage.algorithm.Splits && e.stage.Fixed == nil && e.lead.Deadlocks == nil {
		e.lead, e.placed = o, e.stage.placed
	} else if later := e.stage.placed.Placement; later != e.placed.Placement && !strings.HasSuffix(e.placed.Reason, string(later)) {
		e.placed.Reason += "; a later stage had " + string(later)
	}
	e.findings, e.weights, e.running, e.recovered = o.Findings, o.Weights, actors.Progress{}, 0
	e.effort.add(o, e.stage.pooled(), clock.Wall)
	switch p := e.stage.Survey.Problem; {
	case e.best.meets(e.Target):
		o.Stop = protocol.Target
	case e.unbeatable() && (e.best.Score.Cost > 0 || !e.best.Solved()):
		o.Stop, e.infeasible, e.end.Optimal = protocol.Exhausted, !e.best.Solved(), e.best.Solved()
	case e.stage.Until > 0 && (o.Stop == protocol.Timeout || o.Stop == protocol.NoNodes && clock.Spent >= e.stage.Until): // its share of the time is up
		o.Stop = protocol.LocalMinimum
	case o.Stop == protocol.Exhausted && p == e.first.Survey.Problem:
		e.infeasible, e.end.Optimal = !e.best.Solved(), e.best.Solved() || p.Partial
	}
	e.end.Stop = o.Stop
}

func (e *Engine) offer(values []int32) {
	if values != nil {
		e.observe(actors.Progress{Values: values, Score: e.stage.Survey.Problem.Check(values), Zero: -1})
	}
}

func (e *Engine) observe(at actors.Progress) {
	p := cmp.Or(e.stage.Relaxes, e.stage.Survey).Problem
	if placed := e.stage.placed; placed != e.told {
		e.told = placed
		e.info(fmt.Sprintf("the placement is %s, as %s", placed.Placement, placed.Reason))
	}
	if strings.HasPrefix(at.Event, actors.Suspicion) {
		e.info(at.Event)
	} else if at.Event != "" {
		e.warn(at.Event)
	}
	if at.Values != nil {
		e.best.offer(p, at.Values, at.Score)
	}
	if e.best.Values == nil {
		return
	}
	due := e.asked.Patience != nil && e.OpenEnded && at.Elapsed > time.Second || e.revising && at.Elapsed > costPatience
	if due && !e.diagnosed && !p.Partial && !e.best.Solved() {
		e.diagnosed, e.infeasible = true, proven(e.diagnose())
	}
	if e.Watched {
		at.Counters.Add(e.effort.Counters)
		best := *e.best.judge()
		at.Elapsed, best.Violations = e.effort.Elapsed+at.Elapsed, e.best.Score.Violations
		e.effects.Progress = append(e.effects.Progress, progress(at, best))
	}
}

func progress(at actors.Progress, best problem.Verdict) Progress {
	return Progress{
		Seconds: at.Elapsed.Seconds(), Violations: best.Violations, Unassigned: best.Unassigned, Cost: best.Cost,
		Steps: at.Counters.Steps, Moves: at.Counters.Moves, Learnings: at.Counters.Learnings, ConstraintChecks: at.Counters.Checks,
		Zero: at.Zero, Event: at.Event,
	}
}
