package actors

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/settle-solver/settle/agents"
	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/generate"
	"github.com/settle-solver/settle/problem/param"
	"github.com/settle-solver/settle/problem/problemtest"
	"github.com/settle-solver/settle/protocol"
)

func found(t *testing.T, s *environment.Survey, name string, given map[string]string) agents.Society {
	t.Helper()
	all := agents.All()
	a := all[slices.IndexFunc(all, func(a agents.Algorithm) bool { return a.Name == name })]
	params, err := param.Resolve(name, a.Params, given)
	if err != nil {
		t.Fatal(err)
	}
	society, err := a.Found(s, params, 1)
	if err != nil {
		t.Fatal(err)
	}
	return society
}

// A spy sees what no coordinator can: how many records are on their way.
type spy struct {
	protocol.Actor
	flying *int
}

func (s spy) Receive(in protocol.Envelope, out *protocol.Outbox) {
	if f, ok := in.Body.(*protocol.Frame); ok {
		*s.flying -= len(f.Records)
	}
	s.Actor.Receive(in, out)
	for _, e := range out.Sent {
		if f, ok := e.Body.(*protocol.Frame); ok {
			*s.flying += len(f.Records)
		}
	}
}

func TestConvergenceIsNeverDeclaredWithARecordInFlight(t *testing.T) {
	declared := 0
	for seed := range uint64(1500) {
		r := rand.New(rand.NewPCG(seed, 0))
		survey := environment.Examine(problemtest.Random(seed, problemtest.Shape{Vars: 24, Values: 4, Constraints: 40, Soft: seed%2 == 0}))
		society := found(t, survey, "genet", nil)
		if seed%3 == 0 { // it stays in its local minimum
			society = found(t, survey, "dsa", map[string]string{"variant": "a"})
		}
		placement, flying := Place(survey.Problem, 2+r.IntN(10)), 0
		if seed%10 == 0 { // so many shards report up a tree
			survey = environment.Examine(problemtest.Random(seed, problemtest.Shape{Vars: 400, Values: 4, Constraints: 200}))
			placement = Place(survey.Problem, 300)
			society = found(t, survey, "genet", nil)
		}
		network := Network{
			Machines: 1 + r.IntN(6), Loss: 0.1 * float64(r.IntN(2)),
			Delay: time.Duration(r.IntN(200)) * time.Microsecond, Jitter: time.Duration(r.IntN(500)) * time.Microsecond,
		}
		s := NewSimulator(func(_ *problem.Problem, job *protocol.Job) (protocol.Cast, error) {
			cast := Shards(survey, society, job)
			return func(a protocol.Address) protocol.Actor { return spy{cast(a), &flying} }, nil
		}, network, seed)
		c := newCoordinator(Run{Survey: survey, Plan: func(threads []int) *protocol.Job {
			return &protocol.Job{Seed: seed, Owner: placement.Owner, Hosts: Spread(placement.Shards, threads)}
		}})
		w := newSimulation(s, c, network.members(0), 0)
		if err := w.deploy(); err != nil {
			t.Fatal(err)
		}
		w.command(func(out *protocol.Outbox) { c.begin(0, out) })
		for c.stop == "" && c.split.weightUpdate < 20 {
			if w.now > 10*time.Second {
				t.Fatalf("seed %d: the network never converged", seed)
			}
			weightUpdate := c.split.weightUpdate
			if w.happen(w.events.take()); c.split.weightUpdate == weightUpdate && c.stop != protocol.LocalMinimum {
				continue
			}
			if declared++; flying != 0 {
				t.Fatalf("seed %d: converged with %d records in flight", seed, flying)
			}
			if c.stop == protocol.LocalMinimum && improvable(survey, c.latest) {
				t.Fatalf("seed %d: %v is no local minimum", seed, c.latest)
			}
		}
	}
	if declared < 5000 {
		t.Errorf("convergence was declared only %d times", declared)
	}
}

func improvable(s *environment.Survey, values []int32) bool {
	table := environment.New(s, environment.Options{})
	table.Assign(values)
	for v, at := range values {
		if row := table.Row(int32(v)); slices.Min(row) < row[at] {
			return true
		}
	}
	return false
}

// An energyWatch fails the test if the energy has risen without a weight update.
type energyWatch struct {
	agents.Agent
	t               *testing.T
	updates, energy int64
}

func (w *energyWatch) Act(self *agents.Self) agents.Action {
	var energy int64
	violated, _ := self.Table.Violated()
	for _, term := range violated {
		energy += 1 + self.Table.Gained(term)
	}
	if self.Lessons == w.updates && energy > w.energy {
		w.t.Errorf("the energy rose from %d to %d", w.energy, energy)
	}
	w.updates, w.energy = self.Lessons, energy
	return w.Agent.Act(self)
}

func TestEnergyNeverRisesBetweenLearnings(t *testing.T) {
	for seed := range uint64(30) {
		p, err := generate.Build([]string{"coloring", "csp", "sat"}[seed%3], nil, seed)
		if err != nil {
			t.Fatal(err)
		}
		survey := environment.Examine(p)
		society := found(t, survey, "genet", nil)
		watch := &energyWatch{Agent: society.New()(), t: t, updates: -1}
		society.New = agents.Same(watch)
		s := NewSimulator(func(_ *problem.Problem, job *protocol.Job) (protocol.Cast, error) {
			return Shards(survey, society, job), nil
		}, Network{Machines: 1}, seed)
		o, err := s.Run(t.Context(), Run{Survey: survey, Limit: time.Minute, MaxSteps: 20_000, Plan: func([]int) *protocol.Job {
			return &protocol.Job{Seed: seed, Hosts: []int32{0}}
		}})
		if err != nil || o.Counters.Moves == 0 {
			t.Fatalf("seed %d: %+v, %v", seed, o.Counters, err)
		}
	}
}
