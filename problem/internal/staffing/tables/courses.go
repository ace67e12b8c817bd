package tables

import (
	"fmt"
	"slices"

	"github.com/settle-solver/settle/problem/internal/staffing"
)

// An offering is a course as its table has it: with any number of seats.
type offering struct {
	staffing.Course
	seats    int
	assigned []int
}

func (t *table) readCourses() {
	if !t.require("course", "") {
		return
	}
	sectioned := t.sectioned()
	for range t.records() {
		name, column := t.cell("course"), t.column("course")
		meetings, last := t.schedule(), len(t.offerings)-1
		if name == "" && last >= 0 && meetings != nil && t.continues(last) {
			t.meetAgain(last, meetings)
			continue
		} else if name == "" {
			t.fail(column, "course is empty")
			continue
		}
		group := staffing.Key(name)
		if sectioned && t.cell("section") != "" {
			name += " " + t.cell("section")
		}
		if earlier := t.courses.exact[staffing.Key(name)]; earlier != nil {
			if c := earlier[0]; meetings != nil && t.continues(c) && !slices.Contains(t.offerings[c].Meetings, meetings[0]) {
				t.meetAgain(c, meetings)
			} else {
				t.fail(column, "the course %q is a duplicate of row %d", name, t.courses.places[c].at.Number)
			}
			continue
		}
		if t.courses.define(name, t.here()); group != staffing.Key(name) {
			t.courses.exact[group] = append(t.courses.exact[group], last+1)
		}
		t.offerings = append(t.offerings, t.offering(name, meetings))
	}
}

// sectioned reports whether it takes the section to tell the courses apart.
func (t *table) sectioned() bool {
	sections := map[string]string{}
	for _, row := range t.body {
		course, section := staffing.Key(row.Cell(t.column("course"))), row.Cell(t.column("section"))
		if earlier, seen := sections[course]; seen && earlier != section && course != "" {
			return true
		}
		sections[course] = section
	}
	return false
}

func (t *table) offering(name string, meetings []staffing.Meeting) offering {
	kind := staffing.Grading
	if meetings != nil {
		kind = staffing.Class
	}
	o := offering{seats: 1, Course: staffing.Course{
		Name:             name,
		Load:             staffing.One,
		Kind:             choice(t, "kind", kindWords, kind, "lab, lecture, recitation, class, grading"),
		Meetings:         meetings,
		Half:             choice(t, "half", halfWords, staffing.Full, "full, first, second"),
		NeedsCertificate: t.flag("needs_certificate"),
		Assigned:         staffing.Nobody,
		Closed:           t.flag("closed") || !t.inUse("offered"),
		Preferences:      map[int]float64{},
	}}
	if t.states("load") {
		o.Load = t.load("load")
	}
	if t.cell("assistants_needed") != "" {
		o.seats = t.count("assistants_needed")
	}
	return o
}

// continues reports whether a row says nothing new of a course, but for when it meets.
func (t *table) continues(c int) bool {
	first := t.courses.places[c]
	return first.table == t && !slices.ContainsFunc([]string{"load", "section", "kind", "half", "needs_certificate", "assigned", "closed", "offered", "status", "assistants_needed"}, func(field string) bool {
		cell := t.row.Cell(t.column(field))
		return cell != "" && staffing.Key(cell) != staffing.Key(first.at.Cell(t.column(field)))
	}) && t.offerings[c].Meetings != nil
}

func (t *table) meetAgain(c int, meetings []staffing.Meeting) {
	t.warn("the row is taken for another meeting of %s, whose load counts once", t.offerings[c].Name)
	t.offerings[c].Meetings = append(t.offerings[c].Meetings, meetings...)
}

// readAssigned reads the fixed assignments, once the assistants are known.
func (r *reader) readAssigned() {
	for c, at := range r.courses.places {
		at.row = at.at
		o := &r.offerings[c]
		if o.assigned = at.list(r.assistants, at.columns["assigned"]...); len(o.assigned) > o.seats {
			at.fail(at.column("assigned"), "%s is assigned %d, and needs %d", o.Name, len(o.assigned), o.seats)
		}
	}
}

// seat makes a course of each seat, and returns the offering of each.
func (r *reader) seat() (origins []int) {
	seats := make([][]int, len(r.offerings))
	for i, o := range r.offerings {
		for k := range max(o.seats, 1) {
			c := o.Course
			if o.seats == 0 {
				c.Closed, c.Runs = true, !c.Closed
			} else if o.seats > 1 {
				c.Name, c.SeatOf = fmt.Sprintf("%s #%d", o.Name, k+1), o.Name
				if r.courses.exact[staffing.Key(c.Name)] != nil {
					r.faults = append(r.faults, r.courses.places[i].errorf(-1, "a seat would be named %q, as another course is: rename that one", c.Name))
				}
			}
			if k < len(o.assigned) {
				c.Assigned = o.assigned[k]
			}
			seats[i], origins, r.Courses = append(seats[i], len(r.Courses)), append(origins, i), append(r.Courses, c)
		}
	}
	all := func(offerings []int) (courses []int) {
		for _, o := range offerings {
			courses = append(courses, seats[o]...)
		}
		return courses
	}
	for a := range r.Assistants {
		r.Assistants[a].Enrolled, r.Assistants[a].Deficient = all(r.Assistants[a].Enrolled), all(r.Assistants[a].Deficient)
	}
	for _, rule := range r.rules {
		if rule.Kind != staffing.Same {
			r.Rules = append(r.Rules, staffing.Rule{Kind: rule.Kind, Courses: all(rule.Courses)})
			continue
		}
		r.Rules = append(r.Rules, tieSeats(rule.Courses, seats)...)
	}
	return origins
}

// tieSeats ties the first seats of some offerings, then their second seats, and so on.
func tieSeats(offerings []int, seats [][]int) (rules []staffing.Rule) {
	for k := 0; ; k++ {
		rule := staffing.Rule{Kind: staffing.Same}
		for _, o := range offerings {
			if k < len(seats[o]) {
				rule.Courses = append(rule.Courses, seats[o][k])
			}
		}
		if k > 0 && len(rule.Courses) < 2 {
			return rules
		}
		rules = append(rules, rule)
	}
}

func (t *table) readRules() {
	if len(t.Rows) == 0 || !t.require("rule", "") || !t.require("courses", "") {
		return
	}
	for range t.records() {
		rule := staffing.Rule{Kind: choice(t, "rule", ruleWords, staffing.Same, "same, different, confine"), Courses: t.list(t.courses, t.columns["courses"]...)}
		switch {
		case blank(t.cell("rule")):
			t.fail(t.column("rule"), "rule is empty: write one of same, different, confine")
		case t.cell("courses") == "":
			t.fail(t.column("courses"), "courses is empty")
		case rule.Kind != staffing.Confine && len(rule.Courses) < 2:
			t.warn("a %s rule over one course has no effect: list its courses in one cell", t.cell("rule"))
		}
		t.rules = append(t.rules, rule)
	}
}
