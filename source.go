package settle

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"math"
	"os"

	"github.com/fxamacker/cbor/v2"

	"github.com/settle-solver/settle/internal/bundle"
	"github.com/settle-solver/settle/internal/footprint"
	"github.com/settle-solver/settle/internal/task"
	"github.com/settle-solver/settle/problem"
)

// A Source is a problem's input, packed so that a node can read it as this machine did. An
// encoded problem would not do: it lacks what words and checks a result in the input's terms.
type Source struct{ task task.Task }

// A packed source is part of the format of stored jobs.
type packed struct {
	Path   string
	Input  Input
	Limits map[string]string
	Stdin  []byte
	Files  *bundle.Bundle
}

// Pack is [Load], and also returns the source of the problem.
func Pack(path string, in Input) (*problem.Problem, *Source, error) {
	var stdin bytes.Buffer
	files := bundle.NewRecorder()
	in.Stdin = io.TeeReader(cmp.Or(in.Stdin, io.Reader(os.Stdin)), &stdin)
	if in.Files != nil {
		return nil, nil, problem.Invalid("only this machine's own files can be packed")
	}
	in.Files = files
	p, err := Load(path, in)
	if err != nil {
		return nil, nil, err
	}
	encoded, err := p.MarshalBinary()
	if err != nil {
		return nil, nil, err
	}
	data, err := cbor.Marshal(packed{path, in, in.Limits, stdin.Bytes(), files.Bundle})
	return p, &Source{task.Task{
		Source: data, Memory: footprint.Problem(len(encoded)) + 2*int64(len(data)), Search: footprint.Table(p), Problem: cmp.Or(p.Name, path), Variables: p.Len(),
	}}, err
}

// decoder takes the names of any files, and any number of them.
var decoder, _ = cbor.DecOptions{MaxArrayElements: math.MaxInt32, MaxMapPairs: math.MaxInt32, UTF8: cbor.UTF8DecodeInvalid}.DecMode()

// unpack reads no file of this machine.
func unpack(source []byte) (*problem.Problem, error) {
	s := packed{Files: new(bundle.Bundle)}
	if err := decoder.Unmarshal(source, &s); err != nil || s.Files == nil {
		return nil, fmt.Errorf("the job's input is damaged: %w", cmp.Or(err, io.ErrUnexpectedEOF))
	}
	s.Input.Limits, s.Input.Stdin, s.Input.Files = s.Limits, bytes.NewReader(s.Stdin), s.Files
	return Load(s.Path, s.Input)
}
