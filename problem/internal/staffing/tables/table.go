package tables

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"
	"strings"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/internal/sheet"
	"github.com/settle-solver/settle/problem/internal/staffing"
)

// A table reads typed cells from the current row of a sheet, and reports their faults.
type table struct {
	*reader
	*sheet.Sheet
	role         *role
	name         string
	titles, body []sheet.Row
	header, row  sheet.Row
	heads        []string         // the header after the glossary
	columns      map[string][]int // by field
	uses         map[int]string   // by column
	twice        string           // a field that the header names twice
	dial         *dial
}

// A place is a row of a table.
type place struct {
	*table
	at sheet.Row
}

func (t *table) here() place { return place{t, t.row} }

func (p place) errorf(column int, format string, args ...any) error {
	where, cell := p.name, ""
	if p.at.Number > 0 {
		where = fmt.Sprintf("%s, row %d", p.name, p.at.Number)
	}
	if column >= 0 {
		cell = fmt.Sprintf(" (cell %s%d)", sheet.ColumnName(column), p.at.Number)
	}
	e := &problem.InputError{File: p.File, Err: fmt.Errorf("%s: %w%s", where, fmt.Errorf(format, args...), cell)}
	if p.Separator != 0 {
		e.Line = p.at.Number
	}
	return e
}

// fail records a fault, unless the cell has one already.
func (t *table) fail(column int, format string, args ...any) {
	if at := (cellID{t, t.row.Number, column}); column < 0 || !t.failed[at] {
		t.failed[at], t.faults = true, append(t.faults, t.here().errorf(column, format, args...))
	}
}

type cellID struct {
	*table
	row, column int
}

func (t *table) warn(format string, args ...any) {
	t.warnings = append(t.warnings, t.here().errorf(-1, format, args...).Error())
}

func (t *table) check(what string, column int, err error) {
	if err != nil {
		t.fail(column, "%s is %.60q: %w", what, t.row.Cell(column), err)
	}
}

// sift leaves in the body the rows that are records.
func (t *table) sift() {
	if t.twice != "" {
		t.fail(-1, "the column %s stands twice", t.twice)
	}
	var records []sheet.Row
	for _, t.row = range t.body {
		first, width := cmp.Or(t.row.Cells...), len(t.header.Cells)
		word, _ := t.glossary.find("word", first, t.name)
		defined := t.courses.exact[staffing.Key(first)] != nil || t.assistants.exact[staffing.Key(first)] != nil
		switch {
		case word == ignore && first != ignore || slices.Equal(t.row.Cells, t.header.Cells) || strings.HasPrefix(first, `{"ImportId"`):
		case !defined && isTotal(first):
			t.warn("the row is taken for a total, and ignored")
		case !defined && t.row.Filled() == 1 && width > 1 && isHeading(first):
			t.warn("%q is taken for a sub-heading, and ignored", first)
		case t.Separator != 0 && len(t.row.Cells) > width && strings.Join(t.row.Cells[width:], "") != "":
			t.fail(width, "the row has more cells than the header: put quotes around a cell that holds %q", t.Separator)
		default:
			if t.row.Hidden || t.row.Struck {
				t.warn("the row is hidden or struck through, and counts all the same: delete it to leave it out")
			}
			records = append(records, t.row)
		}
	}
	t.body, t.row = records, t.header
}

func isTotal(cell string) bool {
	return mentions(cell, totalWords) && !slices.ContainsFunc(words(cell), func(word string) bool { return !mentions(word, summedWords) })
}

// isHeading does not hold of "Cancelled courses", which says something of the rows below.
func isHeading(cell string) bool {
	return (mentions(cell, headingWords) || strings.HasSuffix(cell, ":")) && !mentions(cell, closedWords)
}

// records makes each row current that fills a column in use.
func (t *table) records() iter.Seq[sheet.Row] {
	return func(yield func(sheet.Row) bool) {
		for _, t.row = range t.body {
			for i, cell := range t.row.Cells {
				if cell != "" && t.uses[i] != "" && t.head(t.header, i) != ignore {
					if !yield(t.row) {
						return
					}
					break
				}
			}
		}
	}
}

// text returns a cell after the glossary.
func (t *table) text(column int) string {
	if flaw := t.row.Flaws[column]; flaw != "" {
		t.fail(column, "%.60q cannot be read: %s", t.row.Cell(column), flaw)
		return ""
	}
	return t.word(t.row.Cell(column))
}

func (t *table) word(text string) string {
	meaning, mapped := t.glossary.find("word", text, t.name)
	if mapped && meaning == ignore {
		return ""
	}
	return meaning
}

// cell returns a field's text, or what the glossary gives for a blank.
func (t *table) cell(field string) string {
	text := t.text(t.column(field))
	if text == "" {
		if meaning, mapped := t.glossary.find("blank", field, t.name); mapped {
			return meaning
		}
	}
	return text
}

// states reports whether a field has a column or a value for blanks.
func (t *table) states(field string) bool {
	_, mapped := t.glossary.find("blank", field, t.name)
	return mapped || t.has(field)
}

func (t *table) flag(field string) bool {
	on, err := parseFlag(t.cell(field))
	t.check(field, t.column(field), err)
	return on
}

func (t *table) amount(field string, highest float64) float64 {
	if t.cell(field) == "" {
		t.fail(t.column(field), "%s is empty; fill it, or %s", field, advice("blank "+field, "1"))
		return 0
	}
	n, err := parseAmount(t.cell(field), t.Separator == ';')
	if err == nil && n > highest {
		n, err = 0, fmt.Errorf("it must not be above %g", highest)
	}
	t.check(field, t.column(field), err)
	return n
}

func (t *table) load(field string) staffing.Load {
	return staffing.Load(math.Round(t.amount(field, 100_000) * float64(staffing.One)))
}

func (t *table) count(field string) int {
	n := t.amount(field, 1000)
	if n != math.Floor(n) {
		t.fail(t.column(field), "%s is %q: write a whole number", field, t.cell(field))
	}
	return int(n)
}

// choice returns the meaning of a field's word, of which some are offered.
func choice[T any](t *table, field string, meanings lexicon[T], ifBlank T, offered string) T {
	cell := t.cell(field)
	meaning, known := meanings.find(cell)
	if known {
		return meaning
	}
	if !blank(cell) {
		example, _, _ := strings.Cut(offered, ",")
		t.fail(t.column(field), "unknown %s: %.60q; write one of %s, or %s", field, cell, offered, advice("word "+cell, example))
	}
	return ifBlank
}

// inUse reports whether a row's status, and its flag of the given name, leave it in the plan.
func (t *table) inUse(flag string) bool {
	return choice(t, "status", statusWords, true, "active, cancelled") && (t.cell(flag) == "" || t.flag(flag))
}
