package tables

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/settle-solver/settle/internal/lazy"
	"github.com/settle-solver/settle/problem/internal/sheet"
	"github.com/settle-solver/settle/problem/internal/staffing"
)

const (
	best       = 5
	acceptable = 3
)

// rankOf returns 2 for "Second choice" and "Choice 2", and 0 for what is no rank.
func rankOf(text string) (rank int) {
	if parts := words(text); len(parts) <= 8 && mentions(text, "choice preference pref rank") {
		for _, word := range parts {
			if n, known := ordinals.find(word); known {
				rank = n
			}
		}
	}
	return rank
}

func ranked(rank int) float64 { return float64(max(1, best+1-rank)) }

var labelled = lazy.Regexp(`^([0-5])\s*[-–=:(]\s*\pL`)

func isPreference(cell string) bool {
	return isAmount(cell) || preferenceWords.has(cell) || labelled().MatchString(cell) || rankOf(cell) > 0
}

// A scale says how a table's cells become preferences.
type scale struct {
	ranks  bool // 1 is the best
	strong bool // some word is stronger than yes
}

func (t *table) scale(columns []int) (s scale) {
	for _, column := range columns {
		s.ranks = s.ranks || t.uses[column] == "rank" || t.courses.find(t.heads[column]) == nil && mentions(t.heads[column], rankWords)
		s.strong = s.strong || slices.ContainsFunc(t.body, func(row sheet.Row) bool {
			cell := row.Cell(column)
			return cell != "" && !hasDigit(cell) && preferenceWords[entry(t.word(cell))] == best
		})
	}
	if s.ranks = s.ranks || mentions(t.name, rankWords); s.ranks {
		t.warn("the numbers are taken for ranks, of which 1 is the best")
	}
	return s
}

func (t *table) preference(cell string, s scale) (float64, error) {
	if m := labelled().FindStringSubmatch(cell); m != nil {
		cell = m[1]
	}
	n, err := parseNumber(cell, t.Separator == ';')
	switch {
	case err == nil && s.ranks && n >= 1:
		return ranked(int(min(n, best))), nil
	case err == nil && n > best:
		return 0, errors.New("it must not be above 5; for another scale, give each number a line, as in: " + advice("word "+cell+" in "+t.name, "5"))
	case err == nil:
		return n, nil
	case rankOf(cell) > 0:
		return ranked(rankOf(cell)), nil
	}
	if n, known := preferenceWords.find(cell); known && n == yes && !s.strong {
		return best, nil
	} else if known {
		return n, nil
	}
	return 0, fmt.Errorf("%w, or %s", err, advice("word "+cell+" in "+t.name, "3"))
}

// rate reads a cell as the preference of an assistant for some courses.
func (t *table) rate(a int, courses []int, column int, s scale) {
	cell := t.text(column)
	if a == staffing.Nobody || courses == nil || blank(cell) {
		return
	}
	n, err := t.preference(cell, s)
	t.check("the preference for "+t.offerings[courses[0]].Name, column, err)
	for _, c := range courses {
		if row, twice := t.stated[[2]int{a, c}]; twice {
			t.fail(column, "the preference of %s for %s is a duplicate of row %d", t.Assistants[a].Name, t.offerings[c].Name, row)
		}
		t.stated[[2]int{a, c}], t.offerings[c].Preferences[a] = t.row.Number, n
	}
}

// A grid is the columns that courses or assistants head.
type grid struct {
	columns []int
	heads   [][]int
	scale   scale
}

// grid takes the spare columns that a roster's names head. In a table of nothing but
// preferences, numbers under an unknown name, right of the labels, are a slip.
func (t *table) grid(across *roster, label int) (g grid) {
	t.row = t.header
	var strays []int
	for i, head := range t.heads {
		if t.uses[i] != "" {
			continue
		}
		if found := across.within(t.word(head)); found != nil {
			g.columns, g.heads = append(g.columns, i), append(g.heads, found)
			t.uses[i] = "preference"
		} else if i > label && !isTotal(head) && !isSlot(head) && slices.ContainsFunc(t.body, func(row sheet.Row) bool { return decimal().MatchString(row.Cell(i)) }) {
			strays = append(strays, i)
		}
	}
	if g.columns != nil && t.role == preferenceRole {
		for _, i := range strays {
			if i > g.columns[0] || !t.has("timestamp") {
				t.refer(across, i, t.heads[i])
				t.uses[i] = "unknown"
			}
		}
	}
	if g.columns != nil {
		g.scale, t.rated = t.scale(g.columns), true
	}
	return g
}

