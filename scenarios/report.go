package scenarios

import (
	"fmt"
	"math"
	"slices"

	"github.com/settle-solver/settle/scenarios/internal/chart"
)

// mostPanels bounds each kind of chart in an experiment.
const mostPanels = 24

func (s *Scenario) report(rows []row) page {
	var versions []string
	for _, r := range rows {
		if !slices.Contains(versions, r.Version) {
			versions = append(versions, r.Version)
		}
	}
	p := page{Title: s.name, Source: string(s.text), Notes: []string{
		s.about,
		fmt.Sprintf("%d of %d trials have been run, with settle %s.", len(rows), len(s.trials), some(versions)),
		"Brackets and whiskers are 95% intervals: Wilson's for rates, Student's for means. Medians and run lengths are Kaplan–Meier estimates, " +
			"in which a run that met its budget is censored. An arrow, or >, marks a median beyond the longest run. Progress is the median of the runs.",
		"Comparisons pair the runs that have one problem and seed. p is that of Wilcoxon's two-sided signed-rank test, which on rates is McNemar's, and Holm's " +
			"allows for all tests of its table. The effect is the rank-biserial correlation: 1 if every pair that differs is higher, and -1 if lower.",
	}}
	if s.quick {
		p.Title += " (quick)"
	}
	for _, e := range s.experiments {
		if own := slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return r.experiment != e }); len(own) > 0 {
			p.Sections = append(p.Sections, analyse(e, own).section())
		}
	}
	return p
}

func (a *analysis) section() section {
	s := section{Title: a.name, Notes: []string{a.about, a.abridged}, Tables: []table{a.table(), a.comparisons()}}
	first := func(groups []group) []group {
		if len(groups) > mostPanels {
			s.Notes = append(s.Notes, fmt.Sprintf("Only the first %d of %d sets of charts are drawn; the table has all.", mostPanels, len(groups)))
		}
		return groups[:min(len(groups), mostPanels)]
	}
	for _, panel := range first(split(a.rows, a.panels...)) {
		s.Figures = append(s.Figures, a.trends(panel)...)
	}
	places, series := append(slices.Clone(a.panels), a.along), a.series
	if a.along == byAlgorithm || len(a.series) == 0 {
		places, series = a.panels, append([]string{a.along}, a.series...)
	}
	for _, place := range first(split(a.rows, places...)) {
		s.Courses = append(s.Courses, a.courses(place, series)...)
	}
	if slices.Contains(a.plots, backbonePlot) {
		t, f := a.backbone()
		s.Tables, s.Figures = append(s.Tables, t...), append(s.Figures, f)
	}
	s.Figures, s.Courses = drawn(s.Figures), drawn(s.Courses)
	return s
}

func (a *analysis) figure(panel group, kind, title string, c chart.Chart) figure {
	c.Title = join(": ", join(", ", a.name, panel.label), title)
	return figure{join(" ", a.name, panel.label, kind), c}
}

// table has a line for each combination of the factors that vary.
func (a *analysis) table() table {
	shown := a.shown()
	if a.scale != "" {
		shown = append(shown, quantityNamed(a.scale))
	}
	for _, q := range slices.Concat(metrics(a.rows), patternShares()) {
		values := q.values(a.rows)
		if varies(values) && !slices.ContainsFunc(shown, func(p quantity) bool { return slices.Equal(p.values(a.rows), values) }) {
			shown = append(shown, q)
		}
	}
	t := table{Name: a.name, Head: append(slices.Clone(a.varied), "succeeded", "success, %", "median "+a.length.label), Labels: len(a.varied)}
	for _, q := range shown {
		t.Head = append(t.Head, q.heading())
	}
	for _, g := range split(a.rows, a.varied...) {
		cells := slices.Concat(g.levels, []string{fmt.Sprintf("%d of %d", successes(g.rows), len(g.rows)), quantityNamed("success").cell(g.rows), a.medianCell(g.rows)})
		for _, q := range shown {
			cells = append(cells, q.cell(g.rows))
		}
		t.Rows = append(t.Rows, cells)
	}
	return t
}

func (a *analysis) medianCell(rows []row) string {
	length, reached := a.distribution(rows).Median()
	if !reached {
		return "> " + chart.Number(length, 3)
	}
	return chart.Number(length, 3)
}

func (q quantity) heading() string {
	if q.rate {
		return q.label + ", %"
	}
	return q.label
}

func (q quantity) cell(rows []row) string {
	e, ok := q.estimate(rows)
	switch {
	case !ok:
		return ""
	case q.rate:
		return fmt.Sprintf("%.0f (%.0f–%.0f)", e.Value, e.Low, e.High)
	case e.High-e.Low <= 1e-9*math.Abs(e.Value):
		return chart.Number(e.Value, 4)
	default:
		return chart.Number(e.Value, 4) + " ± " + chart.Number(e.High-e.Value, 2)
	}
}
