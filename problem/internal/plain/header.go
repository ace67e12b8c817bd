package plain

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/settle-solver/settle/internal/lazy"
)

var totalTitle = lazy.Regexp(`(?i)^((grand )?totals?|sum|average|mean):?$`)

// trim drops the titles over a spreadsheet's table, and the total under it.
func (t *Table) trim() {
	for len(t.Warnings) < 5 && t.separator != 0 && t.Len() > 3 && len(t.Row(0)) == 1 && len(t.Row(t.Len()-1)) > 1 && !t.Listed && !IsNumber(t.Cell(0, 0)) && !t.Skip().mentions(t.Cell(0, 0), "\n") {
		t.warn(t.Line(0), "this row is read as a title")
		t.rows = t.rows[1:]
	}
	if last := t.Len() - 1; last > 2 && totalTitle().MatchString(t.Cell(last, 0)) && (IsNumber(t.Cell(last, 1)) || len(t.Row(last)) == 1) {
		t.warn(t.Line(last), "this row is read as a total, and left out")
		t.rows = t.rows[:last]
	}
}

// takeCounts takes short lines of whole numbers, unless they begin a triangle.
func (t *Table) takeCounts() {
	for t.Len() > 2 && len(t.Counts) < 2 {
		first, last := t.Row(0), t.Row(t.Len()-1)
		triangle := len(last) == t.Len() && len(t.Row(1)) == len(first)+1 && len(t.Row(2)) == len(first)+2
		if triangle || len(first) > 2 || len(first) >= len(t.Row(2)) && (len(first) > 1 || len(t.Row(1)) == 1) && len(first) >= len(last) {
			return
		}
		var counts []int
		for _, cell := range first {
			n, ok := Whole(cell)
			if counts = append(counts, n); !ok {
				return
			}
		}
		t.Counts, t.rows = append(t.Counts, counts...), t.rows[1:]
	}
}

// ends are the titles that the two ends of an edge go by.
var ends = [2]func() *regexp.Regexp{
	lazy.Regexp(`^((source|src|from|start|origin)([ _]?(node|vertex|city|id)\w*)?|head|tail|u|i)$`),
	lazy.Regexp(`^((target|dst|dest|destination|to|end)([ _]?(node|vertex|city|id)\w*)?|head|tail|v|j)$`),
}

// numbered reports whether two names differ only as exam1 and exam2 do, or exam_a and exam_b.
func numbered(a, b string) bool {
	for _, marks := range [][2]string{{"1", "2"}, {"_a", "_b"}, {" a", " b"}} {
		if stem, ok := strings.CutSuffix(a, marks[0]); ok && stem != "" && !IsNumber(stem) && b == stem+marks[1] {
			return !slices.Contains([]string{"x", "y"}, stem)
		}
	}
	return false
}

// endsIn returns the columns that some titles give to the ends of an edge.
func endsIn(titles []string) (from, to int, ok bool) {
	titles = titles[:min(len(titles), 10)]
	for from, a := range titles {
		for to, b := range titles {
			if a, b := strings.ToLower(a), strings.ToLower(b); from != to && (ends[0]().MatchString(a) && ends[1]().MatchString(b) || numbered(a, b) && !slices.Contains(titles, strings.TrimSuffix(titles[from], "1")+"3")) {
				return from, to, true
			}
		}
	}
	return 0, 0, false
}

func (t *Table) takeHeader() {
	if t.Len() < 2 {
		return
	}
	first, body := t.Row(0), t.Skip()
	header := first[0] == "" && t.Cell(1, 0) != ""
	for column, cell := range first {
		header = header || !IsNumber(cell) && !isGap(cell) && body.Numeric(column)
	}
	from, to, titled := endsIn(first)
	switch {
	case header || titled && !body.mentions(first[from], first[to]):
	case t.separator != 0 && t.countsColumns(body):
		t.warn(t.Line(0), "this row is read as the numbers of the columns")
		if len(first) == 2 {
			first = nil
		}
	case t.separator != 0 && body.Len() > 1 && len(first) == 2 && !t.Listed && !IsNumber(first[0]) && !body.mentions(first[0], first[1]):
		t.warn(t.Line(0), "this row is read as a header, as no other has its words")
		first = nil
	default:
		return
	}
	t.Header, t.rows = first, body.rows
}

