package invariant

import "github.com/settle-solver/settle/problem"

// plain compiles the kinds of constraint that a table can price as well.
func (b *builder) plain(c problem.Constraint) {
	switch c := c.(type) {
	case *problem.Linear:
		b.linear(c)
	case *problem.NotEqual:
		b.bound(b.equal(c.X, c.Y), only(0), c.Cost)
	case *problem.Clause:
		b.bound(combine(nil, b.labels(c.Literals)...), atLeast(1), c.Cost)
	case *problem.AtMost:
		b.bound(combine(c.Loads, b.labels(c.Labels)...), span{c.Least, c.Limit}, c.Cost)
	case *problem.AllEqual:
		for i := 1; i < len(c.Vars); i++ {
			b.require(b.equal(c.Vars[i-1], c.Vars[i]))
		}
	case *problem.Disjoint:
		for _, x := range c.Left {
			for _, y := range c.Right {
				b.require(b.equal(x, y).not())
			}
		}
	case *problem.Table:
		highest, forbids := c.Relation.Range()
		b.opaque(c.Vars, c.CostOf, forbids, highest)
	case *problem.Formula:
		highest := int64(0)
		if c.Soft() {
			highest = problem.MaxCost
		}
		b.opaque(c.Vars, c.CostOf, c.Hard(), highest)
	default:
		panic("invariant: a constraint of no known kind")
	}
}

// bound holds a form to a span or, if there is a cost, charges that for each unit outside.
func (b *builder) bound(f form, in span, cost int64) {
	if cost == 0 {
		b.require(b.inside(f, in))
	} else {
		b.costs = append(b.costs, b.shaped(excess, f, in.opened(f.bounds())).asForm().times(cost))
	}
}

// linear adds an objective to the cost as it is: no solution has it below its bound.
func (b *builder) linear(c *problem.Linear) {
	f, least := b.weighted(c.Coefficients, c.Vars, max(1, c.Cost)), int64(0)
	for i, v := range c.Vars {
		least += min(c.Coefficients[i]*b.declared(v).low, c.Coefficients[i]*b.declared(v).high)
	}
	if c.Cost > 0 && c.Max <= least {
		b.costs = append(b.costs, f.plus(-c.Max).times(c.Cost))
	} else {
		b.bound(f, spanOf(c.Min, c.Max), c.Cost)
	}
}

func (b *builder) equal(x, y problem.Var) form {
	return b.inside(b.values[x].minus(b.values[y]), only(0))
}

func (b *builder) labels(labels []problem.Label) []form {
	truths := make([]form, len(labels))
	for i, l := range labels {
		truths[i] = b.inside(b.values[l.Var], only(b.problem.Domain(l.Var).Code(l.Value)))
	}
	return truths
}

// An opaque is a table or a formula, of which nothing is known but the cost of a tuple. It
// keeps either whether that is forbidden, or else the cost.
type opaque struct {
	node    *Node
	args    []*Node
	domains []*problem.Domain
	tuple   []int32
	costOf  func(tuple []int32) int64
	hard    bool
}

func (b *builder) opaque(vars []problem.Var, costOf func([]int32) int64, forbids bool, highest int64) {
	part := func(hard bool, highest int64) form {
		o := &opaque{args: b.args(vars), tuple: make([]int32, len(vars)), costOf: costOf, hard: hard}
		for _, v := range vars {
			o.domains = append(o.domains, b.problem.Domain(v))
		}
		o.node = b.output(newSource(o, o.args...), span{0, highest})
		return o.node.asForm()
	}
	if b.costs = append(b.costs, part(false, highest)); forbids {
		b.forbid(part(true, 1))
	}
}

func (*opaque) start(*Network) {}

func (o *opaque) notice(n *Network, _ int32, _, _ int64) { n.enqueue(o.node) }

func (o *opaque) refresh(n *Network) int64 {
	n.Work += int64(2 * len(o.args))
	for i, x := range o.args {
		o.tuple[i] = o.domains[i].Find(x.value)
	}
	switch cost := o.costOf(o.tuple); {
	case o.hard != (cost == problem.Forbidden):
		return 0
	case o.hard:
		return 1
	default:
		return cost
	}
}

func (o *opaque) steer(s *steering, _ *Node, _ goal) bool { return s.anyOf(o.args) }
