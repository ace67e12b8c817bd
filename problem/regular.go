package problem

import (
	"errors"
	"slices"
)

// Regular asks that a finite automaton accept the values of its variables, in their order.
// States are numbered from 1, and 0 is failure.
type Regular struct {
	Vars []Var
	// Symbols are the codes of the values that the automaton reads.
	Symbols []int64
	// Next has a row for each state, end to end, with the state after each symbol.
	Next      []int32
	Start     int32
	Accepting []int32
}

func (r *Regular) Scope(buf []Var) []Var { return scopeOf(buf, r.Vars) }

func (r *Regular) judge(p valuation, _ []int32) (bool, int64) { return !r.holds(p.numbers), 0 }

func (r *Regular) holds(numbers []int64) bool {
	state := r.Start
	for _, v := range r.Vars {
		symbol := slices.Index(r.Symbols, numbers[v])
		if symbol < 0 || state == 0 {
			return false
		}
		state = r.Next[int(state-1)*len(r.Symbols)+symbol]
	}
	return slices.Contains(r.Accepting, state)
}

func (r *Regular) validate(*Problem) error {
	if len(r.Symbols) == 0 || len(r.Next)%len(r.Symbols) != 0 || len(slices.Compact(slices.Sorted(slices.Values(r.Symbols)))) < len(r.Symbols) {
		return errors.New("an automaton needs distinct symbols, and for each state one transition for each")
	}
	states := int32(len(r.Next) / len(r.Symbols))
	stray := func(state int32) bool { return state < 1 || state > states }
	if stray(r.Start) || slices.ContainsFunc(r.Accepting, stray) || slices.ContainsFunc(r.Next, func(state int32) bool { return state != 0 && stray(state) }) {
		return errors.New("an automaton names a state that it lacks")
	}
	return nil
}

func (r *Regular) kind() kind { return kindRegular }

func (r *Regular) code(c *coder) {
	list(c, &r.Vars, variable)
	list(c, &r.Symbols, number)
	list(c, &r.Next, number)
	number(c, &r.Start)
	list(c, &r.Accepting, number)
}
