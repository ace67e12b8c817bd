package scenarios

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/settle-solver/settle/scenarios/internal/stats"
)

// A claim says that a column's mean is lower in some rows of an experiment than in others.
// Rows are chosen by cells, as in "label=era|sweep_term=a".
type claim struct{ experiment, column, lower, higher string }

// stories are the main results of docs/findings.md, which the quick studies must show too.
var stories = map[string][]claim{
	"asynchrony": {
		{"random", "livelock", "sweep_backoff=on", "sweep_backoff=off"},
		{"random", "success", "sweep_backoff=off", "sweep_backoff=on"},
	},
	"cutset": {
		{"slides", "violations", "label=sls + cutset", "label=sls"},
		{"plateaus", "constraint_checks", "label=min-conflicts", "label=cutset"},
	},
	"dcop": {
		{"nccc", "cost", "instance=random|label=maxsum|sweep_max-steps=24000", "instance=random|label=mgm|sweep_max-steps=24000"},
		{"delay", "cost", "label=genet|sweep_delay=10ms", "label=maxsum|sweep_delay=10ms"},
	},
	"deadlock": {
		{"ratios", "unassigned", "label=era|sweep_capacity-over-load=1.05", "label=ls|sweep_capacity-over-load=1.05"},
		{"ratios", "unassigned", "label=ls|sweep_capacity-over-load=0.8", "label=era|sweep_capacity-over-load=0.8"},
		{"remedies", "unassigned", "label=hybrid ls|sweep_term=b", "label=era|sweep_term=b"},
	},
	"dynamic": {{"loose", "in_time_percent", "label=era|sweep_changes-a-second=100", "label=genet|sweep_changes-a-second=100"}},
	"era-behaviors": {
		{"propagation", "unassigned", "label=3.3 propagated", "label=3.2 pairs"},
		{"propagation", "unassigned", "label=3.2 pairs", "label=3.1 whole"},
		{"random-move", "constraint_checks", "sweep_p=0.1", "sweep_p=0.5"},
	},
	"genet-models": {{"pairwise", "constraint_checks", "label=stable-sw", "label=dba"}},
	"guided-search": {
		{"fls", "cost", "label=gls+fls", "label=gls"},
		{"royal-road", "constraint_checks", "label=gga", "label=gls"},
		{"royal-road", "constraint_checks", "label=gls with extras", "label=gga"},
	},
	"population-migration": {
		{"table-1", "success", "label=shc 5", "label=pm"},
		{"size", "success", "label=anneal", "label=pm"},
	},
	"scaling": {
		{"local", "simulated_seconds", "label=fixed|sweep_shards=16", "label=fixed|sweep_shards=1"},
		{"random", "simulated_seconds", "label=roaming|sweep_shards=16", "label=fixed|sweep_shards=16"},
		{"hard", "simulated_seconds", "label=copies|sweep_shards=8", "label=fixed|sweep_shards=8"},
	},
}

func mean(t *testing.T, rows []map[string]string, column, cells string) float64 {
	var values []float64
	for _, row := range rows {
		differs := func(cell string) bool { name, value, _ := strings.Cut(cell, "="); return row[name] != value }
		if v, err := strconv.ParseFloat(row[column], 64); err == nil && !slices.ContainsFunc(strings.Split(cells, "|"), differs) {
			values = append(values, v)
		}
	}
	if values == nil {
		t.Fatalf("no row with %s has %s", cells, column)
	}
	return stats.Mean(values).Value
}

func TestQuickStudiesTellTheirStories(t *testing.T) {
	for _, name := range Names() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := load(t, name, true)
			folder := run(t, s)
			rows := sheet(t, folder)
			if len(rows) != s.Trials() || stories[name] == nil {
				t.Fatalf("%d rows for %d trials, and %d claims", len(rows), s.Trials(), len(stories[name]))
			}
			for _, c := range stories[name] {
				within := "experiment=" + c.experiment + "|"
				if low, high := mean(t, rows, c.column, within+c.lower), mean(t, rows, c.column, within+c.higher); low >= high {
					t.Errorf("%+v: %v against %v", c, low, high)
				}
			}
			for _, term := range "acdegh" {
				if name == "deadlock" && mean(t, rows, "success", "experiment=terms|label=era|sweep_term="+string(term)) < 1 {
					t.Errorf("ERA fails on term %c, which can be staffed", term)
				}
			}
			if name != "scaling" && slices.ContainsFunc(rows, func(row map[string]string) bool { return row["placement"] == "roaming" }) {
				t.Error("a paper's experiment has roaming shards")
			}
			if report := read(t, folder, reportFile); strings.Count(report, "<svg") < 2*len(s.experiments) || strings.Contains(report, "NaN") {
				t.Error("the report lacks charts, or has broken ones")
			}
			for _, trial := range load(t, name, false).trials {
				if !generated(trial.name()) {
					t.Fatalf("%s is a file", trial.name())
				}
			}
		})
	}
}
