package environment

import (
	"slices"

	"github.com/settle-solver/settle/problem"
)

// allEqual is the rule of an all-equal constraint. It inhibits a label once for
// each fellow variable that holds another value, and once more for each of the
// two values that the other variable lacks. Without that slope, a pair with few
// values in common would have to meet by chance.
type allEqual struct{}

func (allEqual) load(*Table, []int32) int { return 0 }

func (allEqual) charge(t *Table, scope []int32, pos int, j int32) (cost, units int64) {
	if pos < 0 { // any variable with a value speaks for all
		if pos = slices.IndexFunc(scope, func(v int32) bool { return t.value[v] >= 0 }); pos < 0 {
			return 0, 0
		}
		j = t.value[scope[pos]]
	}
	v := scope[pos]
	code := t.domains[v].Code(j)
	for _, u := range scope {
		if u == v || t.value[u] < 0 {
			continue
		}
		if other := t.domains[u].Code(t.value[u]); other != code {
			units += 1 + lacks(t.domains[u], code) + lacks(t.domains[v], other)
		}
	}
	return units, units
}

func lacks(d *problem.Domain, code int64) int64 {
	if d.Find(code) < 0 {
		return 1
	}
	return 0
}
