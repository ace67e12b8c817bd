package formats

import (
	"bytes"
	"os"
	"slices"
	"strings"

	"github.com/settle-solver/settle/problem/internal/input"
)

// choose returns a file's format, and the file as that format's reader wants
// it. The order of trust is: the option, a binary signature, a header that
// names its format, the file's name, and the shape of the text.
func choose(f input.File, o Options) (chosen *format, _ input.File, err error) {
	if o.Format != "" {
		if chosen, err = named(o.Format); err != nil {
			return nil, f, err
		}
	}
	binary := find(func(c *format) bool { return (chosen == nil || c == chosen) && c.binary != nil && c.binary(f) })
	if binary != nil {
		return binary, f, o.suit("the format "+binary.name, binary.takes)
	}
	if f, err = f.Text(); err != nil {
		return nil, f, err
	}
	if len(bytes.TrimSpace(f.Data)) == 0 {
		return nil, f, f.Errorf(0, "the input is empty")
	}
	for _, test := range []func(*format) bool{
		func(c *format) bool { return c.header != nil && c.header.Match(opening(f.Data)) },
		func(c *format) bool { return slices.Contains(c.extensions, input.Extension(f.Name)) },
		func(c *format) bool { return c.shape != nil && c.shape(f.Data) },
	} {
		if chosen == nil {
			chosen = find(test)
		}
	}
	if chosen == nil {
		return nil, f, f.Errorf(0, "cannot tell the format: name it with --format (%s)", strings.Join(Names(), ", "))
	}
	if chosen.read == nil {
		return nil, f, f.Errorf(0, "a %s problem is a folder of several files: give the folder", chosen.name)
	}
	return chosen, f, o.suit("the format "+chosen.name, chosen.takes)
}

func find(test func(*format) bool) *format {
	for i := range registry {
		if test(&registry[i]) {
			return &registry[i]
		}
	}
	return nil
}

// opening returns the start of a text, after any DIMACS comments.
func opening(text []byte) []byte {
	for {
		text = bytes.TrimLeft(text, " \t\n")
		if len(text) < 2 || text[0] != 'c' || text[1] > ' ' {
			return text[:min(len(text), 4096)]
		}
		_, text, _ = bytes.Cut(text, []byte("\n"))
	}
}

func chooseFolder(f input.File, o Options) (*format, error) {
	entries, err := os.ReadDir(f.Name)
	if err != nil {
		return nil, f.Wrap(input.Cause(err))
	}
	chosen := find(func(c *format) bool {
		return slices.ContainsFunc(entries, func(e os.DirEntry) bool { return slices.Contains(c.members, input.Stem(e.Name())) })
	})
	if chosen == nil {
		chosen = find(func(c *format) bool {
			return c.readFolder != nil && slices.ContainsFunc(entries, func(e os.DirEntry) bool { return slices.Contains(c.extensions, input.Extension(e.Name())) })
		})
	}
	if o.Format != "" {
		if chosen, err = named(o.Format); err != nil {
			return nil, err
		}
	}
	if chosen == nil || chosen.readFolder == nil {
		return nil, f.Errorf(0, "this is a folder: give a file, or a folder of staffing tables (courses.csv, ...) or of CELAR files (var.txt, ...)")
	}
	return chosen, o.suit("the format "+chosen.name, chosen.takes)
}
