// Package input is what all readers share: text decoding, decompression, the
// limits, and a scanner of words and numbers whose errors carry a line.
package input

import (
	"bytes"
	"fmt"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/settle-solver/settle/problem"
)

// A File is a named input, with the limits that its reader must keep.
type File struct {
	Name   string
	Data   []byte
	Limits Limits
	// Stream says that Name is no path.
	Stream bool
}

// Errorf returns an input error at a line, which is 0 where there is none.
func (f File) Errorf(line int, format string, args ...any) error {
	return &problem.InputError{File: f.Name, Line: line, Err: fmt.Errorf(format, args...)}
}

// Warning returns the text of a warning, which names its place as an error does.
func (f File) Warning(line int, format string, args ...any) string {
	return f.Errorf(line, format, args...).Error()
}

// Wrap makes err an input error of the whole file. It keeps nil.
func (f File) Wrap(err error) error {
	if err == nil {
		return nil
	}
	return f.Errorf(0, "%w", err)
}

// Text returns the file as UTF-8 without a byte-order mark, with lines that
// end in a line feed. It may share memory with f.
func (f File) Text() (File, error) {
	data := f.Data
	if wide := wideEncoding(data); wide != nil {
		var err error
		if data, err = wide.NewDecoder().Bytes(data); err != nil {
			return f, f.Errorf(0, "the text cannot be decoded (%w): save it as UTF-8", err)
		}
	}
	for bytes.HasPrefix(data, []byte("\ufeff")) {
		data = data[len("\ufeff"):]
	}
	data = bytes.TrimRight(data, "\x00\x1a") // padding, and the end mark of DOS
	if bytes.IndexByte(data, '\r') >= 0 {
		for _, ending := range []string{"\r\r\n", "\r\n", "\r"} {
			data = bytes.ReplaceAll(data, []byte(ending), []byte("\n"))
		}
	}
	if at := bytes.IndexByte(data, 0); at >= 0 {
		return f, f.Errorf(1+bytes.Count(data[:at], []byte("\n")), "a NUL byte: this is not a text file")
	}
	if !utf8.Valid(data) {
		data, _ = charmap.Windows1252.NewDecoder().Bytes(data) // every byte has a meaning in it
	}
	f.Data = data
	return f, nil
}

// wideEncoding recognises UTF-16 and UTF-32 by their marks, and unmarked UTF-16
// by the zero halves of its first characters.
func wideEncoding(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	halves := func(zero int) bool {
		return len(data) >= 4 && data[zero] == 0 && data[zero+2] == 0 && data[1-zero] != 0 && data[3-zero] != 0
	}
	switch {
	case starts("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case starts("\xff\xfe") || halves(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case starts("\xfe\xff") || halves(0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}
