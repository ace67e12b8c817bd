package environment

import "github.com/settle-solver/settle/problem"

// sum is the rule of a linear constraint. It charges by the distance that the sum
// lies outside its range.
type sum struct {
	*problem.Linear
	total int64
}

// part returns what the variable at pos adds to the sum at position j.
func (s *sum) part(t *Table, scope []int32, pos int, j int32) int64 {
	if j < 0 {
		return 0
	}
	return s.Coefficients[pos] * t.domains[scope[pos]].Code(j)
}

func (s *sum) load(t *Table, scope []int32) (missing int) {
	s.total = 0
	for pos, v := range scope {
		if s.total += s.part(t, scope, pos, t.value[v]); t.value[v] < 0 {
			missing++
		}
	}
	return missing
}

func (s *sum) charge(t *Table, scope []int32, pos int, j int32) (cost, units int64) {
	total := s.total
	if pos >= 0 {
		total += s.part(t, scope, pos, j) - s.part(t, scope, pos, t.value[scope[pos]])
	}
	units = max(0, s.Min-total, total-s.Max)
	return units * max(1, s.Cost), units
}
