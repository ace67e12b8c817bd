package staffing

import (
	"fmt"
	"math"
	"slices"
)

// A plan gives some of a term's courses an assistant, and knows which rule one
// more assignment would break.
type plan struct {
	*Term
	holder   []int      // by course
	holdings [][]int    // by assistant
	used     [][2]share // by assistant and half
	rulesOf  [][3][]int
}

func newPlan(t *Term) *plan {
	pl := &plan{
		Term:     t,
		holder:   slices.Repeat([]int{Nobody}, len(t.Courses)),
		holdings: make([][]int, len(t.Assistants)),
		used:     make([][2]share, len(t.Assistants)),
		rulesOf:  make([][3][]int, len(t.Courses)),
	}
	for r, rule := range t.Rules {
		for _, c := range rule.Courses {
			pl.rulesOf[c][rule.Kind] = append(pl.rulesOf[c][rule.Kind], r)
		}
	}
	return pl
}

// A share is what an assistant has in one half.
type share struct {
	load    Load
	courses int
}

// fixedPlan returns the plan of the fixed assignments, and tells clash of each
// that breaks a rule.
func fixedPlan(t *Term, clash func(c int, cause string)) *plan {
	pl := newPlan(t)
	for c, course := range t.Courses {
		if course.Assigned == Nobody || course.Closed {
			continue
		}
		if o, other := pl.obstacle(c, course.Assigned); o != none {
			cause := fmt.Sprintf("%s cannot be assigned %s: %s", t.Assistants[course.Assigned].Name, course.Name, obstacleNames[o])
			if o >= full {
				cause += fmt.Sprintf(" (see the fixed assignment of %s)", t.Courses[other].Name)
			}
			clash(c, cause)
		}
		pl.give(c, course.Assigned)
	}
	return pl
}

// Faults tells why no plan can keep the rules: of each course that is fixed against
// them, and of each assistant who may not take enough for their least load.
func (t *Term) Faults(course, assistant func(position int, cause string)) {
	fixed := fixedPlan(t, course)
	if !t.hasFloors() {
		return
	}
	utmost := slices.Clone(fixed.used)
	for c, open := range t.Courses {
		for a := range open.Preferences {
			if o, _ := fixed.obstacle(c, a); o == none && !open.Closed && open.Assigned == Nobody {
				open.count(&utmost[a], 1)
			}
		}
	}
	for a, used := range utmost {
		if lack := t.shortfall(a, used); lack != "" {
			assistant(a, fmt.Sprintf("all the courses that %s may take come to %s", t.Assistants[a].Name, lack))
		}
	}
}

func (t *Term) hasFloors() bool {
	return slices.ContainsFunc(t.Assistants, func(a Assistant) bool { return a.Least > 0 || a.Fewest > 0 })
}

// shortfall says how an assistant's shares are too small, or is empty.
func (t *Term) shortfall(a int, used [2]share) string {
	assistant, when := &t.Assistants[a], ""
	if used[0] != used[1] {
		when = " in one half"
	}
	if load := min(used[0].load, used[1].load); load < assistant.Least {
		return fmt.Sprintf("a load of %v%s, where their least is %v", load, when, assistant.Least)
	}
	if n := min(used[0].courses, used[1].courses); n < assistant.Fewest {
		return fmt.Sprintf("a count of %d%s, where their fewest courses are %d", n, when, assistant.Fewest)
	}
	return ""
}

// count adds a course to the shares of its halves, so many times.
func (c *Course) count(used *[2]share, times int) {
	for half := range used {
		if c.Half.covers(half) {
			used[half] = share{used[half].load + Load(times)*c.Load, used[half].courses + times}
		}
	}
}

func (pl *plan) give(c, a int) {
	pl.holder[c], pl.holdings[a] = a, append(pl.holdings[a], c)
	pl.Courses[c].count(&pl.used[a], 1)
}

// takeBack undoes give.
func (pl *plan) takeBack(c int) {
	a := pl.holder[c]
	pl.holder[c], pl.holdings[a] = Nobody, slices.DeleteFunc(pl.holdings[a], func(h int) bool { return h == c })
	pl.Courses[c].count(&pl.used[a], -1)
}

// spare returns what assistant a has left in the busier half.
func (pl *plan) spare(a int) Load {
	return max(0, pl.Assistants[a].Capacity-max(pl.used[a][0].load, pl.used[a][1].load))
}

// metrics returns the criteria by which plans are compared.
func (pl *plan) metrics() map[string]float64 {
	var unassigned, staffed, logs, unused, quality float64
	for c, a := range pl.holder {
		if a != Nobody {
			staffed++
			logs += math.Log(pl.Courses[c].Preferences[a])
		} else if !pl.Courses[c].Closed {
			unassigned++
		}
	}
	if staffed > 0 {
		quality = math.Round(math.Exp(logs/staffed)*1e9) / 1e9 // so that all fives give 5
	}
	var spare Load
	for a, held := range pl.holdings {
		if spare += pl.spare(a); len(held) == 0 && !pl.Assistants[a].Left {
			unused++
		}
	}
	return map[string]float64{
		"unassigned_courses": unassigned,
		"preference_quality": quality,
		"unused_assistants":  unused,
		"spare_capacity":     spare.float(),
	}
}
