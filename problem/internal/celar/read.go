// Package celar is the radio link frequency assignment problem, as CELAR's
// folders pose it.
package celar

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/settle-solver/settle/internal/lazy"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/internal/input"
	"github.com/settle-solver/settle/problem/param"
)

// The objectives.
const (
	byCost        = "cost"
	byFrequencies = "frequencies"
	byLargest     = "largest"
)

// A link needs a frequency. To leave its initial one costs price.
type link struct {
	name        string
	frequencies []int64
	initial     int64
	price       int64 // may be problem.Forbidden
	rules       []int
}

// A rule wants two links exactly, or more than, a distance apart.
type rule struct {
	a, b     int
	exact    bool
	distance int64
	price    int64 // may be problem.Forbidden
}

func (r rule) holds(f, g int64) bool {
	if r.exact {
		return max(f-g, g-f) == r.distance
	}
	return max(f-g, g-f) > r.distance
}

type instance struct {
	links     []link
	rules     []rule
	byName    map[string]int
	objective string
	limits    input.Limits
}

type reader struct {
	instance
	prose   string
	prices  map[string]int64 // a1 to a4 and b1 to b4
	domains map[int64][]int64
}

// Read reads a folder. An empty objective is chosen to suit it.
func Read(folder input.File, objective string) (*problem.Problem, error) {
	if valid := []string{byCost, byFrequencies, byLargest}; objective != "" && !slices.Contains(valid, objective) {
		return nil, param.Unknown("objective", objective, valid)
	}
	r := &reader{instance: instance{byName: map[string]int{}, limits: folder.Limits}, prices: map[string]int64{}, domains: map[int64][]int64{}}
	for _, part := range []struct {
		stem string
		line func(*input.Scanner)
	}{{"cst", r.readProse}, {"dom", r.readDomain}, {"var", r.readLink}, {"ctr", r.readRule}} {
		f, found, err := folder.Member(part.stem, ".txt", "")
		if err != nil {
			return nil, err
		} else if !found && part.stem != "cst" {
			return nil, folder.Errorf(0, "the file %s.txt is missing", part.stem)
		}
		s := input.NewScanner(f)
		for s.NextLine() {
			part.line(s)
		}
		if !s.OK() {
			return nil, s.Err()
		}
	}
	if len(r.links) == 0 {
		return nil, folder.Errorf(0, "var.txt lists no link")
	}
	warnings := r.choose(folder, objective)
	if len(r.rules) == 0 {
		warnings = append(warnings, folder.Warning(0, "ctr.txt lists no constraint"))
	}
	p, err := r.problem(r.tie())
	if err != nil {
		return nil, folder.Wrap(err)
	}
	p.Warnings = warnings
	return p, nil
}

var coefficient = lazy.Regexp(`\b([ab][1-4])\s*=\s*(\S*[^\s.,;])`)

func (r *reader) readProse(s *input.Scanner) {
	line := strings.ToLower(s.Rest())
	if len(r.prose) < 1<<12 {
		r.prose += line + " "
	}
	for _, m := range coefficient().FindAllStringSubmatch(line, -1) {
		price, err := strconv.ParseUint(m[2], 10, 32)
		if r.prices[m[1]] = int64(price); err != nil {
			s.Fail("expected a whole number below 2^32 for %s, found %.40q", m[1], m[2])
		}
	}
}

func (r *reader) readDomain(s *input.Scanner) {
	id, size := s.Int("a domain's number", 0, math.MaxInt32), s.Count("frequencies", 1, input.Domain)
	if r.domains[id] != nil {
		s.Fail("domain %d is listed twice", id)
	}
	var frequencies []int64
	for s.Flow = true; len(frequencies) < size && s.OK(); {
		frequencies = append(frequencies, s.Int("a frequency", 0, math.MaxInt32))
	}
	s.Flow = false
	s.End("the domain's frequencies")
	slices.Sort(frequencies)
	r.domains[id] = slices.Compact(frequencies)
}

