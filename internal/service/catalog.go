package service

import (
	"cmp"
	"net/http"

	"github.com/settle-solver/settle"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/formats"
	"github.com/settle-solver/settle/problem/param"
)

// An example is a generated problem, with the options that the page suggests for it.
type example struct {
	Name    string            `json:"name"`
	Title   string            `json:"title"`
	About   string            `json:"about"`
	Options map[string]string `json:"options"`
	spec    string
}

var examples = []example{
	{"term", "A term short of assistants", "Staff 24 courses, see who contends for whom, and steer the plan.", nil, "gen:staffing,courses=24,ratio=0.9,willing=6,seed=3"},
	{
		"colouring", "Colouring a graph", "GENET's agents on four shards, in a simulation that you can slow down.",
		map[string]string{"algorithm": "genet", "shards": "4", "simulate": "true", "delay": "200us", "paused": "true"}, "gen:geometric,vertices=90,edges=190",
	},
	{
		"livelock", "Livelock", "Without the back-off, neighbours keep undoing each other. Step through it.",
		map[string]string{"algorithm": "genet", "params": "backoff=off", "shards": "each", "simulate": "true", "delay": "200us", "paused": "true", "unaided": "true", "timeout": "1s", "seed": "1"},
		"gen:coloring,vertices=16,edges=26",
	},
	{
		"deadlock", "Deadlock", "Eight courses chase too few assistants under ERA, until settle proves that some must lose.",
		map[string]string{"algorithm": "era", "shards": "each", "simulate": "true", "delay": "200us", "paused": "true", "timeout": "1s"}, "gen:staffing,courses=8,ratio=0.6,seed=1",
	},
	{"large", "A large graph", "200,000 vertices on two node processes, summarised by region.", map[string]string{"algorithm": "genet", "nodes": "2"}, "gen:geometric,vertices=200000,edges=480000"},
	{"tour", "A tour", "The shortest way round 1,000 cities, on a map.", map[string]string{"timeout": "10s"}, "gen:tsp,cities=1000"},
}

func exampleNamed(name string) (*example, error) {
	var names []string
	for i, e := range examples {
		if names = append(names, e.Name); e.Name == name {
			return &examples[i], nil
		}
	}
	return nil, param.Unknown("example", name, names)
}

func (s *Service) catalog(w http.ResponseWriter, _ *http.Request) error {
	return reply(w, http.StatusOK, struct {
		Version       string    `json:"version"`
		Cluster       bool      `json:"cluster"`
		LargestUpload int       `json:"largest_upload"`
		Formats       []string  `json:"formats"`
		Examples      []example `json:"examples"`
	}{settle.Version(), s.Cluster != "", largestUpload, formats.Names(), examples})
}

// A reading says how an upload was read, and what can solve it.
type reading struct {
	Error       string      `json:"error,omitempty"`
	Name        string      `json:"name,omitempty"`
	Account     string      `json:"account"`
	Warnings    []string    `json:"warnings,omitempty"`
	Noun        string      `json:"noun,omitempty"`
	Variables   int         `json:"variables"`
	Constraints int         `json:"constraints"`
	Algorithms  []algorithm `json:"algorithms,omitempty"`
}

type algorithm struct {
	Name   string   `json:"name"`
	Help   string   `json:"help"`
	Params []string `json:"params"`
}

func (s *Service) check(w http.ResponseWriter, r *http.Request) error {
	const quick = 100_000 // constraints that are worth a survey for each algorithm
	u, p, err := s.read(w, r)
	if u == nil {
		return err
	} else if err != nil {
		return reply(w, http.StatusBadRequest, reading{Error: err.Error(), Account: u.account})
	}
	answer := reading{
		Name: p.Name, Account: u.account, Warnings: p.Warnings,
		Noun: cmp.Or(p.Nouns.Variables, "variables"), Variables: namesIn(p), Constraints: len(p.Constraints),
	}
	for _, a := range settle.Algorithms() {
		if len(p.Constraints) < quick && settle.Check(p, settle.Options{Algorithm: a.Name}) != nil {
			continue
		}
		offer := algorithm{Name: a.Name, Help: a.Help}
		for _, declared := range a.Params {
			offer.Params = append(offer.Params, declared.Name)
		}
		answer.Algorithms = append(answer.Algorithms, offer)
	}
	return reply(w, http.StatusOK, answer)
}

// namesIn counts the variables as the input has them, with those that it fixes.
func namesIn(p *problem.Problem) int {
	if p.Structure != nil {
		return p.Len()
	}
	s := p.Present(make([]int32, p.Len()))
	return len(s.Assignment) + len(s.Unassigned)
}
