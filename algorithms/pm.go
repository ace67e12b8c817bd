package algorithms

import (
	"cmp"
	"math"
	"slices"

	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/param"
	"github.com/settle-solver/settle/protocol"
)

var (
	pmBase       = param.Choice("base", "the search that each candidate follows", "shc", "nn-sat")
	pmGroups     = param.Int("groups", 5, 1, 1000, "temperature groups, each an actor")
	pmHottest    = param.Float("temperature", 0, 1e-9, 1e18, "of the hottest group; auto is 10, or 0.15 for nn-sat").OrAuto()
	pmRatio      = param.Float("cooling", 0.5, 0.001, 1, "each group's temperature over that of the one before")
	pmCandidates = param.Int("candidates", 0, 1, 1e6, "in each group at the start; auto is 20, or 8 for nn-sat").OrAuto()
	pmSteps      = param.Int("steps", 0, 1, 1e12, "of each candidate in a round; auto is 100, or 10 sweeps for nn-sat").OrAuto()
	pmA          = param.Float("a", 1, 0, 1e6, "the weight of a group's satisfaction in its adaptation")
	pmB          = param.Float("b", 5, 0, 1e6, "the weight of its gain since the round before")
	pmMigration  = param.Switch("migration", true, "off is parallel SHC")
	pmMode       = param.Choice("mode", "migrate when all groups have ended a round, or without waiting", "rounds", "async")

	pm = Algorithm{
		Name: "pm", Help: "population migration: candidates move to the temperature groups that do best",
		Takes: anyConstraints, Accepts: constraints,
		Params: []param.Param{pmBase, pmGroups, pmHottest, pmRatio, pmCandidates, pmSteps, pmA, pmB, pmMigration, pmMode, shcScale},
		Tune:   tunePM,
		holds: func(p *problem.Problem, params param.Values) int64 {
			return 8 * params.Int(pmCandidates) * int64(p.Len())
		},
		Workers: func(params param.Values, _ int) int { return int(params.Int(pmGroups)) },
		Cast:    casting(func(s *setting) protocol.Actor { return newGroup(s) }),
	}
)

func tunePM(s *environment.Survey, params param.Values) error {
	if params.Word(pmBase) == "nn-sat" {
		if !clauses(s) {
			return problem.Invalid("base=nn-sat takes only clauses: use base=shc")
		}
		params.ChooseNumber(pmHottest, 0.15)
		params.ChooseNumber(pmCandidates, 8)
		params.ChooseNumber(pmSteps, 10*float64(s.Problem.Len()))
	}
	params.ChooseNumber(pmHottest, 10)
	params.ChooseNumber(pmCandidates, 20)
	params.ChooseNumber(pmSteps, 100)
	if values := params.Int(pmGroups) * params.Int(pmCandidates) * int64(s.Problem.Len()); values > 1<<29 {
		return problem.Invalid("the candidates would hold %d values: use fewer candidates or groups", values)
	}
	return nil
}

const (
	maxSizes = 1000 // rounds whose sizes are reported
	maxTrail = 1000
)

// A group is the actor of one temperature. It searches each of its candidates in
// turn on one table, and then trades candidates with the other groups.
type group struct {
	*walker
	exchange
	actor       searcher // of the group itself
	rule        func(w *walker, temperature float64)
	temperature float64
	steps       int64 // for each candidate in a round
	total       int64 // candidates of all groups

	members   []protocol.Candidate
	cursor    int
	left      int64   // steps of the candidate at hand; -1 until it is loaded
	satisfied float64 // the sum of equation 3.1 over the round
	before    float64 // equation 3.2 a round ago; NaN before the first

	sizes, trail    []int32
	begun, finished bool
}

func newGroup(s *setting) *group {
	size := s.params.Int(pmCandidates)
	g := &group{
		walker: newWalker(s, environment.Unweighted), exchange: newExchange(s), rule: newSHCRule(s).step,
		temperature: s.params.Float(pmHottest) * math.Pow(s.params.Float(pmRatio), float64(s.worker)),
		steps:       s.params.Int(pmSteps), total: size * int64(s.job.Workers()), left: -1, before: math.NaN(), sizes: []int32{int32(size)},
	}
	if g.actor.search, g.m = g, &g.actor.meter; s.params.Word(pmBase) == "nn-sat" {
		g.rule = newNetwork(s).step
	}
	for i := range size {
		c := protocol.Candidate{ID: int32(int64(s.worker)*size + i), Values: make([]int32, g.t.Len()), Trail: []int32{int32(s.worker)}}
		for v := range g.t.Len() {
			if c.Values[v] = g.place(v); i == 0 && g.given != nil && g.given[v] != problem.Unassigned {
				c.Values[v] = g.given[v]
			}
		}
		g.members = append(g.members, c)
	}
	return g
}

