package deadlock

import (
	"fmt"
	"slices"
	"strings"

	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/problem"
)

// A Group is some variables, and the values that they contend for.
type Group struct {
	Variables   []problem.Var
	Values      []problem.Value
	Proven      bool
	Explanation string
}

const (
	maxGroups = 16
	maxSeeds  = 32
	// maxSize bounds the labels and constraints of a problem that is looked into.
	maxSize = 1 << 22
	// From this size, a formula or a graph is looked into only around its conflicts.
	largeSize = 1 << 18
)

// An Analyzer diagnoses the assignments of one problem.
type Analyzer struct {
	problem *problem.Problem
	large   bool
	graph   *environment.Graph
	table   *environment.Table // nil for a problem that is too large
	// shortages do not depend on an assignment, so they are sought once.
	shortages []Group
}

// NewAnalyzer returns a problem's analyzer.
func NewAnalyzer(s *environment.Survey) *Analyzer {
	if (s.Clauses || s.Arity <= 2 && !s.Limits && !s.Soft) && s.Size > largeSize && s.Problem.Len() > largeSize/16 && s.Labels <= maxSize {
		return &Analyzer{problem: s.Problem, large: true}
	}
	return analyze(s)
}

func analyze(s *environment.Survey) *Analyzer {
	d := &Analyzer{problem: s.Problem}
	if s.Hard && !s.Slow() && s.Labels+int64(len(s.Problem.Constraints)) <= maxSize {
		d.graph, d.table = environment.NewGraph(s.Problem), environment.New(s, environment.Options{HardOnly: true})
		d.shortages = append(d.findShut(), d.findShortages()...)
	}
	return d
}

// Diagnose returns the proven groups that it finds around what values leaves
// unsatisfied or, failing those, the groups of the stuck variables.
func (d *Analyzer) Diagnose(values []int32, stuck []problem.Var) []Group {
	if d.large {
		return analyze(environment.Examine(surroundings(d.problem, values, stuck))).Diagnose(values, stuck)
	}
	if d.table == nil {
		return nil
	}
	groups := d.prove(append(slices.Clone(stuck), d.unsatisfied(values)...))
	if len(groups) == 0 {
		groups = d.suspect(values, stuck)
	}
	return groups[:min(len(groups), maxGroups)]
}

// unsatisfied lists the variables that break a constraint or have no value, and
// leaves the table empty.
func (d *Analyzer) unsatisfied(values []int32) []problem.Var {
	d.table.Assign(values)
	vars := slices.Sorted(slices.Values(d.table.Breakers()))
	for v, value := range values {
		if d.table.Move(int32(v), problem.Unassigned); value == problem.Unassigned {
			vars = append(vars, problem.Var(v))
		}
	}
	return vars
}

// prove returns the shortages, and groups around the seeds that share no variable with any other.
func (d *Analyzer) prove(seeds []problem.Var) []Group {
	groups, inside := slices.Clone(d.shortages), map[problem.Var]bool{}
	for _, g := range groups {
		for _, v := range g.Variables {
			inside[v] = true
		}
	}
	covered := func(v problem.Var) bool { return inside[v] || inGroups(groups[len(d.shortages):], v) }
	seeds = slices.DeleteFunc(seeds, covered)
	for i, seed := range seeds[:min(len(seeds), maxSeeds)] {
		if covered(seed) {
			continue
		}
		g, ok := d.clique(seed)
		if !ok && i < maxSeeds/4 {
			g, ok = d.exhaust(seed)
		}
		if ok && !slices.ContainsFunc(g.Variables, covered) {
			groups = append(groups, g)
		}
	}
	return groups
}

func inGroups(groups []Group, v problem.Var) bool {
	return slices.ContainsFunc(groups, func(g Group) bool { return slices.Contains(g.Variables, v) })
}

// suspect joins the stuck variables that share a constraint.
func (d *Analyzer) suspect(values []int32, stuck []problem.Var) (groups []Group) {
	left := map[problem.Var]bool{}
	for _, v := range stuck {
		left[v] = true
	}
	for _, root := range stuck {
		if !left[root] || len(groups) == maxGroups {
			continue
		}
		delete(left, root)
		vars := []problem.Var{root}
		for i := 0; i < len(vars); i++ {
			for _, c := range d.graph.Constraints(vars[i]) {
				for _, u := range d.graph.Scope(c) {
					if left[u] {
						delete(left, u)
						vars = append(vars, u)
					}
				}
			}
		}
		g := d.group(vars, func(v problem.Var, j int32) bool { return values[v] == j })
		g.Explanation = fmt.Sprintf("%s found no position that breaks nothing in a whole window, but there is no proof that none exists", d.these(g.Variables))
		groups = append(groups, g)
	}
	return groups
}

// open reports whether a label breaks nothing by itself. The table must be empty.
func (d *Analyzer) open(v problem.Var, j int32) bool {
	violations, _ := d.table.Entry(v, j)
	return violations == 0
}

// openPositions returns those that break nothing beside the table's values.
func (d *Analyzer) openPositions(v problem.Var) (positions []int32) {
	for j, violations := range d.table.Row(v) {
		if violations == 0 {
			positions = append(positions, int32(j))
		}
	}
	return positions
}

// findShut returns the variables to which no value is open.
func (d *Analyzer) findShut() (groups []Group) {
	for v := int32(0); v < d.table.Len() && len(groups) < maxGroups; v++ {
		if !slices.Contains(d.table.Row(v), 0) {
			g := d.proven([]problem.Var{v})
			g.Explanation = fmt.Sprintf("none of the %s is open to %s", d.valueNoun(), d.these(g.Variables))
			groups = append(groups, g)
		}
	}
	return groups
}

// group returns vars with those of their values that are chosen.
func (d *Analyzer) group(vars []problem.Var, chosen func(v problem.Var, j int32) bool) Group {
	g := Group{Variables: slices.Sorted(slices.Values(vars))}
	seen := map[int64]bool{}
	for _, v := range g.Variables {
		domain := d.problem.Domain(v)
		for j := range domain.Len() {
			if chosen(v, j) && !seen[domain.Code(j)] {
				seen[domain.Code(j)] = true
				g.Values = append(g.Values, domain.Value(j))
			}
		}
	}
	return g
}

func (d *Analyzer) proven(vars []problem.Var) Group {
	g := d.group(vars, d.open)
	g.Proven = true
	return g
}

// these names some variables: "these 7 courses", or the one by its name.
func (d *Analyzer) these(vars []problem.Var) string {
	if len(vars) == 1 {
		return fmt.Sprintf("%q", d.problem.VarName(vars[0]))
	}
	noun := d.problem.Nouns.Variables
	if noun == "" {
		noun = "variables"
	}
	return fmt.Sprintf("these %d %s", len(vars), noun)
}

func (d *Analyzer) valueNoun() string {
	if d.problem.Nouns.Values == "" {
		return "values"
	}
	return d.problem.Nouns.Values
}

// amount writes a load in whole values, with a decimal where they can be split.
func (d *Analyzer) amount(load int64) string {
	if d.problem.Nouns.Unit == 0 {
		return fmt.Sprint(load)
	}
	text := strings.TrimRight(fmt.Sprintf("%.3f", float64(load)/float64(d.problem.Nouns.Unit)), "0")
	if strings.HasSuffix(text, ".") {
		text += "0"
	}
	return text
}
