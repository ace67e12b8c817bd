// Package staffing is the assignment of teaching assistants to courses: the
// term, its rules, the model that searches see, and the plan.
package staffing

import (
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// A Load is an amount of work. One is a whole assistant.
type Load int64

// One is divisible by 2 to 10 and by 10,000, so that thirds and decimals add up
// exactly.
const One Load = 2_520_000

func (l Load) float() float64 { return math.Round(float64(l)/float64(One)*1e6) / 1e6 }

func (l Load) String() string { return strconv.FormatFloat(l.float(), 'f', -1, 64) }

// Nobody stands for no assistant.
const Nobody = -1

// A Kind is a sort of duty. All but Grading need the assistant's presence.
type Kind uint8

// The kinds of course.
const (
	Grading Kind = iota
	Lecture
	Lab
	Recitation
	Class // of no stated kind
)

// A Half says when in the term a course runs.
type Half uint8

// The parts of a term.
const (
	Full Half = iota
	First
	Second
)

// covers reports whether h includes the first (0) or the second (1) half.
func (h Half) covers(half int) bool { return h == Full || int(h) == half+1 }

// A RuleKind says how a rule ties its courses.
type RuleKind uint8

// The kinds of rule.
const (
	Same RuleKind = iota
	Different
	Confine
)

var (
	kindNames = []string{Grading: "grading", Lecture: "lecture", Lab: "lab", Recitation: "recitation", Class: "class"}
	halfNames = []string{Full: "full", First: "first", Second: "second"}
	ruleNames = []string{Same: "same", Different: "different", Confine: "confine"}
)

// A Course is a duty for one assistant.
type Course struct {
	Name string
	// SeatOf names the course that has several such duties, each for another assistant.
	SeatOf           string
	Load             Load
	Kind             Kind
	Meetings         []Meeting
	Half             Half
	NeedsCertificate bool
	Assigned         int // an assistant, or Nobody
	// A closed course gets nobody. If it runs all the same, its students attend it.
	Closed, Runs bool
	Preferences  map[int]float64 // by assistant
	// A change has Barred some assistants from it, and perhaps Pinned it to the one who is not.
	Barred []int
	Pinned bool
}

// Overlaps reports whether two courses ever meet at once.
func (c *Course) Overlaps(d *Course) bool {
	return overlap(c.Meetings, d.Meetings) && (c.Half == Full || d.Half == Full || c.Half == d.Half) && (!c.Closed || c.Runs) && (!d.Closed || d.Runs)
}

// willing returns the assistants with a preference above 0, in order.
func (c *Course) willing() []int {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(c.Preferences)), func(a int) bool { return c.Preferences[a] == 0 })
}

// An Assistant is somebody who may take courses.
type Assistant struct {
	Name string
	// In each half, their load is from Least to Capacity, and the number of their courses
	// from Fewest to Most. A Most of 0 is no limit.
	Least, Capacity     Load
	Fewest, Most        int
	Certified           bool
	Enrolled, Deficient []int // courses
	Away                []Meeting
	Left                bool // a change has removed them
}

// A Rule ties some courses, each listed once.
type Rule struct {
	Kind    RuleKind
	Courses []int
}

// A Term is courses, assistants and rules. They refer to each other by position.
type Term struct {
	Courses    []Course
	Assistants []Assistant
	Rules      []Rule
	Sources    []string // the files that it was read from
}

// Key is a name without its letter case and spacing.
func Key(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) {
			return -1
		}
		return unicode.ToLower(unicode.ToUpper(r))
	}, norm.NFC.String(name))
}
