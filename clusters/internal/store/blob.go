package store

import (
	"bytes"
	"compress/flate"
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/settle-solver/settle/clusters/internal/bus"
)

const chunkSize = 256 << 10

// A Blob names data of any size that belong to a job. They are compressed, and stored in chunks.
type Blob struct {
	ID     string `json:"id"`
	Chunks int    `json:"chunks"`
}

// A Share is how much of the store's bound may be in use after a write.
type Share float64

// New jobs leave room for the results of those that run, and results for the records.
const (
	ForRequests Share = 0.75
	ForResults  Share = 0.95
)

func (s *Store) chunkSubject(job string, b Blob, chunk string) string {
	return s.prefix + job + ".blob." + b.ID + "." + chunk
}

// Write stores a new blob. If it returns one with an error, some chunks may be there to drop.
func (s *Store) Write(ctx context.Context, job string, data []byte, share Share) (Blob, error) {
	packed := deflate(data)
	u, err := s.Usage(ctx)
	if err != nil {
		return Blob{}, err
	}
	if room := int64(float64(u.Bound) * float64(share)); u.Bytes+int64(len(packed)) > room {
		return Blob{}, fmt.Errorf("%w: %d bytes are to come, and limits.store_bytes leaves %d", ErrFull, len(packed), max(0, room-u.Bytes))
	}
	const headroom = 512
	b := Blob{ID: bus.NewID().String()}
	for chunk := range slices.Chunk(packed, max(headroom, min(chunkSize, int(s.conn.MaxPayload())-headroom))) {
		subject := s.chunkSubject(job, b, fmt.Sprint(b.Chunks))
		if _, err := s.publish(ctx, subject, s.seal(subject, chunk), 0); err != nil {
			return b, err
		}
		b.Chunks++
	}
	return b, nil
}

// deflate cannot fail, as the level is valid and a buffer takes all.
func deflate(data []byte) []byte {
	var packed bytes.Buffer
	w, _ := flate.NewWriter(&packed, flate.BestSpeed)
	_, _ = w.Write(data)
	_ = w.Close()
	return packed.Bytes()
}

// Read needs no leader. The zero blob has no data.
func (s *Store) Read(ctx context.Context, job string, b Blob) ([]byte, error) {
	var packed []byte
	for chunk := range b.Chunks {
		m, err := s.find(ctx, s.chunkSubject(job, b, fmt.Sprint(chunk)))
		if err == nil {
			m.Data, err = s.unseal(m)
		}
		if err != nil {
			return nil, err
		}
		packed = append(packed, m.Data...)
	}
	if packed == nil {
		return nil, nil
	}
	return io.ReadAll(flate.NewReader(bytes.NewReader(packed)))
}

// Drop removes a blob.
func (s *Store) Drop(ctx context.Context, job string, b Blob) error {
	if b.ID == "" {
		return nil
	}
	return s.purge(ctx, s.chunkSubject(job, b, "*"))
}
