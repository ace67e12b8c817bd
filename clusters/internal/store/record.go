package store

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/settle-solver/settle/clusters/internal/bus"
	"github.com/settle-solver/settle/internal/task"
)

// A State is a step in a job's life.
type State string

// The states. A job that is arriving has yet to get its request.
const (
	Arriving  State = "arriving"
	Waiting   State = "waiting"
	Running   State = "running"
	Finished  State = "finished"
	Cancelled State = "cancelled"
	Failed    State = "failed"
)

// Ended reports whether the state is a job's last.
func (s State) Ended() bool { return s == Finished || s == Cancelled || s == Failed }

// A Record is all that can change about a job, and so also the lease on it.
type Record struct {
	ID string `json:"-"`
	// Revision is its place in the stream, or 0 if it is not stored.
	Revision uint64 `json:"-"`

	Client    string    `json:"client"`
	Problem   string    `json:"problem"`
	Algorithm string    `json:"algorithm"`
	Variables int       `json:"variables"`
	Memory    int64     `json:"memory"`
	Submitted time.Time `json:"submitted"`
	Source    Blob      `json:"source"`
	Options   Blob      `json:"options"`

	State State `json:"state"`
	// Reason says why it waits, or has failed.
	Reason string `json:"reason,omitempty"`
	// Cancel is a client's wish, which the job's next engine or its present one carries out.
	Cancel  bool      `json:"cancel,omitempty"`
	Expires time.Time `json:"expires,omitzero"`

	// Term counts the engines. The last is on the node named Node, which is the Holder until
	// another node writes.
	Term   int    `json:"term"`
	Holder bus.ID `json:"holder,omitempty"`
	Node   string `json:"node,omitempty"`
	// Brief counts the last engines in a row that were lost soon after their start.
	Brief int `json:"brief,omitempty"`
	// Refusals counts the last engines in a row that found no room for its workers.
	Refusals int `json:"refusals,omitempty"`

	// Spent is how long engines have run it.
	Spent  time.Duration   `json:"spent"`
	Tally  json.RawMessage `json:"tally,omitempty"`
	Result Blob            `json:"result,omitzero"`
	Best   *task.Figures   `json:"best,omitempty"`
}

// NewID draws a job's.
func NewID() string { return bus.NewID().String()[:12] }

// ValidID reports whether text can be a job's, and so a token of a subject.
func ValidID(text string) bool {
	return len(text) == 12 && strings.Trim(text, "0123456789abcdef") == ""
}

func (s *Store) recordSubject(id string) string { return s.prefix + id + ".record" }

// record returns the ID and the revision even with an error of its own.
func (s *Store) record(m message, err error) (r Record, _ error) {
	if err != nil {
		return r, err
	}
	r.ID, _, _ = strings.Cut(strings.TrimPrefix(m.Subject, s.prefix), ".")
	r.ID, r.Revision = strings.Clone(r.ID), m.Sequence // an ID outlives its message
	plain, err := s.unseal(m)
	if err == nil && json.Unmarshal(plain, &r) != nil {
		err = ErrForeign
	}
	if err != nil {
		err = fmt.Errorf("job %q: %w", r.ID, err)
	}
	return r, err
}

// Get returns the latest record of a job.
func (s *Store) Get(ctx context.Context, id string) (Record, error) {
	return s.record(s.ask(ctx, query{Last: s.recordSubject(id)}))
}

// Peek needs no leader, but the record may be an older one.
func (s *Store) Peek(ctx context.Context, id string) (Record, error) {
	return s.record(s.find(ctx, s.recordSubject(id)))
}

// Follow passes to see each record that is newer than a revision, in their order, and
// needs no leader. One that cannot be read comes with its error.
func (s *Store) Follow(ctx context.Context, after uint64, see func(Record, error)) error {
	for {
		r, err := s.record(s.peek(ctx, query{From: after + 1, Next: s.recordSubject("*")}))
		if r.Revision == 0 {
			return ignore(err, ErrNotFound)
		}
		after = r.Revision
		see(r, err)
	}
}

// Put replaces the record of r's revision, and updates that. Any other error than
// [ErrConflict] leaves it open whether it has.
func (s *Store) Put(ctx context.Context, r *Record) error {
	plain, err := json.Marshal(r)
	if err != nil {
		return err
	}
	subject := s.recordSubject(r.ID)
	revision, err := s.publish(ctx, subject, s.seal(subject, plain), r.Revision)
	if err == nil {
		r.Revision = revision
	}
	return err
}

// Remove takes all of a job out of the store.
func (s *Store) Remove(ctx context.Context, id string) error {
	return ignore(s.purge(ctx, s.prefix+id+".>"), ErrNotFound)
}

func ignore(err, harmless error) error {
	if errors.Is(err, harmless) {
		return nil
	}
	return err
}
