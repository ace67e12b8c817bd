package algorithms

import (
	"maps"
	"strings"
	"time"

	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/internal/elimination"
	"github.com/settle-solver/settle/internal/replica"
	"github.com/settle-solver/settle/internal/strategy"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/param"
	"github.com/settle-solver/settle/protocol"
)

// Grow is auto's parameter that lets it lengthen a partial assignment.
var Grow = param.Switch("grow", true, "seek a longer partial assignment; off spends all time on the cost of the one at hand")

var auto = Algorithm{
	Name: "auto", Help: "looks at the problem, and runs the methods that suit it on all cores and nodes",
	Takes: "any problem", Accepts: func(*environment.Survey) bool { return true }, Params: []param.Param{Grow}, start: startPortfolio,
	floors: true, rich: true, begin: beginAuto, delegates: true, deputy: deputy, patience: func(took time.Duration) time.Duration { return 2*time.Second + took },
}

// deputy has GENET repair a problem without costs, as it moves only what is in conflict.
func deputy(s *environment.Survey) string {
	if s.Soft || s.Vast() {
		return ""
	}
	return "genet"
}

// localCut is the share of constraints that halving a local problem cuts, at most.
const localCut = 0.01

// A greedy application can make a good assignment to start from.
type greedy interface {
	Greedy(*problem.Problem) []int32
}

// beginAuto fixes GENET's modulators on shards where the problem is large and local, has
// shards roam where it is only large, and else gives each worker a portfolio.
func beginAuto(t strategy.Task) (strategy.Stage, strategy.Strategy) {
	s, p := t.Survey, t.Survey.Problem
	if app, ok := p.Application.(greedy); ok && t.Start == nil && !p.Partial && p.Len() > 0 {
		t.Start = app.Greedy(p)
	}
	free := t.Placement == "" && !p.Partial && t.Params.Int(strategy.Searches) == 0
	large := free && p.Len() >= strategy.Large && replica.Fast(s)
	switch {
	case p.Structure != nil: // which the engine refuses to split
		return beginPortfolio(t)
	case p.Rich() || s.Wide && !p.Partial && t.Placement == "":
		stage := delegate(t, cbls.Name, "cbls, on every core")
		stage.Share = s.Soft
		return stage, nil
	case s.Floors && (!p.Partial || !t.Params.On(Grow) || !assignable(s)):
		stage := delegate(t, assign.Name, "assign, which heeds least loads")
		stage.Share = true
		return stage, nil
	case t.Placement == strategy.Fixed:
		return delegate(t, "genet", "genet, on the fixed shards that were asked for"), nil
	case t.Placement == strategy.Roaming:
		return delegate(t, rover(s), rover(s)+", on the roaming shards that were asked for"), nil
	case free && t.Shards == 0 && !t.Stepped && narrow(s, t.Limit):
		return searchThenEliminate(t)
	case large && s.Graph && t.Cut(s, 2) <= localCut:
		return delegate(t, "genet", "genet, as the problem is large and local"), nil
	case large && t.Shards >= 0 && t.Shards <= strategy.MaxRoaming:
		return roamThenPortfolio(t)
	case t.Placement == "" && !p.Partial && t.Shards != 0 && t.Shards != 1 && !s.Soft:
		return delegate(t, "genet", "genet, split into the shards that were asked for"), nil
	default:
		return beginPortfolio(t)
	}
}

// narrow reports whether a problem with costs is soon solved exactly, by elimination.
func narrow(s *environment.Survey, limit time.Duration) bool {
	const (
		mostVariables, mostArity, mostPerVariable = 200_000, 12, 40
		largest                                   = 1 << 18
		// These are generous: to fill an entry, to read one, and for each variable.
		fillTime, readTime, variableTime = 200 * time.Nanosecond, 40 * time.Nanosecond, 100 * time.Microsecond
	)
	n := s.Problem.Len()
	if !s.Soft || s.Floors || s.Formulas || n > mostVariables || s.Arity > mostArity || s.Size > mostPerVariable*int64(n) || time.Duration(n)*variableTime > limit {
		return false
	}
	var scope []problem.Var
	tabulated := 0.0
	for _, c := range s.Problem.Constraints {
		scope = c.Scope(scope[:0])
		tuples := elimination.Tuples(s.Problem, scope)
		if tabulated += tuples; tuples > largest {
			return false
		}
	}
	t := elimination.Plan(s.Problem, largest, 0)
	return t.Whole && t.Largest <= largest && t.Work(s.Problem)*float64(readTime)+tabulated*float64(fillTime) <= float64(min(limit/2, 4*time.Second))
}

