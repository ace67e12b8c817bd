package formats

import (
	"math"

	"github.com/settle-solver/settle/internal/minizinc"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/internal/carseq"
	"github.com/settle-solver/settle/problem/internal/celar"
	"github.com/settle-solver/settle/problem/internal/flatzinc"
	"github.com/settle-solver/settle/problem/internal/gap"
	"github.com/settle-solver/settle/problem/internal/graph"
	"github.com/settle-solver/settle/problem/internal/input"
	"github.com/settle-solver/settle/problem/internal/plain"
	"github.com/settle-solver/settle/problem/internal/sat"
	"github.com/settle-solver/settle/problem/internal/sheet"
	"github.com/settle-solver/settle/problem/internal/staffing/tables"
	"github.com/settle-solver/settle/problem/internal/xcsp"
	"github.com/settle-solver/settle/problem/internal/yamlmodel"
	"github.com/settle-solver/settle/problem/param"
)

// These adapt each format's own reader to the options.

// whole adapts a reader that takes no options.
func whole(read func(input.File) (*problem.Problem, error)) reader {
	return func(s *source, _ Options) (*problem.Problem, error) { return read(s.File) }
}

// A graphReader returns a graph with any warnings.
type graphReader func(*source) (*graph.Graph, []string, error)

func isBinaryGraph(f input.File) bool {
	return input.Extension(f.Name) == ".b" || graph.IsBinary(f.Data)
}

func readDIMACS(s *source) (*graph.Graph, []string, error) {
	if isBinaryGraph(s.File) {
		return graph.ReadBinary(s.File)
	}
	return graph.Read(s.File)
}

func readMarket(s *source) (*graph.Graph, []string, error) { return graph.ReadMarket(s.File) }

func inRows(read func(*plain.Table) (*graph.Graph, []string, error)) graphReader {
	return func(s *source) (*graph.Graph, []string, error) {
		t, err := s.table()
		if err != nil {
			return nil, nil, err
		}
		g, warnings, err := read(t)
		return g, append(t.Warnings, warnings...), err
	}
}

func readGraph(read graphReader) reader {
	return func(s *source, o Options) (*problem.Problem, error) {
		if o.Colors < 0 {
			return nil, problem.Invalid("--colors must be 1 or more")
		}
		if err := s.Limits.Check(input.Domain, int64(o.Colors), "colours"); err != nil {
			return nil, s.Wrap(err)
		}
		g, warnings, err := read(s)
		if err != nil {
			return nil, err
		}
		p, err := g.Problem(o.Colors)
		if err != nil {
			return nil, s.Wrap(err)
		}
		p.Warnings = warnings
		return p, nil
	}
}

func readCities(read func(*plain.Table) (*problem.Problem, error)) reader {
	return func(s *source, _ Options) (*problem.Problem, error) {
		t, err := s.table()
		if err != nil {
			return nil, err
		}
		p, err := read(t)
		if err == nil {
			p.Warnings = append(t.Warnings, p.Warnings...)
		}
		return p, err
	}
}

func readFormula(weighted bool) reader {
	return func(s *source, o Options) (*problem.Problem, error) {
		kind := sat.Headed
		if weighted {
			kind = sat.WithWeights
		} else if o.Format != "" || sat.FitPlain(opening(s.Data)) != input.Unfit {
			kind = sat.Plain
		}
		formula, warnings, err := sat.Read(s.File, kind)
		if err != nil {
			return nil, err
		}
		p, err := formula.Problem()
		if err != nil {
			return nil, s.Wrap(err)
		}
		p.Warnings = warnings
		return p, nil
	}
}

func readCars(s *source, o Options) (*problem.Problem, error) { return carseq.Read(s.File, o.Instance) }

func readWorkbook(s *source, o Options) (*problem.Problem, error) {
	if !sheet.IsWorkbook(s.File) {
		return nil, s.Errorf(0, "a term is an .xlsx workbook, or a folder of courses.csv, assistants.csv and preferences.csv: give the whole folder. "+
			"If this table holds a graph or cities, say --format edges, adjacency, points or distances")
	}
	return readTerm(s, o)
}

func readTerm(s *source, o Options) (*problem.Problem, error) {
	return tables.Read(s.File, tables.Options{Columns: o.Columns, Account: o.Account})
}

func readLinks(s *source, o Options) (*problem.Problem, error) {
	return celar.Read(s.File, o.Objective)
}

func readGAP(s *source, o Options) (*problem.Problem, error) {
	if o.Objective != "" && o.Objective != "min" && o.Objective != "max" {
		return nil, param.Unknown("objective", o.Objective, []string{"min", "max"})
	}
	return gap.Read(s.File, o.Instance, o.Objective == "max")
}

func (o Options) checkInfinity() error {
	if o.Infinity < 0 || math.IsNaN(o.Infinity) {
		return problem.Invalid("--infinity must be above 0")
	}
	return nil
}

func readXCSP(s *source, o Options) (*problem.Problem, error) {
	if err := o.checkInfinity(); err != nil {
		return nil, err
	}
	return xcsp.Read(s.File, o.Infinity)
}

func readModel(s *source, o Options) (*problem.Problem, error) {
	files, err := []input.File{s.File}, o.checkInfinity()
	for i := 0; i < len(o.With) && err == nil; i++ {
		var f input.File
		if f, err = o.open(o.With[i], s.Limits); err == nil {
			f, err = f.Text()
		}
		files = append(files, f)
	}
	if err != nil {
		return nil, err
	}
	return yamlmodel.Read(files, yamlmodel.Options{Infinity: o.Infinity, Account: o.Account})
}

// readMiniZinc has minizinc read the files, and whatever they include.
func readMiniZinc(s *source, o Options) (*problem.Problem, error) {
	if o.Files != nil || s.Stream {
		return nil, s.Errorf(0, `a MiniZinc model cannot be detached, uploaded or piped, as minizinc opens its files itself: flatten it first, with "minizinc --solver settle --compile", and give the .fzn`)
	}
	flat, warning, err := minizinc.Flatten(append([]string{s.Name}, o.With...)...)
	if err == nil {
		err = s.Limits.Check(input.Bytes, int64(len(flat)), "bytes of FlatZinc")
	}
	if err != nil {
		return nil, s.Wrap(err)
	}
	p, err := flatzinc.Read(input.File{Name: s.Name + " (flattened)", Data: flat, Limits: s.Limits, Stream: true})
	if err == nil && warning != "" {
		p.Warnings = append(p.Warnings, warning)
	}
	return p, err
}
