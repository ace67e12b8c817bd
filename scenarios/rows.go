package scenarios

import (
	"maps"
	"slices"
	"strconv"
	"strings"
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

// csv returns runs.csv.
func (s *Scenario) csv(rows []row) []byte {
	lines := make([][]string, 1+len(rows))
	for _, c := range s.columns(rows) {
		lines[0] = append(lines[0], c.name)
		for i, r := range rows {
			lines[1+i] = append(lines[1+i], c.cell(r))
		}
	}
	return spreadsheet(lines)
}
