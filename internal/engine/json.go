package engine

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/formats"
)

// ReadJSON reads a stored result or checkpoint, whose format may be at most newest.
func ReadJSON[T any](path, what string, newest int, into *T) error {
	data, err := os.ReadFile(path)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return &problem.InputError{File: path, Err: pathErr.Err}
	}
	return DecodeJSON(path, data, what, newest, into)
}

// DecodeJSON is [ReadJSON] for a file's data. path is for errors.
func DecodeJSON[T any](path string, data []byte, what string, newest int, into *T) error {
	data, err := formats.DecodeText(path, data)
	if err != nil {
		return err
	}
	var head struct{ Format int }
	if err = json.Unmarshal(data, &head); err == nil && head.Format > newest {
		return &problem.InputError{File: path, Err: fmt.Errorf("this %s has format %d, and this version of settle reads up to %d", what, head.Format, newest)}
	}
	if err == nil {
		err = json.Unmarshal(data, into)
	}
	if err == nil {
		return nil
	}
	refusal := &problem.InputError{File: path, Err: fmt.Errorf("this is no %s, or a damaged one: %w", what, err)}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		refusal.Line = 1 + bytes.Count(data[:min(int(syntax.Offset), len(data))], []byte("\n"))
	}
	return refusal
}
