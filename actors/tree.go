package actors

import (
	"cmp"
	"slices"

	"github.com/settle-solver/settle/internal/shard"
	"github.com/settle-solver/settle/protocol"
)

// With many shards the coordinator would be the bottleneck, so they form a tree. It
// has up to fanOut branches at each level, and each branch is a range of shards.
const (
	fanOut   = 16
	mostFlat = 2 * fanOut
)

// A branch is some workers in a row. The first speaks for them all.
type branch struct{ head, end protocol.Address }

// branches returns those that report to the coordinator. Each shard borrows its own
// steps, and gets its own orders, so a job with either has no tree.
func branches(job *protocol.Job) []branch {
	all := branch{0, protocol.Address(job.Workers())}
	if !job.Split() || job.MaxSteps > 0 || job.Live || job.Workers() <= mostFlat {
		return all.divide(job.Workers())
	}
	return all.divide(fanOut)
}

func (b branch) divide(most int) (parts []branch) {
	size := int(b.end - b.head)
	for i, n := 0, min(most, size); i < n; i++ {
		parts = append(parts, branch{b.head + protocol.Address(size*i/n), b.head + protocol.Address(size*(i+1)/n)})
	}
	return parts
}

// below returns the head by itself, and the branches that report to it.
func (b branch) below() []branch {
	return append([]branch{{b.head, b.head + 1}}, branch{b.head + 1, b.end}.divide(fanOut)...)
}

// find returns the index of the branch that holds a worker, or -1.
func find(list []branch, worker protocol.Address) int {
	i, _ := slices.BinarySearchFunc(list, worker, func(b branch, w protocol.Address) int { return int(b.end - 1 - w) })
	if i == len(list) || worker < list[i].head {
		return -1
	}
	return i
}

// A seating puts a shard in its place in its job's tree, if that has one.
type seating func(self protocol.Address, shard protocol.Actor) protocol.Actor

// inTree takes time in proportion to the workers, so they share what it returns.
func inTree(job *protocol.Job) seating {
	top := branches(job)
	return func(self protocol.Address, shard protocol.Actor) protocol.Actor {
		if len(top) == job.Workers() {
			return shard
		}
		parent, own := protocol.Coordinator, top[find(top, self)]
		for own.head != self {
			below := own.below()
			parent, own = own.head, below[find(below, self)]
		}
		a := &aggregator{shard: shard, parent: parent, branches: own.below(), news: true}
		a.tally, a.last = newTally(len(a.branches), job.Lockstep), make([]protocol.Report, len(a.branches))
		return a
	}
}

// An aggregator hosts a shard, and makes its branch of the tree look like one shard
// from above. To those below, its own among them, it stands in for the coordinator.
type aggregator struct {
	shard    protocol.Actor
	parent   protocol.Address
	branches []branch
	tally
	last []protocol.Report

	wave    protocol.Probe
	answers []*protocol.Report // by branch; nil unless a wave is open
	open    int

	news bool // the parent has not heard of the last change
	told int  // reports since the parent last spoke
}

func (a *aggregator) Receive(in protocol.Envelope, out *protocol.Outbox) {
	switch m := in.Body.(type) {
	case *protocol.Report:
		i := find(a.branches, in.From)
		if i < 1 || a.branches[i].head != in.From {
			panic("a report has gone astray")
		}
		a.hear(i, m, out)
	case *protocol.Begin:
		a.told = 0
		a.broadcast(m, out)
	case *protocol.Probe:
		a.told, a.wave, a.answers, a.open = 0, *m, make([]*protocol.Report, len(a.branches)), len(a.branches)
		clear(a.unasked)
		a.broadcast(m, out)
	case *protocol.Learn:
		a.told, a.news = 0, true
		a.order(m.Lesson, m, out)
	case *protocol.Round:
		a.told, a.news = 0, true
		a.order(a.weightUpdate+1, m, out)
	case *protocol.Grant:
		a.told = 0
	default:
		a.deliver(in, out)
	}
	if a.news && a.settled() && a.told < shard.MaxUnasked && !a.wave.Final {
		a.told++
		a.report(a.sum(), out)
	}
}

