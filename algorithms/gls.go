package algorithms

import (
	"cmp"

	"github.com/settle-solver/settle/algorithms/gls"
	"github.com/settle-solver/settle/algorithms/internal/landscape"
	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/param"
	"github.com/settle-solver/settle/protocol"
)

var (
	lambdaParam = param.Float("lambda", 0, 1e-9, 1e12, "the weight of a penalty; auto is alpha times the mean cost of a feature at the first local minimum").OrAuto()
	alphaParam  = param.Float("alpha", 0, 1e-6, 1e6, "what scales lambda; auto suits the problem").OrAuto()
	memoryParam = param.Int("memory", 0, 1, 1e15, "rounds of penalties after which all are halved; auto suits the problem").OrAuto()
	glsFast     = param.Switch("fls", true, "Fast Local Search: look again only where a move or a penalty has changed something")
	glsFocus    = param.Switch("focus", true, "on soft tables of two variables, polish each good assignment a few variables at a time")
	glsSideways = param.Int("sideways", 2, 0, 1000, "on constraints, the moves that gain nothing for each penalty; the paper has none")

	guided = Algorithm{
		Name: "gls", Help: "Guided Local Search: descent, in which the costly features of each local minimum are penalised",
		Takes: "any problem", Accepts: func(*environment.Survey) bool { return true },
		Params: []param.Param{lambdaParam, alphaParam, memoryParam, glsFast, glsFocus, glsSideways},
		start:  startGuided,
	}
)

// givenLambda returns the parameter on the scale of a search's costs, or 0.
func givenLambda(s *setting) float64 {
	return s.params.Float(lambdaParam) * float64(max(1, s.survey.Problem.Objective.Scale))
}

// A guide runs Guided Local Search on the landscape of a problem.
type guide struct {
	job       *protocol.Job
	landscape landscape.Landscape
	search    *gls.Search
	focuser   landscape.Focuser // may be nil
	ready     bool
	memory    int64
	minima    int64
}

func startGuided(s *setting) search {
	l := landscape.New(s.survey, s.job.Start, int(s.params.Int(glsSideways)), s.rand)
	options := gls.Options{Lambda: givenLambda(s), Alpha: cmp.Or(s.params.Float(alphaParam), l.Defaults().Alpha), Exhaustive: !s.params.On(glsFast)}
	g := &guide{job: s.job, landscape: l, search: gls.New(l, options), memory: cmp.Or(s.params.Int(memoryParam), l.Defaults().Memory)}
	if s.params.On(glsFocus) {
		g.focuser, _ = l.(landscape.Focuser)
	}
	return g
}

func (g *guide) advance(m *meter) {
	for !g.ready && m.open() {
		g.ready = g.landscape.Prepare()
		if m.Checks += 1 + g.landscape.Bill(); g.ready {
			g.review(m)
		}
	}
	for g.ready && m.step() {
		switch event := g.search.Step(); event {
		case gls.Moved:
			m.Moves++
			g.review(m)
		case gls.Penalized, gls.Stuck:
			g.leaveMinimum(m, event == gls.Stuck)
			g.review(m)
		}
		m.Checks += g.landscape.Bill()
	}
}

func (g *guide) leaveMinimum(m *meter, stuck bool) {
	m.Learnings++
	if g.minima++; g.minima%g.memory == 0 && !stuck {
		g.landscape.Forget()
		g.search.WakeAll()
	}
	if g.focuser != nil {
		stuck = !g.focuser.Refocus(g.search, stuck)
	}
	if stuck {
		m.stop = protocol.LocalMinimum
	}
}

func (g *guide) review(m *meter) {
	if g.job.Met(g.landscape.Score()) {
		m.stop = protocol.Solved
	}
}

func (g *guide) best() ([]int32, problem.Score) { return g.landscape.Best() }