func (r *reader) readLink(s *input.Scanner) {
	l := link{name: strconv.FormatInt(s.Int("a link's number", 0, math.MaxInt32), 10)}
	if _, twice := r.byName[l.name]; twice {
		s.Fail("link %s is listed twice", l.name)
	}
	id := s.Int("a domain's number", 0, math.MaxInt32)
	if l.frequencies = r.domains[id]; l.frequencies == nil {
		s.Fail("dom.txt has no domain %d", id)
	}
	if s.More() {
		l.initial = s.Int("an initial frequency", 0, math.MaxInt32)
		l.price = r.price(s, "b", s.Int("a mobility", 0, 4))
		if l.price == problem.Forbidden {
			l.frequencies = []int64{l.initial}
		}
	}
	s.End("the link's mobility")
	s.Check(s.Limits.Check(input.Variables, int64(len(r.links)+1), "links"))
	r.byName[l.name], r.links = len(r.links), append(r.links, l)
}

func (r *reader) readRule(s *input.Scanner) {
	end := func() int {
		name := strconv.FormatInt(s.Int("a link's number", 0, math.MaxInt32), 10)
		i, known := r.byName[name]
		if !known {
			s.Fail("var.txt has no link %s", name)
		}
		return i
	}
	ru := rule{a: end(), b: end(), price: problem.Forbidden}
	s.Word() // the type letter says where the rule came from
	operator := string(s.Word())
	if ru.exact = operator == "="; !ru.exact && operator != ">" {
		s.Fail("expected a type letter and then = or >, found %.40q", operator)
	}
	if ru.distance = s.Int("a distance", 0, math.MaxInt32); s.More() {
		ru.price = r.price(s, "a", s.Int("a weight class", 0, 4))
	}
	if s.End("the weight class"); s.OK() && ru.a == ru.b {
		s.Fail("the constraint ties link %s to itself", r.links[ru.a].name)
	}
	if s.OK() {
		for _, l := range []int{ru.a, ru.b} {
			r.links[l].rules = append(r.links[l].rules, len(r.rules))
		}
		r.rules = append(r.rules, ru)
	}
}

func (r *reader) price(s *input.Scanner, letter string, class int64) int64 {
	if class == 0 {
		return problem.Forbidden
	}
	name := letter + strconv.FormatInt(class, 10)
	price, known := r.prices[name]
	if !known {
		s.Fail(`cst.txt does not give %s: add a line such as "%s = 100"`, name, name)
	}
	return price
}

// choose sets the objective. Under any but the cost, whatever has a price is hard.
func (r *reader) choose(folder input.File, objective string) (warnings []string) {
	var soft []*int64
	var highest, highestFixed int64
	for i := range r.links {
		l := &r.links[i]
		soft, highest = append(soft, &l.price), max(highest, slices.Max(l.frequencies))
		if l.price == problem.Forbidden {
			highestFixed = max(highestFixed, l.initial)
		}
	}
	for i := range r.rules {
		soft = append(soft, &r.rules[i].price)
	}
	soft = slices.DeleteFunc(soft, func(price *int64) bool { return *price == 0 || *price == problem.Forbidden })
	wantsLargest := strings.Contains(r.prose, "largest") || strings.Contains(r.prose, "span")
	switch r.objective = byFrequencies; {
	case objective != "":
		r.objective = objective
	case len(soft) > 0:
		r.objective = byCost
	case wantsLargest && highestFixed < highest:
		r.objective = byLargest
	case wantsLargest:
		warnings = append(warnings, folder.Warning(0, "cst.txt asks for the least largest frequency, but a fixed link has the highest there is: the number of frequencies is minimised instead"))
	}
	if r.objective != byCost {
		for _, price := range soft {
			*price = problem.Forbidden
		}
	}
	return warnings
}
