// Package tables reads a term from the spreadsheets that a department keeps. It finds
// tables and columns by their meaning, names whatever it does not use, and asks where a
// reading is in doubt.
package tables

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/internal/input"
	"github.com/settle-solver/settle/problem/internal/sheet"
	"github.com/settle-solver/settle/problem/internal/staffing"
)

// Options say how to read a term.
type Options struct {
	Columns string    // the path of a glossary, if any
	Account io.Writer // if set, is told how each table was read, and the error has every fault
}

const (
	shownFaults = 20
	mostFaults  = 1000 // from here on, an unknown name gets no suggestion, which is slow to find
)

type reader struct {
	staffing.Term
	origin   input.File
	glossary *glossary
	sources  []*source
	tables   []*table

	courses, assistants *roster
	// Until there are seats, a course's position is that of its offering.
	offerings []offering
	rules     []staffing.Rule
	rated     bool                       // some table has preferences
	stated    map[[2]int]int             // the row of each preference
	free      map[int][]staffing.Meeting // of the assistants who list when they are

	faults   []error
	failed   map[cellID]bool
	warnings []string
}

// Read reads a workbook or, if f has no data, a folder.
func Read(f input.File, o Options) (*problem.Problem, error) {
	g, err := readGlossary(o.Columns, f.Limits)
	if err != nil {
		return nil, err
	}
	r := &reader{
		origin: f, glossary: g, courses: newRoster("course"), assistants: newRoster("assistant"),
		stated: map[[2]int]int{}, free: map[int][]staffing.Meeting{}, failed: map[cellID]bool{},
	}
	if f.Data == nil {
		err = r.addFolder(f, o.Columns)
	} else {
		err = r.addWorkbook(f)
	}
	if err != nil {
		return nil, err
	}
	r.read()
	if o.Account != nil {
		r.account(o.Account)
	} else if more := len(r.faults) - shownFaults; more > 0 {
		r.faults = append(r.faults[:shownFaults], fmt.Errorf("and %d more faults, which \"settle check\" lists", more))
	}
	if r.faults != nil {
		return nil, errors.Join(r.faults...)
	}
	p, err := r.Problem()
	if err != nil {
		return nil, f.Wrap(err)
	}
	p.Warnings = append(p.Warnings, r.warnings...)
	return p, nil
}

// readAll reads the tables of a role.
func (r *reader) readAll(ro *role, read func(*table)) []*table {
	tables := r.take(ro)
	for _, t := range tables {
		t.sift()
		read(t)
		if !slices.Contains(r.Sources, t.File) {
			r.Sources = append(r.Sources, t.File)
		}
	}
	return tables
}

func (r *reader) read() {
	courses := r.readAll(courseRole, (*table).readCourses)
	assistants := r.readAll(assistantRole, (*table).readAssistants)
	if courses == nil && r.faults == nil {
		r.miss(courseRole)
	}
	if assistants == nil && (courses == nil || r.faults == nil) {
		r.miss(assistantRole)
	}
	if courses == nil || assistants == nil || r.faults != nil && (r.offerings == nil || r.Assistants == nil) {
		return // every name would be unknown
	}
	r.matchUnits(courses[0], assistants[0])
	preferences := r.readAll(preferenceRole, func(t *table) { t.readAnswers(true) })
	availability := r.readAll(availabilityRole, func(t *table) { t.readAnswers(false) })
	inRosters := !r.rated
	for _, t := range assistants {
		t.readAnswers(inRosters)
	}
	if inRosters {
		for _, t := range courses {
			t.readByCourse()
		}
	}
	r.readAll(ruleRole, (*table).readRules)
	r.readAssigned()
	_, filled := r.glossary.find("blank", "preference", "")
	timed := availability != nil || slices.ContainsFunc(r.Assistants, func(a staffing.Assistant) bool { return a.Away != nil }) || len(r.free) > 0
	if !r.rated && !filled && !timed && (preferences != nil || r.faults == nil) {
		r.miss(preferenceRole)
	}
	r.fillPreferences()
	for a, free := range r.free {
		r.Assistants[a].Away = append(r.Assistants[a].Away, without([]staffing.Meeting{{Days: allWeek, End: day}}, free)...)
	}
	for _, t := range r.tables {
		t.warnOfColumns()
	}
	r.warnOfSources()
	r.warnings = append(r.warnings, r.glossary.unused()...)
	if origins := r.seat(); r.faults == nil {
		r.Faults(func(c int, cause string) {
			at := r.courses.places[origins[c]]
			r.faults = append(r.faults, at.errorf(at.column("assigned"), "%s", cause))
		}, func(a int, cause string) {
			at := r.assistants.places[a]
			r.faults = append(r.faults, at.errorf(max(at.column("least"), at.column("fewest")), "%s", cause))
		})
	}
}

func (r *reader) miss(ro *role) {
	what, spare, otherwise := "the workbook has no sheet named "+ro.name, "NAME", ""
	if r.origin.Data == nil {
		what = "the file " + ro.name + ".csv is missing"
	}
	if i := slices.IndexFunc(r.sources, func(s *source) bool { return !s.taken && s.read != nil }); i >= 0 {
		spare = r.sources[i].name
	}
	if ro == preferenceRole {
		what, otherwise = "no table has preferences that settle can read", "; if anybody may take any course: blank preference: 5"
	}
	r.faults = append(r.faults, r.origin.Errorf(0, "%s; if a table has another name, %s%s", what, advice("table "+spare, ro.name), otherwise))
}

// account says how each table was read. With a fault there is no problem to carry the
// warnings, so they stand here.
func (r *reader) account(w io.Writer) {
	const shown = 30
	for _, t := range r.tables {
		fmt.Fprintf(w, "%q is read as the %s: the header in row %d, and %d rows\n", t.name, t.role.name, t.header.Number, len(t.body))
		for i, header := range t.header.Cells {
			if i == shown {
				fmt.Fprintf(w, "  and %d more columns\n", len(t.heads)-shown)
				break
			}
			use := t.uses[i]
			if use == "" {
				use = "not used"
			}
			fmt.Fprintf(w, "  %-2s %-28q %s\n", sheet.ColumnName(i), strings.Join(strings.Fields(header), " "), use)
		}
	}
	if r.faults != nil {
		for _, warning := range r.warnings {
			fmt.Fprintf(w, "warning: %s\n", warning)
		}
	}
}
