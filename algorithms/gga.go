package algorithms

import (
	"cmp"
	"math"
	"slices"

	"github.com/settle-solver/settle/algorithms/internal/genetic"
	"github.com/settle-solver/settle/algorithms/internal/landscape"
	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/param"
	"github.com/settle-solver/settle/protocol"
)

var (
	ggaPopulations = param.Int("populations", 0, 1, 1000, "each an actor; auto is one for each thread of all nodes, and 1 is the paper's algorithm").OrAuto()
	ggaSize        = param.Int("size", 0, 2, 100_000, "chromosomes in a population; auto suits the problem").OrAuto()
	ggaCrossover   = param.Float("crossover", 0.75, 0, 1, "the share of offspring that have two parents")
	ggaMutation    = param.Float("mutation", 0, 0, 100, "mutations of an offspring, for each of its genes; auto suits the problem").OrAuto()
	ggaPenalties   = param.Switch("penalties", true, "off is a plain genetic algorithm")
	ggaStale       = param.Int("stale", 0, 1, 1e9, "cycles without a fitter chromosome, after which the fittest is penalised; auto suits the problem").OrAuto()
	ggaExchange    = param.Int("exchange", 50, 1, 1e15, "cycles after which a population trades its fittest with another")

	gga = Algorithm{
		Name: "gga", Help: "the Guided Genetic Algorithm: populations whose crossover and mutation follow shared penalties",
		Takes: "any constraints, or processors", Accepts: landscape.Breeds,
		Params:  []param.Param{ggaPopulations, ggaSize, ggaCrossover, ggaMutation, ggaPenalties, ggaStale, ggaExchange, lambdaParam, alphaParam, memoryParam},
		Tune:    tuneGGA,
		holds:   func(p *problem.Problem, params param.Values) int64 { return 8 * params.Int(ggaSize) * footprint(p) },
		Workers: func(params param.Values, threads int) int { return cmp.Or(int(params.Int(ggaPopulations)), threads) },
		Cast:    casting(func(s *setting) protocol.Actor { return newIsland(s) }),
	}
)

// footprint is about how many words a chromosome takes.
func footprint(p *problem.Problem) int64 { return int64(p.Len() + len(p.Constraints) + 1) }

func tuneGGA(s *environment.Survey, params param.Values) error {
	if max(1, params.Int(ggaPopulations))*max(2, params.Int(ggaSize))*footprint(s.Problem) > 1<<27 {
		return problem.Invalid("the chromosomes would not fit in memory: use a smaller size, or fewer populations")
	}
	return nil
}

// storeAddress is that of the island that also keeps the penalties.
const storeAddress protocol.Address = 0

// An island is the actor of one population. It never waits for another, and has at
// most one request and one chromosome of its own under way.
type island struct {
	*setting
	searcher   // of the island itself
	genome     landscape.Genome
	population *genetic.Population
	store      *genetic.Store   // nil but on one island
	out        *protocol.Outbox // of the slice at hand

	guided          bool
	stale, exchange int64
	lambda          float64
	cycles          int64

	requesting, trading bool
	answer              *protocol.Penalties // to be applied in the next slice
}

func newIsland(s *setting) *island {
	g := landscape.NewGenome(s.survey, protocol.Rand(s.rand.Uint64()))
	defaults := g.Defaults().Breeding
	size := cmp.Or(s.params.Int(ggaSize), max(2, min(defaults.Size, 1<<23/footprint(s.survey.Problem))))
	options := genetic.Options{Size: int(size), Crossover: s.params.Float(ggaCrossover), Mutation: s.params.Float(ggaMutation), Start: s.job.Start}
	if s.params.Word(ggaMutation) == param.Auto {
		options.Mutation = defaults.Mutation
	}
	i := &island{
		setting: s, genome: g, population: genetic.New(g, options, protocol.Rand(s.rand.Uint64())),
		guided: s.params.On(ggaPenalties), stale: cmp.Or(s.params.Int(ggaStale), defaults.Stale), exchange: s.params.Int(ggaExchange), lambda: givenLambda(s),
	}
	i.searcher = searcher{search: i, problem: s.survey.Problem}
	if s.worker == storeAddress {
		i.store = genetic.NewStore(s.job.Workers(), cmp.Or(s.params.Int(memoryParam), g.Defaults().Memory))
	}
	if islands := int64(s.job.Workers()); s.job.MaxSteps > 0 {
		if i.meter.maxSteps = (s.job.MaxSteps + islands - 1 - int64(s.worker)) / islands; i.meter.maxSteps == 0 {
			i.meter.stop = protocol.StepLimit
		}
	}
	return i
}

