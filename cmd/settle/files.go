package main

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/settle-solver/settle/internal/atomicfile"
	"github.com/settle-solver/settle/problem"
)

// formOf returns the form of result that a file's name asks for.
func formOf(path string) string {
	if form := extension(path); slices.Contains([]string{"csv", "xlsx", "tour"}, form) {
		return form
	}
	return "json"
}

func extension(path string) string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
}

// checkOutputs refuses, before any work is done, an output that cannot be written
// or that would replace an input or another output. Empty paths are passed over.
func checkOutputs(inputs []string, outputs ...string) error {
	for _, path := range outputs {
		if path == "" {
			continue
		}
		if slices.ContainsFunc(inputs, func(input string) bool { return replaces(path, input) }) {
			return problem.Invalid("%s is in use as an input or as another output: choose another name", path)
		}
		if err := writable(path); err != nil {
			return problem.Invalid("cannot write %s: %w", path, errors.Unwrap(err))
		}
		inputs = append(inputs, path)
	}
	return nil
}

// sources returns the files that a problem was read from, where it knows them.
func sources(p *problem.Problem) []string {
	if read, ok := p.Application.(interface{ Sources() []string }); ok {
		return slices.Clone(read.Sources())
	}
	return nil
}

// folderMembers are the files that make a folder a problem, by their stems.
var folderMembers = []string{"courses", "assistants", "preferences", "rules", "var", "dom", "ctr", "cst"}

func replaces(output, input string) bool {
	same := func(a, b string) bool {
		x, errX := os.Stat(a)
		y, errY := os.Stat(b)
		if errX != nil || errY != nil {
			return filepath.Clean(a) == filepath.Clean(b)
		}
		return os.SameFile(x, y) && x.Mode()&fs.ModeCharDevice == 0
	}
	stem, _, _ := strings.Cut(strings.ToLower(filepath.Base(output)), ".")
	return input != "" && (same(output, input) || same(filepath.Dir(output), input) && slices.Contains(folderMembers, stem))
}

func writable(path string) error {
	info, err := os.Stat(path)
	if err == nil && info.Mode()&fs.ModeNamedPipe != 0 { // closing it would end its reader
		return nil
	}
	existed := err == nil
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE, 0o666)
	if err != nil {
		return err
	}
	if err := f.Close(); err != nil || existed {
		return err
	}
	made, err := filepath.EvalSymlinks(path) // a link that led nowhere is to stay
	if err != nil {
		return err
	}
	return os.Remove(made)
}

// A lazyFile is created at the first write, so that an error before it costs no
// old file. Close returns the first error.
type lazyFile struct {
	path string
	file *os.File
	err  error
}

func (l *lazyFile) Write(data []byte) (n int, err error) {
	if l.file == nil && l.err == nil {
		l.file, l.err = os.Create(l.path)
	}
	if l.err == nil {
		n, l.err = l.file.Write(data)
	}
	return n, l.err
}

func (l *lazyFile) Close() error {
	if l.file == nil {
		return l.err
	}
	return errors.Join(l.err, l.file.Close())
}

// writeFile writes to a path or, if that is empty or "-", to standard output. A plain file is
// replaced whole or not at all, and keeps its permissions. What cannot be replaced, such as a
// link, a pipe or a file that is mounted, is written in place. write may be called twice.
func writeFile(path string, write func(io.Writer) error) error {
	if path == "" || path == "-" {
		return writeTo(os.Stdout, write)
	}
	mode := fs.FileMode(0o666)
	old, err := os.Lstat(path)
	if err == nil {
		mode = old.Mode()
	}
	if !mode.IsRegular() || atomicfile.Probe(path) != nil {
		return writeInPlace(path, write)
	}
	err = atomicfile.Write(path, mode, func(w io.Writer) error { return writeTo(w, write) })
	if _, unmoved := errors.AsType[*os.LinkError](err); unmoved {
		return writeInPlace(path, write)
	}
	if err == nil && old != nil {
		_ = os.Chmod(path, mode) // the umask may have narrowed it; not every file system has modes
	}
	return err
}

func writeInPlace(path string, write func(io.Writer) error) error {
	f := &lazyFile{path: path}
	return cmp.Or(writeTo(f, write), f.Close())
}

func writeTo(w io.Writer, write func(io.Writer) error) error {
	buffer := bufio.NewWriter(w)
	if err := write(buffer); err != nil {
		return err
	}
	return buffer.Flush()
}
