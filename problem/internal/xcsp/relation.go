package xcsp

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/internal/costs"
)

// fill reads a relation's tuples. A cost holds until the next is given.
func (r *reader) fill(g *costs.Grid, relation *element, vars []problem.Var) (err error) {
	cost, semantics := math.NaN(), relation.get("semantics")
	switch semantics {
	case "supports":
		g.Usual, cost = math.Inf(1), 0
	case "conflicts":
		cost = math.Inf(1)
	case "soft":
		if g.Usual, err = parseCost(cmp.Or(relation.get("defaultCost"), "0")); err != nil {
			return err
		}
	default:
		return fmt.Errorf("the semantics %q is not supported: only supports, conflicts and soft are", semantics)
	}
	tuple := make([]int32, len(vars))
	for text := range strings.SplitSeq(string(relation.text), "|") {
		if before, after, priced := strings.Cut(text, ":"); priced && semantics == "soft" {
			if cost, err = parseCost(before); err != nil {
				return err
			}
			text = after
		}
		words := strings.Fields(text)
		if len(words) == 0 {
			continue
		} else if math.IsNaN(cost) {
			return errors.New("the first tuple has no cost")
		}
		if within, err := r.locate(relation, words, vars, tuple); err != nil {
			return err
		} else if within {
			g.Set(tuple, cost)
		}
	}
	return nil
}

func (r *reader) locate(relation *element, words []string, vars []problem.Var, tuple []int32) (within bool, err error) {
	if len(words) != len(vars) {
		return false, fmt.Errorf("the tuple %.40q has %d values, but the scope has %d variables", strings.Join(words, " "), len(words), len(vars))
	}
	within = true
	for i, word := range words {
		n, err := parseInt(word)
		if err != nil {
			return false, err
		}
		if tuple[i] = r.DomainOf(vars[i]).Find(n); tuple[i] < 0 {
			within, r.strays[stray{relation, i, n}] = false, true
		}
	}
	return within, nil
}

// A stray is a value in a column of a relation, which a variable of that column lacks.
// That is no fault as long as another has it, for relations are shared.
type stray struct {
	relation *element
	column   int
	value    int64
}

// reviewStrays refuses a value that no domain has, and warns once for each relation of
// one that none of its own variables has.
func (r *reader) reviewStrays() error {
	domains, warned := slices.Collect(maps.Values(r.domains)), map[*element]bool{}
	for _, s := range slices.SortedFunc(maps.Keys(r.strays), func(a, b stray) int {
		return cmp.Or(a.relation.line-b.relation.line, strings.Compare(a.relation.get("name"), b.relation.get("name")), a.column-b.column, cmp.Compare(a.value, b.value))
	}) {
		has := func(d *problem.Domain) bool { return d.Find(s.value) >= 0 }
		name, line := s.relation.get("name"), s.relation.line
		switch {
		case !slices.ContainsFunc(domains, has):
			return r.file.Errorf(line, "relation %s: a tuple has the value %d, which is in no domain", name, s.value)
		case !warned[s.relation] && !slices.ContainsFunc(r.uses[s.relation], func(vars []problem.Var) bool { return s.column < len(vars) && has(r.DomainOf(vars[s.column])) }):
			warned[s.relation] = true
			r.warnings = append(r.warnings, r.file.Warning(line, "relation %s: a tuple has %d as its value number %d, which no variable in that place can take", name, s.value, s.column+1))
		}
	}
	return nil
}