func (i *island) Receive(in protocol.Envelope, out *protocol.Outbox) {
	if i.finished {
		return
	}
	switch m := in.Body.(type) {
	case *protocol.Petition:
		if i.store == nil || in.From < 0 || int(in.From) >= i.job.Workers() || !validLambda(m.Lambda) {
			panic("a request for penalties has gone astray, or has no weight")
		}
		out.Send(in.From, i.store.Grant(int(in.From), m))
	case *protocol.Penalties:
		i.answer = m
	case *protocol.Chromosome:
		i.trade(in.From, m, out)
	default:
		i.out = out
		i.searcher.Receive(in, out)
	}
}

func (i *island) best() ([]int32, problem.Score) { return i.genome.Best() }

// advance breeds for a slice. A step is one chromosome.
func (i *island) advance(m *meter) {
	for ; m.open(); m.Checks += i.population.Bill() {
		if i.answer != nil {
			i.applyPenalties()
		}
		switch i.population.Work() {
		case genetic.Born:
			m.Steps++
			m.Moves++
			if _, score := i.best(); i.job.Met(score) {
				m.stop = protocol.Solved
			} else if m.Steps == m.maxSteps {
				m.stop = protocol.StepLimit
			}
		case genetic.Cycled:
			i.requestPenalties(i.out)
			i.offer(i.out)
		}
	}
}

// requestPenalties invokes the penalty operator, if the population is stale.
func (i *island) requestPenalties(out *protocol.Outbox) {
	if !i.guided || i.requesting || i.population.Stale() < i.stale {
		return
	}
	if i.lambda == 0 {
		i.lambda = cmp.Or(i.params.Float(alphaParam), i.genome.Defaults().Breeding.Alpha) * i.population.MeanCost()
	}
	p := &protocol.Petition{Features: i.population.Worst(nil), Lambda: i.lambda}
	i.meter.Learnings++
	if i.requesting = true; i.store != nil {
		i.answer = i.store.Grant(int(i.worker), p)
	} else {
		out.Send(storeAddress, p)
	}
}

func validLambda(lambda float64) bool { return lambda > 0 && lambda <= math.MaxFloat32 }

func (i *island) applyPenalties() {
	m, features := i.answer, i.genome.Penalties().Len()
	stray := func(p protocol.Penalty) bool {
		return p.Feature < 0 || p.Feature >= features || p.Count < 1 || p.Count > genetic.MaxPenalty
	}
	if !i.requesting || !validLambda(m.Lambda) || m.Halvings > genetic.MaxHalvings || slices.ContainsFunc(m.Changes, stray) {
		panic("the penalties were not asked for, or do not fit the problem")
	}
	i.population.Apply(m)
	i.answer, i.requesting = nil, false
}

// offer sends the fittest chromosome to another island, if it is time.
func (i *island) offer(out *protocol.Outbox) {
	if i.cycles++; i.cycles >= i.exchange && !i.trading && i.job.Workers() > 1 {
		i.cycles, i.trading = 0, true
		out.Send(protocol.Address(i.rand.Other(int32(i.job.Workers()), int32(i.worker))), &protocol.Chromosome{Values: i.population.Fittest()})
	}
}

func (i *island) trade(from protocol.Address, m *protocol.Chromosome, out *protocol.Outbox) {
	if m.Answer {
		i.trading = false
	} else {
		out.Send(from, &protocol.Chromosome{Values: i.population.Fittest(), Answer: true})
	}
	if len(m.Values) == 0 {
		return
	}
	if !i.survey.Problem.Fits(m.Values) {
		panic("a chromosome does not fit the problem")
	}
	i.population.Immigrate(m.Values)
}
