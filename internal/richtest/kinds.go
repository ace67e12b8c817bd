package richtest

import "github.com/settle-solver/settle/problem"

// Kinds begins with so many functions, and ends with so many that add several variables.
const functions, large = 7, 6

// Kinds has every function and constraint, and the patterns that a presolve looks for.
var Kinds = []Kind{
	{"sum", func(d *Drawer) { d.define(new(d.sum(d.some(1 + d.IntN(4))))) }},
	{"within", comparison},
	{"connective", connective},
	{"arithmetic", func(d *Drawer) {
		op := problem.Operator(d.IntN(int(problem.Max) + 1))
		d.define(&problem.Arithmetic{Operator: op, Vars: d.some([]int{2, 2, 2, 2, 1, 1 + d.IntN(4), 1 + d.IntN(4)}[op])})
	}},
	{"element", func(d *Drawer) {
		e := &problem.Element{Index: d.one(), First: d.between(-1, 1), Vars: d.some(3)}
		if d.IntN(2) == 0 {
			e.Vars, e.Values = nil, d.numbers(4, -2, 3)
		}
		d.define(e)
	}},
	{"count", func(d *Drawer) {
		vars, loads := d.some(4), [][]int64{nil, d.numbers(4, -1, 3)}[d.IntN(2)]
		d.define(&problem.Count{Vars: vars, Loads: loads, Value: d.Constant(d.between(0, 1))})
		d.define(&problem.Count{Vars: vars, Loads: loads, Value: d.one()})
	}},
	{"distinct", func(d *Drawer) { d.define(&problem.Distinct{Vars: d.some(d.IntN(5))}) }},

	{"logic", func(d *Drawer) {
		for range 2 + d.IntN(4) {
			[]func(*Drawer){comparison, connective}[d.IntN(2)](d)
		}
		connective(d)
		holds := d.between(0, 1)
		d.require(d.truths[len(d.truths)-1:], nil, holds, holds)
	}},
	{"alldifferent", func(d *Drawer) {
		a := &problem.AllDifferent{Vars: d.distinct(2 + d.IntN(3)), Cost: d.Int64N(3) / 2}
		if d.IntN(2) == 0 {
			a.Except = d.intervals()
		}
		if d.IntN(3) == 0 {
			a.Offsets = d.numbers(len(a.Vars), -1, 1)
		}
		d.Add(a)
	}},
	{"tuples", func(d *Drawer) {
		n := 1 + d.IntN(3)
		d.Add(&problem.Tuples{Vars: d.some(n), Rows: d.numbers(n*d.IntN(12), 0, 2)})
	}},
	{"regular", func(d *Drawer) {
		r := &problem.Regular{Vars: d.some(d.IntN(6)), Symbols: []int64{1, 0, 2 * d.spread}, Start: 1, Accepting: []int32{1 + d.Int32N(4), 2}}
		for range 4 * len(r.Symbols) {
			r.Next = append(r.Next, d.Int32N(5))
		}
		d.Add(r)
	}},
	{"cumulative", func(d *Drawer) {
		n := d.IntN(5)
		d.Add(&problem.Cumulative{Starts: d.some(n), Durations: d.sizes(n), Demands: d.sizes(n), Capacity: []problem.Var{d.one(), d.Constant(2 * d.spread)}[d.IntN(2)]})
	}},
	{"nooverlap", func(d *Drawer) {
		n, c := d.IntN(5), new(problem.NoOverlap)
		for range 1 + d.IntN(3) {
			c.Axes = append(c.Axes, problem.Axis{Starts: d.some(n), Sizes: d.sizes(n)})
		}
		d.Add(c)
	}},
	{"plain", plain},
	{"offset", func(d *Drawer) { // large parts that cancel, and a large coefficient of what is left
		const far = 1 << 41
		time := d.Var(d.name(), d.Range(far, far+3))
		late := d.DefineIn("", &problem.Sum{Vars: []problem.Var{time}, Constant: -far}, problem.Interval{High: d.between(1, 3)})
		d.require([]problem.Var{d.keep(late), d.vars[1]}, []int64{1 << 30, 1}, d.between(0, 1)<<30, d.between(1, 2)<<30)
	}},

	{"circuit", func(d *Drawer) {
		n, first := 1+d.IntN(4), d.between(-1, 1)
		d.Add(&problem.Circuit{Vars: d.ranged(n, first, first+int64(n)-1+d.Int64N(4)/3), First: first, Skips: d.IntN(2) == 0})
	}},
	{"inverse", func(d *Drawer) {
		n := 1 + d.IntN(2)
		d.Add(&problem.Inverse{Left: d.ranged(n, 0, 2), Right: d.ranged(n+d.IntN(8)/7, 1, 2), FirstLeft: 1})
	}},
	{"permutation", func(d *Drawer) { d.Add(&problem.AllDifferent{Vars: d.copies(d.ranged(4, 1, 4))}) }},
	{"cardinality", func(d *Drawer) {
		vars := d.ranged(4, 0, 1+d.Int64N(2))
		for value, count := range [][]int64{{2, 1, 1}, {2, 2, 0}}[d.IntN(2)] {
			d.DefineIn("", &problem.Count{Vars: vars, Value: d.Constant(int64(value))}, problem.Interval{Low: count, High: count})
		}
	}},
	{"slack", slack},
	{"chain", chain},
}

