//go:build unix

package main

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/settle-solver/settle/internal/testenv"
)

const (
	roster, rosterData = "../../docs/examples/roster.mzn", "../../docs/examples/roster.dzn"
	solutionEnd        = "----------\n"
)

// A driver is the real minizinc, with settle installed for it alone.
type driver struct {
	*testing.T
	dir string
}

func newDriver(t *testing.T) driver {
	t.Parallel()
	testenv.Program(t, "minizinc")
	d := driver{t, t.TempDir()}
	if install := start(t, "minizinc", "install", "--dir", d.dir); install.end(0) != 0 {
		t.Fatal(&install.stderr)
	}
	return d
}

func (d driver) file(name, text string) string {
	path := filepath.Join(d.dir, name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		d.Fatal(err)
	}
	return path
}

func (d driver) start(args ...string) *process {
	return startCommand(d.T, append([]string{"env", "HOME=" + d.dir, "MZN_SOLVER_PATH=" + d.dir, "minizinc", "--solver"}, args...))
}

func (d driver) run(args ...string) string {
	d.Helper()
	p := d.start(args...)
	if status := p.end(0); status != 0 {
		d.Fatalf("%v: exit status %d\n%s%s", args, status, &p.stdout, &p.stderr)
	}
	return p.stdout.String()
}

func TestMiniZincPrintsBetterRostersThatGecodeAccepts(t *testing.T) {
	testenv.Program(t, "fzn-gecode")
	d, trace := newDriver(t), filepath.Join(t.TempDir(), "trace.csv")
	out := d.run("settle", "-a", "-s", "-f", "-p", "1", "-r", "7", "-t", "600000", "--nodes", "2", "--max-steps", "100000", "--trace", trace,
		"--output-mode", "dzn", "--output-objective", roster, rosterData)
	wantText(t, out, "%%%mzn-stat: machines=2\n", "%%%mzn-stat: searches=2\n", "%%%mzn-stat: randomSeed=7\n")
	var costs []int
	solutions := regexp.MustCompile(`(?s)(roster = .*?;)\s*_objective = (\d+);`).FindAllStringSubmatch(out, -1)
	for _, solution := range solutions {
		cost, _ := strconv.Atoi(solution[2])
		costs = append(costs, -cost)
	}
	if len(costs) == 0 || !slices.IsSorted(costs) || len(slices.Compact(slices.Clone(costs))) < len(costs) || !exists(trace)() {
		t.Fatalf("the costs do not fall, or there is no trace:\n%s", out)
	}
	last := solutions[len(solutions)-1]
	wantText(t, d.run("gecode", "-G", "std", "--output-mode", "dzn", "--output-objective", roster, rosterData, d.file("found.dzn", last[1])), "_objective = "+last[2]+";\n"+solutionEnd)
}

func TestMiniZincRunsOnAStandingCluster(t *testing.T) {
	d := newDriver(t)
	l := loopbackLab(t, 2, "", "--no-store")
	wantText(t, d.run("settle", "-s", "--cluster", l.client, "--max-steps", "100000", roster, rosterData), "wishes refused", solutionEnd, "machines=2\n")
}

func TestMiniZincIsToldOnlyWhatIsProved(t *testing.T) {
	d := newDriver(t)
	const many = "include \"globals.mzn\"; array[1..30] of var 1..30: x; constraint all_different(x); "
	for model, want := range map[string]string{
		"var 1..9: x; var 1..9: y; constraint x * y = 12; solve minimize x + y; output [show(x + y)];":                            "7\n" + solutionEnd + "==========\n",
		"var 1..9: x; var 1..9: y; constraint x * x + y * y = 21;":                                                                "=====UNSATISFIABLE=====\n",
		"var 1..9: x; constraint x * x = 16;":                                                                                     "x = 4;\n" + solutionEnd,
		many + "solve maximize x[1]; output [show(x[1])];":                                                                        "30\n" + solutionEnd + "==========\n",
		many + "solve maximize x[1] + x[2]; output [show(x[1] + x[2])];":                                                          "59\n" + solutionEnd,
		many + "constraint sum(x) = 464;":                                                                                         "=====UNKNOWN=====\n",
		"var int: x; var int: y; constraint x >= 0 /\\ y >= 0 /\\ x + y <= 10 /\\ x + 2 * y <= 14; solve maximize 2 * x + 3 * y;": "x = 6;\ny = 4;\n" + solutionEnd + "==========\n",
		// settle searches only a part of these domains.
		"var int: x; solve minimize x; output [show(x < 0)];":                "true\n" + solutionEnd,
		"var int: x; constraint x >= 5000000000; solve minimize x;":          "x = 5000000000;\n" + solutionEnd,
		"var int: x; var int: y; constraint x - y >= 5000000000; output [];": "=====UNKNOWN=====\n",
	} {
		if got := d.run("settle", "--max-steps", "20000", d.file("m.mzn", model)); got != want {
			t.Errorf("%s: got %q, want %q", model, got, want)
		}
	}
}

func TestMiniZincGetsSeveralSolutions(t *testing.T) {
	d := newDriver(t)
	model := d.file("m.mzn", "var 1..4: x; var 1..4: y; constraint x + y = 5; output [show(x)];")
	all := strings.Fields(strings.ReplaceAll(d.run("settle", "-a", "-r", "1", "-p", "1", model), solutionEnd, ""))
	if slices.Sort(all); !slices.Equal(all, []string{"1", "2", "3", "4"}) {
		t.Error(all)
	}
	if out := d.run("settle", "-n", "2", model); strings.Count(out, solutionEnd) != 2 {
		t.Error(out)
	}
}

func TestMiniZincIsRefusedFloatsByName(t *testing.T) {
	d := newDriver(t)
	p := d.start("settle", d.file("m.mzn", "var 0.0..1.0: share; solve maximize share;"))
	if p.end(0) == 0 || strings.Contains(p.stdout.String(), solutionEnd) {
		t.Error(&p.stdout)
	}
	wantText(t, p.stderr.String(), "share is a float variable")
}

func TestASignalHasTheBestRosterPrintedAndSolveGoesOnFromIt(t *testing.T) {
	d := newDriver(t)
	flat, saved, result := filepath.Join(d.dir, "m.fzn"), filepath.Join(d.dir, "saved"), filepath.Join(d.dir, "result.json")
	d.run("settle", "--compile", "--no-output-ozn", "--fzn", flat, roster, rosterData)
	p := start(t, "minizinc", "run", "-t", "600000", "--checkpoint", saved, flat)
	eventually(t, "a solution", func() bool {
		text, _ := os.ReadFile(saved)
		return strings.Contains(string(text), `"status":"solved"`)
	})
	if status := p.end(syscall.SIGTERM); status != 0 || strings.Count(p.stdout.String(), solutionEnd) != 1 {
		t.Fatalf("exit status %d\n%s%s", status, &p.stdout, &p.stderr)
	}
	wantText(t, p.stdout.String(), "roster = array2d(1..8, 1..28, [")
	for _, args := range [][]string{
		{"solve", flat, "--resume", saved, "--max-steps", "1", "--report", filepath.Join(d.dir, "report.html")},
		{"solve", roster, rosterData, "--max-steps", "100000", "--simulate", "--nodes", "2", "-o", result}, {"verify", roster, result},
	} {
		if p := start(t, args...); p.end(0) != exitSolved {
			t.Errorf("%v\n%s%s", args, &p.stdout, &p.stderr)
		}
	}
}
