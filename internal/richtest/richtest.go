// Package richtest draws small problems with defined variables and global constraints, for
// property tests.
package richtest

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/settle-solver/settle/problem"
)

// A Drawer adds random parts to a problem.
type Drawer struct {
	problem.Builder
	*rand.Rand
	vars   []problem.Var
	truths []problem.Var
	names  int
	spread int64 // multiplies the values of some problems, so that they are too far apart to list
}

// A Kind draws one kind of function or constraint.
type Kind struct {
	Name string
	Draw func(*Drawer)
}

// Problem draws one that has a kind, and now and then some others and an objective. Its
// assignments are few enough to try them all.
func Problem(kind Kind, seed uint64) (*problem.Problem, error) {
	d := &Drawer{Rand: rand.New(rand.NewPCG(seed, 1)), spread: 1}
	if d.IntN(5) == 0 {
		d.spread = 1000
	}
	d.vars = append(d.vars, d.Constant(d.between(0, 2)))
	for range 3 {
		d.free(d.between(-1, 1), d.between(1, 3))
	}
	d.truths = append(d.truths, d.Var("p", d.Bools()))
	for range d.IntN(3) {
		Kinds[d.IntN(functions)].Draw(d)
	}
	if kind.Draw(d); d.IntN(3) == 0 {
		Kinds[d.IntN(len(Kinds)-large)].Draw(d)
	}
	switch goal := d.Define("goal", &problem.Sum{Vars: append(d.some(2), d.vars[len(d.vars)-1]), Coefficients: d.numbers(3, -1, 3)}); d.IntN(3) {
	case 0:
		d.Minimize(goal)
	case 1:
		d.Maximize(goal)
	}
	return d.Build()
}

func (d *Drawer) between(low, high int64) int64 { return low + d.Int64N(high-low+1) }

func (d *Drawer) numbers(n int, low, high int64) (numbers []int64) {
	for range n {
		numbers = append(numbers, d.between(low, high))
	}
	return numbers
}

func (d *Drawer) name() string {
	d.names++
	return fmt.Sprint("x", d.names)
}

// free declares a variable whose domain may have gaps, and be in any order.
func (d *Drawer) free(low, more int64) problem.Var {
	var values []problem.Value
	for n := low; int64(len(values)) <= more; n += 1 + d.Int64N(8)/7 {
		values = append(values, problem.Int(n*d.spread))
	}
	if d.IntN(4) == 0 {
		slices.Reverse(values)
	}
	return d.keep(d.Var(d.name(), d.Domain(values...)))
}

func (d *Drawer) keep(v problem.Var) problem.Var {
	d.vars = append(d.vars, v)
	return v
}

// ranged declares variables with one range, of which some are constants.
func (d *Drawer) ranged(n int, low, high int64) (vars []problem.Var) {
	for range n {
		if d.IntN(8) == 0 {
			vars = append(vars, d.Constant(d.between(low, high)))
		} else {
			vars = append(vars, d.keep(d.Var(d.name(), d.Range(low, high))))
		}
	}
	return vars
}

// one prefers the latest variables, so that definitions nest.
func (d *Drawer) one() problem.Var { return d.vars[max(d.IntN(len(d.vars)), d.IntN(len(d.vars)))] }

func (d *Drawer) some(n int) (vars []problem.Var) {
	for range n {
		vars = append(vars, d.one())
	}
	return vars
}

func (d *Drawer) distinct(n int) []problem.Var {
	vars := slices.Compact(slices.Sorted(slices.Values(d.vars)))
	d.Shuffle(len(vars), func(i, j int) { vars[i], vars[j] = vars[j], vars[i] })
	return vars[:n]
}

func (d *Drawer) sizes(n int) (vars []problem.Var) {
	for range n {
		if d.IntN(3) > 0 {
			vars = append(vars, d.Constant(d.between(0, 2)*d.spread))
		} else {
			vars = append(vars, d.Define("", &problem.Arithmetic{Operator: problem.Abs, Vars: []problem.Var{d.vars[d.IntN(4)]}}))
		}
	}
	return vars
}

func (d *Drawer) define(f problem.Function) problem.Var {
	in := problem.Interval{Low: -1 << 20, High: 1 << 20}
	if d.IntN(3) == 0 {
		in.Low = d.between(-2, 1)
		in.High = in.Low + d.between(0, 3)*d.spread
	}
	return d.keep(d.DefineIn(d.name(), f, in))
}

func (d *Drawer) intervals() (all []problem.Interval) {
	for at, n := d.between(-3, 1), []int{1, 1, 1, 2, 2, 5}[d.IntN(6)]; len(all) < n; at += d.between(1, 2) {
		all = append(all, problem.Interval{Low: at, High: at + d.between(0, 3)/2*d.between(1, 2)})
		at = all[len(all)-1].High
	}
	if d.IntN(3) == 0 {
		all[0].Low = -problem.NoBound
	}
	if d.IntN(3) == 0 {
		all[len(all)-1].High = problem.NoBound
	}
	return all
}

func (d *Drawer) sum(vars []problem.Var) problem.Sum {
	return problem.Sum{Vars: vars, Coefficients: d.numbers(len(vars), -2, 2), Constant: d.between(-1, 1)}
}

func (d *Drawer) truth(s problem.Sum, in []problem.Interval) problem.Var {
	d.truths = append(d.truths, d.keep(d.Define(d.name(), &problem.Within{Sum: s, Intervals: in})))
	return d.truths[len(d.truths)-1]
}

func (d *Drawer) require(vars []problem.Var, coefficients []int64, low, high int64) {
	d.DefineIn("", &problem.Within{Sum: problem.Sum{Vars: vars, Coefficients: coefficients}, Intervals: []problem.Interval{{Low: low, High: high}}}, problem.Interval{Low: 1, High: 1})
}

// Assignments calls visit with each of a problem's.
func Assignments(p *problem.Problem, visit func(values []int32)) {
	values, free := make([]int32, p.Len()), slices.Collect(p.Free())
	for more := true; more; {
		visit(values)
		more = slices.ContainsFunc(free, func(v problem.Var) bool { // counts up to the first that does not wrap
			values[v] = (values[v] + 1) % p.Domain(v).Len()
			return values[v] > 0
		})
	}
}

// Best returns the score of a problem's best assignment.
func Best(p *problem.Problem) problem.Score {
	best := p.Check(make([]int32, p.Len()))
	Assignments(p, func(values []int32) {
		if score := p.Check(values); score.Compare(best) < 0 {
			best = score
		}
	})
	return best
}