func (g *group) Receive(in protocol.Envelope, out *protocol.Outbox) {
	if g.finished {
		return
	}
	switch m := in.Body.(type) {
	case *protocol.Begin:
		g.begun = true
	case *protocol.Step:
		stopped := g.m.stop != ""
		if g.m.slice(out, func(*meter) { g.work(out) }); g.m.stop != "" && !stopped {
			g.actor.report(nil, out)
		}
	case *protocol.Probe:
		g.actor.report(m, out)
		g.finished = m.Final
	case *protocol.Adaptation:
		g.hear(int(in.From), m)
		g.migrate(out)
	case *protocol.Migrants:
		g.immigrate(m)
		g.migrate(out)
	}
	if g.begun && !g.waiting && g.m.stop == "" {
		out.Continue()
	}
}

// allowance is a candidate's share of the run's steps.
func (g *group) allowance(c *protocol.Candidate) int64 {
	if g.job.MaxSteps == 0 {
		return math.MaxInt64
	}
	return (g.job.MaxSteps+g.total-1-int64(c.ID))/g.total - c.Steps
}

func (g *group) work(out *protocol.Outbox) {
	for ; g.m.open() && !g.waiting; g.bill() {
		c := &g.members[g.cursor]
		if g.left < 0 {
			g.t.Assign(c.Values)
			g.left = min(g.steps, g.allowance(c))
			g.m.Checks += int64(len(c.Values)) + 1
		}
		if g.keep() {
			g.trail = append(g.trail[:0], c.Trail...)
		}
		if len(g.t.Conflicts()) == 0 { // what is violated, if anything, has no variables
			c.Steps, g.left = c.Steps+g.left, 0
		}
		if g.left == 0 && g.m.stop == "" {
			g.store(c, out)
		} else if g.m.step() {
			g.rule(g.walker, g.temperature)
			g.left--
			c.Steps++
		}
	}
}

// store ends a candidate's turn, and after the last one the round.
func (g *group) store(c *protocol.Candidate, out *protocol.Outbox) {
	copy(c.Values, g.t.Values())
	score, constraints := g.t.Score(), max(1, len(g.survey.Problem.Constraints))
	g.satisfied += 1 - (float64(score.Violations)+float64(score.Cost)/float64(max(1, g.survey.Dearest)))/float64(constraints)
	if g.left, g.cursor = -1, g.cursor+1; g.cursor < len(g.members) {
		return
	}
	mean := g.satisfied / float64(len(g.members))
	if math.IsNaN(g.before) {
		g.before = mean
	}
	value := adaptation(g.params.Float(pmA), g.params.Float(pmB), mean, g.before)
	g.before, g.satisfied, g.cursor = mean, 0, 0
	if g.spent() {
		g.m.stop = protocol.StepLimit
		return
	}
	g.announce(value, out)
	g.migrate(out)
}

// spent reports whether the run's steps are used up. In rounds all groups must
// agree on that, or one would wait for another that has stopped.
func (g *group) spent() bool {
	if g.job.MaxSteps > 0 && g.rounds {
		return (g.round+1)*g.steps*g.total >= g.job.MaxSteps
	}
	return len(g.arrived) == 0 && !slices.ContainsFunc(g.members, func(c protocol.Candidate) bool { return g.allowance(&c) > 0 })
}

func (g *group) immigrate(m *protocol.Migrants) {
	for _, c := range m.Candidates {
		if !g.survey.Problem.Fits(c.Values) || slices.Contains(c.Values, problem.Unassigned) {
			panic("a migrant does not fit the problem")
		}
		c.Values, c.Trail = slices.Clone(c.Values), append(slices.Clone(c.Trail[:min(len(c.Trail), maxTrail)]), int32(g.worker))
		g.arrived = append(g.arrived, c)
	}
	if g.batches++; g.m.stop == protocol.StepLimit && !g.rounds {
		g.m.stop = ""
	}
}

// migrate ends the wait between two rounds, once the group knows enough.
func (g *group) migrate(out *protocol.Outbox) {
	if !g.waiting {
		return
	}
	var ready bool
	if g.members, ready = g.trade(g.members, &g.rand, out); !ready {
		return
	}
	slices.SortFunc(g.arrived, func(a, b protocol.Candidate) int { return cmp.Compare(a.ID, b.ID) })
	g.members, g.arrived = append(g.members, g.arrived...), g.arrived[:0]
	if len(g.sizes) < maxSizes {
		g.sizes = append(g.sizes, int32(len(g.members)))
	}
}

func (g *group) findings() *protocol.Findings {
	return &protocol.Findings{Sizes: g.sizes, Trail: g.trail}
}
