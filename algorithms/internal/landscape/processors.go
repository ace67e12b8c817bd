package landscape

import (
	"math"
	"slices"

	"github.com/settle-solver/settle/algorithms/gls"
	"github.com/settle-solver/settle/algorithms/internal/wiring"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// processors is the landscape, and the genome, of a network. A part is a cable,
// and a move trades its far end for another cable's. A feature is a link between
// two processors, which costs more the further they are from all others.
type processors struct {
	network *wiring.Network
	rand    protocol.Rand
	start   []int32

	score      problem.Score
	remoteness []int64
	penalties  Penalties
	weight     int64
	best       record
	exhibited  []Feature
}

func newProcessors(p *problem.Processors, start []int32, r protocol.Rand) *processors {
	return &processors{
		network: wiring.New(p), rand: r, start: start, remoteness: make([]int64, p.Count),
		penalties: Penalties{counts: make([]int32, p.Count*(p.Count-1)/2)},
	}
}

func (p *processors) Defaults() Defaults {
	return Defaults{Alpha: 0.01, Memory: 10 * int64(p.Parts()), Breeding: Breeding{Alpha: 0.01, Mutation: 0.1, Size: 20, Stale: 1}}
}

func (p *processors) Prepare() bool {
	p.Load(p.start, 0)
	p.Keep()
	return true
}

func (p *processors) Load(values []int32, _ int) int {
	p.network.Load(values, &p.rand)
	p.score = p.network.Score(nil)
	return int(p.Parts())
}

func (p *processors) Parts() int32 { return int32(len(p.Values())) }

// link returns the feature of a cable in use, whichever way it leads.
func (p *processors) link(cable int32) int32 {
	a, b := p.network.Owner(cable), p.Values()[cable]
	return max(a, b)*(max(a, b)-1)/2 + min(a, b)
}

func (p *processors) penaltyCost(i, j int32) int64 {
	return p.weight * int64(p.penalties.Of(p.link(i))+p.penalties.Of(p.link(j)))
}

// rewire makes the best of some swaps of a cable, if that raises h by no more than
// slack, and returns the other cable, or -1.
func (p *processors) rewire(i int32, slack int64) int32 {
	partner, score, least := int32(-1), p.score, problem.Score{Violations: p.score.Violations, Cost: p.score.Cost + slack + 1}
	for range p.network.Partners() {
		j := p.rand.Below(p.Parts())
		if !p.network.Swappable(i, j) {
			continue
		}
		before := p.penaltyCost(i, j)
		p.network.Swap(i, j)
		g := p.network.Score(nil)
		if h := (problem.Score{Violations: g.Violations, Cost: g.Cost + p.penaltyCost(i, j) - before}); h.Compare(least) < 0 {
			partner, score, least = j, g, h
		}
		p.network.Swap(i, j)
	}
	if partner >= 0 {
		p.network.Swap(i, partner)
		p.score = score
	}
	return partner
}

func (p *processors) Mutate(cable int32) { p.rewire(cable, 0) }

func (p *processors) Improve(s *gls.Search, cable int32) bool {
	partner := p.rewire(cable, -1)
	if partner < 0 {
		return false
	}
	p.Keep()
	s.Wake(partner)
	return true
}

func (p *processors) Exhibited(buf []Feature) []Feature {
	p.network.Score(p.remoteness)
	least := slices.Min(p.remoteness)
	for cable, b := range p.Values() {
		if a := p.network.Owner(int32(cable)); a != b {
			buf = append(buf, Feature{ID: p.link(int32(cable)), Cost: 1 + p.remoteness[a] + p.remoteness[b] - 2*least})
		}
	}
	p.network.Checks += int64(p.Parts())
	return buf
}

func (p *processors) Cover(id int32, buf []int32) []int32 {
	high := int32((1 + math.Sqrt(float64(1+8*id))) / 2)
	return append(buf, p.network.Between(high, id-high*(high-1)/2))
}

func (p *processors) Features(buf []gls.Feature) []gls.Feature {
	p.exhibited = p.Exhibited(p.exhibited[:0])
	return Features(buf, p.exhibited, &p.penalties)
}

func (p *processors) Penalize(s *gls.Search, f gls.Feature) {
	var cable [1]int32
	p.Charge(int32(f.ID), int32(f.Penalty)+1, s.Lambda())
	s.Wake(p.Cover(int32(f.ID), cable[:0])[0])
}

func (p *processors) Charge(id, penalty int32, lambda float64) {
	p.weight = weight(lambda)
	p.penalties.set(id, penalty)
}

func (p *processors) Cost() (float64, int)           { return float64(p.score.Cost), int(p.Parts()) }
func (p *processors) AdaptRate()                     {}
func (p *processors) Forget()                        { p.penalties.shift(1, func(int32) {}) }
func (p *processors) Values() []int32                { return p.network.Values() }
func (p *processors) Score() problem.Score           { return p.score }
func (p *processors) Keep()                          { p.best.offer(p.Values(), p.score) }
func (p *processors) Best() ([]int32, problem.Score) { return p.best.values, p.best.score }
func (p *processors) Penalties() *Penalties          { return &p.penalties }

func (p *processors) Bill() (checks int64) {
	checks, p.network.Checks = p.network.Checks, 0
	return checks
}
