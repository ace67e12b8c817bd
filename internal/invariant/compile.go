package invariant

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/settle-solver/settle/problem"
)

// A builder makes a network's nodes. It may make more than are needed: only those that a
// term or the cost depends on are wired.
type builder struct {
	*Network
	nodes      int32
	pass       int32  // of a walk through the nodes
	values     []form // by variable
	uses       []int32
	variables  []*Node // those that are not defined in the problem
	terms      []*Term // that are nodes' values
	roots      []*source
	costs      []form
	structures []*Structure // of which some are chosen

	constants  map[int64]*Node
	ofVariable map[problem.Var]*Node
	tallies    map[string]*tally
	arrays     map[string]*array
	indexes    map[part]*rowIndex // by the rows' length and arity
	images     map[part]span      // of lookups
	violations map[literal]form
	required   map[literal]bool
}

// A part is some entries of a table that many may share.
type part struct {
	table *int64
	span
}

// New compiles a problem that has no structure. Each variable starts at its least value.
func New(p *problem.Problem) *Network {
	b := &builder{
		Network: &Network{problem: p, best: make([]int32, p.Len())}, values: make([]form, p.Len()),
		constants: map[int64]*Node{}, ofVariable: map[problem.Var]*Node{}, tallies: map[string]*tally{}, arrays: map[string]*array{},
		indexes: map[part]*rowIndex{}, images: map[part]span{},
		violations: map[literal]form{}, required: map[literal]bool{},
	}
	b.countUses()
	b.declare()
	for _, d := range p.Definitions {
		b.define(d)
	}
	for _, c := range p.Constraints {
		b.constrain(c)
	}
	b.cost = b.shaped(identity, combine(nil, b.costs...), span{})
	b.tighten()
	b.floor = max(0, b.cost.form.bounds().low)
	b.chooseStructures()
	b.defineSlacks()
	b.wire()
	return b.Network
}

func (b *builder) countUses() {
	var vars []problem.Var
	b.uses = make([]int32, b.problem.Len())
	count := func() {
		for _, v := range vars {
			b.uses[v]++
		}
	}
	for _, d := range b.problem.Definitions {
		vars = d.Function.Args(vars[:0])
		count()
	}
	for _, c := range b.problem.Constraints {
		vars = c.Scope(vars[:0])
		count()
	}
}

func (b *builder) declare() {
	listed := map[*problem.Domain][]int64{}
	for v := range problem.Var(b.problem.Len()) {
		b.values[v] = constant(b.problem.Domain(v).Code(0))
	}
	for v := range b.problem.Free() {
		d, x := b.problem.Domain(v), b.newNode()
		if !d.Consecutive() && listed[d] == nil {
			for i := range d.Len() {
				listed[d] = append(listed[d], d.Code(i))
			}
			slices.Sort(listed[d])
		}
		x.free, x.variable, x.domain, x.bounds = true, v, listed[d], b.declared(v)
		b.values[v], b.variables = x.asForm(), append(b.variables, x)
	}
}

func (b *builder) declared(v problem.Var) span {
	low, high := b.problem.Domain(v).Bounds()
	return span{low, high}
}

func (b *builder) newNode() *Node {
	b.nodes++
	return &Node{id: b.nodes, variable: -1, Index: -1}
}

// shaped returns a node that gives a form's value some shape.
func (b *builder) shaped(s shape, f form, in span, table ...int64) *Node {
	x := b.newNode()
	x.shape, x.form, x.span, x.table, x.reach = s, f, in, table, f.bounds()
	if s != lookup {
		x.bounds = x.image()
		return x
	}
	read := part{&table[0], span{in.clamp(x.reach.low), in.clamp(x.reach.high)}.shift(-in.low)}
	if _, known := b.images[read]; !known {
		entries := table[read.low : read.high+1]
		b.images[read] = span{slices.Min(entries), slices.Max(entries)}
	}
	x.bounds = b.images[read]
	return x
}

// node returns one with a form's value.
func (b *builder) node(f form) *Node {
	switch {
	case len(f.addends) == 1 && f.addends[0].coefficient == 1 && f.constant == 0:
		return f.addends[0].Node
	case len(f.addends) > 0:
		return b.shaped(identity, f, span{})
	case b.constants[f.constant] == nil:
		b.constants[f.constant] = b.shaped(identity, f, span{})
	}
	return b.constants[f.constant]
}

func (b *builder) nodesOf(forms []form) []*Node {
	nodes := make([]*Node, len(forms))
	for i, f := range forms {
		nodes[i] = b.node(f)
	}
	return nodes
}

