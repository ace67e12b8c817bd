package staffing

import (
	"fmt"
	"iter"
	"slices"
	"strings"
)

// An obstacle is a rule that keeps an assistant from a course.
type obstacle uint8

// Those before full hold in any plan.
const (
	none obstacle = iota
	unwilling
	enrolled
	deficient
	uncertified
	inClass
	away
	tooHeavy
	barred
	full
	tooMany
	seated
	elsewhere
	tied
	separated
	confined
	obstacles
)

var obstacleNames = [obstacles]string{
	unwilling:   "a preference of 0 for it",
	enrolled:    "enrolled in it",
	deficient:   "deficient in it",
	uncertified: "no certificate",
	inClass:     "enrolled in a course that meets at the same time",
	away:        "away when it meets",
	tooHeavy:    "a capacity below its load",
	barred:      "barred from it by a change",
	full:        "no capacity left",
	tooMany:     "at their most courses",
	seated:      "in another of its seats",
	elsewhere:   "present at another course at the same time",
	tied:        "a same rule ties it to another assistant",
	separated:   "has a course that a different rule sets apart from it",
	confined:    "kept out by a confine rule",
}

// obstacle returns the first of the obstacles, or none.
func (pl *plan) obstacle(c, a int) (obstacle, int) {
	for o, other := range pl.obstacles(c, a) {
		return o, other
	}
	return none, Nobody
}

// obstacles yields what keeps assistant a from course c, which has nobody yet, each
// with the other course concerned, or Nobody.
func (pl *plan) obstacles(c, a int) iter.Seq2[obstacle, int] {
	return func(yield func(obstacle, int) bool) {
		going := true
		stop := func(holds bool, o obstacle, other int) {
			if holds && going {
				going = yield(o, other)
			}
		}
		course, assistant := &pl.Courses[c], &pl.Assistants[a]
		present := course.Kind != Grading
		stop(course.Preferences[a] == 0, unwilling, Nobody)
		stop(slices.Contains(assistant.Enrolled, c), enrolled, Nobody)
		stop(slices.Contains(assistant.Deficient, c), deficient, Nobody)
		stop(course.NeedsCertificate && !assistant.Certified, uncertified, Nobody)
		for _, e := range assistant.Enrolled {
			stop(present && course.Overlaps(&pl.Courses[e]), inClass, e)
		}
		stop(present && overlap(course.Meetings, assistant.Away), away, Nobody)
		stop(course.Load > assistant.Capacity, tooHeavy, Nobody)
		stop(slices.Contains(course.Barred, a), barred, Nobody)
		for _, h := range pl.holdings[a] {
			held := &pl.Courses[h]
			for half := range 2 {
				shared, used := course.Half.covers(half) && held.Half.covers(half), pl.used[a][half]
				stop(shared && used.load+course.Load > assistant.Capacity, full, h)
				stop(shared && assistant.Most > 0 && used.courses >= assistant.Most, tooMany, h)
			}
			stop(course.SeatOf != "" && course.SeatOf == held.SeatOf, seated, h)
			stop(present && held.Kind != Grading && course.Overlaps(held), elsewhere, h)
			stop(slices.ContainsFunc(pl.rulesOf[c][Different], func(r int) bool { return slices.Contains(pl.rulesOf[h][Different], r) }), separated, h)
			stop(!slices.Equal(pl.rulesOf[c][Confine], pl.rulesOf[h][Confine]), confined, h)
		}
		for _, r := range pl.rulesOf[c][Same] {
			for _, other := range pl.Rules[r].Courses {
				stop(pl.holder[other] != Nobody && pl.holder[other] != a, tied, other)
			}
		}
	}
}

// reason says why course c has nobody.
func (pl *plan) reason(c int) string {
	var counts [obstacles]int
	willing := pl.Courses[c].willing()
	for _, a := range willing {
		o, _ := pl.obstacle(c, a)
		if o == none {
			return pl.Assistants[a].Name + " could still take it"
		}
		counts[o]++
	}
	if len(willing) == 0 {
		return "nobody may take it: no assistant has a preference above 0 for it"
	}
	verdict := "nobody may take it"
	var causes []string
	for o, n := range counts {
		if n > 0 {
			causes = append(causes, fmt.Sprintf("%s (%d)", obstacleNames[o], n))
			if obstacle(o) >= full {
				verdict = "nobody is free for it"
			}
		}
	}
	return fmt.Sprintf("%s; of %d with a preference for it: %s", verdict, len(willing), strings.Join(causes, ", "))
}
