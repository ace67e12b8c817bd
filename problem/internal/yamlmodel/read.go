// Package yamlmodel reads and writes models in pyDCOP's YAML, extended with hard
// predicates and global constraints.
package yamlmodel

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/settle-solver/settle/internal/yamltree"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/internal/costs"
	"github.com/settle-solver/settle/problem/internal/input"
	"github.com/settle-solver/settle/problem/param"
)

// version is that of the extensions, which a file may state as its format.
const version = 1

type reader struct {
	walker
	*costs.Model
	domains   map[string]*problem.Domain
	variables map[string]problem.Var
	constants map[string]problem.Value // the external variables
	libraries map[string]string
	initial   []int32
}

// Read reads a model. Costs of the size of infinity, unless it is 0, are hard.
func Read(f input.File, infinity float64) (*problem.Problem, error) {
	root, err := yamltree.Parse(f.Name, f.Data, yamltree.Limits{
		Depth: f.Limits.Int(input.Depth), TooDeep: f.Limits.Explain(input.Depth), Aliases: f.Limits.Budget(input.Aliases, "nodes repeated by aliases").Spend,
	})
	if err != nil {
		return nil, err
	}
	r := &reader{
		walker: walker{file: f}, Model: costs.NewModel(f.Limits, infinity),
		domains: map[string]*problem.Domain{}, variables: map[string]problem.Var{}, constants: map[string]problem.Value{}, libraries: map[string]string{},
	}
	r.readHead(root)
	r.section(root.Get("domains"), "domain", r.readDomain)
	r.section(root.Get("external_variables"), "external variable", r.readConstant)
	r.section(root.Get("variables"), "variable", r.readVariable)
	r.section(root.Get("variables"), "variable", r.readCostFunction)
	r.section(root.Get("constraints"), "constraint", r.readConstraint)
	groups, partial := r.readGroups(root), r.flag(root.Get("partial"))
	if r.err != nil {
		return nil, r.err
	}
	p, err := r.Finish()
	if err != nil {
		return nil, f.Wrap(err)
	}
	if slices.ContainsFunc(r.initial, func(position int32) bool { return position != problem.Unassigned }) {
		p.Initial = r.initial
	}
	if name := root.Get("name"); name.Form == yamltree.Scalar {
		p.Name = name.Text
	}
	p.Groups, p.Partial, p.Warnings = groups, partial, append(r.warnings, p.Warnings...)
	return p, nil
}

func (r *reader) readHead(root *node) {
	if root.Form != yamltree.Mapping {
		r.fail(root, "a model is a mapping with domains, variables and constraints")
	}
	r.allow(root, "format", "name", "description", "objective", "partial", "domains", "variables", "external_variables",
		"constraints", "agents", "routes", "hosting_costs", "distribution_hints")
	if n := root.Get("format"); n.Form != yamltree.Null && r.integer(n, "format") != version {
		r.fail(n, "format %s is not one that this version reads (%d)", n.Text, version)
	}
	objective := strings.ToLower(root.Get("objective").Text)
	if n := root.Get("objective"); n.Form != yamltree.Null && objective != "min" && objective != "max" {
		r.check(n, param.Unknown("objective", n.Text, []string{"min", "max"}))
	}
	if r.Maximize = objective == "max"; root.Get("variables").Form == yamltree.Null {
		r.fail(root, "the model has no variables")
	}
}

func (r *reader) flag(n *node) bool {
	on, ok := truths[strings.ToLower(n.Text)]
	if n.Form != yamltree.Null && !ok {
		r.fail(n, "expected true or false, found %.40q", n.Text)
	}
	return on
}

var span = regexp.MustCompile(`^([-+]?\d+)\s*\.\.\s*([-+]?\d+)$`)

