// Package atomicfile writes files whole or not at all, and locks them.
package atomicfile

import (
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/settle-solver/settle/problem"
)

// Write replaces the file at path with what write produces. After a failure or a
// crash, the old file or the new one is there. A link, pipe or device must stay
// one, and is written in place.
func Write(path string, mode fs.FileMode, write func(io.Writer) error) error {
	if info, err := os.Lstat(path); err == nil && !info.Mode().IsRegular() {
		f, err := os.OpenFile(path, os.O_WRONLY|os.O_TRUNC|os.O_CREATE, mode)
		if err != nil {
			return &problem.InputError{File: path, Err: errors.Unwrap(err)}
		}
		return errors.Join(write(f), f.Close())
	}
	f, err := draft(path, mode)
	if err != nil {
		return &problem.InputError{File: path, Err: err}
	}
	defer os.Remove(f.Name())
	if err := errors.Join(write(f), f.Sync(), f.Close()); err != nil {
		return err
	}
	return os.Rename(f.Name(), path)
}

// Probe says why Write could not replace the file at path.
func Probe(path string) error {
	f, err := draft(path, 0o600)
	if err != nil {
		return err
	}
	return errors.Join(f.Close(), os.Remove(f.Name()))
}

func draft(path string, mode fs.FileMode) (*os.File, error) {
	f, err := os.OpenFile(filepath.Join(filepath.Dir(path), "."+filepath.Base(path)+"."+rand.Text()[:8]), os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	return f, errors.Unwrap(err) // the draft's name would only confuse
}
