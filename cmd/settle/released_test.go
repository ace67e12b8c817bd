package main

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/settle-solver/settle"
	"github.com/settle-solver/settle/clusters"
	"github.com/settle-solver/settle/problem/formats"
)

// surface lists what scripts can rely on: commands, flags, formats, algorithms,
// parameters, and the fields of the JSON documents.
func surface() []string {
	lines := slices.Concat(commandLines(rootCommand(new(app))), fields("result", reflect.TypeFor[settle.Result]()), fields("status", reflect.TypeFor[clusters.Status]()))
	for _, name := range formats.Names() {
		lines = append(lines, "--format "+name)
	}
	for _, a := range settle.Algorithms() {
		for _, p := range a.Params {
			lines = append(lines, fmt.Sprintf("-a %s -p %s", a.Name, p.Name))
		}
	}
	return lines
}

func commandLines(cmd *cobra.Command) []string {
	lines := []string{cmd.CommandPath()}
	cmd.LocalFlags().VisitAll(func(f *pflag.Flag) {
		if lines = append(lines, cmd.CommandPath()+" --"+f.Name); f.Shorthand != "" {
			lines = append(lines, cmd.CommandPath()+" -"+f.Shorthand)
		}
	})
	for _, sub := range cmd.Commands() {
		lines = append(lines, commandLines(sub)...)
	}
	return lines
}

func fields(path string, t reflect.Type) (lines []string) {
	for t.Kind() == reflect.Pointer || t.Kind() == reflect.Slice {
		t = t.Elem()
	}
	for i := 0; t.Kind() == reflect.Struct && i < t.NumField(); i++ {
		f := t.Field(i)
		if name, _, _ := strings.Cut(f.Tag.Get("json"), ","); f.Anonymous {
			lines = append(lines, fields(path, f.Type)...)
		} else if name != "" && name != "-" {
			lines = append(append(lines, path+"."+name), fields(path+"."+name, f.Type)...)
		}
	}
	return lines
}

func TestNothingReleasedHasGone(t *testing.T) {
	now := surface()
	if path := os.Getenv("SETTLE_RECORD_RELEASE"); path != "" {
		if err := os.WriteFile(path, []byte(strings.Join(now, "\n")+"\n"), 0o600); err != nil {
			t.Fatal(err)
		}
		return
	}
	releases, _ := filepath.Glob("../../.ci/released/*.txt")
	if releases == nil {
		t.Fatal("no release is on record")
	}
	for _, path := range releases {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for line := range strings.Lines(string(text)) {
			if line = strings.TrimSpace(line); !slices.Contains(now, line) {
				t.Errorf("%s has %q, which has gone", path, line)
			}
		}
	}
}
