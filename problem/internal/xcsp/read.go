// Package xcsp reads XCSP 2.1, with FRODO's agents and soft relations.
package xcsp

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/internal/costs"
	"github.com/settle-solver/settle/problem/internal/input"
)

type reader struct {
	*costs.Model
	file        input.File
	domains     map[string]*problem.Domain
	variables   map[string]problem.Var
	owners      []string
	warnings    []string
	definitions map[string]*element          // relations, predicates and functions
	uses        map[*element][][]problem.Var // the scopes of each relation
	strays      map[stray]bool
}

// Read reads an instance. Costs of the size of infinity, unless it is 0, are hard.
func Read(f input.File, infinity float64) (*problem.Problem, error) {
	var name string
	var owners, warnings []string
	p, err := costs.Build(f, infinity, func(m *costs.Model) error {
		root, err := parse(f)
		if err != nil {
			return err
		}
		r := &reader{
			Model: m, file: f, strays: map[stray]bool{}, uses: map[*element][][]problem.Var{},
			domains: map[string]*problem.Domain{}, variables: map[string]problem.Var{}, definitions: map[string]*element{},
		}
		if err := r.readHead(root); err != nil {
			return f.Errorf(root.line, "%w", err)
		}
		if err := r.readSections(root); err != nil {
			return err
		}
		err = r.reviewStrays()
		name, owners, warnings = strings.Trim(root.child("presentation").get("name"), "?"), r.owners, r.warnings
		return err
	})
	if err != nil {
		return nil, err
	}
	p.Name, p.Groups, p.Warnings = name, costs.Groups(owners), append(warnings, p.Warnings...)
	return p, nil
}

func (r *reader) readHead(root *element) error {
	presentation, constraints := root.child("presentation"), root.child("constraints")
	switch kind := strings.ToUpper(presentation.get("type")); {
	case root.get("format") == "XCSP3":
		return errors.New("XCSP3 is not supported: only XCSP 2.1 is")
	case strings.HasPrefix(kind, "Q"):
		return fmt.Errorf("the type %s is not supported", kind)
	case root.child("variables").name == "":
		return errors.New("<variables> is missing")
	}
	var err error
	if r.Maximize, err = strconv.ParseBool(cmp.Or(presentation.get("maximize"), "false")); err != nil {
		return fmt.Errorf("maximize is %q: expected true or false", presentation.get("maximize"))
	}
	top, err := parseCost(cmp.Or(constraints.get("maximalCost"), presentation.get("maximalCost"), "infinity"))
	if err != nil {
		return err
	}
	if r.Infinity == 0 && top > 0 && !math.IsInf(top, 0) && !r.Maximize {
		if r.Infinity = top; root.child("agents").name == "" { // FRODO's bounds each cost, not their sum
			r.Ceiling = &top
		}
	}
	initial, err := parseCost(cmp.Or(constraints.get("initialCost"), "0"))
	if err != nil || initial == 0 {
		return err
	}
	if root.child("agents").name != "" {
		note := r.file.Warning(constraints.line, "initialCost %g is left out: with agents, the cost is that of the constraints alone", initial)
		r.warnings = append(r.warnings, note)
		return nil
	}
	return r.Table("", nil, func(g *costs.Grid) error {
		g.Usual = initial
		return nil
	})
}

// readSections goes in the order of their dependence, whatever that of the file.
func (r *reader) readSections(root *element) error {
	known := map[string]bool{"presentation": true, "GuiPresentation": true, "agents": true}
	for _, section := range []struct {
		item string
		read func(*element) error
	}{
		{"domain", r.readDomain}, {"variable", r.readVariable},
		{"relation", r.define}, {"predicate", r.define}, {"function", r.define}, {"constraint", r.readConstraint},
	} {
		known[section.item+"s"] = true
		for _, list := range root.children {
			for i := 0; list.name == section.item+"s" && i < len(list.children); i++ {
				e := list.children[i]
				if e.name != section.item {
					return r.file.Errorf(e.line, "<%s> is not supported in <%s>", e.name, list.name)
				}
				if err := section.read(e); err != nil {
					return r.file.Errorf(e.line, "%s %s: %w", e.name, e.get("name"), err)
				}
			}
		}
	}
	for _, e := range root.children {
		if !known[e.name] {
			return r.file.Errorf(e.line, "<%s> is not supported", e.name)
		}
	}
	return nil
}

