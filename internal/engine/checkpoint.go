package engine

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/settle-solver/settle/internal/atomicfile"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

const (
	checkpointFormat = 1
	checkpointEvery  = time.Second
)

// A checkpointFile holds the best result so far. Search state is soft, so that is
// all that a run needs to go on.
type checkpointFile struct {
	Format int `json:"format"`
	// Problem is the digest of the problem, and Checksum that of Result without
	// its blanks.
	Problem  string          `json:"problem"`
	Checksum string          `json:"checksum"`
	Result   json.RawMessage `json:"result"`
}

func checksum(data []byte) string { return fmt.Sprintf("sha256:%x", sha256.Sum256(data)) }

// A Digest identifies a problem by its variables and constraints, whatever its file
// is called.
type Digest struct {
	sum string
	// former is the sum of the problem as an earlier release read its file, if that differs.
	former func() string
}

// DigestOf returns that of a problem.
func DigestOf(p *problem.Problem) (Digest, error) {
	bare := *p
	bare.Partial = false
	data, err := bare.MarshalBinary()
	sum := checksum(data)
	return Digest{sum, sync.OnceValue(func() string {
		if app, ok := p.Application.(interface {
			Former() (*problem.Problem, error)
		}); ok {
			if former, err := app.Former(); err == nil && former != nil {
				d, _ := DigestOf(former) // it has been read, so it can be written
				return d.sum
			}
		}
		return sum
	})}, err
}

// ReadCheckpoint returns the result document in a checkpoint of the problem with a digest.
func ReadCheckpoint[Document any](path string, digest Digest) (*Document, error) {
	var c checkpointFile
	if err := ReadJSON(path, "checkpoint", checkpointFormat, &c); err != nil {
		return nil, err
	}
	var compact bytes.Buffer
	r := new(Document)
	switch {
	case c.Format < 1 || json.Compact(&compact, c.Result) != nil || checksum(compact.Bytes()) != c.Checksum || json.Unmarshal(c.Result, r) != nil:
		return nil, &problem.InputError{File: path, Err: errors.New("this is no checkpoint, or a damaged one: its checksum does not match")}
	case c.Problem != digest.sum && c.Problem != digest.former():
		return nil, &problem.InputError{File: path, Err: errors.New("this checkpoint is for another problem, or for one that was read with other flags")}
	}
	return r, nil
}

// A Checkpoint is where a solve saves its best result. Nil saves nothing.
type Checkpoint struct {
	write func(*Result) error
	// found is what it holds, or nil. Nothing worse replaces that.
	found *Figures
	gains int // of the incumbent, at the last save
	next  time.Time
}

// Figures are the fields that rank a result document.
type Figures struct {
	Violations int64
	Unassigned []string
	Cost       float64
}

// NewCheckpoint returns one that holds a result with the given figures, which may be nil.
func NewCheckpoint(found *Figures, write func(*Result) error) *Checkpoint {
	return &Checkpoint{write: write, found: found}
}

// OpenCheckpoint refuses a file that cannot be written, or holds something else
// than a checkpoint of the problem with a digest. encode makes a result's document.
func OpenCheckpoint(path string, digest Digest, encode func(*Result) ([]byte, error)) (*Checkpoint, error) {
	var found *Figures
	if info, err := os.Stat(path); err == nil && (info.Size() > 0 || !info.Mode().IsRegular()) {
		if found, err = ReadCheckpoint[Figures](path, digest); err != nil {
			return nil, fmt.Errorf("%w; it is left as it is", err)
		}
	}
	target, err := filepath.EvalSymlinks(path) // a link would be written in place
	if err != nil {
		target = path
	}
	if err := atomicfile.Probe(target); err != nil {
		return nil, problem.Invalid("cannot write the checkpoint %s: %w", path, err)
	}
	return NewCheckpoint(found, func(r *Result) error {
		document, err := encode(r)
		if err != nil {
			return err
		}
		return atomicfile.Write(target, 0o600, func(w io.Writer) error {
			return json.NewEncoder(w).Encode(checkpointFile{checkpointFormat, digest.sum, checksum(document), document})
		})
	}), nil
}

// update saves a gain, unless the last save is too recent.
func (c *Checkpoint) update(s Standing) error {
	if c == nil || s.gains == c.gains || s.result.Unstarted != "" || time.Now().Before(c.next) {
		return nil
	}
	c.gains = s.gains
	r, err := s.Result(protocol.Interrupted)
	if err != nil {
		return err
	}
	return c.save(r)
}

// Beats reports whether it holds a better result.
func (c *Checkpoint) Beats(r *Result) bool {
	if c.found == nil {
		return false
	}
	cost := int64(cmp.Compare(c.found.Cost, r.Verdict.Cost))
	if r.Problem.Objective.Maximize {
		cost = -cost
	}
	return r.Problem.Prefers(
		problem.Score{Violations: c.found.Violations, Unassigned: int64(len(c.found.Unassigned)), Cost: cost},
		problem.Score{Violations: r.Verdict.Violations, Unassigned: int64(len(r.Solution.Unassigned))})
}

func (c *Checkpoint) save(r *Result) error {
	if c == nil || r.Empty || c.Beats(r) {
		return nil
	}
	began := time.Now()
	defer func() { c.next = time.Now().Add(max(checkpointEvery, 10*time.Since(began))) }()
	err := c.write(r)
	if err == nil {
		c.found = &Figures{r.Verdict.Violations, r.Solution.Unassigned, r.Verdict.Cost}
	}
	if input, ok := errors.AsType[*problem.InputError](err); ok { // the path was good when the solve began
		err = input.Err
	}
	if err != nil {
		return fmt.Errorf("writing the checkpoint: %w", err)
	}
	return nil
}