// broadcast and order serve the aggregator's own shard last, as it may answer at once.
func (a *aggregator) broadcast(m protocol.Message, out *protocol.Outbox) {
	for i := range slices.Backward(a.branches) {
		a.send(i, m, out)
	}
}

func (a *aggregator) order(number uint32, m protocol.Message, out *protocol.Outbox) {
	for _, i := range slices.Backward(a.assign(number, a.last)) {
		a.send(i, m, out)
	}
}

func (a *aggregator) send(i int, m protocol.Message, out *protocol.Outbox) {
	if i > 0 {
		out.Send(a.branches[i].head, m)
	} else {
		a.deliver(protocol.Envelope{From: protocol.Coordinator, To: out.Self, Body: m}, out)
	}
}

// deliver passes a message to the aggregator's own shard, and keeps its reports.
func (a *aggregator) deliver(in protocol.Envelope, out *protocol.Outbox) {
	before := len(out.Sent)
	a.shard.Receive(in, out)
	var reports []*protocol.Report
	out.Sent = out.Sent[:before+len(slices.DeleteFunc(out.Sent[before:], func(e protocol.Envelope) bool {
		r, isReport := e.Body.(*protocol.Report)
		if isReport {
			reports = append(reports, r)
		}
		return isReport
	}))]
	for _, r := range reports {
		a.hear(0, r, out)
	}
}

func (a *aggregator) hear(i int, r *protocol.Report, out *protocol.Outbox) {
	before := a.changes
	a.account(i, &a.last[i], r)
	a.last[i], a.news = *r, a.news || a.changes != before
	if a.last[i].Values, a.last[i].Watch = nil, nil; r.Wave == a.wave.Wave && a.open > 0 {
		if a.answers[i], a.open = r, a.open-1; a.open == 0 {
			a.answer(out)
		}
	}
	if a.credit(i) {
		a.send(i, new(protocol.Grant), out)
	}
}

func (a *aggregator) sum() *protocol.Report {
	r := &protocol.Report{Score: a.score, Idle: a.busy == 0 && a.behind == 0, Lessons: a.weightUpdate, Troubled: a.conflicted > 0}
	if a.behind > 0 {
		r.Lessons--
	}
	for i := range a.last {
		r.Counters.Add(a.last[i].Counters)
		r.Sent, r.Received = r.Sent+a.last[i].Sent, r.Received+a.last[i].Received
	}
	return r
}

// answer joins the branches' values and what they have watched, in the order of the shards.
func (a *aggregator) answer(out *protocol.Outbox) {
	r, values := a.sum(), make([][]int32, len(a.answers))
	for i, answer := range a.answers {
		if values[i], r.Weights = answer.Values, append(r.Weights, answer.Weights...); answer.Watch == nil {
			continue
		}
		w, other := cmp.Or(r.Watch, new(protocol.Watch)), answer.Watch
		r.Watch = &protocol.Watch{
			Stuck: appendSome(w.Stuck, other.Stuck), Colliding: appendSome(w.Colliding, other.Colliding), Movement: append(w.Movement, other.Movement...),
			Zero: w.Zero + other.Zero, Windows: max(w.Windows, other.Windows),
		}
	}
	if r.Wave, a.answers = a.wave.Wave, nil; a.wave.Values {
		r.Values = slices.Concat(values...)
	}
	a.report(r, out)
}

func appendSome(to, more []int32) []int32 {
	return append(to, more[:min(len(more), fanOut*shard.MaxNamed-len(to))]...)
}

func (a *aggregator) report(r *protocol.Report, out *protocol.Outbox) {
	a.news = !a.settled()
	out.Send(a.parent, r)
}
