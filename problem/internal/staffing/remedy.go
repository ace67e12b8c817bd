package staffing

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// A remedy fills an empty course: after some changes to the tables, an assistant
// takes it, and perhaps hands one of their courses to another.
type remedy struct {
	steps []step // none means that a new assistant is needed
	of    int    // the course
	size  float64
}

// A step gives an assistant a course, once its changes are made.
type step struct {
	course, assistant int
	changes           []change
	size              float64
}

// A change removes an obstacle. It concerns another course, or raises a capacity to a load.
type change struct {
	obstacle
	other int
	load  Load
}

// changeSizes orders the changes. Any one is smaller than any two, and two than a new
// assistant. An obstacle with no size cannot be removed.
var changeSizes = [obstacles]float64{
	full:   1, // and up to half as much again, by the share of the load that is lacking
	barred: 1.52, unwilling: 1.55, tooMany: 1.6, uncertified: 1.65, away: 1.7, deficient: 1.75, separated: 1.8, confined: 1.8, tied: 1.8, inClass: 1.9, elsewhere: 1.9,
}

const (
	handOverSize = 0.01
	newcomerSize = 3.9
)

// step returns what it takes for assistant a to have course c. It gives up at a size.
func (pl *plan) step(c, a int, limit float64) step {
	s, course := step{course: c, assistant: a}, &pl.Courses[c]
	for o, other := range pl.obstacles(c, a) {
		next, size := change{obstacle: o, other: other}, changeSizes[o]
		switch o {
		case tooHeavy, full:
			next = change{obstacle: full}
			for half, used := range pl.used[a] {
				if course.Half.covers(half) {
					next.load = max(next.load, used.load+course.Load)
				}
			}
			size = changeSizes[full] + float64(next.load-pl.Assistants[a].Capacity)/float64(2*max(1, course.Load))
		case tooMany, confined, tied:
			next.other = Nobody
		}
		if slices.Contains(s.changes, next) {
			continue
		}
		if s.changes, s.size = append(s.changes, next), s.size+cmp.Or(size, math.Inf(1)); s.size >= limit {
			break
		}
	}
	return s
}

// remedy returns the smallest for an empty course.
func (pl *plan) remedy(c int) remedy {
	best := remedy{of: c, size: newcomerSize}
	for a := range pl.Assistants {
		if s := pl.step(c, a, best.size); s.size < best.size && !pl.Assistants[a].Left {
			best.steps, best.size = []step{s}, s.size
		}
	}
	for _, a := range pl.Courses[c].willing() {
		held := slices.Clone(pl.holdings[a])
		for _, h := range held {
			if pl.Courses[h].Assigned == Nobody && !pl.Courses[h].Pinned {
				pl.handOver(c, h, &best)
			}
		}
		pl.holdings[a] = held // in their order
	}
	return best
}

// handOver improves on a remedy, if the assistant of course h can take c in its place.
func (pl *plan) handOver(c, h int, best *remedy) {
	a := pl.holder[h]
	pl.takeBack(h)
	defer pl.give(h, a)
	first := pl.step(c, a, best.size)
	pl.give(c, a)
	defer pl.takeBack(c)
	spent := first.size + handOverSize
	if spent >= best.size || pl.shortfall(a, pl.used[a]) != "" {
		return
	}
	for _, b := range pl.Courses[h].willing() {
		if second := pl.step(h, b, best.size-spent); b != a && spent+second.size < best.size {
			best.steps, best.size = []step{first, second}, spent+second.size
		}
	}
}

func (pl *plan) describe(r remedy) string {
	if r.steps == nil {
		return fmt.Sprintf("add an assistant with a capacity of %v, who may take it", pl.Courses[r.of].Load)
	}
	var changes, moves []string
	for _, s := range r.steps {
		for _, ch := range s.changes {
			changes = append(changes, pl.phrase(s, ch))
		}
		moves = append(moves, pl.Courses[s.course].Name+" to "+pl.Assistants[s.assistant].Name)
	}
	return cmp.Or(strings.Join(changes, ", and "), "change nothing") + "; then give " + strings.Join(moves, ", and ")
}

func (pl *plan) phrase(s step, ch change) string {
	assistant, course := &pl.Assistants[s.assistant], &pl.Courses[s.course]
	switch ch.obstacle {
	case full:
		return fmt.Sprintf("raise the capacity of %s from %v to %v", assistant.Name, assistant.Capacity, ch.load)
	case tooMany:
		return fmt.Sprintf("raise the most courses of %s from %d to %d", assistant.Name, assistant.Most, assistant.Most+1)
	case unwilling:
		return fmt.Sprintf("have %s give %s a preference above 0", assistant.Name, cmp.Or(course.SeatOf, course.Name))
	case barred:
		return "release " + course.Name
	case uncertified:
		return "certify " + assistant.Name
	case away:
		return fmt.Sprintf("free %s at %s", assistant.Name, list(course.Meetings, Meeting.String))
	case deficient:
		return fmt.Sprintf("find %s fit for %s", assistant.Name, course.Name)
	case separated:
		return fmt.Sprintf("lift the different rule between %s and %s", course.Name, pl.Courses[ch.other].Name)
	case confined:
		return fmt.Sprintf("lift the confine rule that keeps %s from %s", assistant.Name, course.Name)
	case tied:
		return "take " + course.Name + " out of its same rule"
	default:
		return fmt.Sprintf("move %s to a time when %s does not meet", course.Name, pl.Courses[ch.other].Name)
	}
}
