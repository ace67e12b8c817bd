package settle

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/settle-solver/settle/internal/engine"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/formats"
)

// An Assignment gives variables their values. In JSON it is an object that keeps
// the input's order.
type Assignment []problem.Binding

// MarshalJSON implements [json.Marshaler].
func (a Assignment) MarshalJSON() ([]byte, error) {
	var text bytes.Buffer
	text.WriteByte('{')
	err := a.writeMembers(&text, "", ":")
	return append(text.Bytes(), '}'), err
}

func (a Assignment) writeMembers(w io.Writer, indent, colon string) error {
	var member []byte
	for i, b := range a {
		name, err := problem.Text(b.Name).MarshalJSON()
		if err != nil {
			return err
		}
		value, err := b.Value.MarshalJSON()
		if err != nil {
			return err
		}
		if member = append(append(append(append(member[:0], indent...), name...), colon...), value...); i < len(a)-1 {
			member = append(member, ',')
		}
		if _, err := w.Write(member); err != nil {
			return err
		}
	}
	return nil
}

func writeNames(w *bufio.Writer, names []string) error {
	for i, name := range names {
		text, err := problem.Text(name).MarshalJSON()
		if err != nil {
			return err
		}
		_, _ = w.WriteString(",\n    "[1-min(i, 1):]) // it keeps its first error
		_, _ = w.Write(text)
	}
	return nil
}

// writeJSON streams the long lists, which encoding/json would copy three times.
func (r *Result) writeJSON(w io.Writer) error {
	rest := *r
	rest.Assignment, rest.Unassigned = r.Assignment[:0], r.Unassigned[:0]
	text, err := json.MarshalIndent(&rest, "", "  ")
	out := bufio.NewWriterSize(w, 1<<16) // it keeps its first error
	stream := func(opening string, items int, write func() error) {
		if before, after, _ := bytes.Cut(text, []byte(opening)); items > 0 && err == nil {
			fmt.Fprintf(out, "%s%s", before, opening)
			text, err = append([]byte("\n  "), after...), write()
		}
	}
	stream("\n  \"assignment\": {", len(r.Assignment), func() error { return r.Assignment.writeMembers(out, "\n    ", ": ") })
	stream("\n  \"unassigned\": [", len(r.Unassigned), func() error { return writeNames(out, r.Unassigned) })
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "%s\n", text)
	return out.Flush()
}

// UnmarshalJSON implements [json.Unmarshaler]. It keeps a name that stands twice,
// for the checker to refuse.
func (a *Assignment) UnmarshalJSON(data []byte) error {
	return readMembers((*[]problem.Binding)(a), data, func(name string, value problem.Value) problem.Binding {
		return problem.Binding{Name: name, Value: value}
	})
}

// readMembers reads an object of names and values in its order. null leaves the list as it is.
func readMembers[V, T any](list *[]T, data []byte, member func(string, V) T) error {
	d := json.NewDecoder(bytes.NewReader(data))
	if open, err := d.Token(); err != nil || open == nil {
		return err
	} else if open != json.Delim('{') {
		return errors.New("the assignment must be an object of names and values")
	}
	for *list = []T{}; d.More(); {
		name, err := d.Token()
		if err != nil {
			return err
		}
		var value V
		if err := d.Decode(&value); err != nil {
			return fmt.Errorf("the value of %q: %w", name, err)
		}
		*list = append(*list, member(fmt.Sprint(name), value))
	}
	return nil
}

// Write writes a result of p as "json", in one of the forms of
// [formats.WriteSolution], or as the SAT competition's "sat" lines.
func (r *Result) Write(w io.Writer, p *problem.Problem, form string) error {
	switch {
	case form == "json":
		return r.writeJSON(w)
	case form == "sat" && r.Status == Unsatisfiable:
		_, err := io.WriteString(w, "s UNSATISFIABLE\n")
		return err
	case form == "sat" && r.NoSearch != "" && r.Status != Solved:
		_, err := io.WriteString(w, "s UNKNOWN\n")
		return err
	default:
		return formats.WriteSolution(w, p, r.solution(), form)
	}
}

// ReadResult reads a result document, or a TSPLIB file whose name ends in .tour.
// Its errors are of type [problem.InputError].
func ReadResult(path string) (*Result, error) {
	if strings.EqualFold(filepath.Ext(path), ".tour") {
		s, err := formats.ReadTour(path)
		if err != nil {
			return nil, err
		}
		return &Result{Format: engine.ResultFormat, Tour: s.Tour}, nil
	}
	r := new(Result)
	if err := engine.ReadJSON(path, "result document", engine.ResultFormat, r); err != nil {
		return nil, err
	}
	if r.Assignment == nil && r.Tour == nil {
		return nil, &problem.InputError{File: path, Err: errors.New("this is no result document: it has neither an assignment nor a tour (a checkpoint goes with --resume)")}
	}
	return r, nil
}
