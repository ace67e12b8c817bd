package algorithms

import (
	"math"

	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// grow seeks the longest consistent partial assignment. It holds one variable
// more than the best so far, and repairs the conflicts with constraint weights,
// trading a variable for one that is left out where that helps.
var grow = Algorithm{Name: "grow", start: startGrow}

type grower struct {
	*walker
	// bulk is what a variable takes from the limits that it stands in, at least.
	// Leaving out the bulky ones makes room for most.
	bulk   []int64
	costs  []int64 // by label
	out    environment.Set
	record []int32
	score  problem.Score
	rested []int64 // by variable: the step until which it may not be traded
	now    int64
}

func startGrow(s *setting) search {
	t := environment.New(s.survey, environment.Options{Weights: environment.PerConstraint, HardOnly: true})
	g := &grower{
		walker: &walker{setting: s, t: t, culprits: make([]int32, 0, s.survey.Arity)}, bulk: environment.Bulk(s.survey), costs: environment.OwnCosts(t),
		out: environment.NewSet(t.Len()), record: make([]int32, t.Len()), rested: make([]int64, t.Len()),
	}
	copy(g.record, t.Values())
	g.score = t.Score()
	for v := range t.Len() {
		g.out.Add(v)
	}
	return g
}

func (g *grower) best() ([]int32, problem.Score) { return g.record, g.score }

func (g *grower) hint(values []int32, score problem.Score) {
	if score.Violations == 0 && score.Unassigned < g.score.Unassigned {
		for v, to := range values {
			g.put(int32(v), to)
		}
	}
}

func (g *grower) put(v, to int32) {
	g.t.Move(v, to)
	g.out.Put(v, to == problem.Unassigned)
}

func (g *grower) advance(m *meter) {
	for g.m = m; m.step(); g.bill() {
		g.now++
		switch hard, _ := g.t.Violated(); {
		case len(g.t.Conflicts()) > 0:
			g.repair(g.pick(hard))
		case len(g.out.Items()) == 0:
			g.note()
			m.stop = protocol.LocalMinimum
		default:
			g.extend()
		}
	}
}

// extend takes in the variable that is easiest to place.
func (g *grower) extend() {
	in := g.entering(-1)
	if g.t.Price(in.v, in.to) > 0 {
		g.note()
	}
	g.put(in.v, in.to)
	g.m.Moves++
}

// note records a consistent assignment. Its cost is unknown, as the table has none.
func (g *grower) note() {
	if score := g.t.Score(); score.Unassigned < g.score.Unassigned {
		copy(g.record, g.t.Values())
		if g.score = score; g.survey.Soft {
			g.score.Cost = math.MaxInt64
		}
		g.m.Checks += int64(len(g.record)) / 16
	}
}

// entering returns the best position of some variable that is left out.
func (g *grower) entering(not int32) choice {
	const sample = 12
	best, out := noChoice(), g.out.Items()
	for i := range min(len(out), sample) {
		v := out[i]
		if len(out) > sample {
			v = g.pick(out)
		}
		if v != not && (not < 0 || g.rested[v] < g.now) {
			place := biasedChoice{choice: noChoice()}
			g.consider(&place, v)
			best.offer(v, place.to, place.delta+g.bulk[v], &g.rand)
		}
	}
	return best
}

// A biasedChoice is a choice whose ties lean towards the lower cost. Growth is no
// slower for that, and leaves far less to polish.
type biasedChoice struct {
	choice
	cost float64 // the move's own, blurred
}

// consider offers all of v's moves.
func (g *grower) consider(best *biasedChoice, v int32) {
	row, costs, at := g.t.Row(v), g.costs[g.t.Label(v, 0):], g.t.Value(v)
	var here, paid int64
	if at != problem.Unassigned {
		here, paid = row[at], costs[at]
	}
	blur := float64(max(1, g.survey.Dearest)) / 2
	for j, price := range row {
		if delta := price - here; delta <= best.delta && int32(j) != at {
			if cost := float64(costs[j]-paid) + blur*g.rand.Float(); delta < best.delta || cost < best.cost {
				*best = biasedChoice{choice{v: v, to: int32(j), delta: delta}, cost}
			}
		}
	}
}

func (g *grower) repair(term int32) {
	g.culprits = g.t.Culprits(term, g.culprits[:0])
	best, leaving := biasedChoice{choice: noChoice()}, noChoice()
	for _, v := range g.culprits[:min(len(g.culprits), horizon)] {
		if g.consider(&best, v); g.rested[v] < g.now {
			leaving.offer(v, g.t.Value(v), -g.t.Price(v, g.t.Value(v))-g.bulk[v], &g.rand)
		}
	}
	if best.delta < 0 || best.delta == 0 && g.rand.Below(2) == 0 {
		g.move(best.v, best.to)
		return
	}
	if leaving.v >= 0 && len(g.out.Items()) > 0 && g.trade(leaving) {
		return
	}
	g.t.Learn(term)
	if g.m.Learnings++; g.m.Learnings%int64(g.t.Len()) == 0 {
		g.t.Forget()
	}
}

// trade lets a variable in for the one that leaves, unless that is worse.
func (g *grower) trade(leaving choice) bool {
	g.put(leaving.v, problem.Unassigned)
	in := g.entering(leaving.v)
	if in.v < 0 || in.delta+leaving.delta > 0 {
		g.put(leaving.v, leaving.to)
		return false
	}
	g.put(in.v, in.to)
	g.rested[in.v], g.rested[leaving.v] = g.now+1+int64(g.rand.Below(4)), g.now+1+int64(g.rand.Below(8))
	g.m.Moves += 2
	return true
}
