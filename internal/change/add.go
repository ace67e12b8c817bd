package change

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/formats"
)

func (t *transaction) add(text []byte, limits map[string]string) error {
	if len(text) == 0 {
		return nil
	}
	named := maps.Clone(t.index)
	maps.Copy(named, t.added)
	maps.DeleteFunc(named, func(_ string, v problem.Var) bool { return t.removed[v] })
	known := *t.vars
	known.Objective = t.objective
	p, err := formats.ReadAddition(text, &known, named, limits)
	if err != nil {
		return err
	}
	if err := t.rescale(p.Objective.Scale); err != nil {
		return err
	}
	taken := map[string]bool{}
	for _, r := range t.rules {
		taken[r.Name] = true
	}
	for _, r := range p.Declared.Constraints {
		if r.Name != "" && taken[r.Name] {
			return fmt.Errorf("add: there is a constraint %q already: remove it, in this change or before", r.Name)
		}
		t.rules, t.Disturbed = append(t.rules, r), append(t.Disturbed, r.Vars...)
	}
	first, names := problem.Var(t.vars.Len()), []string(nil)
	if !t.Literal() { // it may have names that no variable has
		names = t.names()
	}
	t.vars, t.Warnings = p, p.Warnings
	for v := first; int(v) < p.Len(); v++ {
		if slices.Contains(names, p.VarName(v)) {
			return fmt.Errorf("add: the input has %q already", p.VarName(v))
		}
		t.added[p.VarName(v)], t.Disturbed = v, append(t.Disturbed, v)
		for _, value := range t.left {
			t.withhold(t.whole(v), value)
		}
	}
	return nil
}

// Initial returns the position that a variable was to start at when it was added, if any.
func (m *Model) Initial(v problem.Var) int32 {
	if int(v) >= len(m.vars.Initial) {
		return problem.Unassigned
	}
	return m.vars.Initial[v]
}

// rescale counts all costs in a finer unit.
func (t *transaction) rescale(scale int64) (err error) {
	factor := scale / t.objective.Scale
	if factor*t.objective.Scale != scale {
		return errors.New("add: a cost is too large for the decimals of the problem's costs")
	} else if factor == 1 {
		return nil
	}
	s := scaler{factor: factor, relations: map[*problem.Relation]*problem.Relation{}, vars: t.vars}
	t.objective.Scale, t.objective.Offset = scale, s.times(t.objective.Offset)
	for i, r := range t.rules {
		t.rules[i].Offset, t.rules[i].Constraints = s.times(r.Offset), make([]problem.Constraint, len(r.Constraints))
		for j, c := range r.Constraints {
			t.rules[i].Constraints[j] = s.scaled(c)
		}
	}
	if s.overflow {
		return errors.New("add: a cost has too many decimals for the size of the problem's costs")
	}
	return nil
}
