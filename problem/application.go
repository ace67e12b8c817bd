package problem

import "fmt"

// An Application stands between a problem's variables and its users, where the
// two differ or the input has rules of its own to check. Its methods are given
// the problem that holds it.
type Application interface {
	// Present names the values of an assignment.
	Present(p *Problem, values []int32) Solution
	// Interpret is the inverse of Present. What the variables cannot express
	// is left Unassigned.
	Interpret(p *Problem, s Solution) ([]int32, error)
	// Check judges a solution from the input's data, not from p's constraints.
	Check(p *Problem, s Solution) (Verdict, error)
}

// A Tightener is an application whose objective is met by solving ever tighter
// problems, such as a graph with one colour fewer each time.
type Tightener interface {
	Application
	// Tighten takes a solution of p, and returns a problem all of whose
	// solutions are better, with values to start from. Where there are several
	// such problems, attempt counts through them from 0, the most promising
	// first. The problem is nil when none is left; if attempt is 0, that proves
	// the solution optimal.
	Tighten(p *Problem, values []int32, attempt int) (*Problem, []int32)
}

// Present names the values of an assignment.
func (p *Problem) Present(values []int32) Solution { return p.application().Present(p, values) }

// Interpret turns a solution into an assignment. A name or value that the
// problem lacks is an error.
func (p *Problem) Interpret(s Solution) ([]int32, error) { return p.application().Interpret(p, s) }

// Verify judges a solution from scratch.
func (p *Problem) Verify(s Solution) (Verdict, error) { return p.application().Check(p, s) }

func (p *Problem) application() Application {
	if p.Application == nil {
		return Plain{}
	}
	return p.Application
}

// Plain is the application of a problem whose variables and constraints are the
// user's own. Others embed it and replace what differs.
type Plain struct{}

func (Plain) Present(p *Problem, values []int32) Solution {
	if p.rich {
		return p.presentRich(values)
	}
	s := Solution{Assignment: make([]Binding, 0, len(values))}
	for v, value := range values {
		if name := p.VarName(Var(v)); value == Unassigned {
			s.Unassigned = append(s.Unassigned, name)
		} else {
			s.Assignment = append(s.Assignment, Binding{name, p.Domain(Var(v)).Value(value)})
		}
	}
	return s
}

// Interpret matches names to variables and values to positions.
func (Plain) Interpret(p *Problem, s Solution) ([]int32, error) {
	values := make([]int32, p.Len())
	for v := range values {
		values[v] = Unassigned
	}
	var byName map[string]Var
	for i, b := range s.Assignment {
		v := Var(i)
		if i >= p.Len() || p.VarName(v) != b.Name { // out of order: worth an index
			if byName == nil {
				byName = make(map[string]Var, p.Len())
				for u := range Var(p.Len()) {
					byName[p.VarName(u)] = u
				}
			}
			var known bool
			if v, known = byName[b.Name]; !known {
				return nil, fmt.Errorf("the problem has no variable %q", b.Name)
			}
		}
		if values[v] != Unassigned {
			return nil, fmt.Errorf("variable %q has two values", b.Name)
		}
		if p.defined(v) {
			values[v] = 0
		} else if values[v] = p.Domain(v).Index(b.Value); values[v] < 0 {
			return nil, fmt.Errorf("variable %q cannot take the value %s", b.Name, b.Value)
		}
	}
	for v := Var(0); p.rich && int(v) < p.Len(); v++ {
		if p.defined(v) || p.Domain(v).Len() == 1 {
			values[v] = 0
		}
	}
	return values, nil
}

func (a Plain) Check(p *Problem, s Solution) (Verdict, error) {
	values, err := a.Interpret(p, s)
	if err != nil {
		return Verdict{}, err
	}
	score := p.Check(values)
	if p.rich {
		score.Violations += p.misstated(s, values)
	}
	return Verdict{Violations: score.Violations, Unassigned: score.Unassigned, Cost: p.Objective.Own(score.Cost)}, nil
}
