package flatzinc

import (
	"bytes"
	"strconv"
	"strings"

	"github.com/settle-solver/settle/problem/internal/input"
)

type class uint8

const (
	end class = iota
	word
	integer
	float
	quoted
	mark
)

// A lexer holds one token. After the first error there is only the end.
type lexer struct {
	input.File
	at, line int
	err      error

	class  class
	text   []byte
	number int64
}

func (l *lexer) fail(format string, args ...any) { l.failAt(l.line, format, args...) }

func (l *lexer) failAt(line int, format string, args ...any) {
	if l.err == nil {
		l.err = l.Errorf(line, format, args...)
	}
	l.class, l.text = end, nil
}

func (l *lexer) check(err error) {
	if err != nil {
		l.fail("%w", err)
	}
}

func isDigit(c byte) bool  { return '0' <= c && c <= '9' }
func isLetter(c byte) bool { return c == '_' || 'a' <= c|0x20 && c|0x20 <= 'z' }

// peek returns 0 past the end.
func (l *lexer) peek(ahead int) byte {
	if l.at+ahead < len(l.Data) {
		return l.Data[l.at+ahead]
	}
	return 0
}

// skipTo moves past a text, or to the end.
func (l *lexer) skipTo(text string) (found bool) {
	passed, _, found := bytes.Cut(l.Data[l.at:], []byte(text))
	l.at = min(len(l.Data), l.at+len(passed)+len(text))
	l.line += bytes.Count(passed, []byte("\n")) + strings.Count(text, "\n")
	return found
}

func (l *lexer) skipSpace() {
	for {
		switch c := l.peek(0); {
		case c == '\n' || c == '%':
			l.skipTo("\n")
		case c == ' ' || c == '\t':
			l.at++
		case c == '/' && l.peek(1) == '*':
			if line := l.line; !l.skipTo("*/") {
				l.failAt(line, "this comment never ends")
			}
		default:
			return
		}
	}
}

func (l *lexer) next() {
	line := l.line
	l.skipSpace()
	from, c := l.at, l.peek(0)
	switch {
	case l.err != nil || c == 0:
		l.class, l.line = end, line
	case isLetter(c):
		l.class = word
		l.skipWord()
	case isDigit(c) || (c == '-' || c == '+') && isDigit(l.peek(1)):
		l.scanNumber()
	case c == '"' || c == '\'':
		l.scanQuoted(c)
	case (c == ':' || c == '.') && l.peek(1) == c:
		l.class, l.at = mark, l.at+2
	default:
		l.class, l.at = mark, l.at+1
	}
	if l.text = nil; l.class != end {
		l.text = l.Data[from:l.at]
	}
}

func (l *lexer) skipWord() {
	for isLetter(l.peek(0)) || isDigit(l.peek(0)) {
		l.at++
	}
}

func (l *lexer) scanNumber() {
	from := l.at
	l.at++
	if l.skipWord(); l.peek(0) == '.' && isDigit(l.peek(1)) {
		l.at++
		l.skipWord()
	}
	if l.peek(-1)|0x20 == 'e' && (l.peek(0) == '-' || l.peek(0) == '+') {
		l.at++
		l.skipWord()
	}
	text, base := string(l.Data[from:l.at]), 10
	if strings.ContainsAny(text, "xo") {
		base = 0
	} else if _, err := strconv.ParseFloat(text, 64); err == nil && strings.ContainsAny(text, ".eE") {
		l.class = float
		return
	}
	var err error
	l.class = integer
	if l.number, err = strconv.ParseInt(text, base, 64); err != nil {
		l.fail("%.40s is not an integer of 64 bits", text)
	}
}

// scanQuoted reads a string, or a name in single quotes.
func (l *lexer) scanQuoted(quote byte) {
	for l.at++; l.peek(0) != quote; l.at++ {
		if l.peek(0) == '\\' {
			l.at++
		}
		if l.peek(0) == 0 || l.peek(0) == '\n' {
			l.fail("a quotation never ends")
			return
		}
	}
	if l.at, l.class = l.at+1, quoted; quote == '\'' {
		l.class = word
	}
}

func (l *lexer) is(text string) bool { return string(l.text) == text }

// accept moves on if the token is text.
func (l *lexer) accept(text string) bool {
	if !l.is(text) {
		return false
	}
	l.next()
	return true
}

func (l *lexer) expect(text string) {
	if !l.accept(text) {
		l.unexpected(strconv.Quote(text))
	}
}

func (l *lexer) unexpected(wanted string) {
	if l.class == end {
		l.fail("expected %s, but the file ends", wanted)
	} else {
		l.fail("expected %s, found %.40q", wanted, l.text)
	}
}

func (l *lexer) name() string {
	text := string(l.text)
	if l.class != word {
		l.unexpected("a name")
	}
	l.next()
	return text
}

func (l *lexer) integer() int64 {
	n := l.number
	if l.class != integer {
		l.unexpected("an integer")
		return 0
	}
	l.next()
	return n
}

// items reads what commas separate, and then the closing mark.
func (l *lexer) items(closing string, item func()) {
	for l.err == nil && !l.accept(closing) {
		if item(); !l.is(closing) && !l.accept(",") {
			l.unexpected(`"," or ` + strconv.Quote(closing))
		}
	}
}