// searchThenEliminate begins with a brief search, as elimination has no assignment until it
// ends, and keeps a third of the time for the portfolio in case it does not.
func searchThenEliminate(t strategy.Task) (strategy.Stage, strategy.Strategy) {
	brief, _ := beginPortfolio(t)
	brief.Chosen, brief.Steps = "dpop after a brief search, as the problem's width is small", 1000+2*int64(t.Survey.Problem.Len())
	return brief, func(s strategy.State) (strategy.Step, strategy.Strategy) {
		if s.Stop == protocol.Solved || s.Stop == protocol.Exhausted || s.Over() {
			return s.End, nil
		}
		exact := delegate(t, "dpop", "")
		exact.Shards, exact.Until = 1, s.Spent+(t.Limit-s.Spent)*2/3
		return exact, func(s strategy.State) (strategy.Step, strategy.Strategy) {
			if s.Stop != protocol.LocalMinimum || s.Over() {
				return s.End, nil
			}
			t.Start = s.Best.Values
			return beginPortfolio(t)
		}
	}
}

func delegate(t strategy.Task, algorithm, chosen string) strategy.Stage {
	params := param.Values{}
	if t.Placement != "" && t.Params.Int(strategy.Searches) > 0 { // to be refused
		params[strategy.Searches.Name] = t.Params.Word(strategy.Searches)
	}
	t.Algorithm, t.Params, t.Chosen = algorithm, params, chosen
	return t.Stage
}

// rover names the best of the roaming algorithms for a problem.
func rover(s *environment.Survey) string {
	switch {
	case s.Clauses:
		return probsat.Name
	case s.Vast():
		return minConflicts.Name
	default:
		return breakout.Name
	}
}

// roamThenPortfolio turns to the portfolio when a hard core of conflicts is left.
func roamThenPortfolio(t strategy.Task) (strategy.Stage, strategy.Strategy) {
	roaming := delegate(t, rover(t.Survey), rover(t.Survey)+", as the problem is large; a portfolio, if that stalls")
	roaming.Patience = 2*time.Second + time.Duration(t.Survey.Size)*2*time.Microsecond
	return roaming, func(s strategy.State) (strategy.Step, strategy.Strategy) {
		if s.Stop != protocol.LocalMinimum || s.Over() {
			return s.End, nil
		}
		t.Start, t.Shards = s.Last.Values, min(t.Shards, 2) // a table takes far more memory than a replica
		return beginPortfolio(t)
	}
}

func beginPortfolio(t strategy.Task) (strategy.Stage, strategy.Strategy) {
	s, p := t.Survey, t.Survey.Problem
	methods := Methods(s, t.Params)
	if t.Chosen, t.Share = "a portfolio of "+strings.Join(methods, ", "), p.Partial || s.Soft; len(methods) == 1 {
		t.Chosen = methods[0] + ", on every core"
	}
	switch proves := p.Partial && methods[0] == assign.Name; {
	case proves && t.OpenEnded:
		t.Patience = 5*time.Second + time.Duration(s.Labels)*60*time.Microsecond
	case undirected(s) && t.OpenEnded: // a new population is long behind the last
		t.Patience = 2*time.Second + time.Duration(p.Len())*time.Millisecond
	case !proves && p.Partial && s.Soft && t.Params.On(Grow):
		return growThenPolish(t)
	}
	return t.Stage, nil
}

// growThenPolish keeps the last third of the time for the cost of a partial
// assignment, since each longer one undoes what polishing had gained.
func growThenPolish(t strategy.Task) (strategy.Stage, strategy.Strategy) {
	growth := t.Stage
	if growth.Until = t.Limit * 2 / 3; t.OpenEnded {
		growth.Until = t.Limit / 2
	}
	return growth, func(s strategy.State) (strategy.Step, strategy.Strategy) {
		if s.Stop == protocol.Solved || s.Stop == protocol.Exhausted || s.Over() {
			return s.End, nil
		}
		polishing := t.Stage
		polishing.Params, polishing.Start = maps.Clone(t.Params), s.Best.Values
		polishing.Params[Grow.Name] = "off"
		return polishing, nil
	}
}
