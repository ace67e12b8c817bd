package settle

import (
	"io"
	"io/fs"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/formats"
)

// Input says how to read a problem. The zero value detects the format.
type Input struct {
	// Format is one of [formats.Names], and overrides detection.
	Format string `json:"format,omitempty"`
	// Colors is the number of colours for a graph; 0 asks for the fewest.
	Colors int `json:"colors,omitempty"`
	// Instance picks from a file of many, by name or by number from 1.
	Instance string `json:"instance,omitempty"`
	// Infinity, unless 0, is the size from which a cost in YAML or XCSP is hard.
	Infinity float64 `json:"infinity,omitempty"`
	// Objective is min or max for gap; cost, frequencies or largest for celar.
	Objective string `json:"objective,omitempty"`
	// Columns is the path of a file that says what a term's tables, columns and words stand for.
	Columns string `json:"columns,omitempty"`
	// With lists further files of the same YAML or MiniZinc model.
	With []string `json:"with,omitempty"`
	// Partial asks for the longest consistent partial assignment.
	Partial bool `json:"partial,omitempty"`

	// Limits overrides some of [formats.Limits], by name.
	Limits map[string]string `json:"-"`
	// Stdin is read for the path "-". Nil means os.Stdin.
	Stdin io.Reader `json:"-"`
	// Account, if set, is told how the input was read. An error in a term then has all its faults.
	Account io.Writer `json:"-"`
	// Files, if set, stands in for the machine's files, none of which is then opened.
	Files fs.FS `json:"-"`
}

// Load reads a file, a folder, standard input ("-"), or a generator's spec such
// as "gen:queens,n=100,seed=2". A fault of the input is a [problem.InputError].
func Load(path string, in Input) (*problem.Problem, error) {
	p, err := formats.Load(path, formats.Options{
		Format: in.Format, Colors: in.Colors, Instance: in.Instance, Infinity: in.Infinity,
		Objective: in.Objective, Limits: in.Limits, Stdin: in.Stdin, Columns: in.Columns, Account: in.Account, With: in.With, Files: in.Files,
	})
	switch {
	case err != nil || !in.Partial:
		return p, err
	case p.Structure != nil:
		return nil, problem.Invalid("a %s problem has no partial assignments", p.Structure.Kind())
	case p.Rich():
		return nil, problem.Invalid("a problem with defined variables or global constraints has no partial assignments")
	}
	twin := *p
	twin.Partial = true
	return &twin, nil
}
