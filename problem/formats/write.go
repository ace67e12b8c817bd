package formats

import (
	"cmp"
	"encoding/json"
	"io"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/internal/sat"
	"github.com/settle-solver/settle/problem/internal/sheet"
	"github.com/settle-solver/settle/problem/internal/staffing"
	"github.com/settle-solver/settle/problem/internal/staffing/tables"
	"github.com/settle-solver/settle/problem/internal/tsplib"
	"github.com/settle-solver/settle/problem/internal/wcsp"
	"github.com/settle-solver/settle/problem/internal/yamlmodel"
	"github.com/settle-solver/settle/problem/param"
)

// Write writes a constraint problem as "yaml" or "wcsp". It writes nothing of a
// problem that the format cannot hold.
func Write(w io.Writer, p *problem.Problem, format string) error {
	if format != "yaml" && format != "wcsp" {
		return param.Unknown("format to write", format, []string{"yaml", "wcsp"})
	}
	if p.Structure != nil {
		return problem.Invalid("a %s problem has no constraints that %s could hold", p.Structure.Kind(), format)
	}
	if p.Rich() {
		return problem.Invalid("settle cannot write defined variables or global constraints as %s", format)
	}
	if _, tightens := p.Application.(problem.Tightener); tightens {
		return problem.Invalid("%s cannot ask for the fewest or the lowest values: give --colors for a graph, or --objective cost for radio links", format)
	}
	if format == "wcsp" {
		return wcsp.Write(w, p)
	}
	return yamlmodel.Write(w, p, nil)
}

// CanWriteSolution returns the error that [WriteSolution] would give for any
// solution of p, so that a search need not run in vain.
func CanWriteSolution(p *problem.Problem, format string) error {
	switch format {
	case "csv", "tables":
	case "xlsx":
		return fitsWorkbook(p)
	case "tour":
		if _, ok := p.Structure.(*problem.Tour); !ok {
			return problem.Invalid("only a travelling salesman's result can be written as a tour")
		}
	case "sat":
		if !sat.Fits(p) {
			return problem.Invalid("only a formula's result can be written in s and v lines")
		}
	default:
		return param.Unknown("form of a result", format, []string{"csv", "xlsx", "tables", "tour", "sat"})
	}
	return nil
}

// WriteSolution writes s as "csv" or "xlsx" (a term's plan, or else a row for
// each variable), as the workbook's "tables" in JSON, as a TSPLIB "tour", or in the s and v lines of "sat".
func WriteSolution(w io.Writer, p *problem.Problem, s problem.Solution, format string) error {
	if err := CanWriteSolution(p, format); err != nil {
		return err
	}
	switch format {
	case "tour":
		return tsplib.WriteTour(w, p, s)
	case "sat":
		values, err := p.Interpret(s)
		if err != nil {
			return err
		}
		return sat.WriteAnswer(w, p, values, s.Optimal)
	}
	sheets, err := tabulate(p, s, format != "csv")
	if err != nil {
		return err
	}
	if format == "csv" {
		return sheets[0].WriteCSV(w)
	}
	if format == "tables" {
		return json.NewEncoder(w).Encode(sheets)
	}
	return sheet.WriteWorkbook(w, sheets...)
}

// WriteTemplate writes a workbook with a small term to fill in.
func WriteTemplate(w io.Writer) error { return sheet.WriteWorkbook(w, tables.Template()...) }

func fitsWorkbook(p *problem.Problem) error {
	err := sheet.Holds(p.Len())
	for v := 0; v < p.Len() && err == nil && p.Structure == nil; v++ {
		err = sheet.HoldsText(p.VarName(problem.Var(v)))
	}
	return err
}

// A revision is the application of a problem that has changed.
type revision interface {
	Base(problem.Solution) (*problem.Problem, problem.Solution)
}

// tabulate returns the first table, or all. They end with what has changed, if that is known.
func tabulate(p *problem.Problem, s problem.Solution, all bool) (tables []*sheet.Table, err error) {
	base, own, header := p, s, []string{"variable", "before", "after"}
	if app, ok := p.Application.(revision); ok {
		base, own = app.Base(s)
	}
	if tables = []*sheet.Table{assignmentTable(s)}; staffing.Is(base) {
		tables, err = staffing.Report(base, own, all)
		header[0] = "course"
	}
	if s.Changed == nil || !all {
		return tables, err
	}
	changes := &sheet.Table{Name: "changes", Header: header}
	for _, m := range s.Changed {
		blank := new(problem.Text(""))
		changes.Add(problem.Text(m.Name), *cmp.Or(m.From, blank), *cmp.Or(m.To, blank))
	}
	return append(tables, changes), err
}

func assignmentTable(s problem.Solution) *sheet.Table {
	t := &sheet.Table{Name: "assignment", Header: []string{"variable", "value"}}
	if s.Tour != nil {
		t.Name, t.Header = "tour", []string{"stop", "city"}
	}
	if s.Stops != nil {
		t.Header = append(t.Header, "name")
	}
	for i, city := range s.Tour {
		row := []problem.Value{problem.Int(int64(i + 1)), problem.Int(int64(city))}
		if i < len(s.Stops) {
			row = append(row, problem.Text(s.Stops[i]))
		}
		t.Add(row...)
	}
	for _, b := range s.Assignment {
		t.Add(problem.Text(b.Name), b.Value)
	}
	for _, name := range s.Unassigned {
		if s.Tour != nil { // a city without a stop
			t.Add(problem.Text(""), problem.Text(name))
		} else {
			t.Add(problem.Text(name), problem.Text(""))
		}
	}
	return t
}
