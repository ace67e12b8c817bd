package settle

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/settle-solver/settle/actors"
	"github.com/settle-solver/settle/problem"
)

// A twin is a model that changes by being written out and read again.
type twin struct {
	soft, partial bool
	made          int
	sizes         map[string]int // each variable takes 0 up to its size
	rules         map[string]twinRule
	fixed         map[string]int
	forbidden     map[string][]int
	left          []int
}

type twinRule struct {
	Type      string   `json:"type"`
	Function  string   `json:"function,omitempty"`
	Variables []string `json:"variables"`
	Cost      float64  `json:"cost,omitempty"`
}

type object = map[string]any

func (m twin) clone() twin {
	m.sizes, m.rules, m.fixed, m.forbidden = maps.Clone(m.sizes), maps.Clone(m.rules), maps.Clone(m.fixed), maps.Clone(m.forbidden)
	return m
}

func pick[T any](r *rand.Rand, from map[string]T) string {
	return slices.Sorted(maps.Keys(from))[r.IntN(len(from))]
}

func (m *twin) addVariable(r *rand.Rand) object {
	name := fmt.Sprint("x", r.IntN(12))
	if m.sizes[name] != 0 {
		m.made++
		name = fmt.Sprint("y", m.made)
	}
	m.sizes[name] = 3 + r.IntN(2)
	return object{name: object{"domain": fmt.Sprint("d", m.sizes[name])}}
}

func (m *twin) addRule(r *rand.Rand) object {
	vars := slices.Sorted(maps.Keys(m.sizes))
	r.Shuffle(len(vars), func(i, j int) { vars[i], vars[j] = vars[j], vars[i] })
	a, b := vars[0], vars[1]
	rule := twinRule{Type: "predicate", Function: a + " != " + b, Variables: vars[:2]}
	switch kind := r.IntN(7); {
	case kind == 0:
		rule = twinRule{Type: "alldifferent", Variables: vars[:3]}
	case kind == 1:
		rule.Function, rule.Variables = fmt.Sprintf("%s + %s != 2 * %s", a, b, vars[2]), vars[:3]
	case kind == 2 && m.soft:
		rule.Type, rule.Function = "intention", fmt.Sprintf("3 + abs(%s - %s) * %g", a, b, []float64{1, 2, 0.25}[r.IntN(3)])
	case kind == 3 && m.soft:
		rule.Cost = []float64{1, 5, 0.5}[r.IntN(3)]
	}
	m.made++
	m.rules[fmt.Sprint("c", m.made)] = rule
	return object{fmt.Sprint("c", m.made): rule}
}

func (m *twin) removeVariable(name string) {
	delete(m.sizes, name)
	delete(m.fixed, name)
	delete(m.forbidden, name)
	for key, rule := range m.rules {
		if rest := slices.DeleteFunc(slices.Clone(rule.Variables), func(v string) bool { return v == name }); len(rest) == len(rule.Variables) {
			continue
		} else if rule.Variables = rest; rule.Type == "alldifferent" && len(rest) > 1 {
			m.rules[key] = rule
		} else {
			delete(m.rules, key)
		}
	}
}

// change makes a random one, and returns its line.
func (m *twin) change(r *rand.Rand) object {
	name := pick(r, m.sizes)
	switch value, kind := r.IntN(m.sizes[name]), r.IntN(12); {
	case kind < 2 && !slices.Contains(m.left, value):
		m.fixed[name] = value
		return object{"fix": object{name: value}}
	case kind < 4:
		delete(m.fixed, name)
		delete(m.forbidden, name)
		return object{"release": []string{name}}
	case kind == 4:
		return object{"add": object{"variables": m.addVariable(r), "constraints": m.addRule(r)}}
	case kind == 5:
		return object{"add": object{"constraints": m.addRule(r)}}
	case kind == 6 && len(m.rules) > 0:
		rule := pick(r, m.rules)
		delete(m.rules, rule)
		return object{"remove": object{"constraints": []string{rule}}}
	case kind == 7 && len(m.sizes) > 4:
		m.removeVariable(name)
		return object{"remove": object{"variables": []string{name}}}
	case kind == 8 && m.left == nil:
		m.left = []int{value}
		maps.DeleteFunc(m.fixed, func(_ string, to int) bool { return to == value })
		return object{"remove": object{"values": m.left}}
	default:
		m.forbidden[name] = append(slices.Clip(m.forbidden[name]), value)
		return object{"forbid": object{name: []int{value}}}
	}
}

