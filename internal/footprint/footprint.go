// Package footprint estimates memory before it is taken. The factors are measured, on
// colourings, formulas, random CSPs and terms, and are good to about a factor of two.
package footprint

import (
	"fmt"

	"github.com/settle-solver/settle/problem"
)

// Problem returns the bytes of a problem, given those of its encoding.
func Problem(encoded int) int64 { return 8 * int64(encoded) }

// Worker is the bytes of one, apart from its table.
const Worker = 4 << 10

// Table returns the bytes of one search's table of a whole problem.
func Table(p *problem.Problem) int64 {
	const mostLabels = 16 << 20 // beyond it, rows are computed on demand
	var labels, places int64
	for v := range problem.Var(p.Len()) {
		labels += int64(p.Domain(v).Len())
	}
	var scope []problem.Var
	for _, c := range p.Constraints {
		scope = c.Scope(scope[:0])
		places += int64(len(scope))
	}
	if p.Structure != nil {
		labels = 0
	}
	return 16*min(labels, mostLabels) + 64*places + 128*int64(p.Len())
}

// Words returns a number of bytes as people read it.
func Words(bytes int64) string {
	switch {
	case bytes >= 10<<30:
		return fmt.Sprintf("%d GiB", bytes>>30)
	case bytes >= 10<<20:
		return fmt.Sprintf("%d MiB", bytes>>20)
	case bytes >= 10<<10:
		return fmt.Sprintf("%d KiB", bytes>>10)
	default:
		return fmt.Sprintf("%d bytes", bytes)
	}
}
