package invariant

// An extremum is the greatest of its arguments or, with a sign of -1, the least.
type extremum struct {
	node *Node
	args []*Node
	sign int64
	// top is the result times the sign, and ties how many arguments have it. With none,
	// top is only a bound.
	top, ties int64
	// pressed is the crowding of a tie, where it has several arguments and harms only by going
	// forward. It outweighs their number.
	pressed float64
}

func (b *builder) extremum(forms []form, sign int64) form {
	reach := span{-infinite, -infinite} // times the sign
	for _, f := range forms {
		bounds := f.bounds().over(sign)
		reach = span{max(reach.low, bounds.low), max(reach.high, bounds.high)}
	}
	var contenders []form
	for _, f := range forms {
		if f.bounds().over(sign).high > reach.low {
			contenders = append(contenders, f)
		}
	}
	switch len(contenders) {
	case 0:
		return constant(sign * reach.low)
	case 1:
		return b.clamp(contenders[0], reach.over(sign))
	}
	e := &extremum{args: b.nodesOf(contenders), sign: sign}
	e.node = b.output(newSource(e, e.args...), reach.over(sign))
	return e.node.asForm()
}

func (e *extremum) start(*Network) { e.top = infinite }

func (e *extremum) notice(n *Network, _ int32, from, to int64) {
	switch from, to = e.sign*from, e.sign*to; {
	case to > e.top:
		n.Store(&e.top, to)
		n.Store(&e.ties, 1)
		n.enqueue(e.node)
	case to == e.top:
		n.Store(&e.ties, e.ties+1)
		n.crowding += e.pressed
	case from == e.top:
		n.crowding -= e.pressed
		if n.Store(&e.ties, e.ties-1); e.ties == 0 {
			n.enqueue(e.node)
		}
	}
}

func (e *extremum) refresh(n *Network) int64 {
	if e.ties == 0 {
		top, ties := e.node.reach.over(e.sign).low, int64(0)
		for _, x := range e.args {
			if value := e.sign * x.value; value > top {
				top, ties = value, 1
			} else if value == top {
				ties++
			}
		}
		n.Store(&e.top, top)
		n.Store(&e.ties, ties)
		n.Work += int64(len(e.args) / 4)
	}
	return e.sign * e.top
}

// steer brings one argument forward to the goal, or else one of the foremost back.
func (e *extremum) steer(s *steering, _ *Node, g goal) bool {
	aim := g.over(e.sign)
	back := e.top > aim.high
	if back {
		aim.low = -infinite
	}
	s.Work += int64(len(e.args) / 8)
	for i := range around(len(e.args), s.rand) {
		arg := e.args[i]
		if able := back && e.sign*arg.value == e.top || !back && arg.bounds.over(e.sign).high > e.top; able && s.toward(arg, goal{aim.over(e.sign), g.loose}) {
			return true
		}
	}
	return false
}
