package engine

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/internal/replica"
	"github.com/settle-solver/settle/internal/shard"
	"github.com/settle-solver/settle/internal/strategy"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/param"
	"github.com/settle-solver/settle/protocol"
)

// A Catalog lists the algorithms. The first is the default.
type Catalog []*strategy.Algorithm

// Lookup finds an algorithm by name. Its error offers the nearest.
func (c Catalog) Lookup(name string) (*strategy.Algorithm, error) {
	if i := slices.IndexFunc(c, func(a *strategy.Algorithm) bool { return strings.EqualFold(a.Name, name) }); i >= 0 {
		return c[i], nil
	}
	return nil, param.Unknown("algorithm", name, c.names(func(*strategy.Algorithm) bool { return true }))
}

func (c Catalog) names(of func(*strategy.Algorithm) bool) (names []string) {
	for _, a := range c {
		if of(a) {
			names = append(names, a.Name)
		}
	}
	return names
}

func listOrNone(names []string) string { return cmp.Or(strings.Join(names, ", "), "none") }

// Configure looks an algorithm up, and checks its parameters.
func (c Catalog) Configure(name string, given map[string]string) (*strategy.Algorithm, param.Values, error) {
	a, err := c.Lookup(cmp.Or(name, c[0].Name))
	if err != nil {
		return nil, nil, err
	}
	for _, key := range slices.Sorted(maps.Keys(given)) {
		has := func(a *strategy.Algorithm) bool {
			return slices.ContainsFunc(a.Params, func(p param.Param) bool { return p.Name == key })
		}
		if a == c[0] && !has(a) && slices.ContainsFunc(c, has) {
			return nil, nil, problem.Invalid("%s has no parameter %q: name an algorithm that has it (%s)", a.Name, key, strings.Join(c.names(has), ", "))
		}
	}
	params, err := param.Resolve(a.Name, a.Params, given)
	return a, params, err
}

// tune settles the parameters that depend on the problem, or says why the
// algorithm cannot take it.
func (c Catalog) tune(a *strategy.Algorithm, s *environment.Survey, params param.Values) (err error) {
	switch {
	case !a.Can(s):
		why := "it takes " + a.Takes
		if structure := s.Problem.Structure; structure != nil {
			why = fmt.Sprintf("a %s problem is not made of constraints", structure.Kind())
		} else if s.Problem.Rich() && !a.Rich {
			why = "it knows neither defined variables nor global constraints"
		} else if s.Floors && !a.Floors {
			why = "it does not heed least loads"
		}
		able := c.names(func(other *strategy.Algorithm) bool { return other.Can(s) })
		err = problem.Invalid("%s cannot take this problem: %s. These can: %s", a.Name, why, strings.Join(able, ", "))
	case a.Tune != nil:
		_, err = a.Tune(s, params, 0)
	}
	return err
}

// roam returns the rule of an algorithm's roaming shards, or says why it has none.
func (c Catalog) roam(a *strategy.Algorithm, s *environment.Survey, params param.Values) (replica.Rule, error) {
	if a.Roam == nil {
		able := c.names(func(other *strategy.Algorithm) bool { return other.Roam != nil && other.Can(s) })
		return replica.Rule{}, problem.Invalid("%s cannot roam. On this problem, these can: %s", a.Name, listOrNone(able))
	}
	rule, err := a.Roam(s, params)
	if err != nil {
		err = problem.Invalid("%s cannot roam: %w", a.Name, err)
	}
	return rule, err
}

// Cast builds the workers of a job, which may have come over the network.
func (c Catalog) Cast(s *environment.Survey, job *protocol.Job) (protocol.Cast, error) {
	if job.Part != nil {
		s.Rescale(job.Scale)
	}
	a, params, err := c.Configure(job.Algorithm, job.Params)
	if err == nil {
		err = c.tune(a, s, params)
	}
	if err != nil {
		return nil, err
	}
	checked := *job
	if checked.Params = params; !job.Roaming {
		return a.Cast(s, &checked), nil
	}
	rule, err := c.roam(a, s, params)
	if err != nil {
		return nil, err
	}
	return shard.Roam(s, rule, &checked), nil
}
