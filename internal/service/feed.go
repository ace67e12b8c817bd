package service

import (
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"sync"
	"time"
)

// mostEvents bounds those of one kind that a job keeps, and mostEventBytes their size.
const mostEvents, mostEventBytes = 2000, 16 << 20

// A feed is a job's events. Whoever follows it gets those that it still has, and then the new ones.
type feed struct {
	mu      sync.Mutex
	events  []event
	last    int
	closed  bool
	changed chan struct{} // closed at the next event
}

type event struct {
	id   int
	kind string
	data []byte
}

// add keeps an event beside the earlier ones of its kind.
func (f *feed) add(kind string, body any) { f.post(kind, body, mostEvents) }

// replace keeps it alone.
func (f *feed) replace(kind string, body any) { f.post(kind, body, 1) }

func (f *feed) post(kind string, body any, most int) {
	data, err := json.Marshal(body)
	if err != nil { // such as an infinite cost; the result tells of that
		return
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	f.last++
	count, size := 1, len(data)
	for i, e := range slices.Backward(f.events) {
		if e.kind == kind {
			if count, size = count+1, size+len(e.data); count > most || size > mostEventBytes {
				f.events = slices.Delete(f.events, i, i+1)
			}
		}
	}
	f.events = append(f.events, event{f.last, kind, data})
	f.wake()
}

func (f *feed) close() {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.closed = true
	f.wake()
}

func (f *feed) wake() {
	if f.changed != nil {
		close(f.changed)
		f.changed = nil
	}
}

// since returns the events after an id, and what tells of the next: nil, if none will come.
func (f *feed) since(id int) ([]event, <-chan struct{}) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.changed == nil && !f.closed {
		f.changed = make(chan struct{})
	}
	first, _ := slices.BinarySearchFunc(f.events, id+1, func(e event, id int) int { return e.id - id })
	return slices.Clone(f.events[first:]), f.changed
}

// stream sends a job's events until it takes no more changes.
func stream(j *job, w http.ResponseWriter, r *http.Request) error {
	const heartbeat, patience = 15 * time.Second, time.Minute
	seen, _ := strconv.Atoi(r.Header.Get("Last-Event-ID"))
	w.Header().Set("Content-Type", "text/event-stream")
	for control := http.NewResponseController(w); ; {
		events, changed := j.feed.since(seen)
		_ = control.SetWriteDeadline(time.Now().Add(patience)) // not every writer has one
		for _, e := range events {
			seen = e.id
			fmt.Fprintf(w, "id: %d\nevent: %s\ndata: %s\n\n", e.id, e.kind, e.data)
		}
		if _ = control.Flush(); changed == nil { // a client that has gone ends the request's context
			break
		}
		select {
		case <-changed:
		case <-r.Context().Done():
			return nil
		case <-time.After(heartbeat):
			fmt.Fprint(w, ":\n\n")
		}
	}
	return nil
}
