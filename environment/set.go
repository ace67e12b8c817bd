package environment

import "github.com/settle-solver/settle/internal/flat"

// A Set holds numbers below a bound. It adds, removes and tests in constant
// time, and never allocates.
type Set struct {
	items []int32
	place []int32 // an item's index in items, plus 1
}

// NewSet returns an empty set of numbers from 0 to bound-1.
func NewSet(bound int32) Set {
	return Set{items: flat.Make[int32](int(bound))[:0], place: flat.Make[int32](int(bound))}
}

// Items returns the members, in no order, until the set changes.
func (s *Set) Items() []int32 { return s.items }

// Has reports whether i is a member.
func (s *Set) Has(i int32) bool { return s.place[i] != 0 }

// Add makes i a member.
func (s *Set) Add(i int32) {
	if s.place[i] == 0 {
		s.items = append(s.items, i)
		s.place[i] = int32(len(s.items))
	}
}

// Remove takes i out, and puts the last item in its place.
func (s *Set) Remove(i int32) {
	if at := s.place[i]; at != 0 {
		last := s.items[len(s.items)-1]
		s.items[at-1], s.place[last] = last, at
		s.items, s.place[i] = s.items[:len(s.items)-1], 0
	}
}

// Put adds or removes i.
func (s *Set) Put(i int32, member bool) {
	if member {
		s.Add(i)
	} else {
		s.Remove(i)
	}
}

// Clear empties the set.
func (s *Set) Clear() {
	for _, i := range s.items {
		s.place[i] = 0
	}
	s.items = s.items[:0]
}
