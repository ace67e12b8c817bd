package service

import (
	"cmp"
	"net/http"

	"github.com/settle-solver/settle"
	"github.com/settle-solver/settle/problem"
)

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
