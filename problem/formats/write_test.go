package formats_test

import (
	"bytes"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/formats"
	"github.com/settle-solver/settle/problem/generate"
	"github.com/settle-solver/settle/problem/problemtest"
)

func converted(t *testing.T, p *problem.Problem, format string) *problem.Problem {
	t.Helper()
	var text strings.Builder
	must(t, formats.Write(&text, p, format))
	q, err := parse(text.String(), formats.Options{})
	if err != nil {
		t.Fatalf("%v in\n%s", err, &text)
	}
	return q
}

// sameCosts compares two problems at random assignments.
func sameCosts(t *testing.T, p, q *problem.Problem) {
	t.Helper()
	rng := rand.New(rand.NewPCG(3, 4))
	for range 30 {
		values := randomValues(p, rng)
		a, b := p.Check(values), q.Check(values)
		if (a.Violations == 0) != (b.Violations == 0) || a.Violations == 0 && p.Objective.Own(a.Cost) != q.Objective.Own(b.Cost) {
			t.Fatalf("%s at %v: %+v became %+v", p.Name, values, a, b)
		}
	}
}

func TestConversionKeepsCosts(t *testing.T) {
	for seed := range uint64(400) {
		p := problemtest.Random(seed, problemtest.Shape{Vars: 6, Values: 4, Constraints: 4, Soft: true})
		sameCosts(t, p, converted(t, p, "wcsp"))
		if seed%2 == 0 {
			p.Objective = problem.Objective{Maximize: true, Scale: 100, Offset: -7}
		}
		sameCosts(t, p, converted(t, p, "yaml"))
	}
}

func TestYAMLKeepsAwkwardNames(t *testing.T) {
	words := []string{"no", "1", "a b", "x: y", "#", "null", "~", "é\"\\\n", "|", "1 .. 3", ""}
	var b problem.Builder
	var values []problem.Value
	for _, word := range words {
		values = append(values, problem.Text(word))
	}
	all, lone := b.Domain(append(values, problem.Int(1), problem.Float(0.5))...), b.Domain(problem.Text("1 .. 3"))
	for i, word := range words {
		b.Require(func(v []problem.Value) bool { return v[0] != values[i] }, b.Var(word, all))
	}
	b.Var("lone", lone)
	p, err := b.Build()
	must(t, err)
	q := converted(t, p, "yaml")
	sameCosts(t, p, q)
	if _, err := q.Interpret(p.Present(randomValues(p, rand.New(rand.NewPCG(1, 1))))); err != nil {
		t.Error(err)
	}
}

func TestWhatDoesNotFitIsRefused(t *testing.T) {
	for _, c := range [][3]string{
		{"gen:tsp", "yaml", "no constraints"},
		{"gen:gap", "wcsp", "too many tuples"},
		{"gen:staffing", "wcsp", "partial"},
		{filepath.Join(examples, "wheel.col"), "yaml", "--colors"},
	} {
		var out bytes.Buffer
		if wantError(t, formats.Write(&out, load(t, c[0], formats.Options{}), c[1]), c[2]); out.Len() > 0 {
			t.Errorf("%s: something was written", c[0])
		}
	}
}

func TestGeneratedFilesAreTheGeneratedProblems(t *testing.T) {
	for _, kind := range generate.Kinds() {
		path, o := filepath.Join(t.TempDir(), "instance"), formats.Options{}
		must(t, generate.Write(kind.Name, nil, 5, path, nil))
		if kind.Format == "col" {
			o.Colors = 3
		}
		built, read := load(t, "gen:"+kind.Name+",seed=5", o), load(t, path, o)
		checksAgree(t, built)
		if kind.Format == "yaml" {
			sameCosts(t, built, read)
		} else if !bytes.Equal(encode(t, built), encode(t, read)) {
			t.Errorf("%s: the file is another problem", kind.Name)
		}
	}
}

func TestSolutionForms(t *testing.T) {
	for _, c := range []struct {
		problem, format string
		values          []int32
		want            string
	}{
		{"p cnf 2 1\n1 -2 0\n", "sat", []int32{1, 0}, "s SATISFIABLE\nv 1 -2 0\n"},
		{"p cnf 2 1\n1 -2 0\n", "sat", []int32{0, 1}, "s UNKNOWN\n"},
		{"p cnf 2 1\n1 -2 0\n", "csv", []int32{1, -1}, "variable,value\n1,true\n2,\n"},
		{example(t, "square.tsp"), "tour", []int32{0, 1, 2, 3}, "NAME : square.tour\nCOMMENT : Length 40\nTYPE : TOUR\nDIMENSION : 4\nTOUR_SECTION\n1\n2\n3\n4\n-1\nEOF\n"},
	} {
		var out strings.Builder
		p := parsed(t, c.problem)
		if must(t, formats.WriteSolution(&out, p, p.Present(c.values), c.format)); out.String() != c.want {
			t.Errorf("got %q, want %q", &out, c.want)
		}
	}
	wantError(t, formats.CanWriteSolution(load(t, "gen:queens", formats.Options{}), "tour"), "tour")
}

// A city that a tour leaves out has a shorter row than its stops, which have names.
func TestWorkbookOfAnUnfinishedTour(t *testing.T) {
	p, err := parse("name,x,y\nAyr,0,0\nBath,3,0\nCork,3,4\nDerby,0,4\n", formats.Options{})
	must(t, err)
	s := p.Present([]int32{0, 1, 2, problem.Unassigned})
	if s.Stops == nil || s.Unassigned == nil {
		t.Fatalf("the solution is %+v", s)
	}
	var table bytes.Buffer
	must(t, formats.WriteSolution(new(bytes.Buffer), p, s, "xlsx"))
	if must(t, formats.WriteSolution(&table, p, s, "csv")); !strings.Contains(table.String(), "\n,"+s.Unassigned[0]) {
		t.Errorf("the city has a stop:\n%s", &table)
	}
}
