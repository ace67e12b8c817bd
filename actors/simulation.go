package actors

import (
	"context"
	"slices"
	"time"

	"github.com/settle-solver/settle/internal/watch"
	"github.com/settle-solver/settle/protocol"
)

// A simulation is one epoch of a simulated run. Its machines are the epoch's nodes,
// and then the coordinator's.
type simulation struct {
	*Simulator
	coordinator *coordinator
	born        time.Duration
	machines    []machine
	hosts       []int32
	checkCosts  []time.Duration // by machine
	workers     []process
	root        process // the coordinator's clock
	events      calendar
	wires       map[[2]int32]*wire
	lossy       bool
	tickAt      time.Duration
	traffic     Traffic
	lens        watch.Lens
	gateAt      time.Duration
}

type machine struct {
	number  int // in the network; -1 for the coordinator's
	mailbox []delivery
	head    int
	working bool
	sent    Traffic
	out     protocol.Outbox // of the message at hand, sent when its work is done
}

type process struct {
	actor, shard protocol.Actor // the second is without its place in the tree
	checks       int64          // a Lamport clock: the longest chain of checks that led here
	stepping     bool
}

type delivery struct {
	protocol.Envelope
	checks int64
}

func newSimulation(s *Simulator, c *coordinator, members []int, nccc int64) *simulation {
	w := &simulation{
		Simulator: s, coordinator: c, born: s.now, root: process{checks: nccc},
		wires: map[[2]int32]*wire{}, lossy: s.network.lossy(), tickAt: protocol.Never,
	}
	for _, number := range append(members, -1) {
		w.machines = append(w.machines, machine{number: number})
	}
	return w
}

func (w *simulation) centre() int32 { return int32(len(w.machines) - 1) }

func (w *simulation) deploy() error {
	c := w.coordinator
	job := c.plan(slices.Repeat([]int{1}, int(w.centre())))
	if err := job.Validate(c.problem); err != nil {
		return err
	}
	cast, err := w.direct(c.problem, job)
	if err != nil {
		return err
	}
	seat := inTree(job)
	w.checkCosts = checkCosts(w.network, c.run, job, len(w.machines))
	w.hosts, w.workers = job.Hosts, make([]process, job.Workers())
	for address := range w.workers {
		shard := cast(protocol.Address(address))
		w.workers[address] = process{actor: seat(protocol.Address(address), shard), shard: shard}
	}
	w.effort += 20 * c.scoring
	if at, why, ok := w.network.nextChange(w.now); ok {
		w.events.add(event{at: at, kind: arrival, to: w.centre(), delivery: delivery{Envelope: protocol.Envelope{To: protocol.Coordinator, Body: &protocol.Lost{Why: why}}}})
	}
	return nil
}

func (w *simulation) run(ctx context.Context) error {
	c := w.coordinator
	start, end := c.resume, w.origin+c.run.Limit
	if w.lens = watch.From(ctx); w.workers == nil {
		if err := w.deploy(); err != nil {
			return err
		}
		start = c.begin
	}
	w.command(func(out *protocol.Outbox) { start(w.now, out) })
	for n := 0; !c.done && !c.lost; n++ {
		switch w.pass(ctx, end); {
		case c.stop == "" && (w.effort >= c.run.Limit || w.events.next() >= end):
			if w.effort < c.run.Limit {
				w.now = max(w.now, end)
			}
			w.command(func(out *protocol.Outbox) { c.interrupt(w.now, protocol.Timeout, out) })
		case c.stop == "" && n%8 == 0 && ctx.Err() != nil:
			w.command(func(out *protocol.Outbox) { c.interrupt(w.now, stopReason(ctx), out) })
		default:
			w.happen(w.events.take())
		}
	}
	for _, wire := range w.wires {
		w.traffic.Repairs, wire.link.Repairs = w.traffic.Repairs+int64(wire.link.Repairs), 0
	}
	return nil
}

// command lets the coordinator act on something other than a message.
func (w *simulation) command(act func(out *protocol.Outbox)) {
	out := protocol.Outbox{Self: protocol.Coordinator}
	act(&out)
	w.dispatch(w.centre(), &out)
	w.attend()
}

