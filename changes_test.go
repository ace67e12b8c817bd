package settle

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/fstest"
	"time"

	"github.com/settle-solver/settle/actors"
	"github.com/settle-solver/settle/agents"
	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/param"
)

func delayed(method string) Options {
	o := using(method)
	o.Simulate, o.Timeout = &actors.Network{Delay: 100 * time.Microsecond}, time.Minute
	return o
}

func loadText(t *testing.T, name, text string) *problem.Problem {
	t.Helper()
	p, err := Load(name, Input{Files: fstest.MapFS{name: {Data: []byte(text)}}})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// A witness is GENET's modulator, and notes what the agents of its kind have met.
type witness struct {
	sync.Mutex
	made    int
	dearest int64 // the highest price that one saw before its shard had learned
}

func (w *witness) Act(self *agents.Self) agents.Action {
	if w.Lock(); self.Lessons == 0 {
		w.dearest = max(w.dearest, slices.Min(self.Row()))
	}
	w.Unlock()
	if to, gain := self.Alternative(); gain > 0 {
		return agents.MoveTo(to)
	}
	return agents.Action{}
}

var witnessed = sync.OnceValue(func() *witness {
	w := new(witness)
	Register(agents.Algorithm{Name: "witness", Found: func(*environment.Survey, param.Values, float64) (agents.Society, error) {
		return agents.Society{Weights: environment.PerPair, Learning: agents.GlobalLearning, Backoff: true, New: func() func() agents.Agent {
			return func() agents.Agent { w.Lock(); defer w.Unlock(); w.made++; return w }
		}}, nil
	}})
	return w
})

func TestAgentsStayUpAndKeepTheirWeights(t *testing.T) {
	for _, o := range []Options{delayed("witness"), using("witness")} {
		w := witnessed()
		o.Shards, o.MaxSteps, o.Unaided = 2, 3000, true
		f := follow(t, clique(t, 4, 3), o)
		made := w.made
		f.apply(`{"forbid": {"1": [1]}}`)
		if f.apply(`{"release": [1]}`); w.made != made {
			t.Errorf("changes of domain made %d agents", w.made-made)
		}
		w.dearest = 0
		f.apply(`{"add": {"variables": {"5": {"domain": "1"}}}}`)
		if w.made != made+5 || w.dearest < 10 {
			t.Errorf("a new epoch made %d agents, whose cheapest values cost up to %d, as if they had no weights", w.made-made, w.dearest)
		}
	}
}

func TestAnImpossibleChangeIsExplainedAndCanBeTakenBack(t *testing.T) {
	for _, method := range []string{"auto", "genet", "era", "dsa mode=lockstep", "tabu"} {
		f := follow(t, clique(t, 3, 3), delayed(method))
		for _, c := range []struct{ change, explanation, back string }{
			{`{"fix": {"1": 2, "3": 2}}`, "these 2 variables must all differ, and the values open to them number only 1", `{"release": ["3"]}`},
			{`{"forbid": {"2": [1, 2, 3]}}`, `none of the values is open to "2"`, `{"release": "2"}`},
			{`{"remove": {"values": [3]}}`, "these 3 variables must all differ", `{"undo": true}`},
			{`{"add": {"variables": {"x": {"domain": "1"}}, "constraints": {"all": {"type": "alldifferent", "variables": [1, 2, 3, "x"]}}}}`, "these 4 variables must all differ", `{"remove": {"between": [["x", 1, 2, 3]]}}`},
		} {
			if r := f.apply(c.change); r.Status != Unsatisfiable || !strings.Contains(r.Deadlocks[0].Explanation, c.explanation) {
				t.Errorf("%s, %s: %+v", method, c.change, r)
			}
			if r := f.apply(c.back); r.Status != Solved || len(r.Deadlocks) > 0 {
				t.Errorf("%s, %s: %+v", method, c.back, r)
			}
		}
	}
}

func TestOnlyWhatAChangeDisturbsMoves(t *testing.T) {
	// Two paths, whose costs no local search is ever content with.
	var model strings.Builder
	model.WriteString("domains: {d: {values: [0 .. 3]}}\nvariables:\n")
	for i := range 12 {
		fmt.Fprintf(&model, "  a%d: {domain: d}\n  b%[1]d: {domain: d}\n", i)
	}
	model.WriteString("constraints:\n")
	for i := range 11 {
		fmt.Fprintf(&model, "  a%d: {type: intention, function: (a%[1]d * 7 + a%d * 3) %% 5 + a%[1]d}\n  b%[1]d: {type: intention, function: (b%[1]d * 7 + b%[2]d * 3) %% 5 + b%[1]d}\n", i, i+1)
	}
	for _, method := range []string{"auto", "genet", "dsa", "anneal"} {
		o := delayed(method)
		o.MaxSteps = 40
		f := follow(t, loadText(t, "paths.yaml", model.String()), o)
		for i := range 12 {
			name := fmt.Sprint("a", i)
			for _, moved := range f.apply(fmt.Sprintf(`{"release": "a%d", "forbid": {%q: %v}}`, (i+11)%12, name, f.values[name])).Changed {
				if moved.Name[0] != 'a' {
					t.Errorf("%s: forbidding a value of %s has moved %s", method, name, moved.Name)
				}
			}
		}
	}
}

func TestAChangeOfDomainCostsNoMoreInALargerProblem(t *testing.T) {
	allocated := func(vertices int) int64 {
		f := follow(t, load(t, fmt.Sprintf("gen:geometric,vertices=%d,edges=%d", vertices, vertices)), delayed("genet fixed"))
		before := allocation()
		for v := 1; v <= 50; v++ {
			f.apply(fmt.Sprintf(`{"forbid": {"%d": %v}}`, v, f.values[fmt.Sprint(v)]))
		}
		return allocation() - before
	}
	if small, large := allocated(500), allocated(50_000); large > 2*small {
		t.Errorf("50 changes allocate %d bytes with 500 vertices, and %d with 50,000", small, large)
	}
}

func TestBadChangesSayWhatIsWrong(t *testing.T) {
	f := follow(t, load(t, "docs/examples/meetings.yaml"), delayed("genet"))
	before := must(f.session.Result())
	for line, want := range map[string]string{
		`fix demo`:                                             "one JSON object",
		`{"fix": {"demo": 1}} {}`:                              "one JSON object",
		`[1]`:                                                  "expected an object",
		`{"fox": {}}`:                                          `did you mean "fix"`,
		`{"fix": {"demo": null}}`:                              "not a number",
		`{"fix": {"demo": 9, "demo": 10}}`:                     "stands twice",
		`{"fix": {"dmeo": 9}}`:                                 `did you mean "demo"`,
		`{"forbid": {"demo": [99]}}`:                           `"demo" may not take the value "99"`,
		`{"remove": {"constraint": []}}`:                       `did you mean "constraints"`,
		`{"remove": {"constraints": ["none"]}}`:                "unknown constraint",
		`{"remove": {"values": ["never"]}}`:                    "unknown value",
		`{"remove": {"between": ["demo", "design"]}}`:          "lists of variables",
		`{"add": {"variables": {"demo": {}}}}`:                 "has it already",
		`{"add": {"objective": "max"}}`:                        "unknown key",
		`{"undo": true}`:                                       "no change to undo",
		`{"undo": true, "release": ["demo"]}`:                  "stands alone",
		`{"remove": {"variables": "demo"}, "release": "demo"}`: "has been removed",
		`{"add": {"constraints": {"c": {"type": "predicate", "function": "source.f(demo)", "source": "go.mod"}}}}`: "a change has no folder",
	} {
		if _, err := f.try(line); !isInputError(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", line, err)
		}
	}
	if after := must(f.session.Result()); !reflect.DeepEqual(before, after) || len(f.apply(`{}`).Changed) > 0 {
		t.Errorf("bad changes have left %+v", after)
	}
	f = follow(t, load(t, "gen:sat"), delayed("probsat"))
	if _, err := f.try(`{"add": {"constraints": {"c": {"type": "alldifferent", "variables": [1, 2, 3]}}}}`); !isInputError(err) || !strings.Contains(err.Error(), "cannot take") {
		t.Errorf("probsat took a constraint that is no clause: %v", err)
	}
	if r := f.apply(`{"fix": {"1": ` + f.values["1"].String() + `}}`); r.Status != Solved {
		t.Errorf("after that: %+v", r)
	}
	if _, err := Open(t.Context(), load(t, "gen:tsp"), Options{}); !isInputError(err) {
		t.Errorf("a tour: %v", err)
	}
}

// termOf reads docs/examples/term after an edit of its tables.
func termOf(t *testing.T, edit func(name, text string) string) *problem.Problem {
	t.Helper()
	files := fstest.MapFS{}
	for _, entry := range must(os.ReadDir("docs/examples/term")) {
		files["term/"+entry.Name()] = &fstest.MapFile{Data: []byte(edit(entry.Name(), string(must(os.ReadFile("docs/examples/term/"+entry.Name())))))}
	}
	return must(Load("term", Input{Files: files}))
}

func withoutLines(text, start string) string {
	return strings.Join(slices.DeleteFunc(strings.SplitAfter(text, "\n"), func(line string) bool { return strings.HasPrefix(line, start) }), "")
}

func TestATermChangesAsItsTablesWould(t *testing.T) {
	for line, edit := range map[string]func(name, text string) string{
		`{"remove": {"values": ["TA-Elm"]}}`: func(_, text string) string { // who has a fixed course
			return strings.ReplaceAll(withoutLines(text, "TA-Elm"), "TA-Elm", "")
		},
		`{"fix": {"CS101 Lab A": "TA-Birch"}}`: func(_, text string) string {
			return strings.Replace(text, "11:20,full,,,", "11:20,full,,TA-Birch,", 1)
		},
		`{"forbid": {"CS101 Lab B": ["TA-Fir"]}}`: func(_, text string) string { return strings.Replace(text, "TA-Fir,,2,5", "TA-Fir,,2,", 1) },
		`{"remove": {"variables": ["CS310"]}}`: func(_, text string) string {
			return strings.Replace(text, "11:30,12:20,full,,,", "11:30,12:20,full,,,yes", 1)
		},
	} {
		f := follow(t, load(t, "docs/examples/term"), delayed("auto"))
		first, edited := must(f.session.Result()), termOf(t, edit)
		r, got := f.apply(line), f.assignment()
		o := delayed("auto")
		o.Keep = first
		kept, whole := solve(t, edited, o), must(f.session.Result())
		if v, err := Verify(edited, &got); err != nil || v.Violations != 0 || v.Cost != r.Cost || !maps.Equal(v.Metrics, whole.Metrics) ||
			len(r.Unassigned) != len(kept.Unassigned) || len(r.Changed) != len(kept.Changed) || r.Cost != kept.Cost {
			t.Errorf("%s gave %+v, which the edited tables judge as %+v (%v); keeping gives %+v", line, r, v, err, kept)
		}
		if reasons := fmt.Sprint(r.Reasons); strings.Contains(reasons, "could still") {
			t.Errorf("%s: %s", line, reasons)
		}
	}
}

func TestAPinHoldsEvenIfItCostsCourses(t *testing.T) {
	f := follow(t, load(t, "docs/examples/term"), delayed("auto"))
	if r := f.apply(`{"fix": {"CS101": "TA-Birch"}}`); f.values["CS101"].String() != "TA-Birch" || r.Violations > 0 {
		t.Errorf("%+v", r)
	}
	r := f.apply(`{"fix": {"CS150": "TA-Birch"}}`)
	if f.values["CS101"].String() != "TA-Birch" || !slices.Contains(r.Unassigned, "CS150") || r.Violations > 0 || len(r.Deadlocks) == 0 {
		t.Errorf("a later pin that clashes gave %+v", r)
	}
}

func TestTheWorkbookListsWhatHasChanged(t *testing.T) {
	f := follow(t, load(t, "docs/examples/term"), delayed("auto"))
	r := f.apply(`{"remove": {"values": ["TA-Fir"]}}`)
	var text bytes.Buffer
	var again Result
	var sheets []struct {
		Name string
		Rows [][]problem.Value
	}
	if err := json.Unmarshal(must(json.Marshal(must(f.session.Result()))), &again); err != nil {
		t.Fatal(err)
	}
	if err := again.Write(&text, f.session.Problem(), "tables"); err != nil || json.Unmarshal(text.Bytes(), &sheets) != nil {
		t.Fatal(err)
	}
	for _, sheet := range sheets {
		if mentions := strings.Contains(fmt.Sprint(sheet.Rows), "TA-Fir"); mentions != (sheet.Name == "changes") || mentions && len(sheet.Rows) != len(r.Changed) {
			t.Errorf("the sheet %s has %v", sheet.Name, sheet.Rows)
		}
	}
}

func allocation() int64 {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.TotalAlloc)
}

