package tables

import (
	"math"
	"slices"

	"github.com/settle-solver/settle/problem/internal/staffing"
)

func (t *table) readAssistants() {
	if !t.namesPeople() && !t.require("assistant", "") || !t.states("most") && !t.states("capacity") && !t.require("capacity", "; if all have the same: blank capacity: 1") {
		return
	}
	t.keepNewest(func() string { name, _ := t.person(); return staffing.Key(name) })
	for range t.records() {
		name, column := t.person()
		if earlier := t.assistants.exact[staffing.Key(name)]; name == "" {
			t.fail(column, "assistant is empty")
			continue
		} else if earlier != nil {
			t.fail(column, "the assistant %q is a duplicate of row %d", name, t.assistants.places[earlier[0]].at.Number)
			continue
		}
		t.assistants.define(name, t.here())
		for _, alias := range t.columns["alias"] {
			if len(t.row.Cell(alias)) > 2 { // a shorter one could be a preference
				t.assistants.alias(t.row.Cell(alias))
			}
		}
		t.Assistants = append(t.Assistants, t.assistant(name))
	}
}

func (t *table) assistant(name string) staffing.Assistant {
	a := staffing.Assistant{Name: name, Certified: t.flag("certified")}
	counted := !blank(t.cell("most")) || !t.states("capacity")
	if counted {
		a.Most = t.count("most")
	}
	if t.states("capacity") {
		a.Capacity = t.load("capacity")
	} else { // the count alone binds
		for _, o := range t.offerings {
			a.Capacity = max(a.Capacity, staffing.Load(a.Most)*o.Load)
		}
	}
	if !blank(t.cell("least")) {
		a.Least = t.load("least")
	}
	if !blank(t.cell("fewest")) {
		a.Fewest = t.count("fewest")
	}
	if !t.inUse("active") || counted && a.Most == 0 {
		a.Capacity, a.Least, a.Fewest = 0, 0, 0
	}
	if a.Least > a.Capacity || a.Most > 0 && a.Fewest > a.Most {
		t.fail(max(t.column("least"), t.column("fewest")), "the least that %s must have is above the most", name)
	}
	return a
}

// matchUnits sees that loads and capacities are both hours, or both shares.
func (r *reader) matchUnits(courses, assistants *table) {
	if assistants.has("capacity") && !courses.states("load") {
		courses.require("load", "; if all have the same: blank load: 1")
	}
	if !courses.has("load") || !assistants.has("capacity") {
		return
	}
	var loads, capacities []*staffing.Load
	for i := range r.offerings {
		loads = append(loads, &r.offerings[i].Load)
	}
	for i := range r.Assistants {
		capacities = append(capacities, &r.Assistants[i].Capacity, &r.Assistants[i].Least)
	}
	loadInHours := mentions(courses.header.Cell(courses.column("load")), hourWords)
	if loadInHours == mentions(assistants.header.Cell(assistants.column("capacity")), hourWords) {
		return
	}
	shares, t, field := loads, courses, "load"
	if loadInHours {
		shares, t, field = capacities, assistants, "capacity"
	}
	t.row = t.header
	text, given := r.glossary.find("hours", "", "")
	hours, err := parseNumber(text, false)
	switch {
	case given && (err != nil || hours == 0 || hours > 168):
		t.fail(-1, "hours is %q in the file for --columns: write the weekly hours of a whole assistant", text)
	case given:
		for _, share := range shares {
			*share = staffing.Load(math.Round(float64(*share) * hours))
		}
	case !slices.ContainsFunc(shares, func(l *staffing.Load) bool { return *l > 2*staffing.One }):
		t.fail(t.column(field), "%s seems to be a share, and the other table has hours; to say how many hours a share of 1 is, %s", field, advice("hours", "20"))
	}
}