// output returns a node whose sum a source keeps within some bounds.
func (b *builder) output(s *source, bounds span) *Node {
	x := b.newNode()
	x.source, x.bounds, x.reach = s, bounds, bounds
	return x
}

func newSource(inv invariant, args ...*Node) *source {
	r, _ := inv.(refresher)
	return &source{invariant: inv, refresher: r, args: args}
}

func (b *builder) clamp(f form, to span) form {
	if to.covers(f.bounds()) {
		return f
	}
	return b.shaped(clamped, f, to).asForm()
}

// arg returns a variable's node, which stays within the variable's bounds even where its
// definition is broken.
func (b *builder) arg(v problem.Var) *Node {
	if b.ofVariable[v] == nil {
		b.ofVariable[v] = b.node(b.clamp(b.values[v], b.declared(v)))
	}
	return b.ofVariable[v]
}

func (b *builder) args(vars []problem.Var) []*Node {
	nodes := make([]*Node, len(vars))
	for i, v := range vars {
		nodes[i] = b.arg(v)
	}
	return nodes
}

func (b *builder) forms(vars []problem.Var) []form {
	forms := make([]form, len(vars))
	for i, v := range vars {
		forms[i] = b.values[v]
	}
	return forms
}

func (b *builder) define(d problem.Definition) {
	// Short sums, and those with one use, are written out where they are used. Large values are
	// held to their bounds, against overflow.
	const short, long, large = 2, 256, 1 << 24
	f, in := b.function(d.Function), span{d.Low, d.High}
	if n := len(f.addends); n > long || n > short && b.uses[d.Var] > 1 || f.size() > roomy {
		f = b.node(f).asForm()
	}
	if bounds := f.bounds(); !in.covers(bounds) {
		if b.require(b.inside(f, in)); in.low == in.high || max(-bounds.low, bounds.high) > large {
			f = b.clamp(f, in)
		}
	}
	b.values[d.Var] = f
}

func (b *builder) function(f problem.Function) form {
	switch f := f.(type) {
	case *problem.Sum:
		return b.sum(f)
	case *problem.Within:
		return b.member(b.sum(&f.Sum), f.Intervals)
	case *problem.Arithmetic:
		return b.arithmetic(f)
	case *problem.Element:
		return b.element(f)
	case *problem.Count:
		return b.count(f)
	case *problem.Distinct:
		return b.distinct(b.args(f.Vars), nil)
	default:
		panic("invariant: a function of no known kind")
	}
}

func (b *builder) sum(s *problem.Sum) form {
	return b.weighted(s.Coefficients, s.Vars, 1).plus(s.Constant)
}

// weighted returns a sum of variables that can be multiplied by a factor. The problem vouches for
// that only of their values, so their own sums are not written out where those might overflow.
func (b *builder) weighted(coefficients []int64, vars []problem.Var, factor int64) form {
	forms, size := b.forms(vars), 0.0
	for i, k := range coefficients {
		size += math.Abs(float64(k)) * forms[i].size()
	}
	for i := 0; i < len(forms) && coefficients == nil; i++ {
		size += forms[i].size()
	}
	for i := 0; i < len(forms) && size*float64(factor) > roomy; i++ {
		forms[i] = b.arg(vars[i]).asForm()
	}
	return combine(coefficients, forms...)
}

func (b *builder) constrain(c problem.Constraint) {
	switch c := c.(type) {
	case *problem.AllDifferent:
		b.allDifferent(c)
	case *problem.Circuit:
		b.circuit(c)
	case *problem.Inverse:
		b.inverse(c)
	case *problem.Tuples:
		b.tuples(c)
	case *problem.Regular:
		b.regular(c)
	case *problem.Cumulative:
		b.cumulative(c)
	case *problem.NoOverlap:
		b.noOverlap(c)
	default:
		b.plain(c)
	}
}

// keyOf is the same for equal lists of nodes and numbers.
func keyOf(nodes []*Node, numbers []int64) string {
	key := binary.AppendVarint(nil, int64(len(nodes)))
	for _, x := range nodes {
		key = binary.AppendVarint(key, int64(x.id))
	}
	for _, n := range numbers {
		key = binary.AppendVarint(key, n)
	}
	return string(key)
}

func hull(nodes []*Node) span {
	all := span{infinite, -infinite}
	for _, x := range nodes {
		all = all.join(x.bounds)
	}
	return all
}
