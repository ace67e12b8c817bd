package maxsat

import (
	"github.com/settle-solver/settle/internal/elimination"
	"github.com/settle-solver/settle/internal/flat"
	"github.com/settle-solver/settle/problem"
)

// A literal is twice its variable, plus the value that makes it true.
type literal = int32

// The kinds of clause.
const (
	hard = iota
	soft
)

// A Formula is read-only, so any number of searches may share it.
//
// A variable of the problem that has two values is one of the formula. Any other has one
// for each value, and a hard clause that asks for one of them. A constraint has a clause
// against each tuple that it charges for. So to take two values is never better than one.
type Formula struct {
	problem   *problem.Problem
	first     []int32 // each of the problem's variables', and then their number
	variables int32
	literals  flat.Index[literal] // by clause
	occurs    flat.Index[int32]   // the clauses of each literal
	costs     []int64             // 0 for a hard clause
	ofKind    [2][]int32
	// lost is what the clauses without literals add to every score. They are left out.
	lost     problem.Score
	meanCost float64
}

// Literals returns how many it may take to make clauses of the constraints that are none, or
// some number above most.
func Literals(p *problem.Problem, most float64) (sum float64) {
	var scope []problem.Var
	for i := 0; i < len(p.Constraints) && sum <= most; i++ {
		if _, clause := p.Constraints[i].(*problem.Clause); !clause {
			scope = p.Constraints[i].Scope(scope[:0])
			sum += elimination.Tuples(p, scope) * float64(len(scope))
		}
	}
	return sum
}

// NewFormula takes a problem of constraints that is not rich.
func NewFormula(p *problem.Problem) *Formula {
	f := &Formula{problem: p, first: make([]int32, p.Len()+1), literals: flat.Index[literal]{At: make([]int32, 1, len(p.Constraints)+1)}}
	for v := range int32(p.Len()) {
		size := p.Domain(v).Len()
		if f.first[v+1] = f.first[v] + 1; size != 2 {
			f.first[v+1] = f.first[v] + size
			for value := range size {
				f.literals.Items = append(f.literals.Items, f.taking(v, value))
			}
			f.close(0)
		}
	}
	f.variables = f.first[p.Len()]
	values := make([]int32, p.Len())
	for _, c := range p.Constraints {
		if clause, ok := c.(*problem.Clause); ok {
			for _, l := range clause.Literals {
				f.literals.Items = append(f.literals.Items, f.taking(l.Var, l.Value))
			}
			f.close(clause.Cost)
		} else {
			f.tabulate(p, c, values)
		}
	}
	f.occurs = flat.NewIndex(2*int(f.variables), func(add func(literal, int32)) {
		for c := range f.clauses() {
			for _, l := range f.literals.Of(c) {
				add(l, c)
			}
		}
	})
	return f
}

// tabulate counts through a constraint's tuples in values, which it leaves all 0.
func (f *Formula) tabulate(p *problem.Problem, c problem.Constraint, values []int32) {
	for scope, more := c.Scope(nil), true; more; {
		if cost := p.Charged(c, values); cost > 0 {
			for _, v := range scope {
				f.literals.Items = append(f.literals.Items, f.taking(v, values[v])^1)
			}
			f.close(cost % problem.Forbidden)
		}
		more = false
		for i := 0; i < len(scope) && !more; i++ {
			values[scope[i]] = (values[scope[i]] + 1) % p.Domain(scope[i]).Len()
			more = values[scope[i]] > 0
		}
	}
}

// taking returns the literal that says that a variable of the problem has a value.
func (f *Formula) taking(v, value int32) literal {
	if f.problem.Domain(v).Len() == 2 {
		return 2*f.first[v] + value
	}
	return 2*(f.first[v]+value) + 1
}

// close makes a clause of the literals since the last.
func (f *Formula) close(cost int64) {
	c, end := f.clauses(), int32(len(f.literals.Items))
	if end == f.literals.At[c] {
		f.lost.Violations, f.lost.Cost = f.lost.Violations+1-min(1, cost), f.lost.Cost+cost
		return
	}
	f.literals.At, f.costs = append(f.literals.At, end), append(f.costs, cost)
	if f.ofKind[f.kind(c)] = append(f.ofKind[f.kind(c)], c); cost > 0 {
		f.meanCost += (float64(cost) - f.meanCost) / float64(len(f.ofKind[soft]))
	}
}

func (f *Formula) clauses() int32 { return int32(len(f.costs)) }

func (f *Formula) kind(c int32) int { return int(min(f.costs[c], soft)) }

// encode writes what an assignment of the problem, which may be nil or partial, says of the formula's variables.
func (f *Formula) encode(given, values []int32) {
	for i := range values {
		values[i] = problem.Unassigned
	}
	for v, value := range given {
		if value != problem.Unassigned {
			clear(values[f.first[v]:f.first[v+1]])
			l := f.taking(int32(v), value)
			values[l>>1] = l & 1
		}
	}
}

// decode gives each variable of the problem the first value that it takes, or else its last.
func (f *Formula) decode(values, into []int32) {
	for v := range int32(len(into)) {
		for into[v] = 0; into[v] < f.problem.Domain(v).Len()-1; into[v]++ {
			if l := f.taking(v, into[v]); values[l>>1] == l&1 {
				break
			}
		}
	}
}
