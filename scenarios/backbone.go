package scenarios

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/scenarios/internal/chart"
)

// backbone finds the variables that have one value in all the best assignments that were
// found for a problem. The true backbone is among them. It returns their counts, and their list.
func (a *analysis) backbone() ([]table, figure) {
	counts := table{Name: join(" ", a.name, "counts"), Head: []string{"problem", "among", "runs", "different", "variables", "keep one value"}, Labels: 2}
	list := table{Name: join(" ", a.name, "variables"), Head: []string{"problem", "among", "variable", "value"}, Labels: 4}
	c := chart.Chart{Style: chart.Curves, X: chart.Axis{Label: "runs compared", Zero: true}, Y: chart.Axis{Label: "% of the variables that keep one value", Percent: true}}
	for _, set := range a.bestSets() {
		rows, different := set.rows, map[string]bool{}
		name, all := rows[0].name(), len(rows[0].Assignment)+rows[0].Unassigned
		kept, s := slices.Clone(rows[0].Assignment), chart.Series{Name: join(", ", name, set.label)}
		for i, r := range rows {
			has := map[problem.Binding]bool{}
			for _, b := range r.Assignment {
				has[b] = true
			}
			kept, different[fmt.Sprint(r.Assignment)] = slices.DeleteFunc(kept, func(b problem.Binding) bool { return !has[b] }), true
			s.Points = append(s.Points, chart.Point{X: float64(i + 1), Y: 100 * float64(len(kept)) / float64(all)})
		}
		for _, b := range kept {
			list.Rows = append(list.Rows, []string{name, set.label, b.Name, b.Value.String()})
		}
		counts.Rows = append(counts.Rows, []string{name, set.label, strconv.Itoa(len(rows)), strconv.Itoa(len(different)), strconv.Itoa(all), strconv.Itoa(len(kept))})
		c.Series = append(c.Series, s)
	}
	return []table{counts, list}, a.figure(group{}, backbonePlot, "variables that keep one value", c)
}

// bestSets returns for each problem the runs with the longest consistent assignment, and those
// among them with the best cost, where these are not all. A set has two runs or more.
func (a *analysis) bestSets() (sets []group) {
	var problems []string
	found := map[string][]row{}
	for _, r := range a.rows {
		if key := r.problemKey(); len(r.Assignment) > 0 {
			if found[key] == nil {
				problems = append(problems, key)
			}
			found[key] = append(found[key], r)
		}
	}
	for _, key := range problems {
		longest := least(found[key], func(r row) float64 { return float64(r.Unassigned) })
		best := least(longest, row.loss)
		if len(best) < len(longest) {
			sets = append(sets, group{label: "the longest", rows: longest})
		}
		sets = append(sets, group{label: "the best", rows: best})
	}
	return slices.DeleteFunc(sets, func(g group) bool { return len(g.rows) < 2 })
}

// least returns the rows whose value is the least, but for rounding.
func least(rows []row, value func(row) float64) []row {
	low := value(slices.MinFunc(rows, func(a, b row) int { return cmp.Compare(value(a), value(b)) }))
	return slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return value(r)-low > 1e-12*math.Abs(low) })
}

// loss is the cost, turned so that lower is better.
func (r row) loss() float64 {
	if r.Maximize {
		return -r.Cost
	}
	return r.Cost
}
