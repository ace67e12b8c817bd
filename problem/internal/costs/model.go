package costs

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/internal/input"
)

// maxScale keeps nine decimals of a cost.
const maxScale = 1e9

// roomy is the largest scaled cost. What is left beside it is for weights and sums.
const roomy = 1 << 40

// A Model gathers constraints until it knows a scale that makes all costs whole.
type Model struct {
	problem.Builder
	Maximize bool
	Infinity float64 // unless 0, the size from which a cost is hard
	Cells    *input.Budget

	// Ceiling, if not nil, is the total cost from which an assignment is no solution.
	Ceiling *float64

	limits  input.Limits
	steps   int64
	depth   int
	work    *input.Budget
	grids   map[string]*Grid
	domains map[*problem.Domain]uint32

	functions       map[signature]*function
	postponed       []*function    // those whose tables wait for more uses
	tabulated       int64          // the effort of all functions' tables
	eager, onDemand bool           // as in [Build]; some function was given no table
	pending         []func() error // each adds a constraint, once the scale is known

	marks  []mark
	scopes []problem.Var // of all declarations, end to end
	added  int           // constraints

	scale, largest float64
	rounded        bool
	offset         int64
}

// Build returns the problem that read describes to an empty model.
//
// Checkpoints of format 1 know a problem by the digest of an eager reading, in which every
// table that fits is filled. Where that differs, the problem's application can repeat it.
func Build(f input.File, infinity float64, read func(*Model) error) (*problem.Problem, error) {
	build := func(m *Model) (*problem.Problem, error) {
		if err := read(m); err != nil {
			return nil, err
		}
		p, err := m.finish()
		return p, f.Wrap(err)
	}
	m := newModel(f.Limits, infinity)
	p, err := build(m)
	if err != nil || !m.onDemand && m.Ceiling == nil {
		return p, err
	}
	app := Application{}
	if m.onDemand {
		app.former = func() (*problem.Problem, error) {
			m := newModel(f.Limits, infinity)
			m.eager = true
			return build(m)
		}
	}
	if m.Ceiling != nil {
		app.Top = new(int64(max(-1<<61, min(1<<61, math.Ceil(float64(m.sign())**m.Ceiling*m.scale-1e-6)))))
	}
	p.Application = app
	return p, nil
}

func newModel(limits input.Limits, infinity float64) *Model {
	return &Model{
		steps: limits.Int(input.Steps), depth: int(limits.Int(input.Depth)), functions: map[signature]*function{},
		Infinity: infinity, Cells: limits.Cells(), limits: limits, work: limits.Budget(input.Work, "steps in expressions"),
		grids: map[string]*Grid{}, domains: map[*problem.Domain]uint32{}, scale: 1,
	}
}

func (m *Model) hard(cost float64) bool {
	return math.IsInf(cost, 0) || m.Infinity > 0 && math.Abs(cost) >= m.Infinity
}

// note widens the scale until a cost is whole.
func (m *Model) note(cost float64) {
	if m.hard(cost) {
		return
	}
	m.largest = max(m.largest, math.Abs(cost))
	for ; !whole(cost * m.scale); m.scale *= 10 {
		if m.scale >= maxScale {
			m.rounded = true
			return
		}
	}
}

// whole allows for the error that arithmetic on decimal fractions leaves.
func whole(x float64) bool {
	return math.Abs(x-math.Round(x)) <= max(1e-13*math.Abs(x), 1e-10)
}

// integer returns what a search minimises for a cost.
func (m *Model) integer(cost float64) int64 {
	if m.hard(cost) {
		return problem.Forbidden
	}
	return m.sign() * int64(math.Round(cost*m.scale))
}

func (m *Model) sign() int64 {
	if m.Maximize {
		return -1
	}
	return 1
}

// Scope checks a constraint's variables, and charges for them.
func (m *Model) Scope(vars []problem.Var) error {
	var room [8]problem.Var
	sorted := append(room[:0], vars...)
	if slices.Sort(sorted); len(slices.Compact(sorted)) < len(vars) {
		return errors.New("a variable stands twice in its scope")
	}
	m.scopes = append(m.scopes, vars...)
	return m.Cells.Spend(int64(len(vars)))
}

// Penalize adds a constraint of another kind, whose Cost field is to hold a
// penalty above 0. An infinite one makes it hard, and needs no field.
func (m *Model) Penalize(c problem.Constraint, field *int64, penalty float64) error {
	m.penalize(c, field, penalty)
	return m.Scope(c.Scope(nil))
}

func (m *Model) penalize(c problem.Constraint, field *int64, penalty float64) {
	m.note(penalty)
	m.pending = append(m.pending, func() error {
		if m.Add(c); !m.hard(penalty) {
			*field = m.field(penalty)
		}
		return nil
	})
}

// Weigh adds a variable's value, times a weight, to the cost.
func (m *Model) Weigh(v problem.Var, weight float64) error {
	if !Integers(m.DomainOf(v)) || m.hard(weight) {
		return errors.New("it needs a variable of whole numbers, and a finite weight")
	}
	m.note(weight)
	m.pending = append(m.pending, func() error {
		low, high := m.DomainOf(v).Bounds()
		k := m.integer(weight)
		least := min(k*low, k*high) // if this overflows, the constraint is refused
		m.offset += least
		m.Add(&problem.Linear{Vars: []problem.Var{v}, Coefficients: []int64{k}, Min: -problem.NoBound, Max: least, Cost: 1})
		return nil
	})
	return m.Scope([]problem.Var{v})
}

// field returns a penalty as a constraint's Cost field has it.
func (m *Model) field(penalty float64) int64 {
	if m.hard(penalty) {
		return 0
	}
	return max(1, m.sign()*m.integer(penalty))
}

// finish builds the problem, with a warning if costs had to be rounded.
func (m *Model) finish() (*problem.Problem, error) {
	for _, f := range m.postponed {
		if m.onDemand = m.onDemand || f.grid == nil; f.grid == nil && f.sum == nil {
			f.noteFormula()
		}
	}
	for m.scale > 1 && m.largest*m.scale > roomy {
		m.scale, m.rounded = m.scale/10, true
	}
	if m.largest > float64(problem.MaxCost/2) {
		return nil, fmt.Errorf("the cost %g is too large: if it stands for a hard constraint, say so with --infinity", m.largest)
	}
	if err := m.addPending(); err != nil {
		return nil, err
	}
	p, err := m.Build()
	if err != nil {
		return nil, err
	}
	p.Objective = problem.Objective{Maximize: m.Maximize, Offset: m.offset, Scale: int64(m.scale)}
	if p.Declared = m.declarations(p); m.rounded {
		p.Warnings = []string{fmt.Sprintf("costs are rounded to multiples of %g", 1/m.scale)}
	}
	return p, nil
}

// Groups numbers the owners of variables, given by name; one without an owner
// is its own. It returns nil if nobody owns two.
func Groups(owners []string) []int32 {
	groups, numbers, count := make([]int32, len(owners)), map[string]int32{}, int32(0)
	for v, owner := range owners {
		if _, known := numbers[owner]; !known || owner == "" {
			numbers[owner] = count
			count++
		}
		groups[v] = numbers[owner]
	}
	if int(count) == len(owners) {
		return nil
	}
	return groups
}
