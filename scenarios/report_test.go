package scenarios

import (
	"context"
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/settle-solver/settle"
	"github.com/settle-solver/settle/internal/testenv"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/scenarios/internal/chart"
)

// invented returns rows for a sweep of two shard counts with four seeds, with the
// given steps. A run of 100 steps met its limit.
func invented(t *testing.T, steps ...int64) *analysis {
	s := scenario(t, "instances: gen:queens\nalgorithms: genet\nsweep: {shards: [1, 2]}\nseeds: 4\nmeasure: steps")
	rows := make([]row, len(steps))
	for i, n := range steps {
		rows[i] = row{s.trials[i], &record{Status: settle.Solved, Stats: settle.Stats{Steps: n}}}
		if n == 100 {
			rows[i].Status, rows[i].StopReason = settle.Unsolved, "step-limit"
		}
	}
	return analyse(s.experiments[0], rows)
}

func TestTableAndSpeedUp(t *testing.T) {
	a := invented(t, 100, 60, 10, 100, 15, 5, 30, 40)
	want := [][]string{{"1", "2 of 4", "50 (15–85)", "60"}, {"2", "4 of 4", "100 (51–100)", "15"}}
	if got := a.table().Rows; !slices.EqualFunc(got, want, slices.Equal) {
		t.Errorf("got %q, want %q", got, want)
	}
	if got := a.speedUp(group{rows: a.rows}).chart.Series[0].Points; !slices.Equal(got, []chart.Point{{X: 1, Y: 1}, {X: 2, Y: 4}}) {
		t.Errorf("the speed-up is %v", got)
	}
	if got := a.efficiency(group{rows: a.rows}).chart.Series[0].Points; !slices.Equal(got, []chart.Point{{X: 1, Y: 100}, {X: 2, Y: 200}}) {
		t.Errorf("the efficiency is %v", got)
	}
	a = invented(t, 100, 100, 10, 100, 15, 5, 30, 40)
	if median := a.table().Rows[0][3]; median != "> 100" || !a.speedUp(group{rows: a.rows}).chart.Empty() {
		t.Errorf("a median of %s gives no speed-up", median)
	}
}

func TestComparisonsPairTheSeeds(t *testing.T) {
	a := invented(t, 100, 60, 10, 100, 15, 5, 30, 40)
	a.baseline = "2"
	want := "[[1 2 success, % 4 0 2 -50 -1.00 0.5 0.5] [1 2 steps to success 4 3 1 45 0.80 0.25 0.5]]"
	if got := fmt.Sprint(a.comparisons().Rows); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	s := scenario(t, "instances: gen:queens,n=$n\nalgorithms: era\nsweep: {n: [4, 5]}\nseeds: 1")
	if rows := []row{{s.trials[0], new(record)}, {s.trials[1], new(record)}}; analyse(s.experiments[0], rows).compared() != "" {
		t.Error("runs on different problems are paired")
	}
	s = scenario(t, "instances: gen:queens,n=$n\nalgorithms: [era, tabu]\nsweep: {n: [4, 5]}\nseeds: 1\nbaseline: 4")
	var rows []row
	for _, trial := range s.trials {
		rows = append(rows, row{trial, new(record)})
	}
	if got := analyse(s.experiments[0], rows).compared(); got != byAlgorithm {
		t.Errorf("with a baseline that has no pairs, %q is compared", got)
	}
}

func TestZeroPositions(t *testing.T) {
	r := row{record: &record{Status: settle.Solved, Variables: 10, Zeros: []int32{4, 8, 6, 6, 6}}}
	share, _ := r.zeroPercent()
	if setbacks, _ := r.setbackPercent(); share != 99 || setbacks != 25 {
		t.Errorf("%v%% are in zero position, with setbacks in %v%%", share, setbacks)
	}
}

