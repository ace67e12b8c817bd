// Package protocol is the contract between actors and their hosts: the actor
// interface, the messages, their wire form, and the link that carries them in
// order over a network that loses some.
package protocol

import "time"

// An Address names an actor of one run. Workers are numbered from 0.
type Address int32

// Coordinator is the address of a run's coordinator.
const Coordinator Address = -1

// An Envelope is a message on its way. Messages between two actors arrive in
// order and once, or the epoch ends. Nobody changes a message once it is sent.
type Envelope struct {
	From, To Address
	Body     Message
}

// An Actor is a pure state machine. It starts no goroutine, reads no clock, does
// no I/O, and draws randomness only from a [Rand] of its own. It returns after a
// short slice of work, and asks for more with [Outbox.Continue].
type Actor interface {
	Receive(in Envelope, out *Outbox)
}

// An Outbox collects the effects of one message. Hosts read and reset it.
type Outbox struct {
	Self Address
	Sent []Envelope
	// Checks counts the work done, which moves a simulator's clock.
	Checks int64
	// Applied counts those of the checks that went into following others' moves.
	Applied int64
	// Letters counts those that its agents have sent, which is work but no check.
	Letters int64
	// More asks for a [Step] after the messages that are waiting.
	More bool
}

// Send posts a message.
func (o *Outbox) Send(to Address, body Message) {
	o.Sent = append(o.Sent, Envelope{o.Self, to, body})
}

// Continue asks for a [Step]. Hosts keep at most one pending.
func (o *Outbox) Continue() { o.More = true }

// Reset empties the outbox for the next message.
func (o *Outbox) Reset() {
	clear(o.Sent)
	*o = Outbox{Self: o.Self, Sent: o.Sent[:0]}
}

// Slice is about how many checks an actor does before it reads its mailbox.
const Slice = 20_000

// Never is a time that does not come.
const Never = time.Duration(1<<63 - 1)
