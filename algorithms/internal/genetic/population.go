package genetic

import (
	"math"
	"slices"

	"github.com/settle-solver/settle/algorithms/gls"
	"github.com/settle-solver/settle/algorithms/internal/landscape"
	"github.com/settle-solver/settle/protocol"
)

// Options are a population's parameters.
type Options struct {
	Size int
	// Crossover is the share of offspring that have two parents, and Mutation that
	// of an offspring's genes that mutate.
	Crossover, Mutation float64
	// Start, unless nil, is the first chromosome. It may be partial.
	Start []int32
}

// A Population breeds on one genome, a short piece of work at a time.
type Population struct {
	Options
	genome landscape.Genome
	rand   protocol.Rand
	checks int64

	lambda float64

	members   []*chromosome // the fittest first
	offspring []*chromosome
	arrivals  [][]int32
	spare     []*chromosome
	rated     int // members and offspring that are known to be up to date
	stale     int64
	parents   wheel

	phase     phase
	child     *chromosome
	source    []int32 // what the child is loaded from; nil is random
	blend     []int32
	loaded    int
	mutations int
	genes     wheel // by the child's template, before any mutation
	weight    int64 // what is left of that template
	features  []gls.Feature
}

type phase uint8

const (
	preparing phase = iota
	choosing
	loading
	mutating
)

// New returns a population that has no members yet.
func New(g landscape.Genome, o Options, r protocol.Rand) *Population {
	return &Population{Options: o, genome: g, rand: r}
}

// An Event is what a piece of work completed.
type Event uint8

// The events.
const (
	Busy   Event = iota
	Born         // the genome holds a new chromosome
	Cycled       // a generation has replaced the last
)

// Work does a short piece of work.
func (p *Population) Work() Event {
	switch p.phase {
	case preparing:
		if p.genome.Prepare() {
			p.phase, p.blend = choosing, make([]int32, len(p.genome.Values()))
		}
	case choosing:
		return p.choose()
	case loading:
		if p.loaded = p.genome.Load(p.source, p.loaded); p.loaded == len(p.blend) {
			p.phase = mutating
			p.genome.Keep()
			p.weighGenes()
		}
	case mutating:
		if p.mutations == 0 {
			p.deliver()
			return Born
		}
		p.mutations--
		p.genome.Mutate(p.pickGene())
	}
	return Busy
}

// Bill returns the checks done since the last call.
func (p *Population) Bill() (checks int64) {
	checks, p.checks = 1+p.checks+p.genome.Bill(), 0
	return checks
}

// choose brings a chromosome up to date with the penalties, or else ends the cycle,
// or else begins a child.
func (p *Population) choose() Event {
	if i := p.rated; i < len(p.members)+len(p.offspring) {
		if p.rated++; i < len(p.members) {
			p.rate(p.members[i])
			p.parents = p.parents[:0]
		} else {
			p.rate(p.offspring[i-len(p.members)])
		}
		return Busy
	}
	if len(p.offspring) == p.Size {
		p.replace()
		return Cycled
	}
	if p.child = new(chromosome); len(p.spare) > 0 {
		p.child, p.spare = p.spare[len(p.spare)-1], p.spare[:len(p.spare)-1]
	}
	p.phase, p.loaded, p.mutations = loading, 0, 0
	switch {
	case len(p.members) == 0:
		p.source, p.Start = p.Start, nil
	case len(p.arrivals) > 0:
		p.source, p.arrivals = p.arrivals[0], p.arrivals[1:]
	default:
		p.mate()
	}
	return Busy
}

func (p *Population) rate(c *chromosome) {
	c.rate(p.genome.Penalties(), p.lambda)
	p.checks += int64(len(c.exhibited))/2 + int64(len(c.genes))/16
}

func (p *Population) mate() {
	if len(p.parents) == 0 {
		p.weighParents()
	}
	a, b := p.members[p.parents.spin(&p.rand)], p.members[p.parents.spin(&p.rand)]
	if !p.rand.Chance(p.Crossover) {
		b = a
	}
	crossover(p.blend, a, b, &p.rand)
	p.source, p.mutations = p.blend, int(math.Ceil(p.Mutation*float64(len(p.blend))))
	p.checks += 10 + int64(len(p.blend))/2
}

// weighParents gives each member a share of the wheel by how much fitter it is
// than the least fit: in violations if those differ, and else in cost.
func (p *Population) weighParents() {
	byFitness := func(a, b *chromosome) int { return a.fitness.compare(b.fitness) }
	best, worst := slices.MinFunc(p.members, byFitness).fitness, slices.MaxFunc(p.members, byFitness).fitness
	for _, c := range p.members {
		if best.hard < worst.hard {
			p.parents = p.parents.with(worst.hard - c.fitness.hard + (worst.hard-best.hard)/float64(len(p.members)))
		} else {
			p.parents = p.parents.with(worst.soft - c.fitness.soft + (worst.soft-best.soft)/float64(len(p.members)))
		}
	}
}

