package sheet

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

const noResult = "the formula has no stored result: open the workbook in a spreadsheet, and save it"

// A worksheet is a sheet as it is being read. Empty cells take no room in it.
type worksheet struct {
	*Workbook
	rows   []Row
	column int
	merged []string
	// zeros lists the formulas whose result is 0, by row and column, and others counts the rest.
	zeros  [][2]int
	others int
}

// Read returns a sheet's values. A truth value is 1 or 0, and a merged cell stands in
// all its places, unless it is alone in its row, as a title is.
func (w *Workbook) Read(tab Tab) (*Sheet, error) {
	ws := &worksheet{Workbook: w}
	err := w.decode(tab.part, func(d *xml.Decoder) error {
		return walk(d, func(e xml.StartElement) (bool, error) { return ws.visit(d, e) })
	})
	if w.uncalculated && ws.others == 0 { // some writers store 0 for every formula
		for _, at := range ws.zeros {
			ws.rows[at[0]].flaw(at[1], noResult)
		}
	}
	s := &Sheet{File: w.source.Name}
	for _, row := range ws.rows {
		s.add(row)
	}
	if err == nil {
		err = ws.spread(s.Rows)
	}
	if err != nil {
		return nil, w.source.Errorf(0, "sheet %s: %w", tab.Name, err)
	}
	return s, nil
}

func (ws *worksheet) visit(d *xml.Decoder, e xml.StartElement) (consumed bool, err error) {
	switch last := len(ws.rows) - 1; e.Name.Local {
	case "row":
		row := Row{Number: 1, Hidden: slices.Contains([]string{"1", "true"}, attribute(e, "hidden"))}
		if last >= 0 {
			if row.Number = ws.rows[last].Number + 1; ws.rows[last].Cells == nil {
				ws.rows = ws.rows[:last]
			}
		}
		if number := attribute(e, "r"); number != "" {
			row.Number, err = strconv.Atoi(number)
		}
		ws.rows, ws.column = append(ws.rows, row), 0
	case "c":
		if last < 0 {
			return false, errors.New("a cell stands outside any row")
		}
		if name := attribute(e, "r"); name == "" {
			ws.column++
		} else if ws.column, _, err = excelize.CellNameToCoordinates(name); err != nil {
			return false, err
		}
		return true, ws.readCell(d, e, &ws.rows[last], ws.column-1)
	case "mergeCell":
		ws.merged = append(ws.merged, attribute(e, "ref"))
	case "extLst":
		return true, d.Skip()
	}
	return false, err
}

func (ws *worksheet) readCell(d *xml.Decoder, e xml.StartElement, row *Row, column int) error {
	var text, formula string
	var valued, calculated bool
	err := walk(d, func(part xml.StartElement) (_ bool, err error) {
		switch part.Name.Local {
		case "v":
			text, err = content(d)
			valued = true
		case "is":
			text, err = richText(d)
			valued = true
		case "f":
			formula, err = content(d)
			calculated = true
		default:
			err = d.Skip()
		}
		return true, err
	})
	var s style
	if i, _ := strconv.Atoi(attribute(e, "s")); i >= 0 && i < len(ws.styles) { // an absent one is the first
		s = ws.styles[i]
	}
	if calculated && text == "0" {
		ws.zeros = append(ws.zeros, [2]int{len(ws.rows) - 1, column})
	} else if calculated && text != "" {
		ws.others++
	}
	switch kind := cmp.Or(attribute(e, "t"), "n"); {
	case calculated && (!valued || text == "" && kind != "str"):
		text = "=" + formula
		row.flaw(column, noResult)
	case text == "":
	case kind == "e":
		row.flaw(column, "the cell holds an error: mend its formula")
	case kind == "n":
		text = s.show(text, ws.from1904)
	case kind == "s":
		i, err := strconv.Atoi(strings.TrimSpace(text))
		if err != nil || i < 0 || i >= len(ws.texts) {
			return fmt.Errorf("the cell %s%d is damaged: its text is missing", ColumnName(column), row.Number)
		}
		text = ws.texts[i]
	}
	if text = trim(text); text == "" || err != nil {
		return err
	}
	row.Struck = row.Struck || row.Cells == nil && s.struck
	return ws.put(row, column, text)
}

func (r *Row) flaw(column int, cause string) {
	if r.Flaws == nil {
		r.Flaws = map[int]string{}
	}
	r.Flaws[column] = cause
}

func (ws *worksheet) put(row *Row, column int, text string) error {
	growth := max(0, column+1-len(row.Cells))
	if err := ws.cells.Spend(int64(max(1, growth))); err != nil {
		return err
	}
	row.Cells = append(row.Cells, make([]string, growth)...)
	row.Cells[column] = text
	return nil
}

// spread repeats each merged cell, as far as the sheet has values.
func (ws *worksheet) spread(rows []Row) error {
	width := 0
	for _, row := range rows {
		width = max(width, len(row.Cells))
	}
	for _, area := range ws.merged {
		start, end, _ := strings.Cut(area, ":")
		left, top, startErr := excelize.CellNameToCoordinates(start)
		right, bottom, endErr := excelize.CellNameToCoordinates(cmp.Or(end, start))
		if err := errors.Join(startErr, endErr); err != nil {
			return err
		}
		first, found := slices.BinarySearchFunc(rows, top, func(row Row, number int) int { return row.Number - number })
		if !found || rows[first].Cell(left-1) == "" {
			continue
		}
		if rows[first].Filled() == 1 {
			right = left
		}
		for i := first; i < len(rows) && rows[i].Number <= bottom; i++ {
			for column := left - 1; column < min(right, width); column++ {
				if err := ws.put(&rows[i], column, rows[first].Cells[left-1]); err != nil {
					return err
				}
				if cause, flawed := rows[first].Flaws[left-1]; flawed {
					rows[i].flaw(column, cause)
				}
			}
		}
	}
	return nil
}
