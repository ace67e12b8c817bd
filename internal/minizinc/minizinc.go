// Package minizinc makes settle known to MiniZinc, and has MiniZinc flatten models for it.
package minizinc

import (
	"bytes"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/settle-solver/settle/internal/atomicfile"
)

// library tells MiniZinc which constraints not to decompose.
//
//go:embed library
var library embed.FS

// A Solver is what MiniZinc is told of settle.
type Solver struct {
	Version string
	// Command solves a FlatZinc file.
	Command []string
	// Standard lists the standard flags that it takes, and Extra its own.
	Standard []string
	Extra    []Flag
}

// A Flag is one that MiniZinc passes on. Its type is "int" or "string".
type Flag struct{ Name, Help, Type string }

// Home returns the folder in which MiniZinc looks for the user's solvers.
func Home() (string, error) {
	home, err := os.UserHomeDir()
	return filepath.Join(home, ".minizinc", "solvers"), err
}

// Install writes the solver's configuration and library into a folder, in place of earlier
// ones, and returns the path of the configuration.
func (s Solver) Install(dir string) (string, error) {
	const folder = "settle-mznlib"
	if err := os.RemoveAll(filepath.Join(dir, folder)); err != nil {
		return "", err
	}
	files, err := fs.Sub(library, "library")
	if err == nil {
		err = os.CopyFS(filepath.Join(dir, folder), files)
	}
	if err != nil {
		return "", err
	}
	extra := [][]string{}
	for _, f := range s.Extra {
		extra = append(extra, []string{f.Name, f.Help, f.Type, map[string]string{"int": "0"}[f.Type]})
	}
	path := filepath.Join(dir, "settle.msc")
	return path, atomicfile.Write(path, 0o644, func(w io.Writer) error {
		out := json.NewEncoder(w)
		out.SetIndent("", "  ")
		return out.Encode(configuration{
			ID: "com.github.settle-solver.settle", Name: "settle", Description: "Local search on many cores and machines", Version: s.Version,
			Library: folder, Executable: s.Command, Tags: []string{"cbls", "int"}, Standard: append([]string{}, s.Standard...), Extra: extra,
			Flat: true, Formatted: true,
		})
	})
}

type configuration struct {
	ID          string     `json:"id"`
	Name        string     `json:"name"`
	Description string     `json:"description"`
	Version     string     `json:"version"`
	Library     string     `json:"mznlib"`
	Executable  []string   `json:"executable,omitempty"`
	Tags        []string   `json:"tags"`
	Standard    []string   `json:"stdFlags"`
	Extra       [][]string `json:"extraFlags"`
	Flat        bool       `json:"supportsFzn"`
	Formatted   bool       `json:"needsSolns2Out"`
}

// Flatten returns the FlatZinc of a model and its data, in which all of the model's own
// variables are output, and what MiniZinc has warned of.
func Flatten(paths ...string) (flat []byte, warning string, err error) {
	program, err := exec.LookPath("minizinc")
	if err != nil {
		return nil, "", errors.New(`a MiniZinc model needs the program minizinc on the PATH: install it with "apt install minizinc" or "brew install minizinc", or from minizinc.org`)
	}
	dir, err := os.MkdirTemp("", "settle-")
	if err != nil {
		return nil, "", err
	}
	defer os.RemoveAll(dir)
	solver, err := Solver{Version: "0", Command: []string{program}}.Install(dir) // which is never run
	if err != nil {
		return nil, "", err
	}
	args := []string{"--solver", solver, "--compile", "--output-fzn-to-stdout", "--no-output-ozn", "--output-mode", "dzn"}
	for _, path := range paths {
		if strings.HasPrefix(path, "-") {
			path = "./" + path
		}
		args = append(args, path)
	}
	var complaints bytes.Buffer
	cmd := exec.Command(program, args...)
	cmd.Stderr = &complaints
	if flat, err = cmd.Output(); err != nil {
		return nil, "", fmt.Errorf("minizinc cannot compile it (%w):\n%s", err, bytes.TrimSpace(complaints.Bytes()))
	}
	return flat, strings.TrimSpace(complaints.String()), nil
}
