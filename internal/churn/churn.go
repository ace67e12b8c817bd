// Package churn makes random changes at a steady rate, and measures how a session keeps up.
package churn

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/settle-solver/settle"
	"github.com/settle-solver/settle/internal/parse"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/param"
	"github.com/settle-solver/settle/protocol"
)

// Prefix begins a spec, where a file of changes could stand.
const Prefix = "gen:"

// A Spec asks for so many changes. Each forbids a random variable its value, and releases
// the one that was forbidden Hold changes before.
type Spec struct {
	Count, Hold int
	// Every, unless 0, is the time from one to the next, and so all that a revision has.
	Every time.Duration
}

// Parse reads one such as gen:count=100,every=1ms,hold=10.
func Parse(text string) (Spec, error) {
	s := Spec{Count: 100, Hold: 10}
	setters := map[string]func(string) error{"count": parse.Count(&s.Count), "hold": parse.Count(&s.Hold), "every": parse.Duration(&s.Every, 1)}
	fields, ok := strings.CutPrefix(text, Prefix)
	if !ok {
		return s, problem.Invalid("random changes are written as gen:count=100,every=1ms, not %q", text)
	}
	for _, field := range strings.FieldsFunc(fields, func(r rune) bool { return r == ',' }) {
		key, value, _ := strings.Cut(strings.TrimSpace(field), "=")
		if setters[key] == nil {
			return s, param.Unknown("key of random changes", key, []string{"count", "every", "hold"})
		} else if err := setters[key](value); err != nil {
			return s, problem.Invalid("%s: %w", field, err)
		}
	}
	return s, nil
}

// Figures are means over the changes.
type Figures struct {
	// Seconds is the time of search from a change until the problem is next solved, or the run ends.
	Seconds float64 `json:"seconds"`
	Moved   float64 `json:"moved"`
	// InTime is the share that were repaired before the next came.
	InTime float64 `json:"in_time"`
}

// Run changes the problem of a session, which has had no change yet, and tells each revision.
func (s Spec) Run(ctx context.Context, session *settle.Session, seed uint64, tell func(*settle.Revision) error) (f Figures, err error) {
	first, err := session.Result()
	if err != nil || first.NoSearch != "" {
		return f, err
	}
	p, r, values := session.Problem(), protocol.NewRand(seed, 1<<59), map[string]problem.Value{}
	for _, b := range first.Assignment {
		values[b.Name] = b.Value
	}
	var names, held []string
	for v := range problem.Var(p.Len()) {
		if _, known := values[p.VarName(v)]; known && p.Domain(v).Len() > 1 {
			names = append(names, p.VarName(v))
		}
	}
	if len(names) == 0 {
		return f, problem.Invalid("random changes need a variable with a value, and another to move to")
	}
	done, waiting := 0, 0
	for ; done < s.Count && ctx.Err() == nil; done++ {
		c := settle.Change{Timeout: s.Every}
		if len(held) >= min(s.Hold, len(names)) {
			c.Release, held = held[:1], held[1:]
		}
		name := names[r.Below(int32(len(names)))]
		for slices.Contains(held, name) {
			name = names[r.Below(int32(len(names)))]
		}
		if value, has := values[name]; has {
			c.Forbid, held = map[string][]problem.Value{name: {value}}, append(held, name)
		}
		revision, err := session.Change(ctx, c)
		if err == nil {
			err = tell(revision)
		}
		if err != nil {
			return f, err
		}
		for _, moved := range revision.Changed {
			if delete(values, moved.Name); moved.Value != nil {
				values[moved.Name] = *moved.Value
			}
		}
		waiting++
		if f.Moved += float64(len(revision.Changed)); revision.Status == settle.Solved {
			f.Seconds, f.InTime, waiting = f.Seconds+float64(waiting)*revision.SearchSeconds, f.InTime+1, 0
		} else {
			f.Seconds += float64(waiting) * max(revision.SearchSeconds, s.Every.Seconds())
		}
	}
	n := float64(max(1, done))
	return Figures{f.Seconds / n, f.Moved / n, f.InTime / n}, nil
}
