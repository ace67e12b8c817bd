package yamlmodel

import (
	"maps"
	"slices"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/internal/input"
)

// ReadAddition reads sections that add to p, of whose variables they see those that are named.
func ReadAddition(f input.File, p *problem.Problem, named map[string]problem.Var) (*problem.Problem, error) {
	return build([]input.File{f}, 0, func(r *reader, root *node) func(*problem.Problem) {
		r.allow(root, "domains", "external_variables", "variables", "constraints")
		r.Inherit(p)
		r.variables, r.initial = maps.Clone(named), slices.Repeat([]int32{problem.Unassigned}, p.Len())
		if p.Declared != nil {
			maps.Copy(r.domains, p.Declared.Domains)
			maps.Copy(r.constants, p.Declared.Constants)
		}
		r.inherits = true
		r.readSections(root)
		return func(p *problem.Problem) { p.Initial, p.Warnings = r.initial, append(r.allWarnings(), p.Warnings...) }
	})
}
