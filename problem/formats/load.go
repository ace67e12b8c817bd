// Package formats reads problems from the files that users have, and writes
// problems and solutions. Every fault of an input is a [problem.InputError].
package formats

import (
	"cmp"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/settle-solver/settle/internal/parse"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/generate"
	"github.com/settle-solver/settle/problem/internal/input"
	"github.com/settle-solver/settle/problem/internal/tsplib"
	"github.com/settle-solver/settle/problem/param"
)

// Options say how to read a problem. The zero value detects the format.
type Options struct {
	// Format is one of [Names], and overrides detection.
	Format string
	// Colors is the number of colours for a graph; 0 asks for the fewest.
	Colors int
	// Instance picks from a file of many, by name or by number from 1.
	Instance string
	// Infinity, unless 0, is the size from which a cost in YAML or XCSP is hard.
	Infinity float64
	// Objective is min or max for gap; cost, frequencies or largest for celar.
	Objective string
	// Columns is the path of a file that says what a term's tables, columns and words stand for.
	Columns string
	// With lists further files of the same YAML or MiniZinc model.
	With []string
	// Limits overrides some of [Limits], by name.
	Limits map[string]string
	// Stdin is read for the path "-". Nil means os.Stdin.
	Stdin io.Reader
	// Files, if set, stands in for the machine's files. It gets paths as they are given, with slashes.
	Files fs.FS
	// Account, if set, is told how the input was read. An error in a term then has all its faults.
	Account io.Writer
}

// Limits declares the bounds on what an input may ask for.
var Limits = input.All

// Load reads a file, a folder, standard input ("-"), or a generator's spec such
// as "gen:queens,n=100,seed=2".
func Load(path string, o Options) (*problem.Problem, error) {
	limits, err := input.NewLimits(o.Limits)
	if err != nil {
		return nil, err
	}
	if spec, ok := strings.CutPrefix(path, "gen:"); ok {
		return loadGenerated(spec, o)
	}
	limits.Files = o.Files
	f := input.File{Name: path, Limits: limits}
	folder := path != "-" && limits.IsFolder(path)
	if !folder {
		if f, err = o.open(path, limits); err != nil {
			return nil, err
		}
	}
	p, err := read(f, folder, o)
	if err != nil && o.Format == "" && slices.Contains([]string{"var.txt", "dom.txt", "ctr.txt", "cst.txt"}, strings.ToLower(filepath.Base(path))) {
		return nil, f.Errorf(0, "this is one file of a CELAR problem: give the whole folder")
	}
	if err == nil && p.Name == "" {
		p.Name = filepath.Base(f.Name)
	}
	return p, err
}

func (o Options) open(path string, limits input.Limits) (input.File, error) {
	switch {
	case path != "-":
		return input.Open(path, limits)
	case o.Stdin != nil:
		return input.Read("standard input", o.Stdin, limits)
	}
	return input.Read("standard input", os.Stdin, limits)
}

func read(f input.File, folder bool, o Options) (*problem.Problem, error) {
	if folder {
		format, err := chooseFolder(f, o)
		if err != nil {
			return nil, err
		}
		return format.readFolder(newSource(f), o)
	}
	format, s, err := choose(f, o)
	if err != nil {
		return nil, err
	}
	p, err := format.read(s, o)
	if err != nil {
		return nil, err
	}
	if s.doubt != "" {
		p.Warnings = append(p.Warnings, f.Warning(0, "%s", s.doubt))
	}
	if o.Account != nil && format.readFolder == nil {
		fmt.Fprintf(o.Account, "read as %s: %d %s, %d constraints\n", format.offer(), p.Len(), cmp.Or(p.Nouns.Variables, "variables"), len(p.Constraints))
	}
	return p, nil
}

func loadGenerated(spec string, o Options) (*problem.Problem, error) {
	fields := strings.Split(spec, ",")
	params, seed := map[string]string{}, uint64(1)
	for _, field := range fields[1:] {
		key, value, ok := strings.Cut(field, "=")
		key = strings.TrimSpace(key)
		if _, twice := params[key]; !ok || twice {
			return nil, problem.Invalid("gen:%s: expected each KEY=VALUE once, found %q", spec, field)
		}
		params[key] = value
	}
	if text, ok := params["seed"]; ok {
		if parse.Seed(&seed)(text) != nil {
			return nil, problem.Invalid("gen:%s: the seed must be a whole number from 0", spec)
		}
		delete(params, "seed")
	}
	// A flag that repeats the spec is harmless; any other would be ignored.
	stated, given := params["colors"]
	if (fields[0] == "coloring" || fields[0] == "geometric") && o.Colors > 0 && (!given || stated == strconv.Itoa(o.Colors)) {
		params["colors"], o.Colors = strconv.Itoa(o.Colors), 0
	}
	if err := o.suit("a generator's spec, which takes KEY=VALUE", 0); err != nil {
		return nil, err
	}
	return generate.Build(fields[0], params, seed)
}

// An option is one of the Options that only some formats take.
type option uint8

const (
	colors option = 1 << iota
	instance
	infinity
	objective
	columns
	several
)

// suit refuses options that would otherwise be ignored in silence.
func (o Options) suit(what string, takes option) error {
	if len(o.With) > 0 && takes&several == 0 {
		return problem.Invalid("only a YAML or MiniZinc model can be in several files, and this is %s: solve one PROBLEM at a time", what)
	}
	for _, given := range []struct {
		option option
		flag   string
		set    bool
	}{
		{colors, "colors", o.Colors != 0},
		{instance, "instance", o.Instance != ""},
		{infinity, "infinity", o.Infinity != 0},
		{objective, "objective", o.Objective != ""},
		{columns, "columns", o.Columns != ""},
	} {
		if given.set && takes&given.option == 0 {
			return problem.Invalid("--%s does not apply to %s", given.flag, what)
		}
	}
	return nil
}

// Names lists the formats that [Load] reads.
func Names() []string {
	names := make([]string, len(registry))
	for i, f := range registry {
		names[i] = f.name
	}
	return names
}

func named(name string) (*format, error) {
	for i, f := range registry {
		if strings.EqualFold(f.name, name) {
			return &registry[i], nil
		}
	}
	return nil, param.Unknown("format", name, Names())
}

// DecodeText returns text as UTF-8 with line feeds, whether it was saved so, or
// with a byte-order mark, as UTF-16, UTF-32 or Windows-1252, or with other line
// ends. name is for errors.
func DecodeText(name string, data []byte) ([]byte, error) {
	f, err := input.File{Name: name, Data: data}.Text()
	if err != nil {
		return nil, err
	}
	return f.Data, nil
}

// ReadTour reads a TSPLIB .tour file as a solution.
func ReadTour(path string) (s problem.Solution, err error) {
	f, err := input.OpenText(path, input.DefaultLimits())
	if err == nil {
		s.Tour, err = tsplib.ReadTour(f)
	}
	return s, err
}
