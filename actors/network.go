package actors

import (
	"slices"
	"time"

	"github.com/settle-solver/settle/problem"
)

// A Network describes the machines of a simulation, and what goes wrong with them.
type Network struct {
	// Machines is how many there are, beside the coordinator's. Each has one core.
	Machines int
	// A message takes Delay, and up to Jitter more, drawn uniformly.
	Delay, Jitter time.Duration
	// Loss is the probability that a packet is lost, and has to be sent again.
	Loss float64
	// CheckCost is the time of one constraint check, and MessageCost that of
	// sending or of receiving one message. Zero means the default, which for a
	// check follows the algorithm and the size of the machine's data.
	CheckCost, MessageCost time.Duration
	Faults                 []Fault
}

// The costs of work in a simulation, unless its [Network] or its [Run] gives others.
const (
	DefaultCheckCost   = 5 * time.Nanosecond
	DefaultMessageCost = time.Microsecond
)

// A Fault befalls some machines, numbered from 0, from one virtual time until
// another. An Until of zero means for ever.
type Fault struct {
	Kind      FaultKind
	Machines  []int
	At, Until time.Duration
	// Factor is how many times as long a slow machine takes.
	Factor float64
}

// A FaultKind says what goes wrong.
type FaultKind string

// The kinds of fault.
const (
	Slow      FaultKind = "slow"
	Partition FaultKind = "partition" // the machines reach only each other
	Crash     FaultKind = "crash"     // they lose their state, and restart empty
)

// Validate says what is wrong with the network, if anything.
func (n Network) Validate() error {
	if n.Delay < 0 || n.Jitter < 0 || n.CheckCost < 0 || n.MessageCost < 0 || max(n.Delay, n.Jitter, n.MessageCost, 1000*n.CheckCost) > time.Hour {
		return problem.Invalid("a simulated delay, jitter or cost must lie between 0 and an hour")
	}
	if !(n.Loss >= 0 && n.Loss < 1) {
		return problem.Invalid("the loss must be at least 0 and less than 1, not %v", n.Loss)
	}
	for _, f := range n.Faults {
		switch {
		case f.Kind != Slow && f.Kind != Partition && f.Kind != Crash:
			return problem.Invalid("a fault is slow, partition or crash, not %q", f.Kind)
		case len(f.Machines) == 0 || slices.Min(f.Machines) < 0 || slices.Max(f.Machines) >= n.Machines:
			return problem.Invalid("a %s fault needs machines from 0 to %d", f.Kind, n.Machines-1)
		case f.At < 0 || f.Until != 0 && f.Until <= f.At:
			return problem.Invalid("a %s fault must end after it begins", f.Kind)
		case f.Kind == Slow && !(f.Factor >= 1 && f.Factor <= 1e6):
			return problem.Invalid("a slow fault needs a factor from 1 to a million")
		}
	}
	return nil
}

func (n Network) lossy() bool {
	return n.Loss > 0 || slices.ContainsFunc(n.Faults, func(f Fault) bool { return f.Kind != Slow })
}

// timeout is how long a packet goes unacknowledged before it is sent again.
func (n Network) timeout() time.Duration { return 4*(n.Delay+n.Jitter) + 200*time.Microsecond }

// detection is how long membership takes to notice that a machine is gone.
func (n Network) detection() time.Duration { return 16 * n.timeout() }

func (f Fault) holds(kind FaultKind, machine int, at time.Duration) bool {
	return f.Kind == kind && at >= f.At && (f.Until == 0 || at < f.Until) && slices.Contains(f.Machines, machine)
}

func (n Network) slowdown(machine int, at time.Duration) float64 {
	factor := 1.0
	for _, f := range n.Faults {
		if f.holds(Slow, machine, at) {
			factor *= f.Factor
		}
	}
	return factor
}

// severed reports whether nothing passes between two machines.
func (n Network) severed(a, b int, at time.Duration) bool {
	return slices.ContainsFunc(n.Faults, func(f Fault) bool {
		return f.holds(Crash, a, at) || f.holds(Crash, b, at) || f.holds(Partition, a, at) != f.holds(Partition, b, at)
	})
}

// crashed reports whether a machine has been down at some time from one to another.
func (n Network) crashed(machine int, from, to time.Duration) bool {
	return slices.ContainsFunc(n.Faults, func(f Fault) bool {
		return f.At <= to && f.holds(Crash, machine, max(from, f.At))
	})
}

// members returns the machines that the coordinator believes to be there.
func (n Network) members(at time.Duration) (machines []int) {
	for m := range n.Machines {
		if !slices.ContainsFunc(n.Faults, func(f Fault) bool {
			return f.Kind != Slow && f.holds(f.Kind, m, at) && at >= f.At+n.detection()
		}) {
			machines = append(machines, m)
		}
	}
	return machines
}

// nextChange returns the first time after the given one at which the coordinator
// learns that a machine has gone, or has come back, and what it learns.
func (n Network) nextChange(after time.Duration) (at time.Duration, why string, ok bool) {
	consider := func(t time.Duration, what string) {
		if t > after && (!ok || t < at) {
			at, why, ok = t, what, true
		}
	}
	for _, f := range n.Faults {
		noticed := f.Until == 0 || f.At+n.detection() < f.Until
		if f.Kind != Slow && noticed {
			consider(f.At+n.detection(), "a machine has gone")
		}
		if f.Kind == Crash || f.Kind == Partition && noticed {
			consider(f.Until, "a machine has come back")
		}
	}
	return at, why, ok
}
