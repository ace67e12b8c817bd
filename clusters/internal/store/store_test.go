package store

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/nats-io/nats.go"

	"github.com/settle-solver/settle/clusters/internal/broker"
)

func want(t *testing.T, got, wanted error) {
	t.Helper()
	if !errors.Is(got, wanted) {
		t.Fatalf("got %v, want %v", got, wanted)
	}
}

func provided(t *testing.T, bound int64) *Store {
	b, err := broker.Start(broker.Options{Name: "n", Store: t.TempDir(), Alone: true, Token: "token", Password: "password"})
	want(t, err, nil)
	t.Cleanup(b.Stop)
	conn, err := nats.Connect("", nats.InProcessServer(b), nats.Token("token"))
	want(t, err, nil)
	t.Cleanup(conn.Close)
	s := New(conn, Options{Cluster: "c", Key: [32]byte{1}})
	want(t, s.Provide(t.Context(), 1, bound), nil)
	return s
}

func noise(seed uint64, size int) []byte {
	data := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{byte(seed)}).Read(data) // it never fails
	return data
}

// Writers with revisions of all ages replace and remove records, beside a map.
func TestRecordsAreAMapWithCompareAndSwap(t *testing.T) {
	t.Parallel()
	s, ctx, random := provided(t, 1<<20), t.Context(), rand.New(rand.NewPCG(1, 0))
	twin, copies := map[string]Record{}, []Record{{ID: "a"}, {ID: "b"}, {ID: "c"}}
	for step := range 300 {
		r := copies[max(random.IntN(len(copies)), len(copies)-1-random.IntN(6))]
		if random.IntN(10) == 0 {
			want(t, s.Remove(ctx, r.ID), nil)
			delete(twin, r.ID)
			copies = append(copies, Record{ID: r.ID})
		} else if r.Term = step; r.Revision != twin[r.ID].Revision {
			want(t, s.Put(ctx, &r), ErrConflict)
		} else {
			want(t, s.Put(ctx, &r), nil)
			twin[r.ID], copies = r, append(copies, r)
		}
		got, err := s.Get(ctx, r.ID)
		if stored, there := twin[r.ID]; there == errors.Is(err, ErrNotFound) || got.Term != stored.Term || got.Revision != stored.Revision {
			t.Fatalf("step %d: got %+v, %v, want %+v", step, got, err, stored)
		}
		var followed []string
		want(t, s.Follow(ctx, 0, func(r Record, _ error) { followed = append(followed, r.ID) }), nil)
		if ids := slices.SortedFunc(maps.Keys(twin), func(a, b string) int { return twin[a].Term - twin[b].Term }); !slices.Equal(followed, ids) {
			t.Fatalf("step %d: followed %v, want %v", step, followed, ids)
		}
	}
}

func TestBlobsOfAnySizeComeBackAndLeaveNothing(t *testing.T) {
	t.Parallel()
	s, ctx := provided(t, 16<<20), t.Context()
	for _, size := range []int{0, 1, chunkSize, 5*chunkSize + 1} {
		data := noise(1, size)
		b, err := s.Write(ctx, "a", data, ForRequests)
		want(t, err, nil)
		if got, err := s.Read(ctx, "a", b); err != nil || !bytes.Equal(got, data) {
			t.Fatalf("%d bytes came back as %d, %v", size, len(got), err)
		}
		want(t, s.Drop(ctx, "a", b), nil)
		_, err = s.Read(ctx, "a", b)
		want(t, err, ErrNotFound)
	}
	if u, err := s.Usage(ctx); err != nil || u.Bytes != 0 {
		t.Errorf("%+v, %v", u, err)
	}
}

func TestAFullStoreRefusesAndKeepsWhatItHas(t *testing.T) {
	t.Parallel()
	s, ctx := provided(t, 1_000_000), t.Context()
	first, err := s.Write(ctx, "a", noise(1, 700_000), ForRequests)
	want(t, err, nil)
	_, err = s.Write(ctx, "b", noise(2, 100_000), ForRequests)
	want(t, err, ErrFull)
	_, err = s.Write(ctx, "a", noise(3, 200_000), ForResults)
	want(t, err, nil)
	_, err = s.Write(ctx, "a", noise(4, 100_000), ForResults)
	want(t, err, ErrFull)
	for i := 0; err == nil || i == 0; i++ {
		err = s.Put(ctx, &Record{ID: fmt.Sprint(i), Reason: string(make([]byte, 2000))})
	}
	want(t, err, ErrFull)
	want(t, s.Provide(ctx, 1, 1000), nil)
	_, err = s.Read(ctx, "a", first)
	want(t, err, nil)
}

func TestOnlyTheKeyReadsOrWritesAMessage(t *testing.T) {
	t.Parallel()
	s, ctx := provided(t, 1<<20), t.Context()
	want(t, s.Put(ctx, &Record{ID: "a", Problem: "a private name"}), nil)
	m, err := s.ask(ctx, query{Last: s.recordSubject("a")})
	if want(t, err, nil); bytes.Contains(m.Data, []byte("private")) {
		t.Error("a record is stored in the clear")
	}
	stranger := New(s.conn, Options{Cluster: "c"})
	_, err = stranger.Get(ctx, "a")
	want(t, err, ErrForeign)

	nonce := make([]byte, s.sealer.NonceSize())
	newer := s.sealer.Seal(append([]byte{Format + 1}, nonce...), nonce, []byte("{}"), append([]byte{Format + 1}, s.recordSubject("newer")...))
	for id, test := range map[string]struct {
		data []byte
		want error
	}{
		"forged": {stranger.seal(s.recordSubject("forged"), []byte("{}")), ErrForeign},
		"moved":  {m.Data, ErrForeign},
		"empty":  {nil, ErrForeign},
		"newer":  {newer, ErrNewer},
	} {
		_, err := s.publish(ctx, s.recordSubject(id), test.data, 0)
		want(t, err, nil)
		_, err = s.Get(ctx, id)
		want(t, err, test.want)
	}
}
