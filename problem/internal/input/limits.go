package input

import (
	"fmt"
	"io/fs"

	"github.com/settle-solver/settle/problem/param"
)

// The limits, each far above real use.
var (
	Bytes     = param.Int("bytes", 1<<31, 1, 1<<40, "size of one file, after decompression")
	Variables = param.Int("variables", 20_000_000, 1, 1<<31-2, "number of variables")
	Domain    = param.Int("domain", 10_000_000, 1, 1<<31-2, "values in one domain")
	Cells     = param.Int("cells", 200_000_000, 1, 1<<40, "entries in all tables, listed domains and scopes together")
	Depth     = param.Int("depth", 200, 1, 10_000, "nesting of YAML, XML and expressions")
	Aliases   = param.Int("aliases", 10_000_000, 1, 1<<40, "YAML nodes that aliases may repeat")
	Steps     = param.Int("steps", 100_000, 1, 1<<40, "steps of one evaluation of an expression")
	Work      = param.Int("work", 1_000_000_000, 1, 1<<50, "steps of all evaluations while a file is read")

	// All lists them for help and validation.
	All = []param.Param{Bytes, Variables, Domain, Cells, Depth, Aliases, Steps, Work}
)

// Limits holds a value for each limit, and the files that a reader may open.
type Limits struct {
	param.Values
	// Files stands in for the machine's own, unless it is nil.
	Files fs.FS
}

// NewLimits returns the default limits with some overridden.
func NewLimits(overrides map[string]string) (Limits, error) {
	values, err := param.Resolve("the input limits", All, overrides)
	return Limits{Values: values}, err
}

// DefaultLimits returns the limits as declared.
func DefaultLimits() Limits {
	l, _ := NewLimits(nil) // only an override can be wrong
	return l
}

// Check returns an error if n, a count of what, is over a limit.
func (l Limits) Check(limit param.Param, n int64, what string) error {
	if n > l.Int(limit) {
		return fmt.Errorf("%d %s, but %s", n, what, l.Explain(limit))
	}
	return nil
}

// Explain states a limit and the way to raise it.
func (l Limits) Explain(limit param.Param) string {
	return fmt.Sprintf("the limit is %d; raise it with --limit %s=N", l.Int(limit), limit.Name)
}

// A Budget counts what a reader uses against one limit.
type Budget struct {
	left    int64
	refusal error
}

// Budget returns a fresh budget for a limit on a count of what.
func (l Limits) Budget(limit param.Param, what string) *Budget {
	return &Budget{l.Int(limit), fmt.Errorf("too many %s: %s", what, l.Explain(limit))}
}

// Cells returns a fresh budget of table entries.
func (l Limits) Cells() *Budget { return l.Budget(Cells, "entries in tables, domains and scopes") }

// Spend takes n from the budget, or returns an error if less is left.
func (b *Budget) Spend(n int64) error {
	if n > b.left {
		return b.refusal
	}
	b.left -= n
	return nil
}
