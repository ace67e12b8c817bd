package generate

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/settle-solver/settle/problem/internal/staffing"
)

const quarter = staffing.One / 4

// A plantedTerm is built around a plan that breaks no rule.
//
// Where capacity is short, the heaviest courses stay out of that plan, and the
// capacity that it leaves is less than any of them needs. Count a half-term
// course at half its load: the planted courses are then the lightest, and no
// larger set fits the total capacity. So the plan is a longest one.
type plantedTerm struct {
	staffing.Term
	staffed, open int

	rng      *rand.Rand
	holdings [][]int // the plan, by assistant
	hopes    [][]int // the courses left out, by an assistant who could take them
}

// A duty is a full-term course, or two half-term courses that follow each other.
type duty struct {
	courses []int
	load    staffing.Load
}

func plantTerm(courses, assistants int, meanLoad, ratio float64, willing int, rng *rand.Rand) *plantedTerm {
	t := &plantedTerm{staffed: courses, open: courses, rng: rng, holdings: make([][]int, assistants), hopes: make([][]int, assistants)}
	for c := range courses + courses/30 {
		t.Courses = append(t.Courses, staffing.Course{
			Name: label("C", c, courses+courses/30), Load: 2 * quarter, Assigned: staffing.Nobody, Closed: true, Preferences: map[int]float64{},
		})
	}
	for a := range assistants {
		t.Assistants = append(t.Assistants, staffing.Assistant{Name: label("TA", a, assistants), Certified: rng.Float64() < 0.6})
	}
	duties, load := t.drawDuties(meanLoad)
	capacity := staffing.Load(math.Round(ratio*float64(load/quarter))) * quarter
	if ratio < 1 {
		capacity = min(capacity, load-quarter)
	}
	var surplus []duty
	for load > capacity {
		surplus, load, duties = append(surplus, duties[0]), load-duties[0].load, duties[1:]
		t.staffed--
	}
	t.deal(duties, capacity-load)
	for _, d := range surplus {
		t.hope(d.courses[0])
	}
	for a := range assistants {
		t.schedule(a)
	}
	for a := range assistants {
		t.restrict(a)
		t.rate(a, willing == 0)
	}
	for c := range t.Courses {
		t.volunteer(c, min(willing, assistants))
	}
	t.drawRules()
	return t
}

func label(prefix string, i, count int) string {
	return fmt.Sprintf("%s-%0*d", prefix, max(2, len(strconv.Itoa(count))), i+1)
}

// drawDuties opens courses with loads of 1, 1/2 and 1/4. It returns their duties,
// the heaviest first and the half-term ones last, and the load of either half.
func (t *plantedTerm) drawDuties(meanLoad float64) (duties []duty, total staffing.Load) {
	const wholeShare = 0.12
	pairs := t.open / 25
	count := t.open - pairs
	wholes := int(math.Round(wholeShare * float64(count)))
	halves := int(math.Round(4*meanLoad*float64(t.open))) - count - 3*wholes
	order := t.rng.Perm(len(t.Courses))
	for i := range count {
		d := duty{order[i : i+1], quarter}
		switch {
		case i >= count-pairs:
			d.courses = []int{order[i], order[i+pairs]}
			t.Courses[d.courses[0]].Half, t.Courses[d.courses[1]].Half = staffing.First, staffing.Second
		case i < wholes:
			d.load = 4 * quarter
		case i < wholes+halves:
			d.load = 2 * quarter
		}
		for _, c := range d.courses {
			t.Courses[c].Load, t.Courses[c].Closed = d.load, false
		}
		duties, total = append(duties, d), total+d.load
	}
	return duties, total
}

// deal gives each duty, and then each spare quarter of capacity, to whoever has
// the least for the size of their post.
func (t *plantedTerm) deal(duties []duty, spare staffing.Load) {
	order := t.rng.Perm(len(t.Assistants))
	fullTime := (4*len(order) + 4) / 5
	grant := func(load staffing.Load) int {
		least, filled := 0, staffing.Load(math.MaxInt64)
		for i, a := range order {
			f := t.Assistants[a].Capacity
			if i >= fullTime {
				f *= 2
			}
			if f < filled {
				least, filled = a, f
			}
		}
		t.Assistants[least].Capacity += load
		return least
	}
	for _, d := range duties {
		a := grant(d.load)
		t.holdings[a] = append(t.holdings[a], d.courses...)
	}
	for ; spare > 0; spare -= quarter {
		grant(quarter)
	}
}

// hope finds a surplus course somebody large enough for it, so that it competes
// for capacity and is not simply impossible.
func (t *plantedTerm) hope(c int) {
	first := t.rng.IntN(len(t.Assistants))
	a := first
	for t.Assistants[a].Capacity < t.Courses[c].Load {
		if a = (a + 1) % len(t.Assistants); a == first {
			break
		}
	}
	t.hopes[a] = append(t.hopes[a], c)
}

func (t *plantedTerm) coursesOf(a int) []int { return slices.Concat(t.holdings[a], t.hopes[a]) }

