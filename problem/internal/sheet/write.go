package sheet

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"

	"github.com/settle-solver/settle/problem"
)

// A Table is a sheet to be written.
type Table struct {
	Name   string            `json:"name"`
	Header []string          `json:"header"`
	Rows   [][]problem.Value `json:"rows"`
	// Menus gives columns, by their header, a drop-down list in a workbook.
	Menus map[string]Menu `json:"-"`
}

// A Menu offers some words, or else the cells of a table's first column.
type Menu struct {
	Words []string
	Table string
}

// Add appends a row, which may be shorter than the header.
func (t *Table) Add(cells ...problem.Value) { t.Rows = append(t.Rows, cells) }

// WriteCSV writes the table. Text that a spreadsheet would run as a formula
// gets a leading apostrophe, and text beyond ASCII a byte-order mark, without
// which Excel takes it for the local code page.
func (t *Table) WriteCSV(w io.Writer) error {
	records, ascii := [][]string{t.Header}, true
	for _, row := range t.Rows {
		record := make([]string, len(row))
		for i, cell := range row {
			text := cell.String()
			if cell.Type() == problem.TextType && strings.IndexAny(text, "=+-@\t\r") == 0 {
				text = "'" + text
			}
			record[i], ascii = text, ascii && utf8.RuneCountInString(text) == len(text)
		}
		records = append(records, record)
	}
	if !ascii {
		if _, err := io.WriteString(w, "\ufeff"); err != nil {
			return err
		}
	}
	return csv.NewWriter(w).WriteAll(records)
}

// WriteWorkbook writes a sheet for each table. Text is stored as text, never as
// a formula.
func WriteWorkbook(w io.Writer, tables ...*Table) error {
	book := excelize.NewFile()
	defer book.Close()
	bold, err := book.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}})
	if err := errors.Join(err, book.SetSheetName(book.GetSheetName(0), tables[0].Name)); err != nil {
		return err
	}
	for _, t := range tables {
		if err := t.fill(book, bold); err != nil {
			return err
		}
	}
	return book.Write(w)
}

func (t *Table) fill(book *excelize.File, headerStyle int) error {
	_, err := book.NewSheet(t.Name)
	if err := errors.Join(err, Holds(len(t.Rows)), t.addMenus(book)); err != nil {
		return err
	}
	out, err := book.NewStreamWriter(t.Name)
	if err != nil {
		return err
	}
	err = out.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"})
	cells := make([]any, len(t.Header))
	for i, title := range t.Header {
		cells[i] = excelize.Cell{StyleID: headerStyle, Value: title}
		err = errors.Join(err, out.SetColWidth(i+1, i+1, t.width(i)))
	}
	err = errors.Join(err, out.SetRow("A1", cells))
	for r := 0; r < len(t.Rows) && err == nil; r++ {
		for i, cell := range t.Rows[r] {
			if err := HoldsText(cell.String()); err != nil {
				return err
			}
			cells[i] = stored(cell)
		}
		corner, _ := excelize.CoordinatesToCellName(1, r+2) // the rows were counted above
		err = out.SetRow(corner, cells[:len(t.Rows[r])])
	}
	return errors.Join(err, out.Flush())
}

// Holds returns an error unless a sheet can have so many rows under its header.
func Holds(rows int) error {
	if rows >= excelize.TotalRows {
		return problem.Invalid("%d rows are more than a workbook holds: write CSV", rows)
	}
	return nil
}

// HoldsText returns an error unless a cell can have all of a text.
func HoldsText(text string) error {
	if len(text) > excelize.TotalCellChars && len(utf16.Encode([]rune(text))) > excelize.TotalCellChars {
		return problem.Invalid("the text that starts %.30q is longer than the %d characters that a workbook's cell holds: write CSV", text, excelize.TotalCellChars)
	}
	return nil
}

// addMenus adds lists that suggest, and leave the user free to type something else.
func (t *Table) addMenus(book *excelize.File) (err error) {
	const rows = 2000
	for i, title := range t.Header {
		menu, has := t.Menus[title]
		if !has {
			continue
		}
		list := excelize.NewDataValidation(true)
		if list.Sqref = fmt.Sprintf("%s2:%[1]s%d", ColumnName(i), rows); menu.Table != "" {
			list.SetSqrefDropList(fmt.Sprintf("%s!$A$2:$A$%d", menu.Table, rows))
		} else {
			err = errors.Join(err, list.SetDropList(menu.Words))
		}
		err = errors.Join(err, book.AddDataValidation(t.Name, list))
	}
	return err
}

// stored returns a number as text where a spreadsheet would round it.
func stored(cell problem.Value) any {
	switch {
	case cell == problem.Text(""):
		return nil
	case cell.Type() == problem.TextType || cell.Type() == problem.BoolType || cell.Type() == problem.IntType && math.Abs(cell.Float()) >= 1e15:
		return cell.String()
	}
	return cell.Float()
}

func (t *Table) width(column int) float64 {
	width := len(t.Header[column])
	for _, row := range t.Rows {
		if column < len(row) {
			width = max(width, utf8.RuneCountInString(row[column].String()))
		}
	}
	return float64(min(width, 100) + 3)
}
