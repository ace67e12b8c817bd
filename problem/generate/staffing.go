package generate

import (
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"

	"github.com/settle-solver/settle/internal/atomicfile"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/internal/input"
	"github.com/settle-solver/settle/problem/internal/sheet"
	"github.com/settle-solver/settle/problem/param"
)

// termShapes are the sizes of the eight terms in table 4.1 of Zou's thesis (2003).
var termShapes = map[string]struct{ assistants, courses, capacity, load float64 }{
	"a": {35, 69, 35, 29.6},
	"b": {26, 69, 26, 29.6},
	"c": {35, 65, 31, 29.3},
	"d": {34, 65, 30, 29.3},
	"e": {33, 31, 16.5, 13},
	"f": {28, 31, 11.5, 13},
	"g": {36, 54, 29.5, 27.4},
	"h": {34, 54, 27.5, 27.4},
}

var (
	termPreset     = param.Choice("preset", "the row of table 4.1 in Zou's thesis that sets what is auto; b and f are short of capacity", "a", "b", "c", "d", "e", "f", "g", "h")
	termCourses    = param.Int("courses", 0, 1, 20_000, "number of open courses").OrAuto()
	termAssistants = param.Int("assistants", 0, 1, 20_000, "number of assistants; auto keeps the preset's proportion").OrAuto()
	termRatio      = param.Float("ratio", 0, 0.25, 4, "total capacity over total load; from 1 up, every course can be staffed").OrAuto()
	termWilling    = param.Int("willing", 0, 1, 1000, "assistants who rate each course; auto has each assistant rate three courses in four, up to 90").OrAuto()

	staffingKind = Kind{
		Name: "staffing", Help: "a term of courses and teaching assistants, whose longest plan is known", Format: "staffing",
		Params: []param.Param{termPreset, termCourses, termAssistants, termRatio, termWilling},
		draw:   drawTerm,
	}
)

// Staffable returns how many courses the longest plan of a generated staffing
// term staffs, fixed ones included, and how many courses are open.
func Staffable(params map[string]string, seed uint64) (staffed, open int, err error) {
	made, _, err := draw(staffingKind.Name, params, seed)
	if err != nil {
		return 0, 0, err
	}
	t := made.(*plantedTerm)
	return t.staffed, t.open, nil
}

func drawTerm(v param.Values, rng *rand.Rand) (instance, error) {
	shape := termShapes[v.Word(termPreset)]
	v.ChooseNumber(termCourses, shape.courses)
	v.ChooseNumber(termAssistants, math.Round(v.Float(termCourses)*shape.assistants/shape.courses))
	v.ChooseNumber(termRatio, shape.capacity/shape.load)
	return plantTerm(int(v.Int(termCourses)), int(v.Int(termAssistants)), shape.load/shape.courses, v.Float(termRatio), int(v.Int(termWilling)), rng), nil
}

func (t *plantedTerm) Write(io.Writer, []string) error {
	return problem.Invalid("a term is four tables: give a folder or an .xlsx file with -o")
}

// Save writes a workbook or a folder, each with a table "about" for the comments.
func (t *plantedTerm) Save(path string, comments []string) error {
	about := &sheet.Table{Name: "about", Header: []string{"note"}}
	for _, comment := range append(comments, fmt.Sprintf("The longest plan staffs %d of the %d open courses.", t.staffed, t.open)) {
		about.Add(problem.Text(comment))
	}
	tables := append([]*sheet.Table{about}, t.Tables()...)
	if strings.EqualFold(filepath.Ext(path), ".xlsx") {
		return atomicfile.Write(path, 0o666, func(w io.Writer) error { return sheet.WriteWorkbook(w, tables...) })
	}
	folder := input.File{Name: path}
	if err := os.MkdirAll(path, 0o755); err != nil {
		return folder.Wrap(input.Cause(err))
	}
	file := func(table *sheet.Table) string { return filepath.Join(path, table.Name+".csv") }
	if note, _ := os.ReadFile(file(about)); !strings.Contains(string(note), synthetic) {
		for _, table := range tables {
			if _, err := os.Stat(file(table)); err == nil {
				return folder.Errorf(0, "%s.csv is here already, and was not generated: choose another folder", table.Name)
			}
		}
	}
	for _, table := range tables {
		if err := atomicfile.Write(file(table), 0o666, table.WriteCSV); err != nil {
			return err
		}
	}
	return nil
}
