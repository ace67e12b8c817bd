package scenarios

import (
	"fmt"
	"slices"

	"github.com/settle-solver/settle"
	"github.com/settle-solver/settle/scenarios/internal/chart"
	"github.com/settle-solver/settle/scenarios/internal/stats"
)

// courses returns the charts that follow the runs at one place of the axis.
func (a *analysis) courses(place group, series []string) []figure {
	groups := split(place.rows, series...)
	if changing(place.rows) || len(groups) > chart.Distinct {
		return nil
	}
	var figures []figure
	if !optimises(place.rows) {
		figures = append(figures, a.figure(place, "run-lengths", "run lengths", a.runLengths(groups)))
	}
	figures = append(figures, a.figure(place, "progress", "progress", progress(groups)),
		a.figure(place, "zero-position", "agents in zero position", zeroPositions(groups)))
	for _, g := range groups {
		if i := slices.IndexFunc(g.rows, func(r row) bool { return r.Crowding != nil }); i >= 0 {
			at, title := group{label: join(", ", place.label, g.label)}, fmt.Sprintf("crowding with seed %d", g.rows[i].seed)
			return append(figures, a.figure(at, "crowding", title, crowding(g.rows[i].Crowding)))
		}
	}
	return figures
}

func (a *analysis) runLengths(groups []group) chart.Chart {
	c := chart.Chart{Style: chart.Stairs, X: chart.Axis{Label: a.length.label, Log: true}, Y: chart.Axis{Label: "success within that length, %", Percent: true}}
	for _, g := range groups {
		d, s := a.distribution(g.rows), chart.Series{Name: g.label}
		if n := len(d.Steps); n > 0 {
			s.Points = []chart.Point{{X: d.Steps[0].Length}}
			for i := 0; i < n; i += 1 + n/200 {
				s.Points = append(s.Points, chart.Point{X: d.Steps[i].Length, Y: 100 * d.Steps[i].Share})
			}
			s.Points = append(s.Points, chart.Point{X: d.Longest, Y: 100 * d.Steps[n-1].Share})
		}
		c.Series = append(c.Series, s)
	}
	return c
}

// progress follows the median run's flaws or, where all runs end without any and
// have a cost, its cost.
func progress(groups []group) chart.Chart {
	c := chart.Chart{Style: chart.Stairs, X: chart.Axis{Label: "seconds", Log: true}, Y: chart.Axis{Label: "violations and unassigned, best yet", Zero: true}}
	flawed, costly, virtual := false, false, true
	for _, g := range groups {
		for _, r := range g.rows {
			last := r.Course[len(r.Course)-1]
			flawed, costly, virtual = flawed || last.Flaws > 0, costly || last.Cost != 0, virtual && r.Stats.Simulated != nil
		}
	}
	height := func(s sample) float64 { return float64(s.Flaws) }
	if costly && !flawed {
		c.Y, height = chart.Axis{Label: "cost, best so far"}, func(s sample) float64 { return s.Cost }
	}
	if virtual {
		c.X.Label = "simulated seconds"
	}
	for _, g := range groups {
		c.Series = append(c.Series, chart.Series{Name: g.label, Points: medianCourse(g.rows, height)})
	}
	return c
}

// medianCourse begins when all runs have been heard from. One that has ended
// keeps its last height.
func medianCourse(rows []row, height func(sample) float64) (points []chart.Point) {
	var times []float64
	for _, r := range rows {
		for _, s := range r.Course {
			times = append(times, s.Seconds)
		}
	}
	slices.Sort(times)
	for i, t := range times {
		last := i == len(times)-1
		if i%(1+len(times)/100) != 0 && !last {
			continue
		}
		heights, heard := make([]float64, len(rows)), 0
		for j, r := range rows {
			next := slices.IndexFunc(r.Course, func(s sample) bool { return s.Seconds > t })
			if next < 0 {
				next = len(r.Course)
			}
			heights[j], heard = height(r.Course[max(0, next-1)]), heard+min(1, next)
		}
		if y, n := stats.Median(heights), len(points); heard == len(rows) && (last || n == 0 || points[n-1].Y != y) {
			points = append(points, chart.Point{X: t, Y: y})
		}
	}
	return points
}

// zeroPositions takes the mean of the runs.
func zeroPositions(groups []group) chart.Chart {
	c := chart.Chart{Style: chart.Curves, X: chart.Axis{Label: "iteration", Zero: true}, Y: chart.Axis{Label: "agents in zero position"}}
	for _, g := range groups {
		rows, s := slices.DeleteFunc(slices.Clone(g.rows), func(r row) bool { return len(r.Zeros) == 0 }), chart.Series{}
		for i := 0; slices.ContainsFunc(rows, func(r row) bool { return i < len(r.Zeros) }); i++ {
			sum := 0.0
			for _, r := range rows {
				sum += r.zeros(i)
			}
			s.Name, s.Points = g.label, append(s.Points, chart.Point{X: float64(i + 1), Y: sum / float64(len(rows))})
		}
		c.Series = append(c.Series, s)
	}
	return c
}

func crowding(crowds []settle.Crowd) chart.Chart {
	c := chart.Chart{Style: chart.Stacks, X: chart.Axis{Label: "value"}, Y: chart.Axis{Label: "agents that hold it", Zero: true}}
	content, stuck := chart.Series{Name: "in zero position"}, chart.Series{Name: "in conflict"}
	for i, crowd := range crowds {
		c.Categories = append(c.Categories, crowd.Value.String())
		if crowd.Content > 0 {
			content.Points = append(content.Points, chart.Point{X: float64(i), Y: float64(crowd.Content)})
		}
		if crowd.InConflict > 0 {
			stuck.Points = append(stuck.Points, chart.Point{X: float64(i), Y: float64(crowd.InConflict)})
		}
	}
	c.Series = []chart.Series{content, stuck}
	return c
}