// readByCourse reads a grid that has a row for each course and a column for each assistant.
func (t *table) readByCourse() {
	g := t.grid(t.assistants, t.column("course"))
	rate := func(courses []int) {
		for i, column := range g.columns {
			t.rate(g.heads[i][0], courses, column, g.scale)
		}
	}
	if t.role != courseRole {
		for range t.records() {
			rate(t.refer(t.courses, t.column("course"), t.cell("course")))
		}
		return
	}
	for c, at := range t.courses.places {
		if t.row = at.at; at.table == t {
			rate([]int{c})
		}
	}
}

// A survey is the columns in which the assistant of a row states preferences.
type survey struct {
	grid
	pair  int         // the preference for the row's course, or -1
	ranks map[int]int // by column
}

func (t *table) survey() survey {
	_, label := t.person()
	s := survey{pair: max(t.column("preference"), t.column("rank")), ranks: map[int]int{}}
	if s.pair < 0 && t.headedBy(t.courses) { // a note beside a grid
		t.release("course")
	}
	if t.has("course") {
		if t.rated = true; s.pair >= 0 || t.require("preference", "") {
			s.scale = t.scale([]int{s.pair})
		}
		return s
	}
	if s.pair >= 0 { // with no course beside it, it lists them
		t.columns["preferred"], t.uses[s.pair], s.pair = append(t.columns["preferred"], s.pair), "preferred", -1
	}
	s.grid = t.grid(t.courses, label)
	for i, head := range t.heads {
		if rank := rankOf(head); rank > 0 && t.uses[i] == "" {
			s.ranks[i], t.uses[i] = rank, fmt.Sprint("choice ", rank)
		}
	}
	t.rated = t.rated || len(s.ranks) > 0 || t.has("preferred") || t.has("acceptable")
	return s
}

func (t *table) readSurvey(s survey, a int) {
	if s.pair >= 0 {
		t.rate(a, t.refer(t.courses, t.column("course"), t.cell("course")), s.pair, s.scale)
	}
	for i, column := range s.columns {
		t.rate(a, s.heads[i], column, s.scale)
	}
	like := func(preference float64, columns ...int) {
		for _, c := range t.list(t.courses, columns...) {
			if _, stated := t.stated[[2]int{a, c}]; !stated {
				t.offerings[c].Preferences[a] = max(t.offerings[c].Preferences[a], preference)
			}
		}
	}
	like(best, t.columns["preferred"]...)
	like(acceptable, t.columns["acceptable"]...)
	for _, column := range slices.Sorted(maps.Keys(s.ranks)) {
		like(ranked(s.ranks[column]), column)
	}
}

// fillPreferences gives a value to those that nobody stated.
func (r *reader) fillPreferences() {
	text, given := r.glossary.find("blank", "preference", "")
	if !given && r.rated {
		r.warnOfSilence()
		return
	}
	if !given {
		text = ""
		r.warnings = append(r.warnings, r.origin.Warning(0, "no table has preferences: everybody is taken to be willing to take any course"))
	}
	n, err := parseNumber(cmp.Or(text, "5"), false)
	if err == nil && n > best {
		err = errors.New("it must not be above 5")
	}
	if err = cmp.Or(err, r.origin.Limits.Cells().Spend(int64(len(r.offerings))*int64(len(r.Assistants)))); err != nil {
		r.faults = append(r.faults, r.origin.Errorf(0, "the preference for blanks: %w", err))
		return
	}
	for _, o := range r.offerings {
		for a := range r.Assistants {
			if _, stated := o.Preferences[a]; !stated {
				o.Preferences[a] = n
			}
		}
	}
}

func (r *reader) warnOfSilence() {
	answered := make([]bool, len(r.Assistants))
	for _, o := range r.offerings {
		for a := range o.Preferences {
			answered[a] = true
		}
	}
	if a := slices.Index(answered, false); a >= 0 && r.faults == nil {
		silent := len(slices.DeleteFunc(answered, func(did bool) bool { return did }))
		r.warnings = append(r.warnings, r.origin.Warning(0, "assistants with no preference get no course: %d, such as %s", silent, r.Assistants[a].Name))
	}
}