func TestPlotsAndTablesAreFiles(t *testing.T) {
	folder := run(t, scenario(t, `
name: paper
instances: gen:queens
algorithms: [tabu, {run: era, label: '[=50% \input{x}_&'}, {run: dsa, label: =A1}]
max-steps: 500
seeds: 3`))
	for file, want := range map[string]string{
		"plots/paper-median.csv":       "series,algorithm,median steps,low,high,censored\n,tabu,",
		"plots/paper-success.csv":      ",'=A1,",
		"tables/paper.tex":             `{}[=50\% \textbackslash{}input\{x\}\_\& & 3 of 3 & 100 (44--100)`,
		"tables/paper-comparisons.tex": "=A1 & tabu & steps to success & 3 &",
		"tables/paper.csv":             "tabu,3 of 3,",
	} {
		if got := read(t, folder, file); !strings.Contains(got, want) {
			t.Errorf("%s lacks %q:\n%s", file, want, got)
		}
	}
	if svg := read(t, folder, "plots/paper-median.svg"); regexp.MustCompile(`>[^<]*paper|<title`).MatchString(svg) {
		t.Errorf("a title is baked in: %s", svg)
	}
}

func TestEachSeriesIsDrawnAtItsOwnScale(t *testing.T) {
	s := scenario(t, "instances: gen:queens\nalgorithms: [dsa, mgm]\nsweep: {max-steps: [10, 20]}\nseeds: 1\nscale: moves")
	var rows []row
	for _, trial := range s.trials {
		rows = append(rows, row{trial, &record{Stats: settle.Stats{Moves: trial.Options.MaxSteps * map[string]int64{"dsa": 1, "mgm": 7}[trial.Options.Algorithm]}}})
	}
	var places []float64
	for _, series := range analyse(s.experiments[0], rows).meanTrend(group{rows: rows}, quantityNamed("cost")).chart.Series {
		for _, p := range series.Points {
			places = append(places, p.X)
		}
	}
	if !slices.Equal(places, []float64{10, 20, 70, 140}) {
		t.Errorf("the points are at %v", places)
	}
}

func TestLengthEndsAtTheFirstSolution(t *testing.T) {
	var recorder Recorder
	for i, violations := range []int64{2, 0, 0} {
		recorder.Observe(settle.Progress{Violations: violations, Steps: int64(10 * (i + 1))})
	}
	a := invented(t, 1)
	a.rows[0].record = recorder.record(0, &settle.Result{Status: settle.Solved, StopReason: "step-limit", Stats: settle.Stats{Steps: 500}})
	if got := a.medianCell(a.rows); got != "20" {
		t.Errorf("the median is %s", got)
	}
}

func TestBackboneAndProgress(t *testing.T) {
	a := invented(t, 1, 2, 3)
	for i, r := range a.rows {
		r.Assignment = settle.Assignment{{Name: "x", Value: problem.Int(1)}, {Name: "y", Value: problem.Int(int64(i / 2))}}
		r.Maximize, r.Course = true, []sample{{Seconds: 1, Flaws: 9}, {Seconds: float64(2 + i)}}
	}
	a.rows[0].Cost, a.rows[1].Cost = 5, 5
	tables, _ := a.backbone()
	want := "[[gen:queens the longest 3 2 2 1] [gen:queens the best 2 1 2 2]] [[gen:queens the longest x 1] [gen:queens the best x 1] [gen:queens the best y 0]]"
	if got := fmt.Sprint(tables[0].Rows, tables[1].Rows); got != want {
		t.Errorf("the backbone is %s", got)
	}
	if got := progress([]group{{rows: a.rows}}).Series[0].Points; !slices.Equal(got, []chart.Point{{X: 1, Y: 9}, {X: 3}, {X: 4}}) {
		t.Errorf("the median course is %v", got)
	}
}

// markup would add an element, if a report took it for anything but text.
const markup = `</title></text></svg></pre><i id=leak>&amp;`

// reports returns a study's and a single run's, of a deadlock whose names are markup.
func reports(t *testing.T) map[string]string {
	folder := t.TempDir()
	model := write(t, folder, "model.yaml", strings.ReplaceAll(`
name: 'M'
domains: {d: {values: ['M', other]}}
variables: {'M': {domain: d}, b: {domain: d}, c: {domain: d}}
constraints:
  c1: {type: extensional, variables: [b, c], values: {0: other other}, default: .inf}
  c2: {type: intention, function: 0 if b != c else float('inf')}
`, "'M'", "'"+markup+"'"))
	study := run(t, load(t, write(t, folder, "s.yaml", strings.ReplaceAll(`
name: 'M'
about: 'M'
instances: model.yaml
algorithms: [{run: era, label: 'M'}, tabu]
max-steps: 3000
seeds: 2
`, "'M'", "'"+markup+"'")), false))

	p, err := settle.Load(model, settle.Input{})
	must(t, err)
	var recorder Recorder
	result, err := settle.Solve(t.Context(), p, settle.Options{Algorithm: "era", MaxSteps: 3000, Observe: recorder.Observe})
	must(t, err)
	var single strings.Builder
	must(t, recorder.WriteReport(&single, p, result))
	return map[string]string{"study": read(t, study, reportFile), "single": single.String()}
}

