// Package carseq reads car sequencing problems in CSPLib's format.
package carseq

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/settle-solver/settle/internal/lazy"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/internal/input"
)

// A station fits one option to at most limit of any window cars in a row.
type station struct {
	limit, window int64
	classes       []problem.Value
}

type plant struct {
	cars     int
	stations []station
	classes  []problem.Value
	demands  []int64
}

// A block is the lines of one instance, as a scanner that stands on the first.
type block struct {
	name  string
	start input.Scanner
	lines int
}

var title = lazy.Regexp(`(?i)^[#%\s]*(?:problem|instance)\s+(?:no\.\s*)?(\S+)`)

// Read reads the chosen instance. Slots are the variables, classes the values.
func Read(f input.File, choice string) (*problem.Problem, error) {
	blocks := split(f)
	if len(blocks) == 0 {
		return nil, f.Errorf(0, "no line gives the numbers of cars, options and classes")
	}
	names := make([]string, len(blocks))
	for i, b := range blocks {
		names[i] = cmp.Or(b.name, strconv.Itoa(i+1))
	}
	i, warnings, err := f.Pick(names, choice)
	if err != nil {
		return nil, err
	}
	pl, err := blocks[i].read(names[i], len(blocks))
	if err != nil {
		return nil, err
	}
	p, err := pl.problem(f.Limits)
	if err != nil {
		return nil, f.Wrap(err)
	}
	p.Name, p.Warnings = blocks[i].name, warnings
	return p, nil
}

// split finds the instances amid prose. One ends at the next title, or when it
// has all the lines that its first promises.
func split(f input.File) []block {
	var blocks []block
	name, due := "", int64(0)
	for s := input.NewScanner(f); s.NextLine(); {
		if !numeric(s) {
			if m := title().FindStringSubmatch(s.Rest()); m != nil {
				name, due = m[1], 0
			}
			continue
		}
		if due <= 0 {
			blocks = append(blocks, block{name: name, start: *s})
			name, due = "", math.MaxInt64
			if header := strings.Fields(s.Rest()); len(header) == 3 {
				classes, _ := strconv.ParseInt(header[2], 10, 32) // read reports a fault
				due = 3 + classes
			}
		}
		blocks[len(blocks)-1].lines++
		due--
	}
	return blocks
}

func numeric(s *input.Scanner) bool { return s.Peek()-'0' <= 9 || s.Peek() == '-' && s.Rest() > "-/" }

func (b block) read(name string, instances int) (*plant, error) {
	s := &b.start
	next := func() {
		for s.NextLine() && !numeric(s) {
		}
	}
	pl := &plant{cars: s.Count("cars", 1, input.Variables)}
	options := s.Int("the number of options", 1, int64(max(1, s.Left())))
	classes := s.Count("classes", 1, input.Domain)
	s.End("the numbers of cars, options and classes")
	next()
	if b.lines == 1+classes && len(strings.Fields(s.Rest())) == 2+int(options) {
		advice := "add them after its first line"
		if instances > 1 {
			advice += ", or pick another with --instance"
		}
		s.Fail("instance %s lacks the two lines that give each option's limit and window: %s", name, advice)
	} else if b.lines < 3+classes {
		s.Fail("instance %s is truncated: it has %d of its %d lines", name, b.lines, 3+classes)
	}
	if !s.OK() {
		return nil, s.Err()
	}
	pl.stations = make([]station, options)
	for o := range pl.stations {
		pl.stations[o].limit = s.Int("an option's limit", 0, math.MaxInt32)
	}
	s.End("the options' limits")
	next()
	for o := range pl.stations {
		pl.stations[o].window = s.Int("an option's window", 1, math.MaxInt32)
	}
	s.End("the options' windows")
	var total int64
	for i := 0; i < classes && s.OK(); i++ {
		next()
		pl.readClass(s)
		total += pl.demands[i]
	}
	if total != int64(pl.cars) {
		s.Fail("the classes of instance %s have %d cars, but its first line declares %d", name, total, pl.cars)
	}
	return pl, s.Err()
}

func (pl *plant) readClass(s *input.Scanner) {
	class := problem.Int(s.Int("a class's number", 0, math.MaxInt32))
	if slices.Contains(pl.classes, class) {
		s.Fail("class %s is listed twice", class)
	}
	pl.classes = append(pl.classes, class)
	pl.demands = append(pl.demands, s.Int("a class's count", 0, math.MaxInt32))
	for o := range pl.stations {
		if s.Int("an option's flag", 0, 1) == 1 {
			pl.stations[o].classes = append(pl.stations[o].classes, class)
		}
	}
	s.End(fmt.Sprintf("a class's %d options", len(pl.stations)))
}

// problem needs no lower bounds on the classes: their counts sum to the slots.
func (pl *plant) problem(limits input.Limits) (*problem.Problem, error) {
	cells := limits.Cells()
	if err := cells.Spend(int64(pl.cars) * int64(len(pl.classes))); err != nil {
		return nil, err
	}
	var b problem.Builder
	b.Numbered(1, pl.cars, b.Domain(pl.classes...))
	slots := make([]problem.Var, pl.cars)
	for i := range slots {
		slots[i] = problem.Var(i)
	}
	for _, st := range pl.stations {
		window := min(int(st.window), pl.cars)
		if st.limit >= int64(window) || st.classes == nil {
			continue
		}
		if err := cells.Spend(int64(pl.cars-window+1) * int64(window) * int64(len(st.classes))); err != nil {
			return nil, err
		}
		for first := range pl.cars - window + 1 {
			b.AtMost(st.limit, slots[first:first+window], st.classes...)
		}
	}
	for i, class := range pl.classes {
		b.AtMost(pl.demands[i], slots, class)
	}
	p, err := b.Build()
	if err == nil {
		p.Nouns = problem.Nouns{Variables: "slots", Values: "classes"}
	}
	return p, err
}

// Resembles reports whether a text holds what could be an instance: three
// numbers, then a line of as many as the second, or of two more.
func Resembles(text []byte) bool {
	blocks := split(input.File{Data: text[:min(len(text), 1<<16)]})
	if len(blocks) == 0 {
		return false
	}
	s := &blocks[0].start
	header := strings.Fields(s.Rest())
	if len(header) != 3 || !s.NextLine() {
		return false
	}
	width := len(strings.Fields(s.Rest()))
	return header[1] == strconv.Itoa(width) || header[1] == strconv.Itoa(width-2)
}