// attend passes on the coordinator's news, and sets its alarm.
func (w *simulation) attend() {
	c := w.coordinator
	if len(c.news) > 0 || c.done {
		c.publish(w.lens, w.view)
	}
	due := c.due()
	if c.stop != "" { // the grace is for the final reports to get here
		due += 4 * w.network.timeout()
	}
	if due < w.tickAt {
		w.tickAt = max(due, w.now)
		w.events.add(event{at: w.tickAt, kind: alarm})
	}
}

func (w *simulation) happen(e event) {
	w.now = max(w.now, e.at) // other runs may have passed while a live one paused
	w.effort += eventEffort
	switch e.kind {
	case arrival:
		w.deliver(e.to, e.delivery)
	case completion:
		w.complete(e.to)
	case packetArrival:
		w.accept(e.from, e.to, e.packet)
	case resend:
		w.remind(e.from, e.to)
	case alarm:
		if e.at == w.tickAt {
			w.tickAt = protocol.Never
			w.command(func(out *protocol.Outbox) { w.coordinator.tick(w.now, w.Spent(), out) })
		}
	}
}

func (w *simulation) process(a protocol.Address) *process {
	if a == protocol.Coordinator {
		return &w.root
	}
	return &w.workers[a]
}

func (w *simulation) dead(m int32) bool {
	return w.lossy && w.network.crashed(w.machines[m].number, w.born, w.now)
}

func (w *simulation) deliver(to int32, l delivery) {
	m := &w.machines[to]
	if m.mailbox = append(m.mailbox, l); !m.working {
		w.start(to)
	}
}

// start hands a machine's next delivery to its actor. The effects wait until the
// work's virtual time has passed.
func (w *simulation) start(at int32) {
	m := &w.machines[at]
	if m.working = m.head < len(m.mailbox) && !w.dead(at); !m.working {
		m.mailbox, m.head = m.mailbox[:0], 0
		return
	}
	l := m.mailbox[m.head]
	if m.head++; m.head >= 64 && 2*m.head >= len(m.mailbox) {
		m.mailbox, m.head = slices.Delete(m.mailbox, 0, m.head), 0
	}
	g, messages := w.process(l.To), 1
	if l.Body == protocol.Message(step) {
		g.stepping, messages = false, 0
	}
	if f, ok := l.Body.(*protocol.Frame); ok {
		w.effort += time.Duration(len(f.Letters)) * codingEffort
	}
	if m.out.Self = l.To; l.To == protocol.Coordinator {
		waves := w.coordinator.wave.Wave
		w.coordinator.receive(w.now, l.Envelope, &m.out)
		w.effort += time.Duration(w.coordinator.wave.Wave-waves) * w.coordinator.scoring
		w.attend()
	} else {
		g.actor.Receive(l.Envelope, &m.out)
	}
	g.checks = max(g.checks, l.checks) + m.out.Checks
	w.effort += time.Duration(m.out.Checks)*checkEffort + time.Duration(m.out.Letters)*letterEffort
	check, slowdown := w.checkCosts[at], w.network.slowdown(m.number, w.now)
	working := time.Duration(float64(time.Duration(m.out.Checks-m.out.Applied+1)*check) * slowdown)
	applying := time.Duration(float64(time.Duration(m.out.Applied)*check+time.Duration(messages+len(m.out.Sent))*w.network.MessageCost) * slowdown)
	if l.To != protocol.Coordinator && w.coordinator.stop == "" {
		w.traffic.Working, w.traffic.Applying = w.traffic.Working+working, w.traffic.Applying+applying
	}
	w.events.add(event{at: w.now + working + applying, kind: completion, to: at})
}

func (w *simulation) complete(at int32) {
	m := &w.machines[at]
	if !w.dead(at) {
		w.dispatch(at, &m.out)
	}
	if g := w.process(m.out.Self); m.out.More && !g.stepping {
		g.stepping = true
		m.mailbox = append(m.mailbox, delivery{Envelope: protocol.Envelope{From: m.out.Self, To: m.out.Self, Body: step}})
	}
	m.out.Reset()
	w.start(at)
}

func (w *simulation) nccc() int64 {
	longest := w.root.checks
	for _, g := range w.workers {
		longest = max(longest, g.checks)
	}
	return longest
}
