package staffing

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/settle-solver/settle/problem"
)

// costScale turns the logarithm of a preference into an integer cost.
const costScale = 1e4

// A model has a variable for each open course that is not fixed and that
// somebody may take beside the fixed ones.
type model struct {
	problem.Builder
	fixed      *plan
	courses    []int         // by variable
	candidates [][]int       // by variable: the assistants of its domain
	variables  []problem.Var // by course; -1 where there is none
}

// Problem returns the term as a search for the longest partial assignment.
func (t *Term) Problem() (*problem.Problem, error) {
	var clashes error
	m := &model{fixed: fixedPlan(t, func(_ int, cause string) { clashes = errors.Join(clashes, errors.New(cause)) })}
	if clashes != nil {
		return nil, clashes
	}
	m.declare()
	unit := m.limitLoads()
	for _, clique := range m.cliques() {
		m.Add(&problem.AllDifferent{Vars: clique})
	}
	for _, rule := range slices.Concat(t.Rules, t.seats()) {
		m.obey(rule)
	}
	if err := m.prefer(); err != nil {
		return nil, err
	}
	p, err := m.Build()
	if err != nil {
		return nil, err
	}
	p.Partial, p.Objective.Scale, p.Objective.Maximize = true, costScale, true
	p.Nouns = problem.Nouns{Variables: "courses", Values: "assistants", Unit: unit}
	p.Application = newApplication(t, m.variables)
	return p, nil
}

func (m *model) declare() {
	t := m.fixed.Term
	names := make([]problem.Value, len(t.Assistants))
	for a, assistant := range t.Assistants {
		names[a] = problem.Text(assistant.Name)
	}
	if len(names) > 0 {
		m.Domain(names...) // gives the codes in order, so that every domain is sorted
	}
	m.variables = slices.Repeat([]problem.Var{-1}, len(t.Courses))
	for c, course := range t.Courses {
		if course.Closed || course.Assigned != Nobody {
			continue
		}
		var candidates []int
		var values []problem.Value
		for _, a := range course.willing() {
			if o, _ := m.fixed.obstacle(c, a); o == none {
				candidates, values = append(candidates, a), append(values, names[a])
			}
		}
		if candidates != nil {
			m.variables[c] = m.Var(course.Name, m.Domain(values...))
			m.courses, m.candidates = append(m.courses, c), append(m.candidates, candidates)
		}
	}
}

// limitLoads adds the capacities in the largest unit that keeps them whole, and
// returns how many of those make one assistant.
func (m *model) limitLoads() int64 {
	t, grain := m.fixed.Term, One
	for _, course := range t.Courses {
		grain = gcd(grain, course.Load)
	}
	for _, assistant := range t.Assistants {
		grain = gcd(gcd(grain, assistant.Capacity), assistant.Least)
	}
	labels := make([][]problem.Label, len(t.Assistants))
	for v, candidates := range m.candidates {
		for position, a := range candidates {
			labels[a] = append(labels[a], problem.Label{Var: problem.Var(v), Value: int32(position)})
		}
	}
	for a, assistant := range t.Assistants {
		m.limit(a, labels[a], int64(assistant.Least/grain), int64(assistant.Capacity/grain), func(s share) int64 { return int64(s.load / grain) })
		if assistant.Most > 0 || assistant.Fewest > 0 {
			m.limit(a, labels[a], int64(assistant.Fewest), int64(cmp.Or(assistant.Most, len(t.Courses))), func(s share) int64 { return int64(s.courses) })
		}
	}
	return int64(One / grain)
}

// limit bounds a measure of an assistant's share in each half, or once if they are alike.
func (m *model) limit(a int, labels []problem.Label, least, most int64, measure func(share) int64) {
	var limits [2]problem.AtMost
	for half := range limits {
		limit, first, fixed := &limits[half], &limits[0], measure(m.fixed.used[a][half])
		limit.Least, limit.Limit = max(0, least-fixed), most-fixed
		for _, l := range labels {
			course := &m.fixed.Courses[m.courses[l.Var]]
			if size := measure(share{course.Load, 1}); course.Half.covers(half) && size > 0 {
				limit.Labels, limit.Loads = append(limit.Labels, l), append(limit.Loads, size)
			}
		}
		if limit.Labels != nil && (half == 0 || limit.Limit != first.Limit || !slices.Equal(limit.Labels, first.Labels)) {
			m.Add(limit)
		}
	}
}

