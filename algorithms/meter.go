package algorithms

import (
	"cmp"
	"time"

	"github.com/settle-solver/settle/protocol"
)

// A meter counts a worker's effort, and ends its slices.
type meter struct {
	protocol.Counters
	until    int64 // the count of checks at which the slice ends
	maxSteps int64 // 0 means no limit
	stop     protocol.Reason
	told     time.Duration // what the last probe said of the time
}

// left returns about how much of the time limit remains, or [protocol.Never].
func (m *meter) left() time.Duration { return cmp.Or(m.told, protocol.Never) }

// open reports whether the slice goes on.
func (m *meter) open() bool { return m.Checks < m.until && m.stop == "" }

// step counts a step, and reports whether it may be taken. A step costs a check,
// so that a slice ends even where no move is possible.
func (m *meter) step() bool {
	if !m.open() {
		return false
	}
	if m.Steps == m.maxSteps && m.maxSteps > 0 {
		m.stop = protocol.StepLimit
		return false
	}
	m.Steps++
	m.Checks++
	return true
}

// slice lets work run for one slice, and bills it.
func (m *meter) slice(out *protocol.Outbox, work func(*meter)) {
	before := m.Checks
	m.until = before + 4*protocol.Slice // nobody waits for a search's answer, as for a shard's
	work(m)
	out.Checks += m.Checks - before
}
