package settle_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/settle-solver/settle"
	"github.com/settle-solver/settle/actors"
	"github.com/settle-solver/settle/problem"
)

// The worked example of the GENET paper has one solution.
func Example() {
	var b problem.Builder
	var vars []problem.Var
	for _, name := range []string{"A", "B", "C", "D", "E"} {
		vars = append(vars, b.Var(name, b.Range(1, 3)))
	}
	for i := range 4 {
		b.Require(func(x []problem.Value) bool { return (x[0].Int()+x[1].Int())%2 == 0 }, vars[i], vars[i+1])
	}
	b.Require(func(x []problem.Value) bool { return x[0].Int() == 2 || x[1].Int() == 2 }, vars[0], vars[4])
	p, err := b.Build()
	if err != nil {
		log.Fatal(err)
	}

	result, err := settle.Solve(context.Background(), p, settle.Options{Algorithm: "genet", Shards: settle.Each})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status, result.Assignment)
	// Output: solved [{A 2} {B 2} {C 2} {D 2} {E 2}]
}

// Three tasks share a machine, and the last to end should do so soon.
func Example_definedVariables() {
	var b problem.Builder
	var machine problem.Axis
	var ends []problem.Var
	for i, hours := range []int64{3, 5, 2} {
		start := b.Var(fmt.Sprint("start", i), b.Range(0, 1_000_000_000))
		machine.Starts, machine.Sizes = append(machine.Starts, start), append(machine.Sizes, b.Constant(hours))
		ends = append(ends, b.Define("", &problem.Sum{Vars: []problem.Var{start}, Constant: hours}))
	}
	b.Add(&problem.NoOverlap{Axes: []problem.Axis{machine}})
	b.Minimize(b.Define("makespan", &problem.Arithmetic{Operator: problem.Max, Vars: ends}))
	p, err := b.Build()
	if err != nil {
		log.Fatal(err)
	}

	result, err := settle.Solve(context.Background(), p, settle.Options{Target: new(10.0)})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status, result.Assignment[3])
	// Output: solved {makespan 10}
}

// One of eight simulated machines crashes for a while, and the run goes on.
func ExampleSolve_simulated() {
	p, err := settle.Load("gen:coloring,vertices=150,edges=375", settle.Input{})
	if err != nil {
		log.Fatal(err)
	}
	result, err := settle.Solve(context.Background(), p, settle.Options{
		Algorithm: "genet", Shards: 8, Seed: 7,
		Simulate: &actors.Network{
			Delay:  200 * time.Microsecond,
			Faults: []actors.Fault{{Kind: actors.Crash, Machines: []int{3}, At: time.Millisecond, Until: 50 * time.Millisecond}},
		},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status, result.Stats.Recoveries > 0)
	// Output: solved true
}

// The coordinator says why ERA is stuck.
func ExampleSolve_deadlock() {
	var b problem.Builder
	first := b.Numbered(1, 5, b.Range(1, 4))
	b.Add(&problem.AllDifferent{Vars: []problem.Var{first, first + 1, first + 2, first + 3, first + 4}})
	p, err := b.Build()
	if err != nil {
		log.Fatal(err)
	}
	p.Nouns = problem.Nouns{Variables: "pigeons", Values: "holes"}

	result, err := settle.Solve(context.Background(), p, settle.Options{Algorithm: "era", Params: map[string]string{"on-deadlock": "stop"}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status, result.StopReason)
	fmt.Println(result.Deadlocks[0].Explanation)
	// Output:
	// unsatisfiable deadlock
	// these 5 pigeons must all differ, and the holes open to them number only 4
}
