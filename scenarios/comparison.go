package scenarios

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/settle-solver/settle/scenarios/internal/chart"
	"github.com/settle-solver/settle/scenarios/internal/stats"
)

// compared returns the factor whose levels are tested against each other, or nothing. Runs on
// different instances are no pairs, so a sweep counts only if it leaves the problem as it is.
// The baseline's sweep is tried first.
func (a *analysis) compared() string {
	factors := slices.Concat([]string{byAlgorithm, a.along}, a.series)
	for _, d := range a.sweep {
		if slices.Contains(d.levels(), a.baseline) {
			factors = slices.Insert(factors, 0, d.names[0])
		}
	}
	for _, factor := range factors {
		levels := split(a.rows, factor)
		if factor != byInstance && slices.Contains(a.varied, factor) && len(levels) > 1 && pair(levels[1].rows, levels[0].rows, a.others(factor)) != nil {
			return factor
		}
	}
	return ""
}

func (a *analysis) others(factor string) []string { return without(a.factors(), factor) }

func without(factors []string, factor string) []string {
	return slices.DeleteFunc(slices.Clone(factors), func(f string) bool { return f == factor })
}

// pair matches the rows that have the same problem and seed, and agree in some factors.
func pair(rows, baseline []row, factors []string) (pairs [][2]row) {
	key := func(r row) string { return fmt.Sprintf("%q %q %d", r.group(factors).levels, r.path(), r.seed) }
	partners := map[string]row{}
	for _, r := range baseline {
		partners[key(r)] = r
	}
	for _, r := range rows {
		if partner, ok := partners[key(r)]; ok {
			pairs = append(pairs, [2]row{r, partner})
		}
	}
	return pairs
}

// comparisons tests each level of the compared factor against the baseline, in each measure.
func (a *analysis) comparisons() table {
	factor := a.compared()
	if factor == "" {
		return table{}
	}
	places := without(a.varied, factor)
	t := table{
		Name: join(" ", a.name, "comparisons"), Labels: len(places) + 3,
		Head: append(slices.Clone(places), factor, "against", "in", "pairs", "higher", "lower", "mean difference", "effect, r", "p", "p, Holm"),
	}
	var chances []float64
	for _, place := range split(a.rows, places...) {
		levels := split(place.rows, factor)
		base := levels[max(0, slices.IndexFunc(levels, func(g group) bool { return g.levels[0] == a.baseline }))]
		for _, g := range levels {
			if g.label == base.label {
				continue
			}
			pairs := pair(g.rows, base.rows, a.others(factor))
			for _, q := range a.outcomes(pairs) {
				if d := differences(pairs, q); len(d) > 0 {
					c := stats.SignedRank(d)
					chances = append(chances, c.P)
					t.Rows = append(t.Rows, slices.Concat(place.levels, []string{
						g.levels[0], base.levels[0], q.heading(), strconv.Itoa(len(d)), strconv.Itoa(c.Higher), strconv.Itoa(c.Lower),
						strconv.FormatFloat(chart.Round(stats.Mean(d).Value, 3), 'f', -1, 64), fmt.Sprintf("%.2f", c.Effect), formatP(c.P),
					}))
				}
			}
		}
	}
	for i, p := range stats.Holm(chances) {
		t.Rows[i] = append(t.Rows[i], formatP(p))
	}
	return t
}

func formatP(p float64) string { return strconv.FormatFloat(p, 'g', 2, 64) }

// outcomes returns the measures in which some pairs are compared. In length, a run without
// success counts as the longest of them all, which understates its loss. Where all spent their
// budget on the cost, the lengths say little.
func (a *analysis) outcomes(pairs [][2]row) (outcomes []quantity) {
	longest, solved, ranOn := 0.0, false, true
	for _, p := range pairs {
		for _, r := range p {
			length, _ := a.length.of(r.untilSuccess())
			longest, solved, ranOn = max(longest, length), solved || r.success(), ranOn && r.success() && r.metBudget()
		}
	}
	if success := quantityNamed("success"); varies(success.values(a.rows)) {
		outcomes = append(outcomes, success)
	}
	if solved && !ranOn && !changing(a.rows) {
		outcomes = append(outcomes, quantity{label: a.length.label + " to success", of: func(r row) (float64, bool) {
			if !r.success() {
				return longest, true
			}
			return a.length.of(r.untilSuccess())
		}})
	}
	return append(outcomes, a.shown()...)
}

func differences(pairs [][2]row, q quantity) (d []float64) {
	unit := 1.0
	if q.rate {
		unit = 100
	}
	for _, p := range pairs {
		own, hasOwn := q.of(p[0])
		if base, hasBase := q.of(p[1]); hasOwn && hasBase {
			d = append(d, unit*(own-base))
		}
	}
	return d
}
