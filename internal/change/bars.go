package change

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/param"
)

// A bar closes some of a variable's positions.
type bar struct {
	cause
	name      string  // of the subject that was fixed or forbidden
	positions []int32 // ascending
	since     int     // the number of its change
}

type cause uint8

const (
	fixed cause = iota
	forbidden
	removed
)

// Barred returns v's closed positions, ascending.
func (m *Model) Barred(v problem.Var) (positions []int32) {
	for _, b := range m.bars[v] {
		positions = append(positions, b.positions...)
	}
	slices.Sort(positions)
	return slices.Compact(positions)
}

// Restricted lists the variables that have bars, ascending.
func (m *Model) Restricted() []problem.Var { return slices.Sorted(maps.Keys(m.bars)) }

// pins returns the variables that are fixed to an open position, the earliest first.
func (m *Model) pins() (pins []problem.Label) {
	since := map[problem.Var]int{}
	for _, v := range m.Restricted() {
		i, barred := slices.IndexFunc(m.bars[v], func(b bar) bool { return b.cause == fixed }), m.Barred(v)
		if i >= 0 && len(barred) == int(m.vars.Domain(v).Len())-1 {
			open := int32(0)
			for int(open) < len(barred) && barred[open] == open {
				open++
			}
			pins, since[v] = append(pins, problem.Label{Var: v, Value: open}), m.bars[v][i].since
		}
	}
	slices.SortStableFunc(pins, func(a, b problem.Label) int { return cmp.Compare(since[a.Var], since[b.Var]) })
	return pins
}

func (m *Model) setBars(v problem.Var, bars []bar) {
	if m.bars[v] = bars; len(bars) == 0 {
		delete(m.bars, v)
	}
}

// rebar drops some of v's bars, and adds others.
func (t *transaction) rebar(v problem.Var, drop func(bar) bool, add ...bar) {
	if _, saved := t.former[v]; !saved {
		t.former[v], t.Disturbed = t.bars[v], append(t.Disturbed, v)
	}
	t.setBars(v, append(slices.DeleteFunc(slices.Clone(t.bars[v]), drop), add...))
}

// positions returns those where the subject has a value, or else all others.
func (s subject) positions(value problem.Value, has bool) (positions []int32) {
	for j := range s.size {
		if (s.value(j) == value) == has {
			positions = append(positions, j)
		}
	}
	return positions
}

// meant returns the value of some subjects that is the given one, or is written alike. If
// there is none, it returns the first of theirs in words.
func meant(value problem.Value, subjects ...subject) (found problem.Value, words []string, ok bool) {
	const most = 1000
	for _, s := range subjects {
		if s.positions(value, true) != nil {
			return value, nil, true
		}
	}
	listed := map[problem.Value]bool{}
	for _, s := range subjects {
		for j := range s.size {
			switch own := s.value(j); {
			case own.String() == value.String(), own.Type() == problem.BoolType && value == problem.Int(own.Int()):
				return own, nil, true
			case len(words) < most && !listed[own]:
				listed[own], words = true, append(words, own.String())
			}
		}
	}
	return value, words, false
}

func (s subject) spelt(value problem.Value) (problem.Value, error) {
	const most = 30
	value, words, ok := meant(value, s)
	if !ok {
		if len(words) > most {
			words = append(words[:most], "and more")
		}
		return value, fmt.Errorf("%q may not take the value %q; its values are %s", s.name, value, strings.Join(words, ", "))
	}
	return value, nil
}

func (t *transaction) fix(name string, value problem.Value) error {
	s, err := t.subject(name)
	if err == nil {
		value, err = s.spelt(value)
	}
	if err != nil {
		return err
	} else if slices.Contains(t.left, value) {
		return fmt.Errorf("the value %q has been removed", value)
	}
	t.rebar(s.v, func(b bar) bool { return b.cause == fixed && b.name == name }, bar{fixed, name, s.positions(value, false), t.applied})
	return nil
}

func (t *transaction) forbid(name string, values []problem.Value) error {
	s, err := t.subject(name)
	for i := 0; i < len(values) && err == nil; i++ {
		var value problem.Value
		if value, err = s.spelt(values[i]); err == nil {
			next := bar{forbidden, name, s.positions(value, true), t.applied}
			t.rebar(s.v, func(b bar) bool {
				return b.cause == forbidden && b.name == name && slices.Equal(b.positions, next.positions)
			}, next)
		}
	}
	return err
}

func (t *transaction) release(name string) error {
	s, err := t.subject(name)
	if err == nil {
		t.rebar(s.v, func(b bar) bool { return b.cause != removed && b.name == name })
	}
	return err
}

// removeValue bars a value everywhere, and frees what was fixed to it.
func (t *transaction) removeValue(value problem.Value) error {
	var subjects []subject
	for _, name := range t.names() {
		if s, ok := t.find(name); ok {
			subjects = append(subjects, s)
		}
	}
	value, words, ok := meant(value, subjects...)
	if !ok {
		return param.Unknown("value of any variable", value.String(), words)
	} else if slices.Contains(t.left, value) {
		return fmt.Errorf("the value %q has been removed already", value)
	}
	t.left = append(slices.Clip(t.left), value)
	for _, s := range subjects {
		t.withhold(s, value)
	}
	t.dropFloors(value)
	return nil
}

func (t *transaction) withhold(s subject, value problem.Value) {
	if positions := s.positions(value, true); positions != nil {
		others := s.positions(value, false)
		t.rebar(s.v, func(b bar) bool { return b.cause == fixed && slices.Equal(b.positions, others) }, bar{cause: removed, positions: positions})
	}
}
