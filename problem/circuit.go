package problem

import "errors"

// Circuit numbers places from First, and takes each variable for the place after its own.
// They must form one round through all places. With Skips, a place whose successor is
// itself is left out of the round, which may be empty.
type Circuit struct {
	Vars  []Var
	First int64
	Skips bool
}

func (r *Circuit) Scope(buf []Var) []Var { return scopeOf(buf, r.Vars) }

func (r *Circuit) judge(p valuation, _ []int32) (bool, int64) { return !r.holds(p.numbers), 0 }

func (r *Circuit) holds(numbers []int64) bool {
	var start, visited int64
	for i, v := range r.Vars {
		switch next := numbers[v] - r.First; {
		case next < 0 || next >= int64(len(r.Vars)) || next == int64(i) && !r.Skips:
			return false
		case next != int64(i):
			start, visited = int64(i), visited+1
		}
	}
	at := start
	for step := int64(1); step <= visited; step++ {
		if at = numbers[r.Vars[at]] - r.First; (at == start) != (step == visited) {
			return false
		}
	}
	return true
}

func (r *Circuit) validate(p *Problem) error {
	return errors.Join(p.needIntegers("a circuit", r.Vars...), validNumbers(r.First))
}

func (r *Circuit) kind() kind { return kindCircuit }

func (r *Circuit) code(c *coder) {
	list(c, &r.Vars, variable)
	number(c, &r.First)
	flag(c, &r.Skips)
}
