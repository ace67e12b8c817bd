package protocol

import "github.com/settle-solver/settle/problem"

// Revise sets a shard of a live job to work, in place of [Begin] and after each pause.
type Revise struct{ Orders []Order }

// An Order tells an agent that a change concerns it.
type Order struct {
	_ struct{} `cbor:",toarray"`

	// Label is the agent, and where it goes on from. It has no position if all are barred.
	problem.Label
	// Barred lists the positions that it may not take from now on, ascending.
	Barred []int32
}

// A Weight is what a constraint has learned, on its way to another epoch.
type Weight struct {
	_ struct{} `cbor:",toarray"`

	// Constraint is a digest of its scope, which neither a placement nor a change of the
	// other constraints alters. Slot counts through its weights.
	Constraint uint64
	Slot       int32
	Gained     int64
}

const weightSize = 14

func (*Revise) tag() tag { return tagRevise }

func (r *Revise) Size() int {
	size := 12
	for _, o := range r.Orders {
		size += 10 + 2*len(o.Barred)
	}
	return size
}
