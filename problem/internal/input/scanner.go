package input

import (
	"bytes"
	"fmt"
	"math"
	"strconv"

	"github.com/settle-solver/settle/problem/param"
)

// A Scanner reads lines of words. It keeps its first error, after which it
// finds no more input and numbers take their least value, so that a reader
// needs to look at [Scanner.Err] only before it trusts what it has read.
type Scanner struct {
	File
	// Flow lets words run on across the ends of lines.
	Flow bool
	// Line is the number of the current line.
	Line int
	// Warnings collects what Warn was told.
	Warnings []string

	rest, ahead []byte // of this line, and after it
	err         error
}

// NewScanner returns a scanner that stands before the first line of a text.
func NewScanner(f File) *Scanner {
	const noBreakSpace = "\u00a0" // comes with text that was pasted from a page
	if bytes.Contains(f.Data, []byte(noBreakSpace)) {
		f.Data = bytes.ReplaceAll(f.Data, []byte(noBreakSpace), []byte(" "))
	}
	return &Scanner{File: f, ahead: f.Data}
}

// Err returns the first error.
func (s *Scanner) Err() error { return s.err }

// OK reports whether there has been no error.
func (s *Scanner) OK() bool { return s.err == nil }

// Fail records an error at the current line.
func (s *Scanner) Fail(format string, args ...any) {
	if s.err == nil {
		s.err, s.rest, s.ahead = s.Errorf(s.Line, format, args...), nil, nil
	}
}

// Check records err, unless it is nil.
func (s *Scanner) Check(err error) {
	if err != nil {
		s.Fail("%w", err)
	}
}

// Warn records an oddity. Line is 0 where it belongs to the whole file.
func (s *Scanner) Warn(line int, format string, args ...any) {
	s.Warnings = append(s.Warnings, s.Warning(line, format, args...))
}

// NextLine moves to the next line that is not blank.
func (s *Scanner) NextLine() bool {
	for s.rest = nil; len(s.ahead) > 0; {
		s.Line++
		if end := bytes.IndexByte(s.ahead, '\n'); end >= 0 {
			s.rest, s.ahead = s.ahead[:end], s.ahead[end+1:]
		} else {
			s.rest, s.ahead = s.ahead, nil
		}
		if s.MoreOnLine() {
			return true
		}
	}
	return false
}

// MoreOnLine reports whether a word is left on the current line.
func (s *Scanner) MoreOnLine() bool {
	i := 0
	for i < len(s.rest) && s.rest[i] <= ' ' {
		i++
	}
	s.rest = s.rest[i:]
	return len(s.rest) > 0
}

// More reports whether Word would find a word.
func (s *Scanner) More() bool { return s.MoreOnLine() || s.Flow && s.NextLine() }

// Left returns the number of unread bytes, which bounds what a header may
// honestly promise.
func (s *Scanner) Left() int { return len(s.rest) + len(s.ahead) }

// Peek returns the first byte of the next word, or 0.
func (s *Scanner) Peek() byte {
	if !s.More() {
		return 0
	}
	return s.rest[0]
}

// Rest returns the unread part of the line, and leaves it unread.
func (s *Scanner) Rest() string { return string(bytes.TrimSpace(s.rest)) }

// Word returns the next word, or nil.
func (s *Scanner) Word() []byte {
	if !s.More() {
		return nil
	}
	i := 0
	for i < len(s.rest) && s.rest[i] > ' ' {
		i++
	}
	word := s.rest[:i]
	s.rest = s.rest[i:]
	return word
}

// End fails if Word would find a word. after says what should have been last.
func (s *Scanner) End(after string) {
	if s.More() {
		s.Fail("unexpected %.40q after %s", s.Word(), after)
	}
}

// Int reads a whole number from low to high. what names it with its article.
func (s *Scanner) Int(what string, low, high int64) int64 {
	if n, end := plainInt(s.rest); end > 0 && n >= low && n <= high {
		s.rest = s.rest[end:]
		return n
	}
	word := s.Word()
	n, err := strconv.ParseInt(string(word), 10, 64)
	switch {
	case err != nil:
		s.expected(what, word)
	case n < low || n > high:
		s.Fail("expected %s from %d to %d, found %d", what, low, high, n)
	default:
		return n
	}
	return low
}

// Count reads the number of some things, which a limit bounds.
func (s *Scanner) Count(things string, least int64, limit param.Param) int {
	n := s.Int("the number of "+things, 0, math.MaxInt64)
	if s.Check(s.Limits.Check(limit, n, things)); n < least {
		s.Fail("%d %s, but there must be at least %d", n, things, least)
	}
	if !s.OK() {
		return int(least)
	}
	return int(n)
}

// Float reads a real number whose size is at most bound.
func (s *Scanner) Float(what string, bound float64) float64 {
	word := s.Word()
	f, err := strconv.ParseFloat(string(word), 64)
	if err != nil || math.IsNaN(f) {
		s.expected(what, word)
	} else if math.Abs(f) > bound {
		s.Fail("expected %s within ±%g, found %s", what, bound, word)
	}
	if !s.OK() {
		return 0
	}
	return f
}

func (s *Scanner) expected(what string, word []byte) {
	found := fmt.Sprintf("%.40q", word)
	if word == nil && len(bytes.TrimSpace(s.ahead)) == 0 {
		found = "the end of the file: it is truncated"
	} else if word == nil {
		found = "the end of the line"
	}
	s.Fail("expected %s, found %s", what, found)
}

// plainInt reads the common case in one pass: a space at most, and a word of up to 18
// digits, perhaps after a minus. It returns where that ends, or else 0.
func plainInt(text []byte) (n int64, end int) {
	if len(text) < 2 {
		return 0, 0
	}
	if text[0] == ' ' {
		end++
	}
	var minus int
	if text[end] == '-' {
		minus = 1
	}
	first := end + minus
	for end = first; end < len(text) && text[end]-'0' <= 9; end++ {
		n = n*10 + int64(text[end]-'0')
	}
	if end == first || end-first > 18 || end < len(text) && text[end] > ' ' {
		return 0, 0
	}
	return n * int64(1-2*minus), end
}

// NextRecord moves to the next line that is neither blank nor a DIMACS comment.
func (s *Scanner) NextRecord() bool {
	for s.NextLine() {
		if s.Peek() != 'c' {
			return true
		}
	}
	return false
}

// Header reads the words "p" and format from the first record. fields names
// what must follow them, for the error.
func (s *Scanner) Header(format, fields string) {
	if !s.NextRecord() || string(s.Word()) != "p" || string(s.Word()) != format {
		s.Fail(`expected the header "p %s %s"`, format, fields)
	}
}