var errTwice = errors.New("the name is defined twice")

func parseCost(text string) (float64, error) {
	cost, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || math.IsNaN(cost) {
		return 0, fmt.Errorf("expected a cost, found %.40q", text)
	}
	return cost, nil
}

func parseInt(word string) (int64, error) {
	n, err := strconv.ParseInt(word, 10, 56)
	if err != nil {
		return 0, fmt.Errorf("expected a whole number, found %.40q", word)
	}
	return n, nil
}

func (r *reader) readDomain(e *element) error {
	if r.domains[e.get("name")] != nil {
		return errTwice
	}
	var values []problem.Value
	words := strings.Fields(string(e.text))
	for _, word := range words {
		first, last, _ := strings.Cut(word, "..")
		low, lowErr := parseInt(first)
		high, highErr := parseInt(cmp.Or(last, first))
		if err := cmp.Or(lowErr, highErr, r.file.Limits.Check(input.Domain, int64(len(values))+high-low+1, "values")); err != nil {
			return err
		}
		if low > high {
			return fmt.Errorf("the range %s is empty", word)
		} else if len(words) == 1 {
			r.domains[e.get("name")] = r.Range(low, high)
			return nil
		}
		if err := r.Cells.Spend(high - low + 1); err != nil {
			return err
		}
		for n := low; n <= high; n++ {
			values = append(values, problem.Int(n))
		}
	}
	if values == nil {
		return errors.New("it has no values")
	}
	r.domains[e.get("name")] = r.Domain(values...)
	return nil
}

func (r *reader) readVariable(e *element) error {
	name, domain := e.get("name"), r.domains[e.get("domain")]
	switch _, twice := r.variables[name]; {
	case twice:
		return errTwice
	case name == "":
		return errors.New("it has no name")
	case domain == nil:
		return fmt.Errorf("there is no domain %q", e.get("domain"))
	case e.get("type") == "random":
		return errors.New("random variables are not supported")
	}
	r.variables[name], r.owners = r.Var(name, domain), append(r.owners, e.get("agent"))
	return r.file.Limits.Check(input.Variables, int64(len(r.owners)), "variables")
}

func (r *reader) define(e *element) error {
	if r.definitions[e.get("name")] != nil {
		return errTwice
	}
	r.definitions[e.get("name")] = e
	return nil
}

func (r *reader) scope(names []string) (vars []problem.Var, err error) {
	for _, name := range names {
		v, known := r.variables[name]
		if !known {
			return nil, fmt.Errorf("there is no variable %q", name)
		}
		vars = append(vars, v)
	}
	return vars, nil
}

func (r *reader) readConstraint(e *element) error {
	r.Declare(e.get("name"))
	vars, err := r.scope(strings.Fields(e.get("scope")))
	if err != nil {
		return err
	}
	reference := e.get("reference")
	switch definition := r.definitions[reference]; {
	case strings.HasPrefix(strings.ToLower(reference), "global:"):
		return r.readGlobal(reference[len("global:"):], e)
	case definition == nil:
		return fmt.Errorf("there is no relation, predicate or function %q", reference)
	case definition.name == "relation":
		r.uses[definition] = append(r.uses[definition], vars)
		err = r.Table("relation "+reference, vars, func(g *costs.Grid) error { return r.fill(g, definition, vars) })
	default:
		err = r.apply(definition, strings.Fields(string(e.child("parameters").text)))
	}
	if err != nil {
		return fmt.Errorf("%s (line %d): %w", reference, r.definitions[reference].line, err)
	}
	return nil
}