func TestAGraphWithoutColorsOpensOneOnlyIfItMust(t *testing.T) {
	edge := func(a, b int) string {
		return fmt.Sprintf(`{"add": {"constraints": {"e%d%d": {"type": "alldifferent", "variables": [%[1]d, %[2]d]}}}}`, a, b)
	}
	f := follow(t, loadText(t, "paths.col", "p edge 6 4\ne 1 2\ne 2 3\ne 4 5\ne 5 6\n"), delayed("auto"))
	for _, c := range []struct {
		change  string
		colours float64
	}{{edge(1, 4), 2}, {`{"forbid": {"2": ` + f.values["2"].String() + `}}`, 2}, {edge(1, 3), 3}, {`{"undo": true}`, 2}} {
		if r := f.apply(c.change); r.Status != Solved || r.Cost != c.colours {
			t.Errorf("%s: %+v", c.change, r)
		}
	}
}

func TestRadioLinksChangeByTheirOwnNames(t *testing.T) {
	o := delayed("auto")
	o.MaxSteps = 2000
	f := follow(t, load(t, "docs/examples/links"), o)
	was := f.values["3"]
	if r := f.apply(fmt.Sprintf(`{"forbid": {"3": %v}}`, was)); f.values["3"] == was || r.Status != Solved {
		t.Errorf("%+v", r)
	}
	if r := f.apply(`{"remove": {"variables": ["1+2"]}}`); r.Status != Solved || !slices.Contains(r.Changed, NewValue{Name: "2"}) {
		t.Errorf("%+v", r)
	}
}

