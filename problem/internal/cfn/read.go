// Package cfn reads toulbar2's cost function networks.
package cfn

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/internal/costs"
	"github.com/settle-solver/settle/problem/internal/input"
	"github.com/settle-solver/settle/problem/param"
)

// A reader keeps its first fault.
type reader struct {
	*costs.Model
	file      input.File
	variables map[string]problem.Var
	functions []*function
	globals   []func(slack float64) // each adds a function that is no table
	err       error
}

// Read reads a problem.
func Read(f input.File) (*problem.Problem, error) {
	var name string
	var unclosed bool
	p, err := costs.Build(f, 0, func(m *costs.Model) error {
		root, open, err := parse(f)
		if unclosed = open; err != nil {
			return err
		}
		r := &reader{Model: m, file: f, variables: map[string]problem.Var{}}
		parts := r.fields(root, "problem", "variables", "functions")
		head := r.fields(r.need(root, parts, "problem"), "name", "mustbe")
		name = strings.Clone(head["name"].word)
		r.readBound(r.need(parts["problem"], head, "mustbe"))
		r.readVariables(r.need(root, parts, "variables"))
		r.readFunctions(parts["functions"])
		return r.err
	})
	if err != nil {
		return nil, err
	}
	if p.Name = name; unclosed {
		p.Warnings = append(p.Warnings, f.Warning(0, "the last bracket is missing"))
	}
	return p, nil
}

func (r *reader) fail(n node, format string, args ...any) {
	if r.err == nil {
		r.err = r.file.Errorf(int(n.line), format, args...)
	}
}

func (r *reader) check(n node, err error) {
	if err != nil {
		r.fail(n, "%w", err)
	}
}

// fields returns an object's values by key. One without keys has them in order.
func (r *reader) fields(n node, keys ...string) map[string]node {
	fields := map[string]node{}
	if len(n.items) == len(keys) && !slices.Contains(keys, n.items[0].word) {
		for i, key := range keys {
			fields[key] = n.items[i]
		}
		return fields
	}
	for pair := range slices.Chunk(n.items, 2) {
		switch _, twice := fields[pair[0].word]; {
		case !slices.Contains(keys, pair[0].word):
			r.check(pair[0], param.Unknown("key", pair[0].word, keys))
		case len(pair) < 2 || twice:
			r.fail(pair[0], "%s needs one value", pair[0].word)
		default:
			fields[pair[0].word] = pair[1]
		}
	}
	return fields
}

func (r *reader) need(owner node, fields map[string]node, key string) node {
	if _, ok := fields[key]; !ok {
		r.fail(owner, "%s is missing", key)
	}
	return fields[key]
}

func (r *reader) cost(n node) float64 {
	x, err := strconv.ParseFloat(n.word, 64)
	if err != nil || math.IsNaN(x) {
		r.fail(n, "expected a cost, found %.40q", n.word)
	}
	return x
}

func (r *reader) readBound(n node) {
	if r.Maximize = strings.HasPrefix(n.word, ">"); !r.Maximize && !strings.HasPrefix(n.word, "<") {
		r.fail(n, `expected mustbe as in "<100" or ">0", found %.40q`, n.word)
		return
	}
	n.word = strings.TrimSpace(n.word[1:])
	r.Ceiling = new(r.cost(n))
}

// readVariables reads domains, each perhaps after a name.
func (r *reader) readVariables(list node) {
	domains := map[string]*problem.Domain{}
	for items := list.items; len(items) > 0 && r.err == nil; items = items[1:] {
		name := strconv.Itoa(len(r.variables))
		if _, err := strconv.Atoi(items[0].word); err != nil && !items[0].isList && len(items) > 1 {
			name, items = strings.Clone(items[0].word), items[1:]
		}
		key := domainKey(items[0])
		if domains[key] == nil {
			domains[key] = r.readDomain(items[0])
		}
		if _, twice := r.variables[name]; twice {
			r.fail(items[0], "the variable %.40q is declared twice", name)
		}
		if r.check(items[0], r.file.Limits.Check(input.Variables, int64(len(r.variables)+1), "variables")); r.err == nil {
			r.variables[name] = r.Var(name, domains[key])
		}
	}
}

// domainKey is the same for domains that are.
func domainKey(n node) string {
	key := []string{n.word}
	for _, value := range n.items {
		key = append(key, value.word)
	}
	return strings.Join(key, "\n")
}

func (r *reader) readDomain(n node) *problem.Domain {
	size, err := strconv.ParseInt(n.word, 10, 56)
	if size = cmp.Or(int64(len(n.items)), max(size, -size)); size == 0 || err != nil && !n.isList {
		r.fail(n, "expected a domain's size or its values, found %.40q", n.word)
	}
	if r.check(n, r.file.Limits.Check(input.Domain, size, "values")); r.err != nil {
		return nil
	} else if !n.isList {
		return r.Range(0, size-1)
	}
	values := make([]problem.Value, size)
	for i, item := range n.items {
		if values[i] = valueOf(strings.Clone(item.word)); item.isList {
			r.fail(item, "expected a value, found a list")
		}
	}
	return r.Domain(values...)
}

func valueOf(word string) problem.Value {
	if n, err := strconv.ParseInt(word, 10, 56); err == nil {
		return problem.Int(n)
	}
	return problem.Text(word)
}

// variable finds one by its name or its index.
func (r *reader) variable(n node) problem.Var {
	v, known := r.variables[n.word]
	if i, err := strconv.Atoi(n.word); err == nil && i >= 0 && i < len(r.variables) {
		return problem.Var(i)
	} else if !known {
		r.fail(n, "there is no variable %.40q", n.word)
	}
	return v
}

// position finds a value by its name or its index.
func (r *reader) position(n node, v problem.Var) int32 {
	d := r.DomainOf(v)
	if i := d.Index(valueOf(n.word)); i >= 0 {
		return i
	}
	i, err := strconv.ParseInt(n.word, 10, 32)
	if err != nil || i < 0 || int32(i) >= d.Len() {
		r.check(n, param.Unknown("value", n.word, costs.Words(d)))
		return 0
	}
	return int32(i)
}
