package change

import (
	"slices"
	"strings"
	"testing"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/formats"
)

func newModel(t testing.TB) *Model {
	t.Helper()
	p, err := formats.Load("../../docs/examples/meetings.yaml", formats.Options{})
	if err != nil {
		t.Fatal(err)
	}
	m, err := NewModel(p)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func apply(m *Model, line string) error {
	c, err := Parse([]byte(line))
	if err == nil {
		_, err = m.Apply(c)
	}
	return err
}

func TestAnAdditionIsReadAsJSONIs(t *testing.T) {
	m := newModel(t)
	if err := apply(m, "{\"add\": {\n\t\"variables\": {\"\\ud83d\\ude00 a\\/b \\\\ud83d\": {\"domain\": \"demo\"}}}}"); err != nil {
		t.Fatal(err)
	}
	if _, ok := m.Variable(`😀 a/b \ud83d`); !ok {
		t.Errorf("the variables are %q", m.names())
	}
}

// FuzzChange takes lines. Whatever they are, undoing those that were taken leaves the problem as it was.
func FuzzChange(f *testing.F) {
	f.Add(`{"forbid": {"demo": [9]}, "fix": {"room": "large"}}` + "\n" + `{"release": ["demo"], "remove": {"values": [10], "variables": "review"}}`)
	f.Add(`{"add": {"domains": {"d": {"values": [1, "a"]}}, "variables": {"x": {"domain": "d"}}, "constraints": {"c": {"type": "predicate", "function": "x != demo", "cost": 0.001}}}}` +
		"\n" + `{"remove": {"between": [["x", "demo"]]}}` + "\n" + `{"undo": true}`)
	f.Fuzz(func(t *testing.T, lines string) {
		m := newModel(t)
		before, _ := m.Problem().MarshalBinary()
		for line := range strings.Lines(lines) {
			if apply(m, line) != nil {
				continue
			}
			p := m.Problem()
			if _, err := p.Verify(p.Present(make([]int32, p.Len()))); err != nil {
				t.Fatal(err)
			}
			m.Search(p).Honour(slices.Repeat([]int32{problem.Unassigned}, p.Len()))
		}
		for len(m.history) > 0 {
			m.Undo()
		}
		if after, _ := m.Problem().MarshalBinary(); !slices.Equal(before, after) {
			t.Fatal("the problem is another")
		}
	})
}
