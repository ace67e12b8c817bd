package landscape

import (
	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// A Genome is where a genetic algorithm works on one chromosome at a time. A gene
// is a variable. Features have the same numbers in all genomes of a problem.
type Genome interface {
	Solution
	// Load takes on some of a chromosome's genes, from the given one, and returns
	// where to go on. It may repair them, and draws those that are unassigned.
	Load(values []int32, from int) (next int)
	// Values returns the chromosome at hand.
	Values() []int32
	// Mutate gives a gene the value that is best under the penalties.
	Mutate(gene int32)
	// Keep remembers the chromosome if it is the best so far.
	Keep()
	// AdaptRate adapts the price of a violation to whether the chromosome has any.
	AdaptRate()
	// Exhibited appends the features that it exhibits.
	Exhibited(buf []Feature) []Feature
	// Cover appends the genes that make up an exhibited feature.
	Cover(id int32, buf []int32) []int32
	// Penalties returns them for reading.
	Penalties() *Penalties
	// Charge sets a feature's penalty, and the weight of one.
	Charge(id, penalty int32, lambda float64)
}

// A Feature is one that a chromosome exhibits.
type Feature struct {
	ID   int32
	Hard bool // it is a violation
	Cost int64
}

// Breeds reports whether a problem has a genome.
func Breeds(s *environment.Survey) bool {
	_, network := s.Problem.Structure.(*problem.Processors)
	return network || s.Problem.Structure == nil
}

// NewGenome returns that of a problem which [Breeds].
func NewGenome(s *environment.Survey, r protocol.Rand) Genome {
	if network, ok := s.Problem.Structure.(*problem.Processors); ok {
		return newProcessors(network, nil, r)
	}
	return newConstraints(s, nil, r)
}

// Penalties holds those of features that are numbered from 0.
type Penalties struct {
	counts  []int32
	charged []int32 // the features whose count is not 0
}

// Len returns the number of features.
func (p *Penalties) Len() int32 { return int32(len(p.counts)) }

// Of returns a feature's penalty.
func (p *Penalties) Of(id int32) int32 { return p.counts[id] }

// Charged lists the features that have a penalty.
func (p *Penalties) Charged() []int32 { return p.charged }

// set gives a feature a penalty above 0.
func (p *Penalties) set(id, penalty int32) {
	if p.counts[id] == 0 {
		p.charged = append(p.charged, id)
	}
	p.counts[id] = penalty
}

// shift halves all penalties some times over, and names each feature that changed.
func (p *Penalties) shift(times int, changed func(id int32)) {
	kept := p.charged[:0]
	for _, id := range p.charged {
		if p.counts[id] >>= times; p.counts[id] > 0 {
			kept = append(kept, id)
		}
		changed(id)
	}
	p.charged = kept
}
