package scenarios

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/settle-solver/settle"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/scenarios/internal/chart"
)

// WriteReport writes the report of the run that r has observed, as one HTML file.
func (r *Recorder) WriteReport(w io.Writer, p *problem.Problem, result *settle.Result) error {
	only := row{trial{setup: new(setup)}, r.record(p.Len(), result)}
	run := []group{{rows: []row{only}}}
	titled := func(title string, c chart.Chart) figure {
		c.Title = title
		return figure{chart: c}
	}
	html, err := page{
		Title: cmp.Or(p.Name, "settle"),
		Notes: []string{
			fmt.Sprintf("Status: %s. Stop reason: %s.", result.Status, result.StopReason),
			fmt.Sprintf("%s, with seed %d and settle %s.", join(" ", result.Algorithm, joinParams(result.Params)), result.Seed, only.Version),
			result.Chosen,
		},
		Sections: []section{{
			Title: "The run",
			Figures: drawn([]figure{
				titled("progress", progress(run)), titled("agents in zero position", zeroPositions(run)),
				titled("crowding", crowding(only.Crowding)), titled("migration", migration(result.Migration)),
			}),
			Tables: []table{deadlockTable(result), unassignedTable(result), figuresTable(only)},
		}},
	}.html()
	if err == nil {
		_, err = w.Write(html)
	}
	return err
}

func migration(m *settle.Migration) chart.Chart {
	c := chart.Chart{Style: chart.Curves, X: chart.Axis{Label: "round", Zero: true}, Y: chart.Axis{Label: "candidates", Zero: true}}
	if m == nil {
		return c
	}
	for g, sizes := range m.Sizes {
		s := chart.Series{Name: fmt.Sprintf("group %d", g+1)}
		for round := 0; round < len(sizes); round += 1 + len(sizes)/300 {
			s.Points = append(s.Points, chart.Point{X: float64(round + 1), Y: float64(sizes[round])})
		}
		c.Series = append(c.Series, s)
	}
	return c
}

func figuresTable(only row) table {
	t := table{Head: []string{"figure", "value"}, Labels: 1}
	for _, q := range slices.Concat(quantities, metrics([]row{only})) {
		if v, ok := q.of(only); ok && !q.rate {
			t.Rows = append(t.Rows, []string{q.label, strconv.FormatFloat(v, 'f', -1, 64)})
		}
	}
	return t
}

// mostLines bounds the tables of one run.
const mostLines = 200

func deadlockTable(result *settle.Result) table {
	t := table{Head: []string{"deadlock", "variables", "values", "explanation"}, Labels: 4}
	for _, d := range result.Deadlocks[:min(len(result.Deadlocks), mostLines)] {
		kind, values := "suspected", make([]string, len(d.Values))
		if d.Proven {
			kind = "proven"
		}
		for i, value := range d.Values {
			values[i] = value.String()
		}
		t.Rows = append(t.Rows, []string{kind, some(d.Variables), some(values), d.Explanation})
	}
	return t
}

func unassignedTable(result *settle.Result) table {
	t := table{Head: []string{"unassigned", "reason"}, Labels: 2}
	for i, name := range result.Unassigned {
		if i == mostLines {
			t.Rows = append(t.Rows, []string{fmt.Sprintf("and %d more", len(result.Unassigned)-i), ""})
			break
		}
		t.Rows = append(t.Rows, []string{name, result.Reasons[name]})
	}
	return t
}
