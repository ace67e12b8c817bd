// Package sat reads and writes DIMACS CNF and weighted CNF.
package sat

import (
	"bufio"
	"fmt"
	"io"
	"strconv"

	"github.com/settle-solver/settle/internal/flat"
	"github.com/settle-solver/settle/problem"
)

// A Formula is a list of clauses over variables that count from 1.
type Formula struct {
	Variables int
	Clauses   []problem.Clause
	weighted  bool
	constant  int64 // what every assignment costs
	scale     int64 // the whole weights that make one of the input's
}

// maxSAT is the application of a formula whose clauses may have weights.
type maxSAT struct{ problem.Plain }

// Literal says that a verdict is the checker's score.
func (maxSAT) Literal() bool { return true }

// Problem returns the formula as a problem, which shares its clauses.
func (f *Formula) Problem() (*problem.Problem, error) {
	var b problem.Builder
	b.Numbered(1, f.Variables, b.Bools())
	p, err := b.Build()
	if err != nil {
		return nil, err
	}
	// The clauses were checked as they were made.
	p.Constraints = flat.Make[problem.Constraint](len(f.Clauses))
	for i := range f.Clauses {
		p.Constraints[i] = &f.Clauses[i]
	}
	if p.Objective.Offset = f.constant; f.scale > 1 {
		p.Objective.Scale = f.scale
	}
	if f.weighted {
		p.Application = maxSAT{}
	}
	return p, nil
}

// Write writes a formula of hard clauses as CNF, after some lines of comment.
func (f *Formula) Write(w io.Writer, comments []string) error {
	out := bufio.NewWriter(w)
	for _, comment := range comments {
		fmt.Fprintln(out, "c", comment)
	}
	fmt.Fprintln(out, "p cnf", f.Variables, len(f.Clauses))
	for _, clause := range f.Clauses {
		for _, l := range clause.Literals {
			fmt.Fprint(out, literal(l)+" ")
		}
		fmt.Fprint(out, "0\n")
	}
	return out.Flush()
}

func literal(l problem.Label) string { return strconv.Itoa(int((2*l.Value - 1) * (l.Var + 1))) }

// Fits reports whether p's variables are truth values that count from 1.
func Fits(p *problem.Problem) bool {
	for v := range problem.Var(p.Len()) {
		d := p.Domain(v)
		if d.Len() != 2 || d.Value(0) != problem.Bool(false) || d.Value(1) != problem.Bool(true) || p.VarName(v) != strconv.Itoa(int(v)+1) {
			return false
		}
	}
	return true
}

// WriteAnswer writes an assignment in the lines of the SAT competition, with
// an o line where clauses have weights. p must fit.
func WriteAnswer(w io.Writer, p *problem.Problem, values []int32, optimal bool) error {
	out := bufio.NewWriter(w)
	score := p.Check(values)
	if !score.Solved() {
		fmt.Fprint(out, "s UNKNOWN\n")
		return out.Flush()
	}
	status := "SATISFIABLE"
	if cost := p.Objective.Own(score.Cost); cost != 0 || weighted(p) {
		if fmt.Fprintln(out, "o", strconv.FormatFloat(cost, 'f', -1, 64)); optimal || score.Cost == 0 {
			status = "OPTIMUM FOUND"
		}
	}
	fmt.Fprintf(out, "s %s\nv", status)
	const perLine = 10
	for v, value := range values {
		if v > 0 && v%perLine == 0 {
			fmt.Fprint(out, "\nv")
		}
		fmt.Fprint(out, " "+literal(problem.Label{Var: problem.Var(v), Value: value}))
	}
	fmt.Fprint(out, " 0\n")
	return out.Flush()
}

func weighted(p *problem.Problem) bool {
	for _, c := range p.Constraints {
		if clause, ok := c.(*problem.Clause); ok && clause.Cost > 0 {
			return true
		}
	}
	return p.Application == maxSAT{}
}
