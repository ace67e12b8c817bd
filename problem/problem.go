// Package problem is the model: variables with finite domains, variables that are defined
// by others, hard and soft constraints, a [Builder], and the checker that judges every result.
//
// Variables are dense integers. An assignment is a []int32 that holds, for each
// variable, a position in its domain, or [Unassigned].
package problem

import (
	"math"
	"strconv"
)

// Var is a variable's number, counted from 0 in the order of declaration.
type Var = int32

// Unassigned stands in an assignment for a variable without a value.
const Unassigned int32 = -1

// A Problem is read-only once built, so any number of searches may share it.
type Problem struct {
	Name        string
	Constraints []Constraint
	// Definitions are in the order of their variables.
	Definitions []Definition
	Objective   Objective

	// Partial asks for the longest consistent partial assignment, where
	// otherwise the fewest violations are sought.
	Partial bool
	// Initial is where the input asks searches to start. It may be nil, and may
	// leave variables Unassigned.
	Initial []int32
	// Groups, if not nil, numbers each variable's owner. Variables of one owner
	// share a shard.
	Groups []int32

	// Structure, if not nil, stands in place of the constraints.
	Structure Structure
	// Application, if not nil, presents and checks results in the input's terms.
	Application Application
	// Nouns word the explanation of a deadlock.
	Nouns Nouns
	// Warnings are oddities of the input that did not stop it from loading.
	Warnings []string
	// Declared, if not nil, has the names that the input gave to its domains and constraints.
	Declared *Declarations

	domains  []*Domain
	domainOf []int32
	names    []string // nil where variables are only numbered
	first    int      // the name of variable 0 where they are numbered
	rich     bool
	extremes map[listKey]Interval // of the elements' values, noted while it is built
}

// Len returns the number of variables.
func (p *Problem) Len() int { return len(p.domainOf) }

// Domain returns the values open to v.
func (p *Problem) Domain(v Var) *Domain {
	if id := &p.domainOf[v]; len(p.domains) > 1 { // most large problems have one, which spares a cache miss
		return p.domains[*id]
	}
	return p.domains[0]
}

// VarName returns the name that the input gave to v.
func (p *Problem) VarName(v Var) string {
	if p.names == nil {
		return strconv.Itoa(int(v) + p.first)
	}
	return p.names[v]
}

// Objective relates the integer cost that searches minimise to the problem's
// own units: own = ±(cost + Offset) / Scale.
type Objective struct {
	Maximize bool
	Offset   int64
	Scale    int64 // 0 means 1
}

// Own converts a search's cost to the problem's units and sense.
func (o Objective) Own(cost int64) float64 {
	total := cost + o.Offset
	if o.Maximize {
		total = -total
	}
	return float64(total) / float64(max(o.Scale, 1))
}

// Cost returns the highest search cost that is as good as own.
func (o Objective) Cost(own float64) int64 {
	if o.Maximize {
		own = -own
	}
	const slack, limit = 1e-6, 1 << 61 // slack absorbs the error of a decimal fraction
	return int64(max(-limit, min(limit, math.Floor(own*float64(max(o.Scale, 1))+slack)))) - o.Offset
}

// Nouns name a problem's parts in the plural, such as "courses" and
// "assistants". Empty fields mean "variables" and "values".
type Nouns struct {
	Variables, Values string
	// Unit is the load, in an AtMost, that makes one whole value; 0 means 1.
	Unit int64
}
