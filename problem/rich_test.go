package problem_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/settle-solver/settle/internal/richtest"
	"github.com/settle-solver/settle/problem"
)

func TestRichProblemsSurviveTheWireAndTheirOwnResults(t *testing.T) {
	for _, kind := range richtest.Kinds {
		for seed := range uint64(20) {
			p, err := richtest.Problem(kind, seed)
			if err != nil {
				t.Fatal(err)
			}
			encoded, _ := p.MarshalBinary()
			q := new(problem.Problem)
			if err := q.UnmarshalBinary(encoded); err != nil {
				t.Fatal(kind.Name, seed, err)
			}
			if again, _ := q.MarshalBinary(); !q.Rich() || !bytes.Equal(again, encoded) {
				t.Errorf("%s, seed %d: the problem changed", kind.Name, seed)
			}
			values := make([]int32, p.Len())
			for v := range p.Free() {
				values[v] = int32(seed+uint64(v)) % p.Domain(v).Len()
			}
			back, err := p.Interpret(p.Present(values))
			if err != nil || !slices.Equal(back, values) || q.Check(values) != p.Check(values) {
				t.Errorf("%s, seed %d: %v has become %v: %v", kind.Name, seed, values, back, err)
			}
		}
	}
}

func TestDefinedValuesMayExceedTheirPositions(t *testing.T) {
	var b problem.Builder
	x := b.Var("x", b.Range(0, 10_000_000))
	b.Maximize(b.Define("square", &problem.Arithmetic{Operator: problem.Times, Vars: []problem.Var{x, x}}))
	p, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	encoded, _ := p.MarshalBinary()
	q, values := new(problem.Problem), []int32{9_000_000, 0}
	if err := q.UnmarshalBinary(encoded); err != nil || q.Objective.Own(q.Check(values).Cost) != 81e12 {
		t.Error(q.Check(values), err)
	}
	s := p.Present(values)
	if verdict, err := p.Verify(s); err != nil || verdict.Violations != 0 || s.Assignment[1].Value != problem.Int(81e12) {
		t.Error(s, verdict, err)
	}
	s.Assignment[1].Value = problem.Int(5)
	if verdict, err := p.Verify(s); err != nil || verdict.Violations != 1 {
		t.Errorf("a false value gives %+v, %v", verdict, err)
	}
	if verdict, err := p.Verify(problem.Solution{}); err != nil || verdict.Unassigned != 1 {
		t.Errorf("no values give %+v, %v", verdict, err)
	}
}

func TestRichMistakesAreNamed(t *testing.T) {
	type vars = []problem.Var
	const x, word = 0, 1
	for want, mistake := range map[string]func(*problem.Builder){
		"no variable number 7":    func(b *problem.Builder) { b.Define("y", &problem.Sum{Vars: vars{7}}) },
		"y: a sum needs integers": func(b *problem.Builder) { b.Define("y", &problem.Sum{Vars: vars{word}}) },
		"may exceed 2^60":         func(b *problem.Builder) { b.Define("y", &problem.Sum{Vars: vars{x}, Coefficients: []int64{1 << 50}}) },
		"other operators two":     func(b *problem.Builder) { b.Define("y", &problem.Arithmetic{Vars: vars{x}}) },
		"either variables or":     func(b *problem.Builder) { b.Define("y", &problem.Element{}) },
		"interval is empty":       func(b *problem.Builder) { b.DefineIn("y", &problem.Sum{}, problem.Interval{Low: 1}) },
		"within 2^48":             func(b *problem.Builder) { b.Constant(1 << 50) },
		"must ascend":             func(b *problem.Builder) { b.Define("y", &problem.Within{Intervals: []problem.Interval{{}, {}}}) },
		"one value for each":      func(b *problem.Builder) { b.Add(&problem.Tuples{Vars: vars{x, word}, Rows: []int64{1}}) },
		"a state that it lacks":   func(b *problem.Builder) { b.Add(&problem.Regular{Symbols: []int64{1}, Next: []int32{2}, Start: 1}) },
		"an axis or more":         func(b *problem.Builder) { b.Add(&problem.NoOverlap{}) },
		"not between -1": func(b *problem.Builder) {
			b.Add(&problem.Cumulative{Starts: vars{x}, Durations: vars{x}, Demands: vars{x}})
		},
		"more than 2^31 values": func(b *problem.Builder) {
			b.AtMost(1, vars{b.Define("y", &problem.Sum{Vars: vars{x}, Coefficients: []int64{1 << 20}})}, problem.Int(-1<<20))
		},
	} {
		var b problem.Builder
		b.Var("x", b.Range(-1, 1<<20))
		b.Var("word", b.Domain(problem.Text("a")))
		mistake(&b)
		if _, err := b.Build(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestElementsShareTheirValuesOnTheWire(t *testing.T) {
	var b problem.Builder
	values, index := slices.Repeat([]int64{7}, 1000), b.Var("i", b.Range(0, 999))
	for range 100 {
		b.Minimize(b.Define("", &problem.Element{Index: index, Values: values}))
	}
	p, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	encoded, _ := p.MarshalBinary()
	if err := p.UnmarshalBinary(encoded); err != nil || len(encoded) > 5000 || p.Objective.Own(p.Check(make([]int32, p.Len())).Cost) != 700 {
		t.Error(len(encoded), err)
	}
}
