package tables

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/settle-solver/settle/problem/internal/input"
	"github.com/settle-solver/settle/problem/internal/sheet"
)

// A source is a file or a sheet that may hold a table.
type source struct {
	file, name string
	hidden     bool
	// read is given the measure of a header. It is nil for what cannot be a table.
	read  func(score func(sheet.Row) int) (*sheet.Sheet, error)
	taken bool
}

// Extensions are those of the files that make a folder a term.
var Extensions = []string{".csv", ".tsv", ".xlsx"}

func (r *reader) addWorkbook(f input.File) error {
	book, err := sheet.OpenWorkbook(f)
	if err != nil {
		return err
	}
	for _, tab := range book.Tabs {
		var s *sheet.Sheet
		var err error
		r.sources = append(r.sources, &source{file: f.Name, name: tab.Name, hidden: tab.Hidden, read: func(func(sheet.Row) int) (*sheet.Sheet, error) {
			if s == nil && err == nil { // a second reading would spend the limits again
				s, err = book.Read(tab)
			}
			return s, err
		}})
	}
	return nil
}

func (r *reader) addFolder(folder input.File, glossary string) error {
	entries, err := folder.Entries()
	if err != nil {
		return err
	}
	// Beside a courses.csv, a workbook is a plan or the origin of the files.
	named := slices.ContainsFunc(entries, func(e os.DirEntry) bool {
		return input.Stem(e.Name()) == courseRole.name && input.Extension(e.Name()) != ".xlsx"
	})
	for _, e := range entries {
		path, extension := filepath.Join(folder.Name, e.Name()), input.Extension(e.Name())
		if strings.HasPrefix(e.Name(), ".") || strings.HasPrefix(e.Name(), "~$") || path == filepath.Clean(glossary) {
			continue
		}
		s := &source{file: path, name: e.Name()}
		switch {
		case e.IsDir():
		case extension == ".xlsx" && (!named || roleNamed(input.Stem(path)) != nil):
			if err := r.addMember(path, folder.Limits); err != nil {
				return err
			}
			continue
		case slices.Contains([]string{".csv", ".tsv", ".txt"}, extension):
			s.name, _, _ = strings.Cut(e.Name(), ".")
			s.read = func(score func(sheet.Row) int) (*sheet.Sheet, error) {
				f, err := input.OpenText(path, folder.Limits)
				if err != nil {
					return nil, err
				}
				return sheet.ReadCSV(f, score)
			}
		}
		r.sources = append(r.sources, s)
	}
	return nil
}

// addMember adds a workbook in a folder. If it has one sheet, the file names the table.
func (r *reader) addMember(path string, limits input.Limits) error {
	f, err := input.Open(path, limits)
	before := len(r.sources)
	if err == nil {
		err = r.addWorkbook(f)
	}
	if len(r.sources) == before+1 {
		r.sources[before].name = strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	}
	return err
}

func roleNamed(name string) *role {
	if i := slices.IndexFunc(roles, func(ro *role) bool { return ro.name == keyword(name) }); i >= 0 {
		return roles[i]
	}
	return nil
}

func roleNames() string {
	var names []string
	for _, ro := range roles {
		names = append(names, ro.name)
	}
	return strings.Join(names, ", ")
}

// How surely a source has a role.
const (
	unfit = iota
	hiddenButNamed
	byContent
	byHint
	byName
	byGlossary
)

// hinted returns the role of the last word in a name that has one, as in "TA preferences".
// A form may ask for anything, so "Availability form" goes by its other word.
func hinted(name string) (found *role) {
	for _, word := range words(name) {
		for _, ro := range roles {
			if mentions(word, ro.hints) && (found != availabilityRole || ro != preferenceRole) {
				found = ro
			}
		}
	}
	return found
}

func (r *reader) claim(s *source, ro *role) int {
	meaning, mapped := r.glossary.find("table", s.name, "")
	switch {
	case s.taken || s.read == nil || mapped && roleNamed(meaning) != ro:
		return unfit
	case mapped:
		return byGlossary
	case s.hidden && roleNamed(s.name) == ro:
		return hiddenButNamed
	case roleNamed(s.name) == ro:
		return byName
	case s.hidden || mentions(s.name, staleWords) || roleNamed(s.name) != nil:
		return unfit
	}
	hint := hinted(s.name)
	if hint != nil && hint != ro && (ro != availabilityRole || hint != preferenceRole) {
		return unfit
	}
	t, err := r.open(s, ro)
	switch {
	case err == nil && !t.recognised():
	case hint == ro:
		return byHint
	case err == nil && t.convincing():
		return byContent
	}
	return unfit
}

// take opens the sources that have a role most surely. Of several, the user must choose,
// unless they are what the user named or say who is away.
func (r *reader) take(ro *role) (tables []*table) {
	var best []*source
	surest := hiddenButNamed
	for _, s := range r.sources {
		if claim := r.claim(s, ro); claim > surest {
			best, surest = []*source{s}, claim
		} else if claim == surest {
			best = append(best, s)
		}
	}
	if len(best) > 1 && surest != byGlossary && ro != availabilityRole {
		r.faults = append(r.faults, r.origin.Errorf(0, "both %s and %s could be the %s: keep one, or %s",
			best[0].label(), best[1].label(), ro.name, advice("table "+best[1].name, ignore)))
	}
	for _, s := range best {
		s.taken = true
		if t, err := r.open(s, ro); err != nil {
			r.faults = append(r.faults, err)
		} else {
			tables = append(tables, t)
		}
	}
	r.tables = append(r.tables, tables...)
	return tables
}

func (s *source) label() string {
	if input.Extension(s.file) == ".xlsx" && s.read != nil {
		return "the sheet " + s.name
	}
	return filepath.Base(s.file)
}

// warnOfSources names each one that is not used, but for a generated term's note.
func (r *reader) warnOfSources() {
	for _, s := range r.sources {
		meaning, _ := r.glossary.find("table", s.name, "")
		if s.taken || meaning == ignore || s.isNote() {
			continue
		}
		what, meanings := s.label(), ignore
		if s.hidden {
			what += ", which is hidden,"
		}
		if s.read != nil {
			meanings += " (or " + roleNames() + ")"
		}
		r.warnings = append(r.warnings, r.origin.Warning(0, "%s is not used; %s", what, advice("table "+s.name, meanings)))
	}
}

func (s *source) isNote() bool {
	if s.name != "about" || s.read == nil {
		return false
	}
	about, err := s.read(func(sheet.Row) int { return 0 })
	return err == nil && len(about.Rows) > 0 && slices.Equal(about.Rows[0].Cells, []string{"note"})
}