// clashes reports whether course c meets while assistant a must be elsewhere.
func (t *plantedTerm) clashes(c, a int) bool {
	return slices.ContainsFunc(t.coursesOf(a), func(h int) bool {
		return h != c && t.Courses[h].Kind != staffing.Grading && t.Courses[h].Overlaps(&t.Courses[c])
	})
}

// schedule gives an assistant's courses their kinds and times.
func (t *plantedTerm) schedule(a int) {
	kinds := []staffing.Kind{
		staffing.Grading, staffing.Grading, staffing.Grading, staffing.Grading,
		staffing.Lab, staffing.Lab, staffing.Lab, staffing.Recitation, staffing.Recitation, staffing.Lecture,
	}
	for _, c := range t.coursesOf(a) {
		course, kind := &t.Courses[c], kinds[t.rng.IntN(len(kinds))]
		if course.Meetings = []staffing.Meeting{t.drawMeeting(kind)}; t.clashes(c, a) {
			continue // it stays a grading duty
		}
		course.Kind, course.NeedsCertificate = kind, kind == staffing.Lecture || kind == staffing.Recitation
		t.Assistants[a].Certified = t.Assistants[a].Certified || course.NeedsCertificate
	}
}

func (t *plantedTerm) drawMeeting(kind staffing.Kind) staffing.Meeting {
	slot := func(days uint8, slots, every, minutes int) staffing.Meeting {
		start := 8*60 + 30 + every*t.rng.IntN(slots)
		return staffing.Meeting{Days: days, Start: start, End: start + minutes}
	}
	switch {
	case kind == staffing.Lab:
		return slot(1<<t.rng.IntN(5), 5, 120, 110)
	case kind == staffing.Recitation:
		return slot(1<<t.rng.IntN(5), 9, 60, 50)
	case t.rng.IntN(2) == 0:
		return slot(0b10101, 8, 60, 50)
	}
	return slot(0b01010, 6, 90, 75)
}

// restrict draws an assistant's own classes and deficiencies around the plan.
func (t *plantedTerm) restrict(a int) {
	assistant := &t.Assistants[a]
	for i, drawn := range distinct(t.rng, min(5, len(t.Courses)), int64(len(t.Courses))) {
		switch c := int(drawn); {
		case t.Courses[c].Closed || slices.Contains(t.coursesOf(a), c):
		case i == 0 && t.rng.IntN(3) == 0:
			assistant.Deficient = append(assistant.Deficient, c)
		case t.Courses[c].Kind == staffing.Grading && !t.clashes(c, a):
			assistant.Enrolled = append(assistant.Enrolled, c)
		}
	}
}

// rate draws preferences. The planted courses get no better ones than others.
func (t *plantedTerm) rate(a int, widely bool) {
	const share, most = 0.75, 90
	rated := t.coursesOf(a)
	if widely {
		for _, c := range distinct(t.rng, min(most, int(share*float64(len(t.Courses)))), int64(len(t.Courses))) {
			rated = append(rated, int(c))
		}
	}
	for _, c := range rated {
		t.Courses[c].Preferences[a] = float64(1 + t.rng.IntN(5))
	}
}

// volunteer has assistants rate a course, until so many have.
func (t *plantedTerm) volunteer(c, willing int) {
	for rated := t.Courses[c].Preferences; len(rated) < willing; {
		rated[t.rng.IntN(len(t.Assistants))] = float64(1 + t.rng.IntN(5))
	}
}

// drawRules draws rules and fixed assignments that the plan keeps.
func (t *plantedTerm) drawRules() {
	busy := slices.DeleteFunc(t.rng.Perm(len(t.Assistants)), func(a int) bool { return len(t.holdings[a]) == 0 })
	// take returns the courses of an assistant whom no rule has used yet.
	take := func(least int) (courses []int, a int) {
		i := slices.IndexFunc(busy, func(a int) bool { return len(t.holdings[a]) >= least && t.hopes[a] == nil })
		if i < 0 {
			return nil, staffing.Nobody
		}
		a = busy[i]
		busy = slices.Delete(busy, i, i+1)
		return t.holdings[a], a
	}
	add := func(kind staffing.RuleKind, courses ...int) {
		t.Rules = append(t.Rules, staffing.Rule{Kind: kind, Courses: slices.Sorted(slices.Values(courses))})
	}
	for round := range (t.open + 15) / 25 {
		if courses, _ := take(2); courses != nil {
			add(staffing.Same, courses[:2]...)
		}
		one, _ := take(1)
		if other, _ := take(1); other != nil {
			add(staffing.Different, one[0], other[0])
		}
		if round%2 != 0 {
			continue
		}
		one, _ = take(1)
		if other, _ := take(1); other != nil {
			add(staffing.Confine, slices.Concat(one, other)...)
		}
		if courses, a := take(1); courses != nil {
			t.Courses[courses[0]].Assigned = a
		}
	}
	slices.SortStableFunc(t.Rules, func(a, b staffing.Rule) int { return cmp.Compare(a.Kind, b.Kind) })
}
