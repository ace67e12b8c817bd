// Package sheet reads and writes tables as CSV files and as workbooks.
package sheet

import (
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

// A Sheet is a table's rows of trimmed text, without the empty ones.
type Sheet struct {
	File string
	Rows []Row
	// Separator is that of a CSV file, and 0 in a workbook.
	Separator rune
}

// A Row has the number that its user sees beside it.
type Row struct {
	Number int
	Cells  []string
	// Flaws says, by column, why a cell's text is not its value.
	Flaws map[int]string
	// Hidden and Struck say that it is not shown, or that its first cell is struck through.
	Hidden, Struck bool
}

// Cell returns the text in a column, which need not exist.
func (r Row) Cell(column int) string {
	if column < 0 || column >= len(r.Cells) {
		return ""
	}
	return r.Cells[column]
}

// Filled counts the cells that are not empty.
func (r Row) Filled() (n int) {
	for _, cell := range r.Cells {
		if cell != "" {
			n++
		}
	}
	return n
}

// ColumnName returns the letters of a column, counted from 0.
func ColumnName(column int) string {
	name, _ := excelize.ColumnNumberToName(column + 1) // one beyond a sheet's width has none
	return name
}

func trim(cell string) string { return strings.TrimSpace(strings.Trim(cell, "\u200b\ufeff")) }

func (s *Sheet) add(row Row) {
	for i, cell := range row.Cells {
		row.Cells[i] = trim(cell)
	}
	if slices.ContainsFunc(row.Cells, func(cell string) bool { return cell != "" }) {
		s.Rows = append(s.Rows, row)
	}
}
