package scenarios

import (
	"cmp"
	"slices"
	"strings"

	"github.com/settle-solver/settle/scenarios/internal/stats"
)

// An analysis sorts an experiment's rows for its tables and charts.
type analysis struct {
	*experiment
	rows   []row
	length quantity
	// varied are the factors that tell rows apart. Each is the axis, or else gives
	// each of its levels a chart (panels) or a colour (series).
	varied         []string
	along          string
	panels, series []string
}

// analyse takes one row or more.
func analyse(e *experiment, rows []row) *analysis {
	a := &analysis{experiment: e, rows: rows, length: quantityNamed(cmp.Or(e.measure, usualMeasure(rows)))}
	for _, factor := range e.factors() {
		if !slices.Contains(e.pool, factor) && (factor == e.axis || len(split(rows, factor)) > 1) {
			a.varied = append(a.varied, factor)
		}
	}
	swept := slices.DeleteFunc(slices.Clone(a.varied), func(f string) bool { return f == byInstance || f == byAlgorithm })
	a.along = cmp.Or(e.axis, cmp.Or(swept...), cmp.Or(a.varied...), byAlgorithm)
	for _, factor := range a.varied {
		switch factor {
		case a.along:
		case byInstance:
			a.panels = append(a.panels, factor)
		default:
			a.series = append(a.series, factor)
		}
	}
	return a
}

func usualMeasure(rows []row) string {
	switch {
	case !slices.ContainsFunc(rows, func(r row) bool { return !r.Simulate }):
		return virtualTime
	case !slices.ContainsFunc(rows, func(r row) bool { return !r.timed() }):
		return wallTime
	default:
		return "steps"
	}
}

// A group is the rows that agree in some factors.
type group struct {
	levels []string
	label  string
	rows   []row
}

// split groups rows, in the order of their first mention.
func split(rows []row, factors ...string) (groups []group) {
	index, known := map[string]int{}, map[*setup]int{}
	for _, r := range rows {
		i, ok := known[r.setup]
		if !ok {
			g := r.group(factors)
			key := strings.Join(g.levels, "\x00")
			if i, ok = index[key]; !ok {
				i, index[key], groups = len(groups), len(groups), append(groups, g)
			}
			known[r.setup] = i
		}
		groups[i].rows = append(groups[i].rows, r)
	}
	return groups
}

func (u *setup) group(factors []string) (g group) {
	var words []string
	for _, factor := range factors {
		word := u.level(factor)
		if g.levels = append(g.levels, word); factor != byInstance && factor != byAlgorithm {
			word = factor + "=" + word
		}
		words = append(words, word)
	}
	g.label = strings.Join(words, ", ")
	return g
}

func successes(rows []row) (n int) {
	for _, r := range rows {
		if r.success() {
			n++
		}
	}
	return n
}

// optimises reports whether all runs had a solution from the start and spent their
// budget on its cost, so that their success and length tell nothing.
func optimises(rows []row) bool {
	return !slices.ContainsFunc(rows, func(r row) bool { return !r.success() || !r.metBudget() || r.Course[0].Flaws > 0 })
}

// changing reports whether all runs had changes, so that no one solve has a length or a course.
func changing(rows []row) bool {
	return !slices.ContainsFunc(rows, func(r row) bool { return r.Repairs == nil })
}

func (a *analysis) distribution(rows []row) stats.Distribution {
	runs := make([]stats.Run, len(rows))
	for i, r := range rows {
		switch runs[i].Length, _ = a.length.of(r.untilSuccess()); {
		case r.success():
			runs[i].Ending = stats.Succeeded
		case r.metBudget():
			runs[i].Ending = stats.Censored
		default:
			runs[i].Ending = stats.Failed
		}
	}
	return stats.KaplanMeier(runs)
}

// estimate returns a quantity's mean or, of a rate, its percentage.
func (q quantity) estimate(rows []row) (e stats.Estimate, ok bool) {
	values := q.values(rows)
	if values == nil {
		return e, false
	}
	if !q.rate {
		return stats.Mean(values), true
	}
	n := len(values)
	e = stats.Wilson(len(slices.DeleteFunc(values, func(v float64) bool { return v == 0 })), n)
	return stats.Estimate{Value: 100 * e.Value, Low: 100 * e.Low, High: 100 * e.High}, true
}

// shown returns the quantities that the scenario asks for, after those of the
// result that vary.
func (a *analysis) shown() (shown []quantity) {
	for _, q := range quantities {
		telling := slices.Contains([]string{"violations", "unassigned", "cost"}, q.name) && varies(q.values(a.rows))
		if telling && q.name == "cost" {
			q.label = costLabel(a.rows)
		}
		if q.name != "success" && (telling || slices.Contains(a.plots, q.name)) {
			shown = append(shown, q)
		}
	}
	return shown
}

func varies(values []float64) bool { return len(values) > 0 && slices.Min(values) < slices.Max(values) }

// costLabel calls the cost by the application's own word for it, if there is one.
func costLabel(rows []row) string {
	costs := quantityNamed("cost").values(rows)
	for _, q := range metrics(rows) {
		if slices.Equal(q.values(rows), costs) {
			return q.label
		}
	}
	return "cost"
}
