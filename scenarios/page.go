package scenarios

import (
	"bytes"
	"cmp"
	_ "embed"
	"fmt"
	html "html/template"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/settle-solver/settle/scenarios/internal/chart"
)

//go:embed page.html
var pageTemplate string

// A page is a report, ready for its template.
type page struct {
	Title    string
	Notes    []string
	Sections []section
	Source   string // the scenario
}

type section struct {
	Title string
	Notes []string
	// Figures are in view; Courses, if they are many, are folded away.
	Figures, Courses []figure
	Tables           []table
}

type figure struct {
	name  string
	chart chart.Chart
}

// SVG is for the template. The chart has escaped its texts.
func (f figure) SVG() html.HTML { return html.HTML(f.chart.SVG()) }

// Caption is for the template.
func (f figure) Caption() string { return f.chart.Title }

func drawn(figures []figure) []figure {
	return slices.DeleteFunc(figures, func(f figure) bool { return f.chart.Empty() })
}

func (p page) html() ([]byte, error) {
	t, err := html.New("page").Parse(pageTemplate)
	if err != nil {
		return nil, err
	}
	var b bytes.Buffer
	err = t.Execute(&b, p)
	return b.Bytes(), err
}

// files returns each figure as SVG beside its data, and each table as LaTeX and CSV, by path.
func (p page) files() map[string][]byte {
	files := map[string][]byte{}
	add := func(folder, name, extension string, shown []byte, data [][]string) {
		path := filepath.Join(folder, cmp.Or(slug(name), "untitled"))
		for first, n := path, 2; files[path+extension] != nil; n++ {
			path = fmt.Sprintf("%s-%d", first, n)
		}
		files[path+extension], files[path+".csv"] = shown, spreadsheet(data)
	}
	for _, s := range p.Sections {
		for _, f := range slices.Concat(s.Figures, s.Courses) {
			add(plotsFolder, f.name, ".svg", []byte(f.chart.SVG()), f.chart.Data())
		}
		for _, t := range s.Tables {
			if t.Rows != nil {
				add(tablesFolder, t.Name, ".tex", t.latex(), append([][]string{t.Head}, t.Rows...))
			}
		}
	}
	return files
}

func slug(text string) string {
	const longest = 120
	name := strings.Join(strings.FieldsFunc(strings.ToLower(text), func(r rune) bool {
		return r > unicode.MaxASCII || !unicode.IsLetter(r) && !unicode.IsDigit(r)
	}), "-")
	return strings.TrimPrefix(name[max(0, len(name)-longest):], "-")
}

// join joins the words that are not empty.
func join(separator string, words ...string) string {
	return strings.Join(slices.DeleteFunc(words, func(w string) bool { return w == "" }), separator)
}

// some lists the first names, and counts the rest.
func some(names []string) string {
	const most = 30
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}