func TestReportsStandAlone(t *testing.T) {
	for name, html := range reports(t) {
		if found := regexp.MustCompile(`<i |<script|src=|href="[^#]|url\(|@import`).FindString(html); found != "" {
			t.Errorf("the %s report has %s", name, found)
		}
		for _, want := range []string{"crowding", "in conflict", "progress", "agents in zero position"} {
			if !strings.Contains(html, want) {
				t.Errorf("the %s report lacks %q", name, want)
			}
		}
	}
}

// probe runs in a page that frames the report, and says what the browser made of it.
const probe = `<body><iframe src="report.html" width="%WIDTH%" onload="
const page = this.contentDocument, charts = [...page.querySelectorAll('figure > svg')].filter(c => c.checkVisibility());
const inside = (a, b) => a.left >= b.left - 1 && a.right <= b.right + 1 && a.top >= b.top - 1 && a.bottom <= b.bottom + 1;
const cut = charts.flatMap(c => [...c.querySelectorAll('text, circle, path')].filter(e => !inside(e.getBoundingClientRect(), c.getBoundingClientRect())));
document.body.append([
	'drawn', charts.length > 2 && charts.every(c => c.getBoundingClientRect().height > 100), 'cut', cut.length,
	'leaks', page.querySelectorAll('#leak').length, 'overflow', page.documentElement.scrollWidth > page.documentElement.clientWidth,
	'heading', encodeURIComponent(page.querySelector('h1').textContent)].join(' '))
"></iframe>`

func TestReportsInABrowser(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes some seconds")
	}
	chromium := testenv.Program(t, "chromium")
	const want = "drawn true cut 0 leaks 0 overflow false heading %3C%2Ftitle%3E%3C%2Ftext%3E%3C%2Fsvg%3E%3C%2Fpre%3E%3Ci%20id%3Dleak%3E%26amp%3B"
	for name, html := range reports(t) {
		folder := t.TempDir()
		write(t, folder, reportFile, html)
		frame := write(t, folder, "probe.html", strings.Replace(probe, "%WIDTH%", map[string]string{"study": "1200", "single": "400"}[name], 1))
		dom, err := exec.CommandContext(t.Context(), chromium, "--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking",
			"--host-resolver-rules=MAP * ~NOTFOUND", "--allow-file-access-from-files", "--user-data-dir="+filepath.Join(folder, "profile"), "--dump-dom", "file://"+frame).Output()
		must(t, err)
		if _, said, _ := strings.Cut(string(dom), "</iframe>"); !strings.Contains(said, want) {
			t.Errorf("of the %s report, the browser says %q", name, said)
		}
	}
}

func TestLaTeXSpellsSymbols(t *testing.T) {
	const want = `$\lambda$ $\geq$ 1--2 -{}-nodes \\`
	if got := string(table{Head: []string{"λ ≥ 1–2 --nodes"}}.latex()); !strings.Contains(got, want) {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestAResumedStudyLeavesNoPlotsOfItsFirstPart(t *testing.T) {
	s, folder := scenario(t, "instances: [gen:queens, gen:sat]\nalgorithms: tabu\nmax-steps: 50\nseeds: 2"), t.TempDir()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if summary, _ := s.Run(ctx, Options{Folder: folder, Workers: 1, Observe: func(done int) {
		if done == 1 {
			cancel()
		}
	}}); summary.Done != 1 {
		t.Fatalf("%d trials were done", summary.Done)
	}
	_, err := s.Run(t.Context(), Options{Folder: folder})
	must(t, err)
	names := func(folder string) []string {
		paths, _ := filepath.Glob(filepath.Join(folder, "*", "*"))
		for i, path := range paths {
			paths[i] = filepath.Base(path)
		}
		return paths
	}
	if got, want := names(folder), names(run(t, s)); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
