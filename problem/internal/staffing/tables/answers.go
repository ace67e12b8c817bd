package tables

import (
	"fmt"
	"slices"

	"github.com/settle-solver/settle/problem/internal/sheet"
	"github.com/settle-solver/settle/problem/internal/staffing"
)

// readAnswers reads what a table says that the assistants like, attend and have time for.
func (t *table) readAnswers(withPreferences bool) {
	if len(t.Rows) == 0 {
		t.require("assistant", "")
		return
	}
	if t.role == preferenceRole && t.headedBy(t.assistants) && (t.has("course") || !t.namesPeople() && t.label("course", t.courses)) {
		t.release("assistant")
		t.readByCourse()
		return
	}
	if !t.namesPeople() && !t.label("assistant", t.assistants) && !t.require("assistant", "") {
		return
	}
	s := survey{pair: -1}
	if withPreferences {
		s = t.survey()
	} else {
		t.release("preferred", "acceptable")
	}
	slots := t.slots()
	defer t.warnOfGaps(slots)
	read := func(a int) {
		t.readSurvey(s, a)
		t.readAway(slots, a)
		assistant := &t.Assistants[a]
		assistant.Enrolled, assistant.Deficient = union(assistant.Enrolled, t.attended()), union(assistant.Deficient, t.list(t.courses, t.columns["deficient"]...))
	}
	if t.role == assistantRole {
		for a, at := range t.assistants.places {
			if t.row = at.at; at.table == t {
				read(a)
			}
		}
		return
	}
	t.keepNewest(func() string {
		if a := t.respondent(); a != staffing.Nobody {
			return fmt.Sprint(a, " ", staffing.Key(t.cell("course")), t.cell("days"), t.cell("start"), t.cell("meets"))
		}
		return ""
	})
	heard := make([]bool, len(t.Assistants))
	for range t.records() {
		if a := t.respondent(); a != staffing.Nobody {
			read(a)
			heard[a] = true
		}
	}
	if a := slices.Index(heard, false); a >= 0 && slots != nil {
		t.row = t.header
		t.warn("those with no row count as always free, such as %s", t.Assistants[a].Name)
	}
}

// attended returns the courses that a row's assistant takes. Under a header that is not
// settle's own, people also list those of other departments.
func (t *table) attended() (courses []int) {
	for _, column := range t.columns["enrolled"] {
		for _, name := range t.items(t.courses, t.text(column)) {
			if t.courses.within(name) == nil && keyword(t.heads[column]) != "enrolled" {
				t.warn("%q is not among the courses, so its times are not known: add them under away", name)
			} else {
				courses = union(courses, t.refer(t.courses, column, name))
			}
		}
	}
	return courses
}

func (t *table) headedBy(r *roster) bool {
	return slices.ContainsFunc(t.heads, func(head string) bool { return r.within(head) != nil })
}

// label gives a field the first spare column that holds a roster's names.
func (t *table) label(field string, r *roster) bool {
	for i := range t.heads {
		if t.uses[i] == "" && slices.ContainsFunc(t.body, func(row sheet.Row) bool { return r.find(t.word(row.Cell(i))) != nil }) {
			t.columns[field], t.uses[i] = []int{i}, field
			return true
		}
	}
	return false
}

// release makes the columns of some fields spare.
func (t *table) release(fields ...string) {
	for _, field := range fields {
		for _, column := range t.columns[field] {
			delete(t.uses, column)
		}
		delete(t.columns, field)
	}
}
