package plain

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// A Matrix is a square of cells, of which a table may hold one triangle.
type Matrix struct {
	Size int
	// Names are those of the rows and columns, or nil.
	Names []string
	cell  func(a, b int) (text string, line int)
}

// isGap reports whether a cell says that there is no entry.
func isGap(cell string) bool {
	return len(cell) <= len("infinity") && slices.Contains([]string{"", "-", "--", "–", "—", "*", "inf", "infinity", "∞", "nan", "na", "n/a"}, strings.ToLower(cell))
}

// At returns an entry and its line. One that is left blank is that across the diagonal.
func (m *Matrix) At(a, b int) (text string, line int) {
	if text, line = m.cell(a, b); text == "" {
		text, line = m.cell(b, a)
	}
	return text, line
}

// Matrix returns the table as one, or says why it is none.
func (t *Table) Matrix() (*Matrix, error) {
	rows := t.Len()
	if len(t.Counts) == 1 && t.Header == nil && rows != t.Counts[0] && t.Counts[0] < 1<<20 && t.rows[rows-1].to-t.rows[0].from == t.Counts[0]*t.Counts[0] {
		return t.wrapped(t.Counts[0]), nil
	}
	m, skip := &Matrix{Size: rows}, 0
	if !t.Numeric(0) && !isGap(t.Cell(0, 0)) || t.Header != nil && max(len(t.Row(0)), len(t.Row(rows-1))) == rows+1 {
		skip = 1
		for i := range rows {
			m.Names = append(m.Names, t.Cell(i, 0))
		}
	}
	if titles := t.Header[max(0, len(t.Header)-rows):]; (m.Names == nil || counts(m.Names)) && len(t.Header) >= rows {
		m.Names = titles
	} else if t.Header != nil && !slices.Equal(titles, m.Names) {
		return nil, t.Errorf(0, "a matrix has the same names, in the same order, over its columns and before its rows")
	}
	if err := t.shape(m, skip); err != nil {
		return nil, err
	}
	if len(t.Counts) > 0 && slices.ContainsFunc(t.Counts, func(n int) bool { return n != m.Size }) || m.Names != nil && len(m.Names) != m.Size {
		return nil, t.Errorf(0, "the matrix has %d rows, which is not what its first line or its names say", m.Size)
	}
	return m, t.Wrap(distinct(m.Names))
}

// counts reports whether some names only number the rows.
func counts(names []string) bool {
	first, _ := Whole(names[0])
	for i, name := range names {
		if n, ok := Whole(name); !ok || n != first+i || first > 1 {
			return false
		}
	}
	return true
}

// wrapped returns the matrix whose rows run on across lines.
func (t *Table) wrapped(size int) *Matrix {
	return &Matrix{Size: size, cell: func(a, b int) (string, int) {
		at := t.rows[0].from + a*size + b
		i, _ := slices.BinarySearchFunc(t.rows, at, func(r row, at int) int { return r.to - 1 - at })
		return t.cells[at], t.Line(i)
	}}
}

// shape finds the layout of the cells after the first skip of each row.
func (t *Table) shape(m *Matrix, skip int) error {
	rows := t.Len()
	all := func(holds func(i int, cells []string) bool) bool {
		for i := range rows {
			if !holds(i, t.Row(i)[skip:]) {
				return false
			}
		}
		return true
	}
	isNothing := func(cell string) bool { x, ok := Number(cell); return ok && x == 0 || isGap(cell) }
	down, indent := 0, func(int) int { return 0 } // the rows and the columns that are left out
	switch {
	case rows > 1 && all(func(i int, cells []string) bool { return len(cells) == i+1 }):
		if !all(func(i int, cells []string) bool { return isNothing(cells[i]) }) {
			m.Size, down = rows+1, 1
		}
	case rows > 1 && all(func(i int, cells []string) bool { return len(cells) == rows-i }):
		if indent = func(a int) int { return a }; !all(func(_ int, cells []string) bool { return isNothing(cells[0]) }) {
			m.Size, indent = rows+1, func(a int) int { return a + 1 }
		}
	case all(func(i int, cells []string) bool { return len(cells) == i }):
	default:
		for i := range rows {
			if width := len(t.Row(i)) - skip; width != rows && (width > rows || i != rows-1 || t.separator == 0 || width < rows-1 && m.Names == nil) {
				return t.Errorf(t.Line(i), "a matrix of %d rows needs as many entries in each, but this has %d", rows, width)
			}
		}
	}
	m.cell = func(a, b int) (string, int) {
		if a < down || a-down >= rows || b < indent(a) {
			return "", 0
		}
		return t.Cell(a-down, skip+b-indent(a)), t.Line(a - down)
	}
	return nil
}

// Entries describes a matrix by its first rows and columns.
type Entries struct {
	Numbers  bool    // all off the diagonal are, or say that there is none
	Binary   bool    // all are 0 or 1
	Diagonal bool    // all on it are the same
	Zeros    float64 // the share of those off it that are 0
}

// Entries glances at the first rows and columns.
func (m *Matrix) Entries() Entries {
	e, size, zeros := Entries{Numbers: true, Binary: true, Diagonal: true}, min(m.Size, glance), 0
	corner, _ := m.At(0, 0)
	for a := range size {
		for b := range size {
			cell, _ := m.At(a, b)
			x, ok := Number(cell)
			if e.Binary = e.Binary && (x == 0 || x == 1); a == b {
				e.Diagonal = e.Diagonal && (cell == corner || x == 0)
			} else if e.Numbers = e.Numbers && (ok || isGap(cell)); x == 0 {
				zeros++
			}
		}
	}
	e.Zeros = float64(zeros) / float64(max(1, size*(size-1)))
	return e
}

// distinct returns an error if a name is empty or stands twice.
func distinct(names []string) error {
	seen := make(map[string]bool, len(names))
	for _, name := range names {
		if name == "" {
			return errors.New("a name is missing")
		} else if seen[name] {
			return fmt.Errorf("the name %.40q stands twice", name)
		}
		seen[name] = true
	}
	return nil
}

// Entry reads a cell of a matrix as a number, and reports whether it says that there is none.
func Entry(cell string) (x float64, gap bool, err error) {
	if x, ok := Number(cell); ok {
		return x, false, nil
	} else if isGap(cell) {
		return 0, true, nil
	}
	return 0, false, fmt.Errorf("expected a number, found %.40q", cell)
}
