package scenarios

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/settle-solver/settle/internal/parse"
	"github.com/settle-solver/settle/scenarios/internal/chart"
)

// The plots that a scenario can ask for, beside those of quantities.
const (
	speedUpPlot  = "speed-up"
	backbonePlot = "backbone"
)

// trends returns the charts that follow an estimate along the axis.
func (a *analysis) trends(panel group) []figure {
	var figures []figure
	if !optimises(panel.rows) && !changing(panel.rows) {
		figures = append(figures, a.meanTrend(panel, quantityNamed("success")),
			a.trend(panel, "median", chart.Axis{Label: "median " + a.length.label, Log: true}, chart.Dots, a.median))
	}
	for _, q := range a.shown() {
		figures = append(figures, a.meanTrend(panel, q))
	}
	if slices.Contains(a.plots, speedUpPlot) || slices.Contains([]string{"shards", "nodes", "threads", "searches"}, a.along) {
		figures = append(figures, a.speedUp(panel), a.efficiency(panel))
	}
	return append(figures, a.patterns(panel))
}

// An estimator finds the Y of some rows, if they have one.
type estimator func([]row) (chart.Point, bool)

func (a *analysis) meanTrend(panel group, q quantity) figure {
	y := chart.Axis{Label: "mean " + q.label, Zero: q.name != "cost"}
	if q.rate {
		y = chart.Axis{Label: q.label + ", % of trials", Percent: true}
	}
	style := chart.Dots
	if y.Zero || y.Percent {
		style = chart.Bars
	}
	return a.trend(panel, q.name, y, style, q.point)
}

func (q quantity) point(rows []row) (chart.Point, bool) {
	e, ok := q.estimate(rows)
	return chart.Point{Y: e.Value, Low: e.Low, High: e.High}, ok
}

func (a *analysis) median(rows []row) (chart.Point, bool) {
	length, reached := a.distribution(rows).Median()
	return chart.Point{Y: length, Bound: !reached}, true
}

// trend draws lines along an axis of numbers or times, and else in the given style.
func (a *analysis) trend(panel group, kind string, y chart.Axis, style chart.Style, estimate estimator) figure {
	c, places := a.frame(panel, style)
	for _, s := range split(panel.rows, a.series...) {
		c.Series = append(c.Series, a.follow(s, places, estimate))
	}
	c.Y = y
	return a.figure(panel, kind, y.Label, c)
}

func (a *analysis) follow(g group, places map[string]float64, estimate estimator) chart.Series {
	s := chart.Series{Name: g.label}
	for _, at := range split(g.rows, a.along) {
		if p, ok := estimate(at.rows); ok {
			p.X = places[at.levels[0]]
			if own, ok := a.position(at); ok && a.scale != "" { // algorithms spend differently at one level
				p.X = own
			}
			s.Points = append(s.Points, p)
		}
	}
	slices.SortStableFunc(s.Points, func(p, q chart.Point) int { return cmp.Compare(p.X, q.X) })
	return s
}

// frame returns a chart with its X axis, and the place of each level on it.
func (a *analysis) frame(panel group, style chart.Style) (chart.Chart, map[string]float64) {
	c := chart.Chart{X: chart.Axis{Label: a.along, Log: !strings.HasSuffix(a.scale, "_percent")}}
	numbers, indices, times := map[string]float64{}, map[string]float64{}, 0
	for i, g := range split(panel.rows, a.along) {
		level := g.levels[0]
		if x, ok := a.position(g); ok {
			numbers[level] = x
		}
		if parse.Duration(new(time.Duration), 0)(level) == nil {
			times++
		}
		indices[level], c.Categories = float64(i), append(c.Categories, level)
	}
	if len(numbers) == len(indices) {
		if c.Categories = nil; a.scale != "" {
			c.X.Label = quantityNamed(a.scale).label
		}
		return c, numbers
	}
	if times < len(indices) {
		c.Style = style
	}
	return c, indices
}

func (a *analysis) position(level group) (x float64, ok bool) {
	if a.scale != "" {
		e, ok := quantityNamed(a.scale).estimate(level.rows)
		return e.Value, ok
	}
	err := parse.Number(&x)(level.levels[0])
	return x, err == nil
}

// speedUp divides each series' first median by its others, where both are known.
func (a *analysis) speedUp(panel group) figure {
	y := chart.Axis{Label: "speed-up in " + a.length.label, Log: true}
	return a.ratios(panel, speedUpPlot, y, func(first, p chart.Point) float64 { return first.Y / p.Y })
}

// efficiency divides the speed-up by how many times as many machines it took.
func (a *analysis) efficiency(panel group) figure {
	y := chart.Axis{Label: "efficiency, % of a linear speed-up", Zero: true}
	return a.ratios(panel, "efficiency", y, func(first, p chart.Point) float64 { return 100 * first.Y * first.X / (p.Y * p.X) })
}

func (a *analysis) ratios(panel group, kind string, y chart.Axis, ratio func(first, p chart.Point) float64) figure {
	f := a.trend(panel, kind, y, chart.Dots, a.median)
	for i, s := range f.chart.Series {
		var ratios []chart.Point
		for _, p := range s.Points {
			if first := s.Points[0]; !first.Bound && !p.Bound && p.Y > 0 && (kind == speedUpPlot || first.X > 0) {
				ratios = append(ratios, chart.Point{X: p.X, Y: ratio(first, p)})
			}
		}
		f.chart.Series[i].Points = ratios
	}
	return f
}

// patternShares are the shares of each migration pattern among the winners.
func patternShares() (shares []quantity) {
	for _, pattern := range []string{"I", "II", "III"} {
		shares = append(shares, quantity{label: "pattern " + pattern, rate: true, of: func(r row) (float64, bool) {
			is, _ := truth(r.Pattern == pattern)
			return is, r.Pattern != ""
		}})
	}
	return shares
}

func (a *analysis) patterns(panel group) figure {
	c, places := a.frame(panel, chart.Bars)
	c.Y = chart.Axis{Label: "% of the solutions", Percent: true}
	for _, s := range split(panel.rows, a.series...) {
		for _, q := range patternShares() {
			if line := a.follow(group{label: join(", ", s.label, q.label), rows: s.rows}, places, q.point); line.Points != nil {
				c.Series = append(c.Series, line)
			}
		}
	}
	return a.figure(panel, "patterns", "the winners' migration patterns", c)
}
