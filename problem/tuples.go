package problem

import (
	"errors"
	"slices"
)

// Tuples asks that the values of its variables form one of some rows. Unlike a [Table] it
// goes by values, so its variables may have any number of them.
type Tuples struct {
	Vars []Var
	Rows []int64 // end to end
}

func (t *Tuples) Scope(buf []Var) []Var { return scopeOf(buf, t.Vars) }

func (t *Tuples) judge(p valuation, _ []int32) (bool, int64) { return !t.holds(p.numbers), 0 }

func (t *Tuples) holds(numbers []int64) bool {
	for row := range slices.Chunk(t.Rows, len(t.Vars)) {
		if slices.EqualFunc(row, t.Vars, func(n int64, v Var) bool { return numbers[v] == n }) {
			return true
		}
	}
	return false
}

func (t *Tuples) validate(*Problem) error {
	if len(t.Vars) == 0 || len(t.Rows)%len(t.Vars) != 0 {
		return errors.New("tuples need variables, and in each row one value for each")
	}
	return nil
}

func (t *Tuples) kind() kind { return kindTuples }

func (t *Tuples) code(c *coder) {
	list(c, &t.Vars, variable)
	c.shared(&t.Rows)
}
