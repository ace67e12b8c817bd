package store

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// The library's own gets need a stream's handle, which takes a leader to make, and then
// always go to the same kind of server. So these two speak JetStream's API themselves.

// A query asks for the last message on a subject, or the next from a sequence number on.
type query struct {
	Last string `json:"last_by_subj,omitempty"`
	From uint64 `json:"seq,omitempty"`
	Next string `json:"next_by_subj,omitempty"`
}

type message struct {
	Subject  string `json:"subject"`
	Sequence uint64 `json:"seq"`
	Data     []byte `json:"data"`
}

func (s *Store) request(ctx context.Context, api string, q query, patience time.Duration) (*nats.Msg, error) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	data, err := json.Marshal(q)
	if err != nil {
		return nil, err
	}
	return s.conn.RequestWithContext(ctx, "$JS.API."+api+"."+s.stream, data)
}

// ask asks the leader, who has all that is stored.
func (s *Store) ask(ctx context.Context, q query) (message, error) {
	reply, err := s.request(ctx, "STREAM.MSG.GET", q, timeout/3)
	if err != nil {
		return message{}, err
	}
	var answer struct {
		Message message
		Error   *jetstream.APIError
	}
	switch err := json.Unmarshal(reply.Data, &answer); {
	case err != nil || answer.Error == nil:
		return answer.Message, err
	case answer.Error.ErrorCode == jetstream.JSErrCodeMessageNotFound, answer.Error.ErrorCode == jetstream.JSErrCodeStreamNotFound:
		return message{}, ErrNotFound
	default:
		return message{}, answer.Error
	}
}

// peek asks any replica, which may be behind. The request may go to one that has been cut
// off, so it is soon sent again.
func (s *Store) peek(ctx context.Context, q query) (m message, err error) {
	var reply *nats.Msg
	for patience := timeout / 16; ; patience *= 2 {
		reply, err = s.request(ctx, "DIRECT.GET", q, patience)
		if !errors.Is(err, context.DeadlineExceeded) || ctx.Err() != nil || patience >= timeout {
			break
		}
	}
	if err != nil {
		return m, err
	}
	switch status := reply.Header.Get("Status"); status {
	case "":
		m = message{Subject: reply.Header.Get(jetstream.SubjectHeader), Data: reply.Data}
		m.Sequence, err = strconv.ParseUint(reply.Header.Get(jetstream.SequenceHeader), 10, 64)
		return m, err
	case "404":
		return m, ErrNotFound
	default:
		return m, fmt.Errorf("JetStream answers %s %s", status, reply.Header.Get("Description"))
	}
}

// find peeks, and leaves it to the leader to say that there is no such message.
func (s *Store) find(ctx context.Context, subject string) (message, error) {
	m, err := s.peek(ctx, query{Last: subject})
	if errors.Is(err, ErrNotFound) || errors.Is(err, nats.ErrNoResponders) {
		return s.ask(ctx, query{Last: subject})
	}
	return m, err
}
