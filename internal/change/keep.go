package change

import (
	"slices"

	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/internal/strategy"
	"github.com/settle-solver/settle/problem"
)

// A Home is an earlier assignment, as far as a problem can still have it.
type Home struct {
	Values []int32
	// Lost marks the variables whose value is no longer open to them.
	Lost []bool
}

// HomeOf returns that of some values, given which positions are still open.
func HomeOf(values []int32, open func(problem.Var, int32) bool) Home {
	h := Home{slices.Clone(values), make([]bool, len(values))}
	for v, value := range values {
		if h.Lost[v] = !open(problem.Var(v), value); h.Lost[v] {
			h.Values[v] = problem.Unassigned
		}
	}
	return h
}

// Recall finds the home of a solution, which may be of the problem as it was before an edit.
func Recall(p *problem.Problem, s problem.Solution) (Home, error) {
	if err := Refuse(p); err != nil {
		return Home{}, err
	}
	now, known := p.Present(slices.Repeat([]int32{problem.Unassigned}, p.Len())), map[string]bool{}
	for _, b := range now.Assignment {
		known[b.Name] = true
	}
	for _, name := range now.Unassigned {
		known[name] = true
	}
	index, had := make(map[string]problem.Var, p.Len()), map[string]bool{}
	for v := range problem.Var(p.Len()) {
		index[p.VarName(v)] = v
	}
	_, located := p.Application.(locator)
	var kept []problem.Binding
	for _, b := range s.Assignment {
		if had[b.Name] {
			return Home{}, problem.Invalid("the result to keep gives %q two values", b.Name)
		}
		v, isVar := index[b.Name]
		if had[b.Name] = true; known[b.Name] && (located || isVar && p.Domain(v).Index(b.Value) >= 0) {
			kept = append(kept, b)
		}
	}
	if p.Len() > 0 && !slices.ContainsFunc(s.Assignment, func(b problem.Binding) bool { return known[b.Name] }) && !slices.ContainsFunc(s.Unassigned, func(name string) bool { return known[name] }) {
		return Home{}, problem.Invalid("the result to keep has none of the problem's variables: is it another problem's?")
	}
	values, err := p.Interpret(problem.Solution{Assignment: fitting(p, kept)})
	h := Home{values, make([]bool, len(values))}
	for v, value := range values {
		h.Lost[v] = value == problem.Unassigned && had[p.VarName(problem.Var(v))]
	}
	return h, err
}

// fitting returns the bindings that a problem can interpret, found by halving.
func fitting(p *problem.Problem, bindings []problem.Binding) []problem.Binding {
	if _, err := p.Interpret(problem.Solution{Assignment: bindings}); err == nil {
		return bindings
	} else if len(bindings) <= 1 {
		return nil
	}
	return slices.Concat(fitting(p, bindings[:len(bindings)/2]), fitting(p, bindings[len(bindings)/2:]))
}

// Steady returns a problem in which one change from home costs more than all else can.
//
// Of two partial assignments only those of one length are compared by cost. So a variable
// that had a value pays once for another, as it would have for none; and one that had none
// pays twice for any.
func Steady(p *problem.Problem, h Home) *problem.Problem {
	// Assignments with up to 127 changes differ in fewer variables than this. A higher price
	// would be beyond what assign, and a table's rate, can count.
	const differing, dearest = 256, 1 << 38
	s := environment.Examine(p)
	price, used := 1+min(s.Swing, differing*s.Rate, dearest), map[int32]bool{}
	colours := s.Graph && strategy.Tightens(p)
	if colours { // all that is left of the cost is to open no new one
		price += int64(p.Len())
		for _, value := range h.Values {
			used[value] = true
		}
	}
	type row struct {
		size, home int32
		lost       bool
	}
	steady, relations := *p, map[row]*problem.Relation{}
	steady.Constraints, steady.Application, steady.Declared = slices.Clip(p.Constraints), kept{p}, nil
	for v := range problem.Var(p.Len()) {
		key := row{p.Domain(v).Len(), h.Values[v], h.Lost[v]}
		if r := relations[key]; r != nil {
			steady.Constraints = append(steady.Constraints, &problem.Table{Vars: []problem.Var{v}, Relation: r})
			continue
		}
		move := price
		switch {
		case key.home == problem.Unassigned && !p.Partial:
			move = 0
		case key.home == problem.Unassigned && !key.lost:
			move = 2 * price
		}
		if move == 0 && !colours {
			continue
		}
		added := unary(p, v, s.Clauses, func(j int32) int64 {
			if j == key.home {
				return 0
			} else if colours && !used[j] {
				return move + 1
			}
			return move
		})
		if steady.Constraints = append(steady.Constraints, added...); !s.Clauses {
			relations[key] = added[0].(*problem.Table).Relation
		}
	}
	return &steady
}

// kept is the application of a steady problem, which users are not to see.
type kept struct{ p *problem.Problem }

// Judges says that no cost is to be read off a search's score.
func (kept) Judges() {}

func (k kept) Present(_ *problem.Problem, values []int32) problem.Solution {
	return k.p.Present(values)
}

// Interpret implements [problem.Application].
func (k kept) Interpret(_ *problem.Problem, s problem.Solution) ([]int32, error) {
	return k.p.Interpret(s)
}

func (k kept) Check(_ *problem.Problem, s problem.Solution) (problem.Verdict, error) {
	return k.p.Verify(s)
}

// Moves lists how one solution differs from an earlier one: in the order of the later, and
// then what it no longer has.
func Moves(before, after []problem.Binding) []problem.Move {
	was, moves := make(map[string]*problem.Value, len(before)), []problem.Move{}
	for i, b := range before {
		was[b.Name] = &before[i].Value
	}
	for _, b := range after {
		if from := was[b.Name]; from == nil || *from != b.Value {
			moves = append(moves, problem.Move{Name: b.Name, From: from, To: new(b.Value)})
		}
		delete(was, b.Name)
	}
	for _, b := range before {
		if from := was[b.Name]; from != nil {
			moves = append(moves, problem.Move{Name: b.Name, From: from})
		}
	}
	return moves
}
