package generate

import (
	"slices"
	"strconv"
	"testing"

	"github.com/settle-solver/settle/problem"
)

func TestAIMFormulasHaveTheirAttributes(t *testing.T) {
	const variables = 12
	for seed := range uint64(120) {
		solutions, clauses := []string{"one", "many"}[seed%2], 2*variables+int(seed/2)
		p := build(t, "aim", map[string]string{"variables": strconv.Itoa(variables), "clauses": strconv.Itoa(clauses), "solutions": solutions}, seed)
		counts, found, values := make([]int, 2*variables), 0, make([]int32, variables)
		for _, c := range p.Constraints {
			for _, l := range c.(*problem.Clause).Literals {
				counts[2*l.Var+l.Value]++
			}
			if len(c.Scope(nil)) != 3 {
				t.Fatalf("seed %d: the clause %v", seed, c)
			}
		}
		for bits := range int32(1 << variables) {
			for v := range values {
				values[v] = bits >> v & 1
			}
			if p.Check(values).Solved() {
				found++
			}
		}
		if len(p.Constraints) != clauses || found == 0 || found > 1 && solutions == "one" || slices.Max(counts)-slices.Min(counts) > 4 {
			t.Errorf("seed %d: %d clauses, %d solutions, and literals that stand %v times", seed, len(p.Constraints), found, counts)
		}
	}
}