func TestUndoReturnsToTheFirstDeadlock(t *testing.T) {
	f := follow(t, load(t, "docs/examples/term"), delayed("auto"))
	first := must(f.session.Result())
	if f.apply(`{"fix": {"CS101 Lab A": "TA-Fir"}}`); f.values["CS101 Lab A"].String() != "TA-Fir" {
		t.Errorf("the empty course has %v", f.values["CS101 Lab A"])
	}
	if r := f.apply(`{"undo": true}`); !reflect.DeepEqual(r.Deadlocks, first.Deadlocks) {
		t.Errorf("%v has become %v", first.Deadlocks, r.Deadlocks)
	}
}

func TestLeastLoadsOutliveChanges(t *testing.T) {
	o := delayed("auto")
	o.MaxSteps = 5000
	f := follow(t, must(Load("term", Input{Files: fstest.MapFS{
		"term/courses.csv":     {Data: []byte("course,load\na,1\nb,1\n")},
		"term/assistants.csv":  {Data: []byte("assistant,capacity,min load\nX,2,1\nY,2,0\n")},
		"term/preferences.csv": {Data: []byte("assistant,a,b\nX,1,1\nY,5,5\n")},
	}})), o)
	for _, c := range []struct {
		change     string
		violations int64
	}{
		{`{"fix": {"a": "Y", "b": "Y"}}`, 1}, {`{"release": ["a"]}`, 0},
		{`{"add": {"constraints": {"c": {"type": "predicate", "function": "a <= b"}}}}`, 0}, {`{"remove": {"values": ["X"]}}`, 0},
	} {
		if r := f.apply(c.change); r.Violations != c.violations || len(r.Unassigned) > 0 {
			t.Errorf("%s: %+v", c.change, r)
		}
	}
}

func TestAChangeWhoseContextHasEndedGivesTheBestSoFar(t *testing.T) {
	f := follow(t, clique(t, 3, 3), using("genet"))
	ended, end := context.WithCancel(t.Context())
	end()
	for range 20 {
		if _, err := f.session.Change(ended, Change{Fix: map[string]problem.Value{"1": problem.Int(1), "2": problem.Int(1)}}); err != nil {
			t.Fatal(err)
		}
	}
	if r, err := f.try(`{"release": "2"}`); err != nil || r.Status != Solved {
		t.Errorf("%+v, %v", r, err)
	}
}
