package invariant

import (
	"math"

	"github.com/settle-solver/settle/problem"
)

func (b *builder) arithmetic(a *problem.Arithmetic) form {
	x, y := b.values[a.Vars[0]], b.values[a.Vars[len(a.Vars)-1]]
	switch a.Operator {
	case problem.Min:
		return b.extremum(b.forms(a.Vars), -1)
	case problem.Max:
		return b.extremum(b.forms(a.Vars), 1)
	case problem.Abs:
		if x.bounds().low >= 0 {
			return x
		}
		return b.shaped(absolute, x, only(0)).asForm()
	case problem.Times:
		return b.times(x, y)
	case problem.Power:
		b.require(b.inside(combine(nil, b.inside(x, only(0)), b.inside(y, atMost(-1))), atMost(1)))
	default:
		b.require(b.inside(y, only(0)).not())
	}
	return b.operation(a.Operator, x, y)
}

func (b *builder) times(x, y form) form {
	if len(x.addends) == 0 {
		x, y = y, x
	}
	if len(y.addends) == 0 && x.size()*y.size() <= roomy {
		return x.times(y.constant)
	}
	return b.operation(problem.Times, x, y)
}

// An operation is a product, a quotient, a remainder or a power.
type operation struct {
	operator   problem.Operator
	x, y, node *Node
}

func (b *builder) operation(op problem.Operator, x, y form) form {
	o := &operation{operator: op, x: b.node(x), y: b.node(y)}
	o.node = b.output(newSource(o, o.x, o.y), o.bounds())
	return o.node.asForm()
}

func (o *operation) bounds() span {
	x, y := o.x.bounds, o.y.bounds
	size := max(-x.low, x.high)
	switch {
	case o.operator == problem.Times || o.operator == problem.Divide && y.low > 0 || o.x.fixed() && o.y.fixed():
		return only(o.apply(x.low, y.low)).join(only(o.apply(x.low, y.high))).join(only(o.apply(x.high, y.low))).join(only(o.apply(x.high, y.high)))
	case o.operator == problem.Modulo:
		size = max(-y.low, y.high, 1) - 1
		return span{-size, size}.meet(x.join(only(0)))
	case o.operator == problem.Power:
		if size = o.apply(max(1, size), max(0, y.high)); x.low >= 0 {
			return span{0, size}
		}
	}
	return span{-size, size}
}

// apply gives 0 where there is no result.
func (o *operation) apply(x, y int64) int64 {
	switch {
	case o.operator == problem.Times:
		return product(x, y)
	case o.operator == problem.Power:
		return raise(x, y)
	case y == 0:
		return 0
	case o.operator == problem.Divide:
		return x / y
	default:
		return x % y
	}
}

func raise(x, y int64) int64 {
	if y < 0 && x != 1 && x != -1 {
		return 0
	}
	result := int64(1)
	for y = max(y, -y); y > 0; x, y = product(x, x), y/2 {
		if y%2 == 1 {
			result = product(result, x)
		}
	}
	return result
}

func (*operation) start(*Network) {}

func (o *operation) notice(n *Network, _ int32, _, _ int64) { n.enqueue(o.node) }

func (o *operation) refresh(*Network) int64 { return o.apply(o.x.value, o.y.value) }

func (o *operation) steer(s *steering, _ *Node, g goal) bool {
	x, y := o.x, o.y
	if s.rand.Chance(0.5) {
		x, y = y, x
	}
	return o.steerOne(s, x, g) || o.steerOne(s, y, g)
}

// steerOne tries values of one argument: those that would invert a product, a square or a
// quotient, and some at random.
func (o *operation) steerOne(s *steering, arg *Node, g goal) bool {
	if arg.frozen || arg.fixed() {
		return false
	}
	aim, other := g.clamp(o.node.sum), o.x.value+o.y.value-arg.value
	root := int64(math.Sqrt(math.Abs(float64(aim))))
	tries := [...]int64{aim, product(aim, other), root, -root, root + 1, arg.value + aim - o.node.sum, arg.value - 1, arg.value + 1, arg.bounds.random(s.rand), arg.bounds.random(s.rand)}
	if other != 0 {
		tries[0] = aim / other
	}
	best, least := arg.value, g.distance(o.node.sum)
	for i := range around(len(tries), s.rand) {
		value, x, y := arg.bounds.clamp(tries[i]), o.x.value, o.y.value
		if o.x == arg {
			x = value
		}
		if o.y == arg {
			y = value
		}
		if d := g.distance(o.apply(x, y)); d < least {
			best, least = value, d
		}
	}
	s.Work += int64(len(tries))
	return s.toward(arg, goal{span: only(best)}) || best == arg.value && s.elsewhere(arg)
}
