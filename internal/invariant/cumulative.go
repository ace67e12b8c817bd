package invariant

import (
	"cmp"
	"slices"

	"github.com/settle-solver/settle/problem"
)

// A cumulative adds up the overload at all times. It keeps the load at each time where tasks
// are short, and else sweeps over their starts and ends.
type cumulative struct {
	node   *Node
	args   []*Node // the start, the duration and the demand of each task, and then the capacity
	values []int64 // as they have been noticed
	origin int64
	loads  []int64 // from the origin on, or nil
	events []event
}

type event struct{ at, change int64 }

type task struct{ start, end, demand int64 }

func (b *builder) cumulative(c *problem.Cumulative) {
	if len(c.Starts) == 0 {
		return
	}
	r, times := new(cumulative), span{infinite, -infinite}
	var lengths, demands, most int64
	for i, v := range c.Starts {
		start, duration, demand := b.arg(v), b.arg(c.Durations[i]), b.arg(c.Demands[i])
		r.args, times = append(r.args, start, duration, demand), times.join(span{start.bounds.low, start.bounds.high + duration.bounds.high})
		lengths, demands, most = lengths+duration.bounds.high, demands+demand.bounds.high, min(infinite, most+product(duration.bounds.high, demand.bounds.high))
	}
	capacity, tasks := b.values[c.Capacity], int64(len(c.Starts))
	b.require(b.inside(capacity, atLeast(0)))
	r.args = append(r.args, b.node(b.clamp(capacity, atLeast(0))))
	if horizon := times.high - times.low; horizon < 1<<18 && lengths/tasks < 32+8*tasks && (r.args[3*tasks].fixed() || horizon < 1<<12) {
		r.origin, r.loads = times.low, make([]int64, horizon+1)
	}
	r.values, r.node = make([]int64, len(r.args)), b.output(newSource(r, r.args...), span{0, most})
	if r.loads != nil {
		r.node.source.refresher = nil
	}
	if t := b.forbid(r.node.asForm()); t != nil {
		t.gaugeBy(max(1, float64(demands)/float64(tasks)))
	}
}

func (c *cumulative) tasks() int      { return len(c.values) / 3 }
func (c *cumulative) capacity() int64 { return c.values[len(c.values)-1] }

func (c *cumulative) task(i int) task {
	return task{c.values[3*i], c.values[3*i] + c.values[3*i+1], c.values[3*i+2]}
}

func (c *cumulative) start(n *Network) {
	for i, x := range c.args {
		c.values[i] = x.value
	}
	for i := 0; i < c.tasks() && c.loads != nil; i++ {
		t := c.task(i)
		c.node.sum += c.load(n, t.start, t.end, t.demand)
	}
}

// load adds a demand to some times, and returns the change in overload.
func (c *cumulative) load(n *Network, from, until, demand int64) (change int64) {
	capacity := c.capacity()
	for at := from - c.origin; at < until-c.origin; at++ {
		was := c.loads[at]
		change += max(0, was+demand-capacity) - max(0, was-capacity)
		n.Store(&c.loads[at], was+demand)
	}
	n.Work += max(0, until-from) / 2
	return change
}

func (c *cumulative) notice(n *Network, slot int32, _, to int64) {
	i := min(int(slot)/3, c.tasks()-1)
	was := c.task(i)
	n.Store(&c.values[slot], to)
	switch is := c.task(i); {
	case c.loads == nil:
		n.enqueue(c.node)
	case int(slot) == len(c.args)-1:
		overload := int64(0)
		for _, load := range c.loads {
			overload += max(0, load-to)
		}
		n.Work += int64(len(c.loads) / 8)
		n.add(c.node, overload-c.node.sum)
	case is.demand != was.demand:
		n.add(c.node, c.load(n, is.start, is.end, is.demand-was.demand))
	default: // only the times that differ
		n.add(c.node, c.load(n, was.start, min(was.end, is.start), -is.demand)+c.load(n, max(was.start, is.end), was.end, -is.demand)+
			c.load(n, is.start, min(is.end, was.start), is.demand)+c.load(n, max(is.start, was.end), is.end, is.demand))
	}
}

func (c *cumulative) refresh(n *Network) (overload int64) {
	c.events = c.events[:0]
	for i := range c.tasks() {
		t := c.task(i)
		c.events = append(c.events, event{t.start, t.demand}, event{t.end, -t.demand})
	}
	slices.SortFunc(c.events, func(a, b event) int { return cmp.Compare(a.at, b.at) })
	n.Work += int64(8 * len(c.events))
	over := -c.capacity()
	for i, e := range c.events[:len(c.events)-1] {
		if over += e.change; over > 0 {
			overload = min(infinite, overload+product(over, c.events[i+1].at-e.at))
		}
	}
	return overload
}

func (t task) runsAt(at int64) bool { return t.start <= at && at < t.end && t.demand > 0 }

func (c *cumulative) loadAt(at int64) (load int64) {
	if c.loads != nil {
		return c.loads[at-c.origin]
	}
	for i := range c.tasks() {
		if t := c.task(i); t.runsAt(at) {
			load += t.demand
		}
	}
	return load
}

// steer finds an overload, which begins where some task does, and takes a task out of it.
func (c *cumulative) steer(s *steering, _ *Node, _ goal) bool {
	s.Work += int64(c.tasks() / 2)
	for i := range around(c.tasks(), s.rand) {
		at := c.task(i).start
		if over := c.loadAt(at) - c.capacity(); over > 0 {
			for j := range around(c.tasks(), s.rand) {
				if c.task(j).runsAt(at) && c.relieve(s, j, at, over) {
					return true
				}
			}
			return s.toward(c.args[len(c.args)-1], goal{span: atLeast(c.capacity() + over)})
		}
	}
	return false
}

// relieve moves a task behind the first of the others to end, or before the last to begin;
// or it makes the task shorter or lighter.
func (c *cumulative) relieve(s *steering, i int, at, over int64) bool {
	own, others := c.task(i), span{-infinite, infinite}
	for j := range c.tasks() {
		if t := c.task(j); j != i && t.runsAt(at) {
			others = others.meet(span{t.start, t.end})
		}
	}
	if others.high == infinite {
		others = span{at, at + 1}
	}
	start, capacity := c.args[3*i], c.args[len(c.args)-1]
	ways := [...]way{
		{start, atLeast(others.high)}, {start, atMost(others.low - (own.end - own.start))},
		{c.args[3*i+1], atMost(others.low - own.start)}, {c.args[3*i+2], atMost(own.demand - over)}, {capacity, atLeast(capacity.value + over)},
	}
	for _, k := range [...]int32{s.rand.Below(5), s.rand.Below(2), 0, 1, 2, 3} {
		if s.toward(ways[k].node, goal{span: ways[k].to}) {
			return true
		}
	}
	return false
}
