package main

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/settle-solver/settle"
	"github.com/settle-solver/settle/problem/generate"
)

var update = flag.Bool("update", false, "rewrite docs/reference.md")

// The reference page is written from the declarations of flags and parameters.
func TestReferenceIsCurrent(t *testing.T) {
	const path, renew = "../../docs/reference.md", "go test ./cmd/settle -run Reference -update"
	var page strings.Builder
	fmt.Fprintf(&page, "# Reference\n\n<!-- Written by: %s -->\n\n", renew)
	page.WriteString("`--help` and `settle algorithms` print what stands here. What several share is described where it first appears.\n\n## Commands\n")
	root, told := rootCommand(new(app)), described{}
	page.WriteString("\nEvery command takes:\n")
	told.flags(&page, root.PersistentFlags())
	solve, _, _ := root.Find([]string{"solve"})
	told.commands(&page, append([]*cobra.Command{solve}, slices.DeleteFunc(slices.Clone(root.Commands()), func(c *cobra.Command) bool { return c == solve })...))
	page.WriteString("\n## Algorithms\n\nSet a parameter with `-p KEY=VALUE`. The result's `params` has the values that were used. In brackets are the default and the range, or the choices with the default first.\n")
	for _, a := range settle.Algorithms() {
		fmt.Fprintf(&page, "\n### %s\n\n%s. It takes %s.\n", a.Name, capital(a.Help), a.Takes)
		var items []item
		for _, p := range a.Params {
			values := p.Range()
			if strings.Contains(values, " to ") {
				values = p.Default + "; " + values
			}
			items = append(items, item{"`" + p.Name + "`", fmt.Sprintf(" (%s): %s", values, p.Help)})
		}
		told.list(&page, items)
	}
	if *update {
		if err := os.WriteFile(path, []byte(page.String()), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if stored, err := os.ReadFile(path); err != nil || string(stored) != page.String() {
		t.Errorf("docs/reference.md is out of date (%v): run %s", err, renew)
	}
}

func capital(text string) string { return strings.ToUpper(text[:1]) + text[1:] }

// An item is a flag or a parameter.
type item struct{ name, meaning string }

// described holds the items that the page has so far.
type described map[item]bool

func (d described) list(page *strings.Builder, items []item) {
	var lines, again []string
	for _, it := range items {
		if d[it] {
			again = append(again, it.name)
		} else {
			d[it], lines = true, append(lines, it.name+it.meaning)
		}
	}
	if again != nil {
		lines = append(lines, "As above: "+strings.Join(again, ", "))
	}
	if lines != nil {
		fmt.Fprintf(page, "\n- %s\n", strings.Join(lines, "\n- "))
	}
}

func (d described) commands(page *strings.Builder, commands []*cobra.Command) {
	for _, cmd := range commands {
		if cmd.Name() != "generate" && cmd.HasSubCommands() {
			d.commands(page, cmd.Commands())
			continue
		}
		fmt.Fprintf(page, "\n### %s %s\n\n%s.\n", cmd.Parent().CommandPath(), cmd.Use, cmd.Short)
		if d.flags(page, cmd.Flags()); cmd.Name() == "generate" {
			page.WriteString("\n[The kinds](formats.md#generators) take `--seed N`, `-o PATH`, and these parameters as flags:\n\n")
			describeKinds(page)
		}
	}
}

func describeKinds(page *strings.Builder) {
	for _, kind := range generate.Kinds() {
		var params []string
		for _, p := range kind.Params {
			params = append(params, fmt.Sprintf("`%s=%s`", p.Name, p.Default))
		}
		fmt.Fprintf(page, "- `%s`: %s\n", kind.Name, strings.Join(params, ", "))
	}
}

func (d described) flags(page *strings.Builder, flags *pflag.FlagSet) {
	var items []item
	flags.VisitAll(func(f *pflag.Flag) {
		value, usage := pflag.UnquoteUsage(f)
		name := "`" + strings.TrimSpace("--"+f.Name+" "+value) + "`"
		if f.Shorthand != "" {
			name = "`-" + f.Shorthand + "`, " + name
		}
		items = append(items, item{name, ": " + usage})
	})
	d.list(page, items)
}
