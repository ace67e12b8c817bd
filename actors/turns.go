package actors

import (
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// InTurns lets only so many workers step at once, and shares that time equally among
// the jobs. Go gives each busy goroutine 10 ms and queues the network behind them all,
// so a node with hundreds of busy workers would fall silent. A worker that [Host] has
// built reads its messages while it waits for a turn.
func InTurns(direct Director, threads int) Director {
	shared := newTurns(threads)
	return func(p *problem.Problem, job *protocol.Job) (protocol.Cast, error) {
		cast, err := direct(p, job)
		if err != nil {
			return nil, err
		}
		q := &queue{turns: shared}
		return func(worker protocol.Address) protocol.Actor { return &turnTaker{cast(worker), q} }, nil
	}
}

type turnTaker struct {
	actor protocol.Actor
	queue *queue
}

// Receive is for other hosts than ours, which wait for the turn.
func (w *turnTaker) Receive(in protocol.Envelope, out *protocol.Outbox) {
	if _, stepping := in.Body.(*protocol.Step); stepping {
		granted := make(chan struct{})
		t := &ticket{queue: w.queue, grant: func() { close(granted) }}
		t.next(true)
		<-granted
		defer t.next(false)
	}
	w.actor.Receive(in, out)
}

const (
	// A step that takes this long goes on, but the next job's starts beside it. Were it less,
	// a busy machine would hold up enough steps to double the threads, and so the delay of messages.
	stuck = 50 * time.Millisecond
	// credit is how much unused time a job can save up. It puts one that mostly waits for
	// messages ahead of those that always want more.
	credit = 5 * time.Millisecond
)

// turns is fair queueing: a free thread goes to the waiting job that has had the least time.
type turns struct {
	threads int

	mu      sync.Mutex
	holders []*ticket // at most one for each thread, oldest first
	waiting []*queue
	clock   time.Duration // the time that the last job to get a turn had had
	timing  bool          // passBy is due
}

func newTurns(threads int) *turns { return &turns{threads: max(1, threads)} }

// A queue is one job's place in the turns.
type queue struct {
	*turns
	served   atomic.Int64 // in nanoseconds
	tickets  []*ticket    // that wait, oldest first
	stepping int
}

// A ticket is one worker's place in its job's queue.
type ticket struct {
	queue *queue
	grant func() // must not block
	since time.Time
	state ticketState
}

type ticketState uint8

const (
	idle ticketState = iota
	waiting
	holding
)

// next ends the worker's turn or its wait, if it has either, and may ask for another. Doing
// both at once lets a job with short steps take several for one long step of another.
func (t *ticket) next(more bool) {
	q := t.queue
	q.mu.Lock()
	defer q.mu.Unlock()
	if t.state == holding {
		q.holders = slices.DeleteFunc(q.holders, func(other *ticket) bool { return other == t })
		q.stepping--
		q.served.Add(int64(time.Since(t.since)))
	}
	if t.state = idle; more {
		if len(q.tickets) == 0 {
			q.served.Store(max(q.served.Load(), int64(q.clock-credit)))
			q.waiting = append(q.waiting, q)
		}
		t.state, q.tickets = waiting, append(q.tickets, t)
	}
	q.deal()
}

// deal hands out the free threads. Like all below, it needs the lock.
func (s *turns) deal() {
	for len(s.holders) < s.threads {
		q := s.neediest()
		if q == nil {
			return
		}
		t := q.tickets[0]
		if q.tickets[0] = nil; len(q.tickets) > 1 {
			q.tickets = q.tickets[1:]
		} else {
			q.tickets, s.waiting = q.tickets[:0], slices.DeleteFunc(s.waiting, func(other *queue) bool { return other == q })
		}
		if t.state == waiting { // else its worker has stopped
			t.state, t.since, s.holders = holding, time.Now(), append(s.holders, t)
			q.stepping, s.clock = q.stepping+1, max(s.clock, time.Duration(q.served.Load()))
			t.grant()
		}
	}
	if !s.timing && s.neediest() != nil {
		s.timing = true
		time.AfterFunc(stuck-time.Since(s.holders[0].since), s.passBy)
	}
}

// neediest returns the job that gets the next free thread, or nil.
func (s *turns) neediest() (best *queue) {
	for _, q := range s.waiting {
		if q.stepping < s.threads && (best == nil || q.served.Load() < best.served.Load()) {
			best = q
		}
	}
	return best
}

// passBy frees the threads of steps that take too long. It takes the lock.
func (s *turns) passBy() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.holders = slices.DeleteFunc(s.holders, func(t *ticket) bool { return time.Since(t.since) >= stuck })
	s.timing = false
	s.deal()
}
