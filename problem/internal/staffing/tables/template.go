package tables

import (
	"strconv"
	"strings"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/internal/sheet"
)

// Template returns a small term to fill in, with drop-down lists.
func Template() []*sheet.Table {
	menu := func(words string) sheet.Menu { return sheet.Menu{Words: strings.Fields(words)} }
	flag, course, assistant := menu("yes no"), sheet.Menu{Table: "courses"}, sheet.Menu{Table: "assistants"}
	return []*sheet.Table{
		example("courses", map[string]sheet.Menu{
			"kind": menu("lecture lab recitation grading"), "half": menu("full first second"), "needs_certificate": flag, "closed": flag, "assigned": assistant,
		},
			"course,load,assistants_needed,kind,meets,half,needs_certificate,assigned,closed",
			"CS 101,0.5,2,lab,MW 09:30-10:45,full,no,,no",
			"CS 230,0.5,1,recitation,T 14:00-15:15; F 09:00-09:50,full,yes,,no",
			"CS 510,0.5,1,grading,TR 11:00-12:15,full,no,,no"),
		example("assistants", map[string]sheet.Menu{"certified": flag, "enrolled": course, "deficient": course},
			"assistant,capacity,least,certified,enrolled,deficient,away",
			"TA 1,1,0.5,yes,CS 510,,",
			"TA 2,1,,no,,CS 230,F 13:00-17:00"),
		example("preferences", map[string]sheet.Menu{"assistant": assistant, "course": course, "preference": menu("5 4 3 2 1 0")},
			"assistant,course,preference", "TA 1,CS 101,4", "TA 1,CS 230,5", "TA 2,CS 101,5", "TA 2,CS 510,3"),
		example("rules", map[string]sheet.Menu{"rule": menu("same different confine")}, "rule,courses", "different,CS 230; CS 510"),
	}
}

func example(name string, menus map[string]sheet.Menu, header string, rows ...string) *sheet.Table {
	t := &sheet.Table{Name: name, Header: strings.Split(header, ","), Menus: menus}
	for _, row := range rows {
		var cells []problem.Value
		for text := range strings.SplitSeq(row, ",") {
			cell := problem.Text(text)
			if n, err := strconv.ParseFloat(text, 64); err == nil {
				cell = problem.Float(n)
			}
			cells = append(cells, cell)
		}
		t.Add(cells...)
	}
	return t
}
