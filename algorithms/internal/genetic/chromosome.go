package genetic

import (
	"cmp"

	"github.com/settle-solver/settle/algorithms/internal/landscape"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

type chromosome struct {
	genes []int32
	hash  uint64
	score problem.Score
	// The genes of exhibited[i] are covers[ends[i-1]:ends[i]].
	exhibited    []landscape.Feature
	covers, ends []int32

	// The rest follows from the penalties.
	fitness  fitness
	template []int64
}

// A fitness is the augmented objective of equation 8, for violations and for cost.
// Lower is fitter.
type fitness struct{ hard, soft float64 }

func (f fitness) compare(g fitness) int {
	return cmp.Or(cmp.Compare(f.hard, g.hard), cmp.Compare(f.soft, g.soft))
}

// read copies the chromosome that a genome holds.
func (c *chromosome) read(g landscape.Genome) {
	c.genes, c.score, c.exhibited = append(c.genes[:0], g.Values()...), g.Score(), g.Exhibited(c.exhibited[:0])
	c.covers, c.ends, c.hash = c.covers[:0], c.ends[:0], 0
	for _, t := range c.exhibited {
		c.covers = g.Cover(t.ID, c.covers)
		c.ends = append(c.ends, int32(len(c.covers)))
	}
	for _, gene := range c.genes {
		c.hash = (c.hash + uint64(gene) + 1) * 0x9e3779b97f4a7c15
		c.hash ^= c.hash >> 32
	}
}

// rate computes the fitness, and the template: each gene weighs as much as the
// penalties of the features that it is part of.
func (c *chromosome) rate(p *landscape.Penalties, lambda float64) {
	if c.template == nil {
		c.template = make([]int64, len(c.genes))
	}
	clear(c.template)
	c.fitness = fitness{float64(c.score.Violations), float64(c.score.Cost)}
	from := int32(0)
	for i, t := range c.exhibited {
		if penalty := p.Of(t.ID); penalty > 0 {
			for _, gene := range c.covers[from:c.ends[i]] {
				c.template[gene] += int64(penalty)
			}
			if t.Hard {
				c.fitness.hard += float64(penalty)
			} else {
				c.fitness.soft += float64(lambda * float64(penalty))
			}
		}
		from = c.ends[i]
	}
}

// crossover lets the parents' genes compete one by one, in inverse proportion to
// their weights, and evenly where neither has any.
func crossover(child []int32, a, b *chromosome, r *protocol.Rand) {
	for q, gene := range a.genes {
		if child[q] = gene; gene == b.genes[q] {
			continue
		}
		mine, theirs := float64(a.template[q]), float64(b.template[q])
		if mine+theirs == 0 {
			mine, theirs = 1, 1
		}
		if r.Float()*(mine+theirs) < mine {
			child[q] = b.genes[q]
		}
	}
}