func (m *twin) open(name string) (values []int) {
	for value := range m.sizes[name] {
		if to, fixed := m.fixed[name]; (!fixed || to == value) && !slices.Contains(m.forbidden[name], value) && !slices.Contains(m.left, value) {
			values = append(values, value)
		}
	}
	return values
}

func (m *twin) load(t *testing.T) *problem.Problem {
	t.Helper()
	variables, constraints := object{}, object{}
	for name, size := range m.sizes {
		variables[name] = object{"domain": fmt.Sprint("d", size)}
		if open := m.open(name); len(open) < size {
			constraints["open_"+name] = object{"type": "predicate", "function": name + " in " + string(must(json.Marshal(append(open, -1))))}
		}
	}
	for name, rule := range m.rules {
		constraints[name] = rule
	}
	text := must(json.Marshal(object{
		"partial": m.partial, "variables": variables, "constraints": constraints,
		"domains": object{"d3": object{"values": []int{0, 1, 2}}, "d4": object{"values": []int{0, 1, 2, 3}}},
	}))
	p, err := Load("-", Input{Format: "yaml", Stdin: strings.NewReader(string(text))})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// feasible tries all values, with the checker.
func feasible(p *problem.Problem, values []int32, v int) bool {
	if p.Check(values).Violations > 0 || v == len(values) {
		return p.Check(values).Violations == 0
	}
	defer func() { values[v] = problem.Unassigned }()
	for values[v] = 0; values[v] < p.Domain(int32(v)).Len(); values[v]++ {
		if feasible(p, values, v+1) {
			return true
		}
	}
	return false
}

// A follower knows an assignment only from the first result and what has changed since.
type follower struct {
	*testing.T
	session *Session
	values  map[string]problem.Value
}

func follow(t *testing.T, p *problem.Problem, o Options) *follower {
	t.Helper()
	s, err := Open(t.Context(), p, o)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	return &follower{t, s, byName(must(s.Result()).Assignment)}
}

func byName(a Assignment) map[string]problem.Value {
	values := map[string]problem.Value{}
	for _, b := range a {
		values[b.Name] = b.Value
	}
	return values
}

func (f *follower) try(line string) (*Revision, error) {
	c, err := ParseChange([]byte(line))
	if err != nil {
		return nil, err
	}
	return f.session.Change(f.Context(), c)
}

func (f *follower) apply(line string) *Revision {
	f.Helper()
	r, err := f.try(line)
	if err != nil {
		f.Fatalf("%s: %v", line, err)
	}
	was := byName(r.Previous)
	for _, moved := range r.Changed {
		if before, had := f.values[moved.Name]; was[moved.Name] != before || had && moved.Value != nil && *moved.Value == before || !had && moved.Value == nil {
			f.Fatalf("%s: %s had %v, and is said to have moved from %v to %v", line, moved.Name, before, was[moved.Name], moved.Value)
		}
		if delete(f.values, moved.Name); moved.Value != nil {
			f.values[moved.Name] = *moved.Value
		}
	}
	return r
}

func (f *follower) assignment() (r Result) {
	for name, value := range f.values {
		r.Assignment = append(r.Assignment, problem.Binding{Name: name, Value: value})
	}
	return r
}

// hold compares a revision with the checker's verdict on the twin's problem.
func (f *follower) hold(m *twin, r *Revision, completes bool) {
	f.Helper()
	p, got := m.load(f.T), f.assignment()
	want, err := Verify(p, &got)
	if err != nil || want.Violations != r.Violations || want.Unassigned != int64(len(r.Unassigned)) || math.Abs(want.Cost-r.Cost) > 1e-9 {
		f.Fatalf("the checker has %+v (%v), and the revision %+v", want, err, r)
	}
	for name, value := range f.values {
		if !slices.Contains(m.open(name), int(value.Int())) {
			f.Fatalf("%s has the barred value %v", name, value)
		}
	}
	whole := must(f.session.Result())
	if !maps.Equal(byName(whole.Assignment), f.values) || whole.Status != r.Status || whole.Violations != r.Violations || math.Abs(whole.Cost-r.Cost) > 1e-9 {
		f.Fatalf("the whole result %+v is not the revision %+v", whole, r)
	}
	proven := slices.ContainsFunc(r.Deadlocks, func(d Deadlock) bool { return d.Proven })
	if possible := feasible(p, slices.Repeat([]int32{problem.Unassigned}, p.Len()), 0); possible && (proven || r.Status == Unsatisfiable) || possible && completes && r.Status != Solved {
		f.Fatalf("the problem has a solution, and the revision is %+v", r)
	}
	for name := range m.fixed {
		if _, has := f.values[name]; !has && len(m.fixed) == 1 && m.open(name) != nil {
			f.Fatalf("%s is fixed, and is left out: %+v", name, r)
		}
	}
	if m.partial && r.Violations > 0 {
		f.Fatalf("a partial assignment breaks something: %+v", r)
	}
}

func TestEveryRevisionAgreesWithTheCheckerOnTheChangedProblem(t *testing.T) {
	simulated := func(faults ...actors.Fault) *actors.Network {
		return &actors.Network{Delay: 50 * time.Microsecond, Jitter: 30 * time.Microsecond, Faults: faults}
	}
	lossy := simulated(actors.Fault{Kind: actors.Crash, Machines: []int{1}, At: 2 * time.Millisecond, Until: 20 * time.Millisecond})
	lossy.Loss = 0.05
	for _, c := range []struct {
		name             string
		seeds            uint64
		partial, repairs bool
		Options
	}{
		{"auto", 24, false, true, Options{Simulate: simulated()}},
		{"auto, partial", 16, true, true, Options{Simulate: simulated()}},
		{"genet", 24, false, true, Options{Algorithm: "genet", Shards: 3, Simulate: simulated()}},
		{"genet alone", 24, false, false, Options{Algorithm: "genet", Shards: Each, Unaided: true, Simulate: simulated()}},
		{"genet with faults", 16, false, false, Options{Algorithm: "genet", Shards: 3, Unaided: true, Simulate: lossy}},
		{"era", 12, false, false, Options{Algorithm: "era", Shards: 2, Unaided: true, Simulate: simulated()}},
		{"era, partial", 8, true, false, Options{Algorithm: "era", Shards: 2, Simulate: simulated()}},
		{"dsa in rounds", 12, false, false, Options{Algorithm: "dsa", Params: map[string]string{"mode": "lockstep"}, Shards: 3, Unaided: true, Simulate: simulated()}},
		{"dba", 12, false, false, Options{Algorithm: "dba", Shards: 2, Unaided: true, Simulate: simulated()}},
		{"dpop", 8, false, true, Options{Algorithm: "dpop", Unaided: true, Simulate: simulated()}},
		{"tabu", 8, false, false, Options{Algorithm: "tabu", Unaided: true, Simulate: simulated()}},
		{"genet in process", 6, false, false, Options{Algorithm: "genet", Shards: 3, Unaided: true}},
		{"genet on nodes", 2, false, false, Options{Algorithm: "genet", Nodes: 2, Unaided: true}},
	} {
		t.Run(c.name, func(t *testing.T) {
			if c.Timeout, c.MaxSteps = time.Minute, 2000; testing.Short() {
				c.seeds = 2
			}
			for c.Seed = range c.seeds {
				r := rand.New(rand.NewPCG(c.Seed, 19))
				m := twin{soft: c.Seed%2 == 1 && !c.partial, partial: c.partial, sizes: map[string]int{}, rules: map[string]twinRule{}, fixed: map[string]int{}, forbidden: map[string][]int{}}
				for range 7 {
					m.addVariable(r)
				}
				for range 7 {
					m.addRule(r)
				}
				f := follow(t, m.load(t), c.Options)
				f.wander(r, m, c.repairs)
				f.session.Close()
			}
		})
	}
}

func (f *follower) wander(r *rand.Rand, m twin, completes bool) {
	var past []twin
	var values []map[string]problem.Value
	for range 25 {
		if next := m.clone(); r.IntN(6) == 0 {
			bad := next.change(r)
			bad["fix"] = object{"nobody": 1}
			if _, err := f.try(string(must(json.Marshal(bad)))); !isInputError(err) {
				f.Fatalf("%v gave %v", bad, err)
			}
		}
		if n := len(past) - 1; n >= 0 && r.IntN(6) == 0 {
			m, past = past[n], past[:n]
			if f.hold(&m, f.apply(`{"undo": true}`), false); !maps.Equal(f.values, values[n]) {
				f.Fatalf("undo gave %v, not %v", f.values, values[n])
			}
			values = values[:n]
			continue
		}
		past, values = append(past, m.clone()), append(values, maps.Clone(f.values))
		f.hold(&m, f.apply(string(must(json.Marshal(m.change(r))))), completes)
	}
}

func isInputError(err error) bool {
	_, bad := errors.AsType[*problem.InputError](err)
	return bad
}
