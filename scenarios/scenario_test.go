package scenarios

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/settle-solver/settle/problem"
)

const triangle = "p edge 3 3\ne 1 2\ne 2 3\ne 1 3\n"

func commands(s *Scenario) (lines []string) {
	for _, t := range s.trials {
		lines = append(lines, strings.TrimPrefix(strings.ReplaceAll(t.command(), s.folder, "."), "settle solve "))
	}
	return lines
}

func TestTrialsOfAScenario(t *testing.T) {
	folder := t.TempDir()
	write(t, folder, "a.col", triangle)
	write(t, folder, "it's $b.col", triangle)
	s := load(t, write(t, folder, "s.yaml", `
seeds: [7]
max-steps: 100
experiments:
  - instances: [{path: "*.col", colors: 3}]
    algorithms: [{run: tabu, max-steps: none, timeout: 1s}]
  - instances: ["gen:queens,n=${n},seed=$seed"]
    algorithms: [era p=$p]
    simulate: yes
    nodes: 2
    faults: ["slow,machines=0+1,factor=2"]
    sweep:
      n, p: [[4, 0.1], [5, 0.2]]
      shards: [each]
`), false)
	const rest = " --max-steps 100 --shards each --nodes 2 --simulate --fault slow,machines=0+1,factor=2 --threads 1 --seed 7"
	want := []string{
		"./a.col --colors 3 -a tabu --timeout 1s --threads 1 --seed 7",
		`'./it'\''s $b.col' --colors 3 -a tabu --timeout 1s --threads 1 --seed 7`,
		"gen:queens,n=4,seed=7 -a era -p p=0.1" + rest,
		"gen:queens,n=5,seed=7 -a era -p p=0.2" + rest,
	}
	if got := commands(s); !slices.Equal(got, want) {
		t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
	if !s.trials[0].timed() || s.trials[2].timed() {
		t.Error("only the trials with a real time limit depend on wall time")
	}
}

func TestMistakesNameTheirLine(t *testing.T) {
	const start = "instances: gen:queens\nalgorithms: era\n"
	for text, want := range map[string]string{
		start + "seds: 3":                                          `:3: unknown key: "seds"; did you mean "seeds"?`,
		start + "quick: {sedes: 3}":                                `:3: unknown key: "sedes"`,
		start + "algorithms: ls":                                   `:3: the key "algorithms" is a duplicate of line 2`,
		start + "new-key: 1\nformat: 2":                            `:4: this scenario has format "2"`,
		start + "quick: {keep: [sweeps]}":                          `:3: unknown value of keep: "sweeps"`,
		start + "baseline: ls":                                     `:3: unknown value of baseline: "ls"`,
		start + "seeds: 0":                                         ":3: seeds is a count",
		start + "seeds: [1, 1]":                                    ":3: a seed is a whole number from 0, and stands once",
		start + "timeout: 5":                                       ":3: timeout: 5: expected a positive time",
		start + "timeout:":                                         ":3: a value is missing",
		start + "shards: [1, 2]":                                   ":3: shards takes one value",
		start + "delay: 1ms":                                       `:3: delay: 1ms: this needs "simulate: true"`,
		start + "measure: nccc":                                    ":3: only a simulation measures nccc",
		start + "plots: [unasigned]":                               `:3: unknown value of plots: "unasigned"; did you mean "unassigned"?`,
		start + "sweep: {p: [1]}":                                  ":3: nothing uses the sweep p",
		start + "sweep: {seed: [1]}":                               `:3: a sweep cannot be named "seed"`,
		start + "sweep:\n  a, b: [[1]]":                            ":4: expected one value for each of a, b",
		start + "max-steps: $n":                                    `:3: unknown variable: "n"`,
		start + "cluster: absent.yaml":                             "absent.yaml",
		start + "seeds: 1e9":                                       ":3: seeds is a count",
		start + "seeds: 1000000\nsweep: {x: [a,b]}":                "2000000 trials",
		start + "  x: [":                                           ":3: bad YAML",
		start + "simulate: on\nnodes: 2\nfaults: crash,machines=2": "needs machines from 0 to 1",
		start + "simulate: on\nfaults: crash,machines=9":           "needs machines from 0 to 3",
		"":                "expected one YAML document",
		"algorithms: era": "has no instances",
		"instances: gen:queens\nalgorithms: [era, era]":                      `:2: "era" stands twice`,
		"instances: gen:queens\nalgorithms: [era, gennet]":                   `did you mean "genet"?`,
		"instances: gen:queens\nalgorithms: era p=$p\nsweep: {p: [0, 1, 2]}": ":2: p=2: expected a number",
		"instances: [gen:sat, gen:queens]\nalgorithms: probsat":              ":2: on gen:queens:",
		"instances: [gen:queens,n=5]\nalgorithms: era":                       "a generator's spec needs quotes",
		"instances: '*.cnf'\nalgorithms: era":                                ":1: no file matches *.cnf",
		"instances: g$seed.col\nalgorithms: era\ncolors: 3\nseeds: 2":        "g2.col",
	} {
		folder := t.TempDir()
		write(t, folder, "g1.col", triangle)
		_, err := Load(t.Context(), write(t, folder, "s.yaml", text), false)
		if _, bad := errors.AsType[*problem.InputError](err); !bad || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngot %v, want %s", text, err, want)
		}
	}
}

func TestScenarioSavedOnWindows(t *testing.T) {
	var wide []byte
	for _, unit := range utf16.Encode([]rune("\ufeffname: étude\r\ninstances: gen:queens\r\nalgorithms: era\r\n")) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	if s := scenario(t, string(wide)); s.name != "étude" || s.Trials() != 10 {
		t.Errorf("%q has %d trials", s.name, s.Trials())
	}
}

func TestQuickShrinksAnyScenario(t *testing.T) {
	s := load(t, write(t, t.TempDir(), "s.yaml", "instances: gen:queens,n=$n\nalgorithms: era\nsweep: {n: [4, 5, 6]}\ntimeout: 1h"), true)
	got := commands(s)
	if want := "gen:queens,n=6 -a era --timeout 3.75s --threads 1 --seed 2"; len(got) != 4 || got[3] != want {
		t.Errorf("got %q, want four that end with %q", got, want)
	}
}

func TestQuickSaysWhatItLeftOut(t *testing.T) {
	const text = "instances: ['gen:queens,n=$n', gen:sat, gen:csp]\nalgorithms: era\nsweep: {n: [4, 5, 6]}\nquick: {max-steps: 9, keep: [instances]}"
	s := load(t, write(t, t.TempDir(), "s.yaml", text), true)
	const want = "This quick version has 2 of the 10 seeds; as n only 4, 6, in place of 4, 5, 6; max-steps 9."
	if got := s.experiments[0].abridged; got != want || s.Trials() != 12 {
		t.Errorf("%d trials: %s", s.Trials(), got)
	}
}

func TestQuickVersionsAndTheBaseline(t *testing.T) {
	const start = "instances: gen:queens\nalgorithms: [gls sideways=$s, tabu]\nsweep: {s: [0, 1, 2, 3]}\n"
	for text, want := range map[string]string{
		"baseline: 1":    "0 1 3",
		"baseline: tabu": "0 3",
		"baseline: 1\nquick: {sweep: {s: [2, 3]}}": "2 3",
	} {
		s := load(t, write(t, t.TempDir(), "s.yaml", start+text), true)
		if got := strings.Join(s.experiments[0].sweep[0].levels(), " "); got != want {
			t.Errorf("%q sweeps %s, want %s", text, got, want)
		}
	}
}
