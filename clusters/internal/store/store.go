package store

import (
	"context"
	"crypto/cipher"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"golang.org/x/crypto/chacha20poly1305"
)

// Format is the version of all that is stored. It is the first byte of each message.
const Format = 1

// The errors that trying again does not mend.
var (
	ErrNotFound = errors.New("there is no such job")
	ErrConflict = errors.New("the job's record has changed")
	ErrFull     = errors.New("the store is full")
	ErrForeign  = errors.New("it is damaged, or was not written with this cluster's secret")
	ErrNewer    = errors.New("a newer release has stored it")
)

// Lasting reports whether an error is one of those.
func Lasting(err error) bool {
	return errors.Is(err, ErrNotFound) || errors.Is(err, ErrConflict) || errors.Is(err, ErrFull) || errors.Is(err, ErrForeign) || errors.Is(err, ErrNewer)
}

// timeout is how long one request may take. One that a dead server got is never answered.
const timeout = 3 * time.Second

// Options are what the members of one cluster have in common.
type Options struct {
	Cluster string
	Key     [chacha20poly1305.KeySize]byte
}

// A Store is one connection's view of the stream.
type Store struct {
	conn           *nats.Conn
	js             jetstream.JetStream
	stream, prefix string
	sealer         cipher.AEAD
}

// New asks nothing of the server.
func New(conn *nats.Conn, o Options) *Store {
	js, _ := jetstream.New(conn)                 // fails only on options
	sealer, _ := chacha20poly1305.NewX(o.Key[:]) // fails only on a key of another size
	return &Store{conn: conn, js: js, stream: "settle-" + o.Cluster, prefix: "settle." + o.Cluster + ".store.", sealer: sealer}
}

// Provide makes the stream, or gives it a new bound and more replicas.
func (s *Store) Provide(ctx context.Context, replicas int, bound int64) error {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	stream, err := s.js.Stream(ctx, s.stream)
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		_, err = s.js.CreateStream(ctx, jetstream.StreamConfig{
			Name: s.stream, Description: "settle's detached jobs", Subjects: []string{s.prefix + ">"}, Storage: jetstream.FileStorage, Replicas: replicas,
			MaxBytes: bound, Discard: jetstream.DiscardNew, MaxMsgsPerSubject: 1, AllowDirect: true, DenyDelete: true,
		})
	}
	if err != nil || stream == nil {
		return err
	}
	if group := stream.CachedInfo().Cluster; group == nil || group.Name == "" {
		replicas = 1 // a single server of version 2.9 would accept more, and then not open the stream again
	}
	if config := stream.CachedInfo().Config; config.MaxBytes != bound || config.Replicas < replicas {
		// A lower bound would make the server drop the oldest jobs.
		config.MaxBytes, config.Replicas = max(bound, int64(stream.CachedInfo().State.Bytes)+chunkSize), max(replicas, config.Replicas)
		_, err = s.js.UpdateStream(ctx, config)
	}
	return err
}

// Usage is the state of the stream.
type Usage struct {
	Bytes, Bound int64
	// Current counts the replicas that are up to date; it is 0 while they have no leader.
	Replicas, Current int
	// Behind names the servers of the others, if there is a leader to tell.
	Behind []string
	// Made tells the stream from one that has replaced it, whose revisions count anew.
	Made time.Time
}

// Usage fails with [ErrNotFound] if no job was ever stored.
func (s *Store) Usage(ctx context.Context) (Usage, error) {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	stream, err := s.open(ctx)
	if err != nil {
		return Usage{}, err
	}
	info := stream.CachedInfo()
	u := Usage{Bytes: int64(info.State.Bytes), Bound: info.Config.MaxBytes, Replicas: info.Config.Replicas, Current: 1, Made: info.Created}
	if info.Cluster != nil {
		for _, peer := range info.Cluster.Replicas {
			if peer.Current && !peer.Offline {
				u.Current++
			} else {
				u.Behind = append(u.Behind, peer.Name)
			}
		}
		if info.Cluster.Leader == "" && u.Replicas > 1 {
			u.Current, u.Behind = 0, nil
		}
	}
	return u, nil
}

