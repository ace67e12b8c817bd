package problem

// A Solution is an assignment in the input's own names and values.
type Solution struct {
	Assignment []Binding
	Unassigned []string
	// Tour lists cities in order, in place of Assignment.
	Tour []int
	// Stops has their names, where they have any.
	Stops []string
	// Optimal says that nothing better exists, for the forms that can state it.
	Optimal bool
	// Changed, unless it is nil, lists how it differs from an earlier solution.
	Changed []Move
}

// A Move is a variable whose value has changed. Nil stands for no value.
type Move struct {
	Name     string
	From, To *Value
}

// A Binding gives a named variable its value.
type Binding struct {
	Name  string
	Value Value
}

// A Verdict is the checker's judgement of a solution, in the problem's terms.
type Verdict struct {
	Violations int64
	Unassigned int64
	Cost       float64
	// Metrics are an application's own measures, by lower_case name.
	Metrics map[string]float64
	// Reasons says why a variable is unassigned, where that is known.
	Reasons map[string]string
}
