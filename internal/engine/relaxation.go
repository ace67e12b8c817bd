package engine

import (
	"slices"
	"strings"

	"github.com/settle-solver/settle/actors"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// restrict turns the progress of a stage on a relaxation into that of the problem itself.
// Its deadlocks are not the problem's.
func (p *plan) restrict(at actors.Progress) actors.Progress {
	if p.Relaxes == nil {
		return at
	}
	if !strings.HasPrefix(at.Event, actors.Recovery) {
		at.Event = ""
	}
	if at.Values == nil {
		return at
	}
	own, relaxed, held := p.Relaxes.Problem, p.Survey.Problem, map[string]problem.Value{}
	for v, position := range at.Values {
		if position != problem.Unassigned {
			held[relaxed.VarName(int32(v))] = relaxed.Domain(int32(v)).Value(position)
		}
	}
	at.Values = slices.Repeat([]int32{problem.Unassigned}, own.Len())
	for v := range int32(own.Len()) {
		if value, ok := held[own.VarName(v)]; ok {
			at.Values[v] = own.Domain(v).Index(value)
		}
	}
	at.Score = own.Check(at.Values)
	return at
}

// leave does the same for such a stage's outcome, and returns to the problem.
func (p *plan) leave(o actors.Outcome) actors.Outcome {
	if p.Relaxes == nil {
		return o
	}
	if o.Stop == protocol.Target {
		o.Stop = protocol.Solved
	}
	o.Progress, o.Raw, o.Deadlocks, o.Movement = p.restrict(o.Progress), nil, nil, nil
	p.Survey, p.Relaxes = p.Relaxes, nil
	return o
}