// Replace has JetStream put a node's copy on another. It refuses if there is none to spare.
func (s *Store) Replace(ctx context.Context, node string) error {
	request, _ := json.Marshal(map[string]string{"peer": node}) // text can be encoded
	reply, err := s.conn.RequestWithContext(ctx, "$JS.API.STREAM.PEER.REMOVE."+s.stream, request)
	if err != nil {
		return err
	}
	var answer struct{ Error *jetstream.APIError }
	if err := json.Unmarshal(reply.Data, &answer); err != nil || answer.Error == nil {
		return err
	}
	return answer.Error
}

// Allowed reports whether the server has refused nothing so far.
func (s *Store) Allowed() bool { return !errors.Is(s.conn.LastError(), nats.ErrPermissionViolation) }

func (s *Store) open(ctx context.Context) (jetstream.Stream, error) {
	stream, err := s.js.Stream(ctx, s.stream)
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		err = ErrNotFound
	}
	return stream, err
}

// publish stores a message that is to follow a given one on its subject, or none if that is 0.
func (s *Store) publish(ctx context.Context, subject string, sealed []byte, follows uint64) (sequence uint64, err error) {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	ack, err := s.js.Publish(ctx, subject, sealed, jetstream.WithExpectLastSequencePerSubject(follows), jetstream.WithRetryAttempts(0))
	if err == nil {
		return ack.Sequence, nil
	}
	const sameSubjectInFlight, storeFailed = 10164, 10077
	switch refusal, _ := errors.AsType[*jetstream.APIError](err); {
	case refusal == nil:
	case refusal.ErrorCode == jetstream.JSErrCodeStreamWrongLastSequence, refusal.ErrorCode == sameSubjectInFlight:
		err = ErrConflict
	case refusal.ErrorCode == storeFailed && refusal.Description == "maximum bytes exceeded":
		err = ErrFull
	}
	return 0, err
}

func (s *Store) purge(ctx context.Context, subjects string) error {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	stream, err := s.open(ctx)
	if err != nil {
		return err
	}
	return stream.Purge(ctx, jetstream.WithPurgeSubject(subjects))
}

// seal binds the subject too, so that a message cannot be moved to another.
func (s *Store) seal(subject string, plain []byte) []byte {
	head := make([]byte, 1+s.sealer.NonceSize(), 1+s.sealer.NonceSize()+len(plain)+s.sealer.Overhead())
	head[0] = Format
	rand.Read(head[1:])
	return s.sealer.Seal(head, head[1:], plain, append([]byte{Format}, subject...))
}

func (s *Store) unseal(m message) ([]byte, error) {
	head := 1 + s.sealer.NonceSize()
	if len(m.Data) < head {
		return nil, ErrForeign
	}
	plain, err := s.sealer.Open(nil, m.Data[1:head], m.Data[head:], append([]byte{m.Data[0]}, m.Subject...))
	switch {
	case err != nil:
		return nil, ErrForeign
	case m.Data[0] > Format:
		return nil, fmt.Errorf("%w in format %d, and this one reads up to %d", ErrNewer, m.Data[0], Format)
	}
	return plain, nil
}

// CopyTo adds the messages of s to another store of the same cluster, which keeps those that it has.
func (s *Store) CopyTo(ctx context.Context, other *Store) error {
	for sequence := uint64(0); ; {
		m, err := s.ask(ctx, query{From: sequence + 1, Next: s.prefix + ">"})
		if errors.Is(err, ErrNotFound) {
			return nil
		} else if err != nil {
			return err
		}
		if _, err := other.publish(ctx, m.Subject, m.Data, 0); err != nil && !errors.Is(err, ErrConflict) {
			return err
		}
		sequence = m.Sequence
	}
}
