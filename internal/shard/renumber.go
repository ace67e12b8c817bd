package shard

import (
	"fmt"
	"slices"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// A renumbered shard lives on a node that holds a part of the problem. Its messages
// name variables by their numbers in the whole.
type renumbered struct {
	shard protocol.Actor
	whole []problem.Var
}

func (s renumbered) Receive(in protocol.Envelope, out *protocol.Outbox) {
	switch m := in.Body.(type) {
	case *protocol.Frame:
		in.Body = renumberFrame(m, s.inward)
	case *protocol.Revise:
		orders := slices.Clone(m.Orders)
		for i := range orders {
			orders[i].Var = s.inward(orders[i].Var)
		}
		in.Body = &protocol.Revise{Orders: orders}
	}
	before := len(out.Sent)
	s.shard.Receive(in, out)
	for i := before; i < len(out.Sent); i++ {
		switch m := out.Sent[i].Body.(type) {
		case *protocol.Frame:
			out.Sent[i].Body = renumberFrame(m, func(v problem.Var) problem.Var { return s.whole[v] })
		case *protocol.Report:
			for i, l := range m.Moved {
				m.Moved[i].Var = s.whole[l.Var]
			}
			if m.Watch != nil { // both are made anew for each report
				s.outward(m.Watch.Stuck)
				s.outward(m.Watch.Colliding)
			}
		}
	}
}

func (s renumbered) inward(v problem.Var) problem.Var {
	i, found := slices.BinarySearch(s.whole, v)
	if !found {
		panic(fmt.Sprintf("a record names variable %d, which is not in this node's part", v))
	}
	return problem.Var(i)
}

func (s renumbered) outward(vars []problem.Var) {
	for i, v := range vars {
		vars[i] = s.whole[v]
	}
}

func renumberFrame(f *protocol.Frame, to func(problem.Var) problem.Var) *protocol.Frame {
	twin := *f
	twin.Records = slices.Clone(f.Records)
	for i := range twin.Records {
		twin.Records[i].Var = to(twin.Records[i].Var)
	}
	return &twin
}