// countsColumns reports whether the first row is 0, 1 and so on, as pandas writes it, and
// unlike the others.
func (t *Table) countsColumns(body *Table) bool {
	for column, cell := range t.Row(0) {
		if cell != strconv.Itoa(column) {
			return false
		}
	}
	unlike := func(cell string) bool { _, err := strconv.Atoi(cell); return err != nil }
	all := func(cells []string) bool {
		return !slices.ContainsFunc(cells, func(cell string) bool { return !unlike(cell) })
	}
	if width := len(t.Row(0)); width > 2 && body.Len() == width {
		m, err := body.Matrix()
		return err == nil && m.Entries().Diagonal
	}
	return len(t.Row(0)) > 1 && all(body.Row(0)) && all(body.Row(body.Len()-1))
}

// mentions reports whether a cell is one of two names, or one more like exam1 and exam2.
func (t *Table) mentions(a, b string) bool {
	stem, numbered := strings.CutSuffix(a, "1")
	for i := range t.Len() {
		for _, cell := range t.Row(i) {
			if rest, ok := strings.CutPrefix(cell, stem); cell == a || cell == b || numbered && ok && IsNumber(rest) {
				return true
			}
		}
	}
	return false
}

var (
	// Length matches the title of a column of distances.
	Length = lazy.Regexp(`^(dist|length|km|miles|time|minutes|duration)`)
	axis   = lazy.Regexp(`\b(x|lat|latitude)\b`)
)

// alignHeader puts each title over its column, and the ends of edges first.
func (t *Table) alignHeader() {
	comments := strings.Split(strings.TrimSpace(t.Comments), "\n")
	last := strings.FieldsFunc(comments[len(comments)-1], func(r rune) bool { return r <= ' ' || strings.ContainsRune("#%/,;", r) })
	if t.Header == nil && len(last) == t.Width && axis().MatchString(strings.Join(last, " ")) { // as numpy writes it
		t.Header = last
	}
	if t.Header != nil && len(t.Header) == t.Width-1 && distinct(t.column(0)) == nil { // R gives none to its names of rows
		t.Header = append([]string{""}, t.Header...)
	}
	from, to, ok := endsIn(t.Header)
	if !ok {
		return
	}
	order := []int{from, to}
	for column := range max(t.Width, len(t.Header)) {
		switch title := t.Title(column); {
		case column == from || column == to || column == 0 && (title == "" || title == "id") || title == "" && t.Cell(0, column) == "":
		case strings.HasPrefix(title, "dist") || Length().MatchString(title) && len(order) == 2:
			order = slices.Insert(order, 2, column)
		default:
			order = append(order, column)
		}
	}
	if slices.IsSorted(order) && order[len(order)-1] == len(order)-1 {
		return
	}
	before, titles := *t, append(slices.Clone(t.Header), make([]string, t.Width)...)
	t.Header, t.rows, t.Width = nil, slices.Clone(t.rows), len(order)
	for _, column := range order {
		t.Header = append(t.Header, titles[column])
	}
	for i := range t.rows {
		t.rows[i].from, t.rows[i].to = len(t.cells), len(t.cells)+len(order)
		for _, column := range order {
			t.cells = append(t.cells, before.Cell(i, column))
		}
	}
}

func (t *Table) column(column int) []string {
	cells := make([]string, t.Len())
	for i := range cells {
		cells[i] = t.Cell(i, column)
	}
	return cells
}

// NamesEnds reports whether the header starts with the two ends of an edge.
func (t *Table) NamesEnds() bool {
	from, to, ok := endsIn(t.Header)
	return ok && from == 0 && to == 1
}
