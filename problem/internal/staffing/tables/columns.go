package tables

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/settle-solver/settle/internal/yamltree"
	"github.com/settle-solver/settle/problem/internal/input"
	"github.com/settle-solver/settle/problem/internal/staffing"
)

// ignore is the meaning of what is to be left out.
const ignore = "ignore"

// A glossary is the file given with --columns. Each line says what a table, column, word
// or blank stands for.
type glossary struct {
	lines map[string]*gloss // by the key of their left side
	order []*gloss
}

type gloss struct {
	key     *yamltree.Node
	meaning string
	used    bool
}

func readGlossary(path string, limits input.Limits) (*glossary, error) {
	g := &glossary{lines: map[string]*gloss{}}
	if path == "" {
		return g, nil
	}
	f, err := input.OpenText(path, limits)
	if err != nil {
		return nil, err
	}
	root, err := yamltree.Parse(path, f.Data, yamltree.Limits{Aliases: limits.Cells().Spend})
	if err != nil {
		return nil, err
	}
	if root.Form != yamltree.Mapping {
		return nil, f.Errorf(0, `expected lines such as "column Hrs: load"`)
	}
	for i, key := range root.Keys {
		meaning, err := root.Items[i].Value()
		subject, _, _ := strings.Cut(key.Text, " ")
		switch {
		case err != nil:
			return nil, err
		case key.Text == "format" && meaning != "1":
			return nil, key.Errorf("this settle reads format 1, not %s", meaning)
		case key.Text == "format":
			continue
		case !slices.Contains([]string{"table", "column", "word", "blank", "hours"}, subject):
			return nil, key.Errorf("a line starts with table, column, word, blank or hours, not %q", subject)
		case subject == "table" && meaning != ignore && roleNamed(meaning) == nil:
			return nil, key.Errorf("a table is %s or ignore, not %q", roleNames(), meaning)
		case g.lines[staffing.Key(key.Text)] != nil:
			return nil, key.Errorf("%q stands twice", key.Text)
		}
		line := &gloss{key: key, meaning: meaning}
		g.lines[staffing.Key(key.Text)], g.order = line, append(g.order, line)
	}
	return g, nil
}

// find returns what a text stands for in a table, or in all of them.
func (g *glossary) find(subject, text, table string) (meaning string, found bool) {
	if len(g.lines) == 0 {
		return text, false
	}
	for _, key := range []string{subject + text + "in" + table, subject + text} {
		if line := g.lines[staffing.Key(key)]; line != nil {
			line.used = true
			return line.meaning, true
		}
	}
	return text, false
}

// unused returns a warning for each line that met nothing.
func (g *glossary) unused() (warnings []string) {
	for _, line := range g.order {
		if !line.used {
			warnings = append(warnings, line.key.Errorf("%q matches nothing in the tables", line.key.Text).Error())
		}
	}
	return warnings
}

// advice shows a line to put in the glossary.
func advice(left, right string) string {
	if left = strings.Join(strings.Fields(left), " "); strings.ContainsAny(left, ":#") || strings.ContainsFunc(left, unicode.IsControl) {
		left = fmt.Sprintf("%q", left)
	}
	return fmt.Sprintf("put this line in a file for --columns: %s: %s", left, right)
}
