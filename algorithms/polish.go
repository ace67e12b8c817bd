package algorithms

import (
	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// polish lowers the cost of a consistent partial assignment, and never shortens
// it. It anneals over ejection chains: a variable takes a position, those in its
// way find others, and the chain stands or falls as a whole.
var polish = Algorithm{Name: "polish", start: startPolish}

type polisher struct {
	*walker
	undo    []problem.Label
	ejected []int32

	hot, temperature float64
	sweeps, left     int64 // steps at a temperature, for each variable, and in all
}

const (
	maxChain   = 4 // variables that may push others out in one step
	polishSpan = 12
)

func startPolish(s *setting) search {
	w := newWalker(s, environment.Unweighted)
	p := &polisher{walker: w, hot: float64(max(1, s.survey.Dearest)) / 6, sweeps: 1}
	p.undo, p.ejected = make([]problem.Label, 0, 64), make([]int32, 0, 64)
	p.temperature, p.left = p.hot/polishSpan, 40*int64(w.t.Len()) // the easy gains first
	return p
}

func (p *polisher) hint(values []int32, score problem.Score) {
	if _, own := p.t.Best(); score.Violations == 0 && (p.placed == 0 || score.Unassigned < own.Unassigned) {
		for v, to := range values {
			p.put(int32(v), to)
		}
		p.placed, p.undo = p.t.Len(), p.undo[:0]
		p.t.Keep()
	}
}

func (p *polisher) put(v, to int32) {
	p.undo = append(p.undo, problem.Label{Var: v, Value: p.t.Value(v)})
	p.t.Move(v, to)
}

func (p *polisher) advance(m *meter) {
	for p.m = m; m.step(); p.bill() {
		if p.undo = p.undo[:0]; p.placed < p.t.Len() {
			p.put(p.placed, p.t.ZeroPosition(p.placed))
			p.placed++
		} else if p.t.Len() > 0 {
			p.try()
			p.cool()
		}
		if p.placed == p.t.Len() {
			p.keep()
		}
		if p.t.Score().Violations > 0 && m.stop == "" { // by a constraint without variables
			m.stop = protocol.LocalMinimum
		}
	}
}

func (p *polisher) try() {
	before := p.t.Score()
	p.chain(p.rand.Below(p.t.Len()), before.Unassigned)
	after := p.t.Score()
	if after.Unassigned < before.Unassigned || after.Unassigned == before.Unassigned && accepts(after.Cost-before.Cost, p.temperature, &p.rand) {
		p.m.Moves += int64(len(p.undo))
		return
	}
	for i := len(p.undo) - 1; i >= 0; i-- {
		p.t.Move(p.undo[i].Var, p.undo[i].Value)
	}
}

// chain moves v, and places those that it ejects, as long as more than the
// allowed number of variables are left out.
func (p *polisher) chain(v int32, allowed int64) {
	p.ejected = p.ejected[:0]
	p.push(v)
	for pushes := 1; len(p.ejected) > 0; {
		u := p.ejected[len(p.ejected)-1]
		p.ejected = p.ejected[:len(p.ejected)-1]
		if to := p.t.ZeroPosition(u); to != problem.Unassigned {
			p.put(u, to)
		} else if pushes < maxChain && p.t.Score().Unassigned > allowed {
			pushes++
			p.push(u)
		}
	}
}

// push gives v the cheapest of a few random positions, and ejects who is in the way.
func (p *polisher) push(v int32) {
	best := noChoice()
	for range 1 + p.rand.Below(6) {
		to := p.rand.Below(p.t.Size(v))
		_, cost := p.t.Entry(v, to)
		best.offer(v, to, cost, &p.rand)
	}
	for p.put(v, best.to); len(p.t.Breakers()) > 0; {
		u := p.pick(p.t.Breakers())
		if u == v && len(p.t.Breakers()) > 1 {
			continue
		}
		if p.put(u, problem.Unassigned); u != v {
			p.ejected = append(p.ejected, u)
		}
	}
}

// cool lowers the temperature by steps, and then heats again for twice as long.
func (p *polisher) cool() {
	if p.left--; p.left > 0 {
		return
	}
	if p.temperature *= 0.85; p.temperature < p.hot/polishSpan {
		p.temperature, p.sweeps = p.hot, 2*p.sweeps
	}
	p.left = 4 * p.sweeps * int64(p.t.Len())
}
