package clusters

import (
	"bytes"
	"cmp"
	"context"
	"hash/crc32"
	"slices"
	"time"

	"github.com/settle-solver/settle/clusters/internal/bus"
	"github.com/settle-solver/settle/internal/footprint"
	"github.com/settle-solver/settle/problem"
)

const (
	chunkSize = 1 << 20
	// Nodes keep a few problems for a while after their runs, for the next epoch
	// or the next run of a study.
	idleBlobs    = 4
	idleLifetime = 10 * time.Second
)

// A blob is an encoded problem, a node's part of one, or a task's source. Nodes keep it until the client drops it.
type blob struct {
	id     uint64
	data   []byte
	digest uint32
	source bool // as in a load
	memory int64
	ctx    context.Context // ends when it is dropped
	drop   context.CancelFunc

	// The client's lock guards these.
	problem *problem.Problem // the last one seen with this content; nil for a part
	users   int
	used    time.Time
}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func checksum(data []byte) uint32 { return crc32.Checksum(data, castagnoli) }

// pack returns p's blob, which the caller must put back.
func (c *Client) pack(p *problem.Problem) (*blob, error) {
	c.mu.Lock()
	known := c.take(func(x *blob) bool { return x.problem == p })
	c.mu.Unlock()
	if known != nil {
		return known, nil
	}
	data, err := p.MarshalBinary()
	if err != nil {
		return nil, err
	}
	x := c.keep(data, 0)
	c.mu.Lock()
	defer c.mu.Unlock()
	x.problem = p
	return x, nil
}

// keep returns the blob of some data, which the caller must put back. It is a task's source
// if memory says what that takes, and else an encoded problem.
func (c *Client) keep(data []byte, memory int64) *blob {
	digest := checksum(data)
	c.mu.Lock()
	defer c.mu.Unlock()
	x := c.take(func(x *blob) bool { return x.digest == digest && bytes.Equal(x.data, data) })
	if x == nil {
		x = &blob{id: uint64(bus.NewID()), data: data, digest: digest, source: memory > 0, memory: cmp.Or(memory, footprint.Problem(len(data))), users: 1}
		x.ctx, x.drop = context.WithCancel(c.ctx)
		c.blobs = append(c.blobs, x)
	}
	return x
}

func (c *Client) take(match func(*blob) bool) *blob {
	i := slices.IndexFunc(c.blobs, match)
	if i < 0 {
		return nil
	}
	x := c.blobs[i]
	x.users++
	c.blobs = append(slices.Delete(c.blobs, i, i+1), x)
	return x
}

func (c *Client) putBack(blobs []*blob) {
	c.mu.Lock()
	defer c.mu.Unlock()
	now := time.Now()
	for _, x := range blobs {
		x.users, x.used = x.users-1, now
	}
	c.sweep(now)
}

// sweep drops the idle blobs that are too old or too many.
func (c *Client) sweep(now time.Time) {
	idle := 0
	for i, x := range slices.Backward(c.blobs) {
		if x.users > 0 {
			continue
		}
		if idle++; idle > idleBlobs || now.Sub(x.used) >= idleLifetime {
			x.drop()
			c.blobs = slices.Delete(c.blobs, i, i+1)
		}
	}
}

// A transfer is a blob on its way to one node, or there.
type transfer struct {
	done chan struct{}
	err  error
}

func (s *transfer) wait(ctx context.Context) error {
	select {
	case <-s.done:
		return s.err
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}

// deliver sends a blob to a node that does not have it. The client must be locked.
func (k *remote) deliver(x *blob) *transfer {
	if s := k.transfers[x]; s != nil {
		return s
	}
	s := &transfer{done: make(chan struct{})}
	k.transfers[x] = s
	go func() {
		if s.err = k.upload(x); s.err == nil {
			close(s.done)
			select {
			case <-x.ctx.Done():
			case <-k.ctx.Done():
			}
		} else {
			defer close(s.done)
		}
		k.post(call{Forget: x.id}, nil)
		k.client.mu.Lock()
		delete(k.transfers, x)
		k.client.mu.Unlock()
	}()
	return s
}

// upload waits for each chunk to be taken, which leaves the connection free for
// other jobs and lets the node refuse a problem at its first chunk.
func (k *remote) upload(x *blob) error {
	for chunk := range slices.Chunk(x.data, chunkSize) {
		answer := k.ask(call{Load: &load{Blob: x.id, Size: int64(len(x.data)), Digest: x.digest, Chunk: chunk, Source: x.source, Memory: x.memory}})
		if _, err := answer(x.ctx); err != nil {
			return err
		}
	}
	return nil
}