func (r *reader) readDomain(name string, body *node) {
	r.allow(body, "values", "type", "description", "initial_value")
	items := r.list(body.Get("values"), "values")
	if len(items) == 1 && !items[0].Quoted && span.MatchString(items[0].Text) {
		ends := span.FindStringSubmatch(items[0].Text)
		low, high := r.integer(&node{Form: yamltree.Scalar, Text: ends[1], Line: items[0].Line}, "the start"), r.integer(&node{Form: yamltree.Scalar, Text: ends[2], Line: items[0].Line}, "the end")
		if r.check(items[0], r.file.Limits.Check(input.Domain, high-low+1, "values")); low > high {
			r.fail(items[0], "the range %s is empty", items[0].Text)
		}
		r.domains[name] = r.Range(low, high)
		return
	}
	r.check(body, r.file.Limits.Check(input.Domain, int64(len(items)), "values"))
	values, listed := make([]problem.Value, len(items)), map[problem.Value]bool{}
	for i, item := range items {
		if values[i] = r.value(item); listed[values[i]] {
			r.fail(item, "the value %s stands twice", values[i])
		} else if !item.Quoted && span.MatchString(item.Text) {
			r.fail(item, "a range must stand alone: list the values")
		}
		if listed[values[i]] = true; values[i].Type() == problem.BoolType && !strings.EqualFold(item.Text, values[i].String()) {
			r.warnings = append(r.warnings, r.file.Errorf(item.Line, "%s means %s, as in pyDCOP; quote it for the word", item.Text, values[i]).Error())
		}
	}
	if len(values) == 0 {
		r.fail(body, "it has no values")
	}
	r.domains[name] = r.Domain(values...)
}

func (r *reader) domain(body *node) *problem.Domain {
	n := body.Get("domain")
	d := r.domains[r.text(n, "domain")]
	if d == nil {
		r.check(n, param.Unknown("domain", n.Text, slices.Sorted(maps.Keys(r.domains))))
	}
	return d
}

// position finds a value in a domain. Where the domain has only its spelling in
// quotes, or only without, that one is meant.
func (r *reader) position(n *node, d *problem.Domain, owner string) int32 {
	for _, value := range []problem.Value{r.value(n), problem.Text(n.Text), typed(n.Text)} {
		if i := d.Index(value); i >= 0 {
			return i
		}
	}
	r.fail(n, "%.40q is not in the domain of %s", n.Text, owner)
	return 0
}

func (r *reader) readConstant(name string, body *node) {
	r.allow(body, "domain", "initial_value", "description")
	if d := r.domain(body); d != nil {
		r.text(body.Get("initial_value"), "initial_value")
		r.constants[name] = d.Value(r.position(body.Get("initial_value"), d, name))
	}
}

func (r *reader) readVariable(name string, body *node) {
	r.allow(body, "domain", "initial_value", "cost_function", "noise_level", "description")
	r.check(body, r.file.Limits.Check(input.Variables, int64(len(r.variables)+1), "variables"))
	if _, twice := r.constants[name]; twice {
		r.fail(body, "an external variable has the same name")
	}
	d, initial := r.domain(body), problem.Unassigned
	if r.err != nil {
		return
	}
	if n := body.Get("initial_value"); n.Form != yamltree.Null {
		initial = r.position(n, d, name)
	}
	r.variables[name], r.initial = r.Var(name, d), append(r.initial, initial)
}

func (r *reader) readCostFunction(_ string, body *node) {
	if n := body.Get("cost_function"); n.Form != yamltree.Null {
		r.express(n, costs.Expression{Lookup: r.lookup(nil)})
	}
}

func (r *reader) variable(n *node) problem.Var {
	v, known := r.variables[r.text(n, "a variable")]
	if !known && r.err == nil {
		r.check(n, param.Unknown("variable", n.Text, slices.Sorted(maps.Keys(r.variables))))
	}
	return v
}

func (r *reader) scope(body *node, key string) (vars []problem.Var) {
	for _, item := range r.list(body.Get(key), key) {
		vars = append(vars, r.variable(item))
	}
	return vars
}

// readGroups takes owners from the agents' own lists of variables, and from the
// hints, which may also name constraints.
func (r *reader) readGroups(root *node) []int32 {
	owners := make([]string, len(r.variables))
	own := func(agent, n *node, v problem.Var) {
		if r.err == nil && owners[v] != "" && owners[v] != agent.Text {
			r.fail(n, "both %s and %s own the variable %s", owners[v], agent.Text, n.Text)
		} else if r.err == nil {
			owners[v] = agent.Text
		}
	}
	agents := root.Get("agents")
	for i, agent := range agents.Keys {
		if owned := agents.Items[i].Get("variables"); owned.Form != yamltree.Null {
			for _, n := range r.list(owned, "variables") {
				own(agent, n, r.variable(n))
			}
		}
	}
	for agent, hosted := range r.pairs(root.Get("distribution_hints").Get("must_host"), "must_host") {
		for _, n := range r.list(hosted, "what "+agent.Text+" hosts") {
			if v, known := r.variables[n.Text]; known {
				own(agent, n, v)
			}
		}
	}
	return costs.Groups(owners)
}
