package protocol

// A Petition asks the store of the Guided Genetic Algorithm's penalties to raise
// some. The store answers with [Penalties], and until then gets no other.
type Petition struct {
	Features []int32
	// Lambda is the weight of a penalty that the sender would choose. The first
	// that the store hears of stands.
	Lambda float64
}

// Penalties brings a population's copy of the penalties up to date: it halves
// them all some times, and then sets those that are listed.
type Penalties struct {
	Lambda   float64
	Halvings int
	Changes  []Penalty
}

// A Penalty is that of one feature.
type Penalty struct {
	_ struct{} `cbor:",toarray"`

	Feature, Count int32
}

// A Chromosome is a copy of a population's fittest. The receiver answers with its
// own, which has no Values if it has none yet.
type Chromosome struct {
	Values []int32
	Answer bool
}

func (*Petition) tag() tag   { return tagPenaltyRequest }
func (*Penalties) tag() tag  { return tagPenalties }
func (*Chromosome) tag() tag { return tagChromosome }

func (p *Petition) Size() int   { return 32 + 4*len(p.Features) }
func (p *Penalties) Size() int  { return 48 + 8*len(p.Changes) }
func (c *Chromosome) Size() int { return 20 + 4*len(c.Values) }
