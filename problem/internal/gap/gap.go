// Package gap is the generalised assignment problem, in OR-Library's format.
package gap

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/internal/input"
)

// An Instance gives each job to one agent, within the agents' capacities.
type Instance struct {
	Costs, Needs [][]int64 // by agent and job
	Capacities   []int64
	Maximize     bool
}

// Read reads the chosen instance of a file.
func Read(f input.File, choice string, maximize bool) (*problem.Problem, error) {
	all, err := readAll(f)
	if err != nil {
		return nil, err
	}
	names := make([]string, len(all))
	for i := range names {
		names[i] = strconv.Itoa(i + 1)
	}
	i, warnings, err := f.Pick(names, choice)
	if err != nil {
		return nil, err
	}
	all[i].Maximize = maximize
	p, err := all[i].Problem()
	if err != nil {
		return nil, f.Wrap(err)
	}
	p.Warnings = warnings
	return p, nil
}

// Resembles reports whether a text has exactly the numbers that its first promise.
func Resembles(text []byte) bool {
	_, err := readAll(input.File{Data: text, Limits: input.DefaultLimits()})
	return err == nil
}

// readAll takes a lone number on the first line for a count of instances.
func readAll(f input.File) ([]*Instance, error) {
	s, count := input.NewScanner(f), int64(1)
	for s.NextLine() && s.Peek() == '#' {
	}
	if s.Flow = true; len(strings.Fields(s.Rest())) == 1 {
		count = s.Int("the number of instances", 1, math.MaxInt32)
	}
	var all []*Instance
	for ; count > 0 && s.OK(); count-- {
		all = append(all, readInstance(s))
	}
	s.End("the last instance's capacities")
	return all, s.Err()
}

func readInstance(s *input.Scanner) *Instance {
	agents, jobs := s.Count("agents", 1, input.Domain), s.Count("jobs", 1, input.Variables)
	if agents*jobs > s.Left() {
		s.Fail("the file is truncated: it is too short for %d agents and %d jobs", agents, jobs)
		return nil
	}
	row := func(what string, length int, least int64) []int64 {
		numbers := make([]int64, length)
		for i := range numbers {
			numbers[i] = s.Int(what, least, math.MaxInt32)
		}
		return numbers
	}
	in := new(Instance)
	for range agents {
		in.Costs = append(in.Costs, row("a cost", jobs, math.MinInt32))
	}
	for range agents {
		in.Needs = append(in.Needs, row("a job's need", jobs, 0))
	}
	in.Capacities = row("a capacity", agents, 0)
	return in
}

// Write writes the instance. Other readers of the format know no comments, so
// it leaves them out.
func (in *Instance) Write(w io.Writer, _ []string) error {
	out := bufio.NewWriter(w)
	fmt.Fprintln(out, len(in.Costs), len(in.Costs[0]))
	for _, rows := range [][][]int64{in.Costs, in.Needs, {in.Capacities}} {
		for _, row := range rows {
			fmt.Fprintln(out, strings.Trim(fmt.Sprint(row), "[]"))
		}
	}
	return out.Flush()
}

// Problem has a variable for each job, a weighted AtMost for each agent, and a
// table of costs for each job.
func (in *Instance) Problem() (*problem.Problem, error) {
	var b problem.Builder
	jobs := len(in.Costs[0])
	b.Numbered(1, jobs, b.Range(1, int64(len(in.Costs))))
	for agent, needs := range in.Needs {
		limit := &problem.AtMost{Limit: in.Capacities[agent]}
		for job, need := range needs {
			if need > 0 {
				limit.Labels = append(limit.Labels, problem.Label{Var: problem.Var(job), Value: int32(agent)})
				limit.Loads = append(limit.Loads, need)
			}
		}
		b.Add(limit)
	}
	sign := int64(1)
	if in.Maximize {
		sign = -1
	}
	for job := range jobs {
		b.Charge(func(agent []problem.Value) int64 { return sign * in.Costs[agent[0].Int()-1][job] }, problem.Var(job))
	}
	p, err := b.Build()
	if err != nil {
		return nil, err
	}
	p.Objective.Maximize, p.Application = in.Maximize, application{instance: in}
	p.Nouns = problem.Nouns{Variables: "jobs", Values: "agents"}
	return p, nil
}

type application struct {
	problem.Plain
	instance *Instance
}

func (a application) Check(p *problem.Problem, s problem.Solution) (verdict problem.Verdict, err error) {
	agents, err := a.Interpret(p, s)
	if err != nil {
		return verdict, err
	}
	used := make([]int64, len(a.instance.Capacities))
	for job, agent := range agents {
		if agent == problem.Unassigned {
			verdict.Unassigned++
			continue
		}
		used[agent] += a.instance.Needs[agent][job]
		verdict.Cost += float64(a.instance.Costs[agent][job])
	}
	for agent, capacity := range a.instance.Capacities {
		if used[agent] > capacity {
			verdict.Violations++
		}
	}
	return verdict, nil
}