// weighGenes makes the wheel that picks the genes to mutate from the child's template.
func (p *Population) weighGenes() {
	if p.mutations == 0 {
		return
	}
	p.read()
	p.genes, p.weight = p.genes[:0], 0
	for _, weight := range p.child.template {
		p.genes = p.genes.with(float64(weight))
		p.weight += weight
	}
}

// pickGene draws a gene in proportion to its weight, which then falls by 1. When
// no weight is left it draws evenly.
func (p *Population) pickGene() int32 {

	for p.weight > 0 {
		p.checks += 6
		if gene := p.genes.spin(&p.rand); p.rand.Chance(float64(p.child.template[gene]) / p.genes.weight(gene)) {
			p.child.template[gene]--
			p.weight--
			return gene
		}
	}
	return p.rand.Below(int32(len(p.genes)))
}

func (p *Population) read() {
	p.child.read(p.genome)
	p.rate(p.child)
	p.checks += int64(len(p.child.genes) + len(p.child.covers))
}

func (p *Population) deliver() {
	p.genome.Keep()
	p.genome.AdaptRate()
	p.read()
	p.offspring, p.phase = append(p.offspring, p.child), choosing
	if p.rated == len(p.members)+len(p.offspring)-1 {
		p.rated++
	}
}

// replace ranks members and offspring together, and keeps the fittest that differ.
// Offspring win ties, so that a population can drift across a plateau.
func (p *Population) replace() {
	p.offspring = append(p.offspring, p.members...)
	all := p.offspring
	slices.SortStableFunc(all, func(a, b *chromosome) int { return a.fitness.compare(b.fitness) })
	if p.stale++; len(p.members) == 0 || all[0].fitness.compare(p.fittest().fitness) < 0 {
		p.stale = 0
	}
	p.members = p.members[:0]
	for _, c := range all {
		if len(p.members) < p.Size && !p.holds(c) {
			p.members = append(p.members, c)
		} else {
			p.spare = append(p.spare, c)
		}
	}
	p.offspring, p.parents, p.rated = all[:0], p.parents[:0], len(p.members)
	p.checks += 16 * int64(len(all))
}

// holds reports whether the last members, if as fit as c, include its twin.
func (p *Population) holds(c *chromosome) bool {
	for i := len(p.members) - 1; i >= 0 && p.members[i].fitness == c.fitness; i-- {
		if p.members[i].hash == c.hash {
			return true
		}
	}
	return false
}

func (p *Population) fittest() *chromosome {
	return slices.MinFunc(p.members, func(a, b *chromosome) int { return a.fitness.compare(b.fitness) })
}

// Fittest returns a copy of the fittest member, or nil before the first cycle ends.
func (p *Population) Fittest() []int32 {
	if len(p.members) == 0 {
		return nil
	}
	return slices.Clone(p.fittest().genes)
}

// Immigrate lets a chromosome from elsewhere compete with the offspring, unless a
// generation of them is waiting already.
func (p *Population) Immigrate(genes []int32) {
	if len(p.arrivals) < p.Size {
		p.arrivals = append(p.arrivals, genes)
	}
}

// Stale returns the number of cycles since the last that bred a fitter leader, or
// since the last call of Worst.
func (p *Population) Stale() int64 { return p.stale }

// Worst is the first half of the penalty operator: it appends the features of the
// fittest member that have the highest utility.
func (p *Population) Worst(buf []int32) []int32 {
	p.stale = 0
	p.features = landscape.Features(p.features[:0], p.fittest().exhibited, p.genome.Penalties())
	for _, f := range gls.Worst(p.features) {
		buf = append(buf, int32(f.ID))
	}
	return buf
}

// MeanCost returns that of the fittest member's soft features, or 1.
func (p *Population) MeanCost() float64 {
	c, features := p.fittest(), 0
	for _, t := range c.exhibited {
		if !t.Hard {
			features++
		}
	}
	return float64(max(1, c.score.Cost)) / float64(max(1, features))
}

// Apply changes the population's penalties, and so its fitnesses and templates.
func (p *Population) Apply(m *protocol.Penalties) {
	for range m.Halvings {
		p.genome.Forget()
	}
	for _, c := range m.Changes {
		p.genome.Charge(c.Feature, c.Count, m.Lambda)
	}
	p.lambda, p.rated = m.Lambda, 0
}
