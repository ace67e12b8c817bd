package flatzinc

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/settle-solver/settle/problem"
)

// An output is a variable or an array that the file asks to see.
type output struct {
	name   string
	ranges []problem.Interval // nil unless it is an array
	truth  bool
	terms  []term
	names  []string // of the terms, in results
}

func entryName(array string, indices ...int64) string {
	words := make([]string, len(indices))
	for i, index := range indices {
		words[i] = strconv.FormatInt(index, 10)
	}
	return array + "[" + strings.Join(words, ",") + "]"
}

// output gives the variables the model's own names, such as x[2,3].
func (p *parser) output(o output, s shape) {
	entries := 1.0
	for _, r := range o.ranges {
		entries *= float64(max(0, r.High-r.Low+1))
	}
	if s > array || (s == array) != (o.ranges != nil) || entries != float64(len(o.terms)) {
		p.fail("the output annotation of %s does not fit it", o.name)
		return
	}
	indices := make([]int64, len(o.ranges))
	for i, t := range o.terms {
		name := o.name
		for k, rest := len(indices)-1, int64(i); k >= 0; k-- {
			length := o.ranges[k].High - o.ranges[k].Low + 1
			indices[k], rest = o.ranges[k].Low+rest%length, rest/length
		}
		if s == array {
			name = entryName(name, indices...)
		}
		if o.names = append(o.names, name); t.variable != nil && t.name == "" && t.truth == o.truth {
			t.name = name
		}
	}
	p.outputs = append(p.outputs, o)
}

// Application is that of a problem from FlatZinc.
type Application struct {
	problem.Plain
	outputs             []output
	optimises, narrowed bool
}

// Narrowed reports whether the problem lacks some of the model's assignments, so that what is
// proved of it may not hold of the model.
func (a Application) Narrowed() bool { return a.narrowed }

// Optimises reports whether the model has an objective.
func (a Application) Optimises() bool { return a.optimises }

// Write writes a solution's output variables, and the line that ends them.
func (a Application) Write(w io.Writer, s problem.Solution) error {
	values, out := make(map[string]problem.Value, len(s.Assignment)), bufio.NewWriter(w)
	for _, b := range s.Assignment {
		values[b.Name] = b.Value
	}
	for _, o := range a.outputs {
		words := make([]string, len(o.names))
		for i, name := range o.names {
			value, known := values[name]
			if !known {
				return fmt.Errorf("the solution has no value for %s", name)
			}
			words[i] = value.String()
		}
		if o.ranges == nil {
			fmt.Fprintf(out, "%s = %s;\n", o.name, words[0])
			continue
		}
		fmt.Fprintf(out, "%s = array%dd(", o.name, len(o.ranges))
		for _, r := range o.ranges {
			fmt.Fprintf(out, "%d..%d, ", r.Low, r.High)
		}
		fmt.Fprintf(out, "[%s]);\n", strings.Join(words, ", "))
	}
	fmt.Fprintln(out, "----------")
	return out.Flush()
}
