// Package churn makes random changes at a steady rate, and measures how a session keeps up.
package churn

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/settle-solver/settle"
	"github.com/settle-solver/settle/actors"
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
	// Solved starts from a solution of the default algorithm's.
	Solved bool
}

// Parse reads one such as gen:count=100,every=1ms,hold=10.
func Parse(text string) (Spec, error) {
	s := Spec{Count: 100, Hold: 10}
	setters := map[string]func(string) error{"count": parse.Count(&s.Count), "hold": parse.Count(&s.Hold), "every": parse.Duration(&s.Every, 1), "solved": parse.Switch(&s.Solved)}
	fields, ok := strings.CutPrefix(text, Prefix)
	if !ok {
		return s, problem.Invalid("random changes are written as gen:count=100,every=1ms, not %q", text)
	}
	for _, field := range strings.FieldsFunc(fields, func(r rune) bool { return r == ',' }) {
		key, value, _ := strings.Cut(strings.TrimSpace(field), "=")
		if setters[key] == nil {
			return s, param.Unknown("key of random changes", key, []string{"count", "every", "hold", "solved"})
		} else if err := setters[key](value); err != nil {
			return s, problem.Invalid("%s: %w", field, err)
		}
	}
	return s, nil
}

// Open is [settle.Open], from where the spec starts.
func (s Spec) Open(ctx context.Context, p *problem.Problem, o settle.Options) (*settle.Session, error) {
	if s.Solved {
		start := settle.Options{Seed: o.Seed, Timeout: o.Timeout, Started: o.Started, Threads: o.Threads}
		if o.Simulate != nil { // so that it replays
			start.Simulate = new(actors.Network)
		}
		var err error
		if o.Initial, err = settle.Solve(ctx, p, start); err != nil {
			return nil, err
		}
	}
	return settle.Open(ctx, p, o)
}

// Figures are means over the changes.
type Figures struct {
	// Seconds is the time of search from a change until no more is broken or unassigned than
	// before it, or the run ends.
	Seconds float64 `json:"seconds"`
	// Moved counts the variables whose value has changed, and Moves all that the search made.
	Moved float64 `json:"moved"`
	Moves float64 `json:"moves"`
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
	var waiting []int64 // for each change that is not repaired, the flaws before it
	done, flaws := 0, first.Violations+int64(len(first.Unassigned))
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
		before := flaws
		flaws, waiting = revision.Violations+int64(len(revision.Unassigned)), append(waiting, before)
		f.Seconds += float64(len(waiting)) * revision.SearchSeconds
		waiting = slices.DeleteFunc(waiting, func(before int64) bool { return flaws <= before })
		f.Seconds += float64(len(waiting)) * max(0, s.Every.Seconds()-revision.SearchSeconds)
		if f.Moved, f.Moves = f.Moved+float64(len(revision.Changed)), f.Moves+float64(revision.Moves); flaws <= before {
			f.InTime++
		}
	}
	n := float64(max(1, done))
	return Figures{f.Seconds / n, f.Moved / n, f.Moves / n, f.InTime / n}, nil
}