// copies replaces a constant that stands twice.
func (d *Drawer) copies(vars []problem.Var) []problem.Var {
	for i, v := range vars {
		if d.DomainOf(v).Len() == 1 {
			vars[i] = d.Define("", &problem.Sum{Vars: []problem.Var{v}})
		}
	}
	return vars
}

func comparison(d *Drawer) { d.truth(d.sum(d.some(1+d.IntN(2))), d.intervals()) }

// connective draws a conjunction or a disjunction of some truths and their negations.
func connective(d *Drawer) {
	var s problem.Sum
	n := int64(1 + d.IntN(3))
	for range n {
		sign := d.between(0, 1)*2 - 1
		s.Vars, s.Coefficients, s.Constant = append(s.Vars, d.truths[max(d.IntN(len(d.truths)), d.IntN(len(d.truths)))]), append(s.Coefficients, sign), s.Constant+(1-sign)/2
	}
	d.truth(s, []problem.Interval{{Low: []int64{1, n}[d.IntN(2)], High: n}})
}

// plain draws the constraints that a table can price, over defined variables too.
func plain(d *Drawer) {
	vars, cost := d.distinct(3), d.Int64N(2)*3
	switch d.IntN(7) {
	case 0:
		d.Add(&problem.NotEqual{X: vars[0], Y: vars[1], Cost: cost})
	case 1:
		d.Add(&problem.Clause{Literals: []problem.Label{{Var: d.truths[0], Value: d.Int32N(2)}}, Cost: cost})
	case 2:
		if a := d.AtMost(1, vars, problem.Int(0), problem.Int(1)); cost == 0 {
			a.Least = d.Int64N(2)
		} else {
			a.Cost = cost
		}
	case 3:
		d.Add(&problem.AllEqual{Vars: vars[:2]})
	case 4:
		d.Add(&problem.Disjoint{Left: vars[:1], Right: vars[1:]})
	case 5:
		in := d.intervals()[0]
		d.Add(&problem.Linear{Vars: vars, Coefficients: d.numbers(3, -2, 2), Min: in.Low, Max: in.High, Cost: cost})
	default:
		d.Charge(func([]problem.Value) int64 { return []int64{0, 1, 5, problem.Forbidden}[d.IntN(4)] }, d.vars[1], d.truths[len(d.truths)-1])
	}
}

// slack draws variables that are pushed one way, some of them only under a premise.
func slack(d *Drawer) {
	for range 1 + d.IntN(2) {
		others, z, sign := d.some(3), d.ranged(1, -1, 4)[0], d.between(0, 1)*2-1
		for _, v := range others[d.IntN(3):] {
			pushed := d.truth(problem.Sum{Vars: []problem.Var{z, v}, Coefficients: []int64{sign * d.between(1, 2), d.between(-2, 2)}}, []problem.Interval{{Low: d.between(-2, 2), High: problem.NoBound}})
			d.vars, d.truths = d.vars[:len(d.vars)-1], d.truths[:len(d.truths)-1]
			premise := d.Define("", &problem.Within{Sum: d.sum(others[:1]), Intervals: d.intervals()})
			d.require([]problem.Var{pushed, premise}, []int64{1, d.between(0, 1)}, 1, problem.NoBound)
		}
	}
}

// chain draws values that grow along a circuit, or along its reverse.
func chain(d *Drawer) {
	const n = 3
	next, loads := d.ranged(n, 0, n-1), append([]problem.Var{d.Constant(0)}, d.ranged(n-1, 0, 3)...)
	if d.IntN(4) > 0 {
		d.Add(&problem.Circuit{Vars: next})
	}
	sign, high := d.between(0, 1)*2-1, d.Int64N(2)*problem.NoBound
	for i, v := range next {
		step := d.Define("", &problem.Sum{Vars: []problem.Var{d.Define("", &problem.Element{Index: v, Vars: loads}), loads[i]}, Coefficients: []int64{sign, -sign}, Constant: -1})
		holds := d.Define("", &problem.Within{Sum: problem.Sum{Vars: []problem.Var{step}}, Intervals: []problem.Interval{{High: high}}})
		if sign > 0 {
			d.require([]problem.Var{holds, d.Define("", &problem.Count{Vars: []problem.Var{v}, Value: d.Constant(0)})}, nil, 1, 2)
		} else if i > 0 {
			d.require([]problem.Var{holds}, nil, 1, 1)
		}
	}
}
