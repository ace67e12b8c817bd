package settle

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/problemtest"
)

// rank is the order of assignments under Keep.
func rank(p *problem.Problem, values, home []int32) []int64 {
	score, changes := p.Check(values), int64(0)
	for v := range values {
		if values[v] != home[v] {
			changes++
		}
	}
	return []int64{score.Violations, score.Unassigned, changes, score.Cost}
}

func bestRank(p *problem.Problem, values, home []int32, v int) []int64 {
	if v == len(values) {
		return rank(p, values, home)
	}
	var best []int64
	for values[v] = problem.Unassigned; values[v] < p.Domain(int32(v)).Len(); values[v]++ {
		if values[v] == problem.Unassigned && !p.Partial {
			continue
		}
		if r := bestRank(p, values, home, v+1); best == nil || slices.Compare(r, best) < 0 {
			best = r
		}
	}
	return best
}

func TestKeepFindsTheFewestChangesAndThenTheLeastCost(t *testing.T) {
	for seed := range seeds(150) {
		p, r := problemtest.Random(seed, problemtest.Shape{Vars: 6, Values: 3, Constraints: 7, Soft: true}), rand.New(rand.NewPCG(seed, 1))
		p.Partial = seed%2 == 0
		home := make([]int32, p.Len())
		for v := range home {
			home[v] = r.Int32N(p.Domain(int32(v)).Len()+1) - 1
		}
		old := p.Present(home)
		o := delayed("auto")
		o.Timeout, o.Started, o.Keep = 200*time.Millisecond, time.Now().Add(time.Minute), &Result{Assignment: old.Assignment, Unassigned: old.Unassigned}
		o.Keep.Assignment = append(o.Keep.Assignment, problem.Binding{Name: "gone", Value: problem.Int(1)})
		got, want := solve(t, p, o), bestRank(p, make([]int32, p.Len()), home, 0)
		found := rank(p, must(p.Interpret(got.solution())), home)
		if want[0] == 0 && !slices.Equal(found, want) || len(got.Changed) != int(found[2])+1 || got.Changed[found[2]] != (NewValue{Name: "gone"}) {
			t.Errorf("seed %d: %v with the changes %v, where the best is %v", seed, found, got.Changed, want)
		}
	}
}

func TestKeepMovesLittleWhenTheBusiestAssistantLeaves(t *testing.T) {
	for seed := 1; seed <= 5; seed++ {
		// Its capacity is about three assistants above its load.
		o := delayed("auto")
		o.MaxSteps = 5000
		f := follow(t, load(t, fmt.Sprintf("gen:staffing,courses=70,ratio=1.09,seed=%d", seed)), o)
		first, held := must(f.session.Result()), map[problem.Value]int{}
		for _, b := range first.Assignment {
			held[b.Value]++
		}
		busiest := slices.MaxFunc(first.Assignment, func(a, b problem.Binding) int { return cmp.Compare(held[a.Value], held[b.Value]) }).Value
		f.apply(fmt.Sprintf(`{"remove": {"values": [%q]}}`, busiest))
		o.Keep = first
		if r := solve(t, f.session.Problem(), o); r.Status != Solved || len(r.Changed) > 2*held[busiest] || len(r.Changed) < held[busiest] {
			t.Errorf("seed %d: %s had %d courses; the plan is %s after %d changes", seed, busiest, held[busiest], r.Status, len(r.Changed))
		}
	}
}

func TestKeepRefusesTheResultOfAnotherProblem(t *testing.T) {
	for _, spec := range []string{"gen:queens", "gen:tsp"} {
		keep := &Result{Assignment: Assignment{{Name: "CS101", Value: problem.Text("TA 1")}}}
		if _, err := Solve(t.Context(), load(t, spec), Options{Keep: keep}); !isInputError(err) {
			t.Errorf("%s: %v", spec, err)
		}
	}
}
