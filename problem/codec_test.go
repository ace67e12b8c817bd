package problem_test

import (
	"bytes"
	"testing"

	"github.com/settle-solver/settle/internal/richtest"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/generate"
	"github.com/settle-solver/settle/problem/problemtest"
)

func TestProblemsSurviveTheWire(t *testing.T) {
	for seed := range uint64(200) {
		p, q := problemtest.Random(seed, problemtest.Shape{Vars: 5, Values: 3, Constraints: 6, Soft: true}), new(problem.Problem)
		encoded, _ := p.MarshalBinary()
		if err := q.UnmarshalBinary(encoded); err != nil {
			t.Fatal(err)
		}
		values, want := problemtest.Optimum(p)
		if again, _ := q.MarshalBinary(); q.Check(values) != want || !bytes.Equal(again, encoded) {
			t.Errorf("seed %d: the problem changed", seed)
		}
		if q.UnmarshalBinary(encoded[:len(encoded)-1]) == nil {
			t.Errorf("seed %d: a truncated problem was accepted", seed)
		}
	}
}

func FuzzUnmarshalBinary(f *testing.F) {
	for seed := range uint64(10) {
		encoded, _ := problemtest.Random(seed, problemtest.Shape{Vars: 4, Values: 3, Constraints: 6, Soft: true}).MarshalBinary()
		f.Add(encoded)
	}
	for _, kind := range richtest.Kinds {
		p, err := richtest.Problem(kind, 1)
		if err != nil {
			f.Fatal(err)
		}
		encoded, _ := p.MarshalBinary()
		f.Add(encoded)
	}
	for kind, size := range map[string]string{"tsp": "cities", "workforce": "jobs", "processors": "processors"} {
		p, err := generate.Build(kind, map[string]string{size: "3"}, 1)
		if err != nil {
			f.Fatal(err)
		}
		encoded, _ := p.MarshalBinary()
		f.Add(encoded)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if p := new(problem.Problem); p.UnmarshalBinary(data) == nil && p.Check(make([]int32, p.Len())).Unassigned != 0 {
			t.Error("a complete assignment has unassigned variables")
		}
	})
}
