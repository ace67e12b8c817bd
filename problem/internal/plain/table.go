// Package plain reads texts that are nothing but rows of numbers and names, and says
// what can be told of them without knowing what they stand for.
package plain

import (
	"bytes"
	"slices"
	"strings"

	"github.com/settle-solver/settle/problem/internal/input"
)

// A Table is the rows of a text, after any counts and header.
type Table struct {
	input.File
	// Comments is the text of those before the first row, in lower case.
	Comments string
	// Counts are the numbers on short lines before the rows, such as how many there are.
	Counts []int
	Header []string
	// Width is that of most rows.
	Width int
	// Listed says that rows have a colon after their first cell.
	Listed bool
	// Warnings name the guesses that were made.
	Warnings []string

	all        []row // with the counts and the header
	attributes bool  // some row ended in braces
	cells      []string
	rows       []row
	separator  byte // 0 for blanks
}

type row struct {
	from, to int
	line     int
}

// Len returns the number of rows.
func (t *Table) Len() int { return len(t.rows) }

// Row returns the cells of a row, without the empty ones at its end.
func (t *Table) Row(i int) []string { return t.cells[t.rows[i].from:t.rows[i].to] }

// Line returns the number of a row's line.
func (t *Table) Line(i int) int { return t.rows[i].line }

// Cell returns a cell, which is empty beyond the row's end.
func (t *Table) Cell(i, column int) string {
	if row := t.Row(i); column < len(row) {
		return row[column]
	}
	return ""
}

// Skip drops the first row.
func (t Table) Skip() *Table {
	t.rows = t.rows[1:]
	return &t
}

// All returns the table of all lines, none of which is then a count or a header.
func (t Table) All() *Table {
	t.rows, t.Counts, t.Header = t.all, nil, nil
	return &t
}

// Open drops a last row that repeats the first, as that of a round trip may.
func (t *Table) Open() *Table {
	open := *t
	if last := t.Len() - 1; last > 2 && slices.Equal(t.Row(0), t.Row(last)) && !slices.Equal(t.Counts, []int{t.Len()}) {
		open.rows = t.rows[:last]
	}
	return &open
}

func (t *Table) warn(line int, format string, args ...any) {
	t.Warnings = append(t.Warnings, t.Warning(line, format, args...))
}

// Resembles reports, from its first lines, whether a text is worth reading as a table.
func Resembles(f input.File) bool {
	const enough = 1 << 14
	if len(f.Data) > enough {
		end := bytes.LastIndexByte(f.Data[:enough], '\n')
		if f.Data = f.Data[:max(end, 0)]; bytes.Count(f.Data, []byte("\n")) < 10 {
			return true // the rows of a large matrix
		}
	}
	t, err := Read(f)
	if err != nil || t.Len() < 2 {
		return false
	}
	if _, err := t.Matrix(); err == nil || t.Listed || t.All().Closed() {
		return true
	}
	if len(t.Header) > t.Width+1 && t.separator == 0 && len(t.Header) != t.Len() {
		return false
	}
	odd, steps := 0, 0
	for i := range t.rows {
		if len(t.Row(i)) != t.Width {
			odd++
		}
		if step := len(t.Row(i)) - len(t.Row(max(0, i-1))); step == 1 || step == -1 {
			steps += step
		}
	}
	return odd <= 1+t.Len()/10 || max(steps, -steps) == t.Len()-1 || len(t.Counts) == 1
}

// Read splits a text into cells.
func Read(f input.File) (*Table, error) {
	text := strings.ReplaceAll(string(f.Data), "\u00a0", " ")
	t, line, cells := &Table{File: f}, 0, f.Limits.Cells()
	var comments strings.Builder
	for rest := range strings.Lines(text) {
		line++
		switch rest = strings.TrimRight(rest, " \t\n"); {
		case isComment(rest) && t.rows == nil:
			comments.WriteString(strings.ToLower(rest) + "\n")
		case isComment(rest) || rest == "EOF":
		default:
			if t.rows == nil {
				t.separator = separatorOf(text)
			}
			from := len(t.cells)
			if err := t.split(rest); err != nil {
				return nil, f.Errorf(line, "%w", err)
			}
			if err := cells.Spend(int64(len(t.cells) - from)); err != nil {
				return nil, f.Errorf(line, "%w", err)
			}
			if len(t.cells) > from {
				t.rows = append(t.rows, row{from, len(t.cells), line})
			}
		}
	}
	if t.Comments = comments.String(); t.Len() == 0 {
		return nil, f.Errorf(0, "there are only comments")
	}
	if t.all = t.rows; t.attributes {
		t.Comments += "edges\n"
	}
	t.ungroup()
	t.trim()
	t.takeCounts()
	t.takeHeader()
	t.Width = t.usualWidth()
	t.alignHeader()
	return t, nil
}
