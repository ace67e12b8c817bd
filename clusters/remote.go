package clusters

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/settle-solver/settle/clusters/internal/bus"
	"github.com/settle-solver/settle/clusters/internal/gossip"
	"github.com/settle-solver/settle/clusters/internal/store"
)

// A remote is a client's side of its session with one node. It has a connection
// of its own to that node's server: messages take one hop, the node's death shows
// at once, and no other node matters to it.
type remote struct {
	client *Client
	card   gossip.Card
	// ctx ends with the session, and its cause says why.
	ctx   context.Context
	end   context.CancelCauseFunc
	bus   *bus.Bus     // set before the first view
	store *store.Store // likewise
	wake  chan struct{}

	silence   atomic.Int32
	receiving atomic.Bool
	notices   uint64 // the receiving goroutine's own

	mu      sync.Mutex
	calls   uint64
	queue   []call
	waiting map[uint64]chan notice

	// The client's lock guards these.
	view      *view // nil until the node has answered
	transfers map[*blob]*transfer
	taken     int // threads, by this client's trials
}

// live runs the session, and returns when it has ended.
func (k *remote) live(url string, h hello) {
	conn, err := k.client.config.dial(k.ctx, url, nats.NoReconnect(),
		nats.ClosedHandler(func(*nats.Conn) { k.end(errors.New("its connection closed")) }))
	if err == nil {
		k.bus, k.store = bus.New(conn, k.client.config.busOptions()), k.client.config.storeOn(conn)
		err = k.bus.Listen(k.bus.ID(), k.receive)
	}
	if err != nil {
		k.end(err)
		return
	}
	k.post(call{Hello: &h}, nil)
	go k.speak(conn)

	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	for {
		select {
		case <-k.ctx.Done():
			return
		case <-ticker.C:
			k.post(call{}, nil)
			// While a coordinator holds up delivery, the silence is not the node's.
			if !k.receiving.Load() && k.silence.Add(1) > nodeSilence {
				k.end(errors.New("it fell silent"))
			}
		}
	}
}

// post queues a call, and never blocks. answer may be nil.
func (k *remote) post(c call, answer chan notice) {
	k.mu.Lock()
	k.calls++
	k.queue = append(k.queue, c)
	if answer != nil {
		k.waiting[k.calls] = answer
	}
	k.mu.Unlock()
	notify(k.wake)
}

// speak sends the calls, and a last word when the client closes.
func (k *remote) speak(conn *nats.Conn) {
	for number := uint64(0); ; {
		select {
		case <-k.ctx.Done():
			return
		case <-k.client.closing:
			if k.bus.Send(k.card.ID, bus.Message{Kind: kindEnd}) == nil {
				_ = conn.Flush() // if it fails, the node will notice the silence
			}
			k.end(errClosed)
			return
		case <-k.wake:
		}
		k.mu.Lock()
		queue := k.queue
		k.queue = nil
		k.mu.Unlock()
		for _, c := range queue {
			number++
			if err := k.bus.Send(k.card.ID, bus.Message{Kind: kindCall, Number: number, Body: encode(c)}); err != nil {
				k.end(err)
			}
		}
	}
}

// errGone says that a node's session ended before it answered.
var errGone = errors.New("a node has gone")

// ask posts a call, and returns the function that waits for its answer.
func (k *remote) ask(c call) func(context.Context) (notice, error) {
	answer := make(chan notice, 1)
	k.post(c, answer)
	return func(ctx context.Context) (notice, error) {
		select {
		case a := <-answer:
			return a, k.refusal(a)
		case <-k.ctx.Done():
			return notice{}, errGone
		case <-ctx.Done():
			return notice{}, context.Cause(ctx)
		}
	}
}

func (k *remote) refusal(a notice) error {
	if a.Error == "" {
		return nil
	}
	err := fmt.Errorf("node %s: %s", k.card.Name, a.Error)
	if a.Busy {
		return busyError{err}
	}
	return refusalError{err}
}

// A refusalError will not pass.
type refusalError struct{ error }

func (k *remote) receive(m bus.Message) {
	if m.From != k.card.ID {
		return
	}
	k.silence.Store(0)
	k.receiving.Store(true)
	defer k.receiving.Store(false)
	switch m.Kind {
	case kindPacket:
		k.client.receivePacket(k, m)
	case kindEnd:
		k.end(errors.New(string(m.Body)))
	case kindNotice:
		var n notice
		if k.notices++; m.Number != k.notices || decoder.Unmarshal(m.Body, &n) != nil {
			k.end(errors.New("a message from it was lost"))
			return
		}
		k.note(n)
	}
}

func (k *remote) note(n notice) {
	if n.View != nil {
		k.client.learn(k, n.View)
	}
	k.mu.Lock()
	answer := k.waiting[n.Answers]
	delete(k.waiting, n.Answers)
	k.mu.Unlock()
	if answer != nil {
		answer <- n
	}
}
