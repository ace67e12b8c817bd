package scenarios

import (
	"bytes"
	"encoding/csv"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// A column is one of runs.csv.
type column struct {
	name string
	cell func(row) string
}

func (s *Scenario) columns(rows []row) []column {
	columns := []column{
		{"trial", func(r row) string { return strconv.Itoa(r.number) }},
		{"experiment", func(r row) string { return r.experiment.name }},
		{"instance", func(r row) string { return r.instance.label }},
		{"problem", row.name},
		{"label", func(r row) string { return r.algorithm.label }},
		{"algorithm", func(r row) string { return r.Options.Algorithm }},
		{"params", func(r row) string { return joinParams(r.Params) }},
	}
	for _, name := range s.variables() {
		columns = append(columns, column{"sweep_" + name, func(r row) string { return r.point[name] }})
	}
	columns = append(columns,
		column{"seed", func(r row) string { return strconv.FormatUint(r.seed, 10) }},
		column{"status", func(r row) string { return string(r.Status) }},
		column{"stop_reason", func(r row) string { return r.StopReason }},
	)
	for _, q := range slices.Concat(quantities, metrics(rows)) {
		columns = append(columns, column{q.name, func(r row) string {
			if v, ok := q.of(r); ok {
				return strconv.FormatFloat(v, 'f', -1, 64)
			}
			return ""
		}})
	}
	return append(columns,
		column{"pattern", func(r row) string { return r.Pattern }},
		column{"placement", func(r row) string { return r.Placement }},
		column{"version", func(r row) string { return r.Version }},
		column{"command", row.command},
	)
}

// variables lists those of all sweeps, each once.
func (s *Scenario) variables() (names []string) {
	for _, e := range s.experiments {
		for _, d := range e.sweep {
			for _, name := range d.names {
				if !slices.Contains(names, name) {
					names = append(names, name)
				}
			}
		}
	}
	return names
}

// metrics returns the applications' own measures that some of the rows have.
func metrics(rows []row) (found []quantity) {
	all := map[string]float64{}
	for _, r := range rows {
		maps.Copy(all, r.Metrics)
	}
	for _, name := range slices.Sorted(maps.Keys(all)) {
		found = append(found, quantity{name: name, label: strings.ReplaceAll(name, "_", " "), of: func(r row) (float64, bool) {
			v, ok := r.Metrics[name]
			return v, ok
		}})
	}
	return found
}

func joinParams(params map[string]string) string {
	pairs := slices.Sorted(maps.Keys(params))
	for i, key := range pairs {
		pairs[i] += "=" + params[key]
	}
	return strings.Join(pairs, " ")
}

// csv returns runs.csv. Text beyond ASCII brings a byte-order mark, without which
// Excel takes it for the local code page.
func (s *Scenario) csv(rows []row) []byte {
	var b bytes.Buffer
	w, columns := csv.NewWriter(&b), s.columns(rows)
	cells := make([]string, len(columns))
	for i, c := range columns {
		cells[i] = c.name
	}
	_ = w.Write(cells) // a Buffer takes all
	for _, r := range rows {
		for i, c := range columns {
			cells[i] = asText(c.cell(r))
		}
		_ = w.Write(cells)
	}
	if w.Flush(); utf8.RuneCount(b.Bytes()) != b.Len() {
		return append([]byte("\ufeff"), b.Bytes()...)
	}
	return b.Bytes()
}

// asText puts an apostrophe before what a spreadsheet would run as a formula.
func asText(cell string) string {
	if cell == "" || !strings.ContainsRune("=+-@\t\r", rune(cell[0])) {
		return cell
	}
	if _, err := strconv.ParseFloat(cell, 64); err == nil && strings.Trim(cell, "+-.0123456789eE") == "" {
		return cell
	}
	return "'" + cell
}
