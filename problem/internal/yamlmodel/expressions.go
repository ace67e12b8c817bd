package yamlmodel

import (
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/settle-solver/settle/internal/yamltree"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/internal/costs"
	"github.com/settle-solver/settle/problem/internal/expr"
	"github.com/settle-solver/settle/problem/internal/input"
)

func (r *reader) lookup(aliases map[string]problem.Var) func(string) (problem.Var, bool) {
	return func(name string) (problem.Var, bool) {
		if v, ok := aliases[name]; ok {
			return v, true
		}
		v, ok := r.variables[name]
		return v, ok
	}
}

func (r *reader) readFunction(body *node) {
	var aliases map[string]problem.Var
	if body.Has("arguments") {
		aliases = map[string]problem.Var{}
		for alias, n := range r.pairs(body.Get("arguments"), "arguments") {
			aliases[alias.Text] = r.variable(n)
		}
	}
	if body.Has("variables") { // the function names its own
		for _, n := range body.Get("variables").List() {
			_, isVariable := r.variables[n.Text]
			if _, isConstant := r.constants[n.Text]; !isVariable && !isConstant && n.Form == yamltree.Scalar && !strings.ContainsAny(n.Text, ", ") {
				r.warn(n, "its variables list %q, which the model lacks", n.Text)
			}
		}
	}
	e := costs.Expression{Lookup: r.lookup(aliases)}
	if !strings.EqualFold(body.Get("type").Text, "intention") {
		e.Penalty = r.penalty(body)
	}
	if body.Has("source") {
		e.Library = r.library(body.Get("source"))
	}
	if body.Has("bound") {
		n := body.Get("bound")
		if e.Bound = new(r.cost(n, "bound")); math.Abs(*e.Bound) > float64(problem.MaxCost) {
			r.fail(n, "bound must lie within 2^50")
		}
	}
	r.express(body.Get("function"), e)
}

func (r *reader) express(n *node, e costs.Expression) {
	if e.Text = r.text(n, "function"); len(r.constants) > 0 {
		e.Text = expr.Substitute(e.Text, r.constant)
	}
	if e.Doubt = func(warning string) { r.warn(n, "%s", warning) }; r.err == nil {
		r.check(n, r.Express(e))
	}
}

// constant returns an external variable's value in Python.
func (r *reader) constant(name string) (string, bool) {
	value, ok := r.constants[name]
	switch value.Type() {
	case problem.TextType:
		return strconv.Quote(value.String()), ok
	case problem.BoolType:
		value = problem.Int(value.Int())
	}
	return "(" + value.String() + ")", ok
}

// library reads a source file. Neither its path nor a link may lead out of the
// model's folder.
func (r *reader) library(n *node) string {
	path := r.text(n, "source")
	key := [2]string{n.File(), path}
	if text, known := r.libraries[key]; known || r.err != nil {
		return text
	}
	if slices.ContainsFunc(r.files, func(f input.File) bool { return f.Stream && f.Name == n.File() }) {
		what := "a model from standard input"
		if r.inherits {
			what = "a change"
		}
		r.fail(n, "%s has no folder for the source file %s", what, path)
		return ""
	}
	source, err := r.limits.OpenUnder(filepath.Dir(n.File()), path)
	if err != nil {
		r.fail(n, "cannot read the source file %s (%w): it must lie under the model's folder", path, input.Cause(err))
		return ""
	}
	defer source.Close()
	f, err := input.Read(path, source, r.limits)
	if err == nil {
		f, err = f.Text()
	}
	r.check(n, err)
	r.libraries[key] = string(f.Data)
	return r.libraries[key]
}