func gcd(a, b Load) Load {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// cliques returns the maximal sets of courses that need presence at one moment.
func (m *model) cliques() [][]problem.Var {
	var all, maximal [][]problem.Var
	for half := range 2 {
		for day := range 7 {
			all = append(all, m.cliquesOn(half, day)...)
		}
	}
	slices.SortStableFunc(all, func(a, b []problem.Var) int { return len(b) - len(a) })
	within := make([][]int, len(m.courses)) // the maximal cliques of each variable
	for _, clique := range all {
		if slices.ContainsFunc(within[clique[0]], func(k int) bool { return subset(clique, maximal[k]) }) {
			continue
		}
		for _, v := range clique {
			within[v] = append(within[v], len(maximal))
		}
		maximal = append(maximal, clique)
	}
	return maximal
}

func subset(small, sorted []problem.Var) bool {
	return !slices.ContainsFunc(small, func(v problem.Var) bool {
		_, found := slices.BinarySearch(sorted, v)
		return !found
	})
}

// cliquesOn sweeps one day. The running courses are a maximal set just before
// one of them ends.
func (m *model) cliquesOn(half, day int) (cliques [][]problem.Var) {
	type visit struct {
		Meeting
		course problem.Var
	}
	var today, running []visit
	for v, c := range m.courses {
		course := &m.fixed.Courses[c]
		for _, meeting := range course.Meetings {
			if course.Kind != Grading && course.Half.covers(half) && meeting.Days>>day&1 != 0 {
				today = append(today, visit{meeting, problem.Var(v)})
			}
		}
	}
	slices.SortFunc(today, func(a, b visit) int { return cmp.Compare(a.Start, b.Start) })
	record := func() {
		clique := make([]problem.Var, len(running))
		for i, v := range running {
			clique[i] = v.course
		}
		if slices.Sort(clique); len(clique) > 1 && clique[0] != clique[len(clique)-1] {
			cliques = append(cliques, slices.Compact(clique))
		}
	}
	for _, v := range today {
		if over := func(u visit) bool { return u.End <= v.Start }; slices.ContainsFunc(running, over) {
			record()
			running = slices.DeleteFunc(running, over)
		}
		running = append(running, v)
	}
	record()
	return cliques
}

// seats returns a rule for each course with several seats, which follow each other.
func (t *Term) seats() (rules []Rule) {
	for c, course := range t.Courses {
		if course.SeatOf == "" {
			continue
		}
		if c == 0 || t.Courses[c-1].SeatOf != course.SeatOf {
			rules = append(rules, Rule{Kind: Different})
		}
		rules[len(rules)-1].Courses = append(rules[len(rules)-1].Courses, c)
	}
	return rules
}

func (m *model) obey(rule Rule) {
	var vars []problem.Var
	for _, c := range rule.Courses {
		if m.variables[c] >= 0 {
			vars = append(vars, m.variables[c])
		}
	}
	switch {
	case rule.Kind == Same && len(vars) > 1:
		m.Add(&problem.AllEqual{Vars: vars})
	case rule.Kind == Different && len(vars) > 1:
		m.Add(&problem.AllDifferent{Vars: vars})
	case rule.Kind == Confine:
		if rivals := m.rivals(vars); rivals != nil {
			m.Add(&problem.Disjoint{Left: vars, Right: rivals})
		}
	}
}

// rivals returns the other variables that share a candidate with some of vars.
func (m *model) rivals(vars []problem.Var) (rivals []problem.Var) {
	wanted := make([]bool, len(m.fixed.Assistants))
	for _, v := range vars {
		for _, a := range m.candidates[v] {
			wanted[a] = true
		}
	}
	for v := range problem.Var(len(m.courses)) {
		if slices.ContainsFunc(m.candidates[v], func(a int) bool { return wanted[a] }) && !slices.Contains(vars, v) {
			rivals = append(rivals, v)
		}
	}
	return rivals
}

// prefer charges ln(5/preference). Among plans of one length, the least sum has
// the highest geometric mean. The costs are not lowered, as that would favour
// some courses over others when not all can be staffed.
func (m *model) prefer() error {
	for v, c := range m.courses {
		costs, err := problem.NewRelation([]int32{int32(len(m.candidates[v]))}, 0)
		if err != nil {
			return err
		}
		for position, a := range m.candidates[v] {
			costs.Set([]int32{int32(position)}, int64(math.Round(costScale*math.Log(5/m.fixed.Courses[c].Preferences[a]))))
		}
		m.Add(&problem.Table{Vars: []problem.Var{problem.Var(v)}, Relation: costs})
	}
	return nil
}
