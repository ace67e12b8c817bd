package ledger

import (
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/problemtest"
	"github.com/settle-solver/settle/protocol"
)

func TestTheLedgerAgreesWithTheChecker(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := problemtest.Random(rapid.Uint64().Draw(t, "problem"), problemtest.Shape{Vars: 8, Values: 4, Constraints: 12, Soft: true})
		home := make([]int32, p.Len())
		l, r, shards := New(p, home), protocol.NewRand(1, 1), slices.Clone(home)
		label := func(t *rapid.T) (v, j int32) {
			v = rapid.Int32Range(0, int32(p.Len()-1)).Draw(t, "variable")
			return v, rapid.Int32Range(0, p.Domain(v).Len()-1).Draw(t, "position")
		}
		harmless := func(do func()) func(*rapid.T) {
			return func(t *rapid.T) {
				before := l.Score()
				if do(); l.Score().Violations > before.Violations || l.Score().Unassigned > before.Unassigned {
					t.Fatalf("the score has gone from %v to %v", before, l.Score())
				}
			}
		}
		t.Repeat(map[string]func(*rapid.T){
			"follow": func(t *rapid.T) {
				for _, o := range l.Orders(false) {
					shards[o.Var] = o.Value
				}
				if !slices.Equal(shards, l.Values()) {
					t.Fatalf("the orders give %v, and the ledger has %v", shards, l.Values())
				}
				if v, j := label(t); l.Follow(problem.Label{Var: v, Value: j}) {
					shards[v] = j
				}
			},
			"bar":     func(t *rapid.T) { v, j := label(t); l.Bar(v, []int32{j}); l.Mark() },
			"fill":    func(*rapid.T) { l.Fill(&r) },
			"keep":    func(*rapid.T) { l.Keep() },
			"mend":    harmless(func() { l.Mend(time.Millisecond) }),
			"retract": func(t *rapid.T) { l.Fill(&r); harmless(func() { l.Retract(true, time.Second) })(t) },
			"confine": func(t *rapid.T) { l.Fill(&r); harmless(l.Confine)(t) },
			"rewind": func(t *rapid.T) {
				if l.Rewind(); l.Score() != l.Best() {
					t.Fatalf("the best was %v, and is %v", l.Best(), l.Score())
				}
			},
			"commit": func(t *rapid.T) {
				former := slices.Clone(l.Values())
				for _, was := range l.Commit() {
					former[was.Var] = was.Value
				}
				if !slices.Equal(former, home) {
					t.Fatalf("home was %v, not %v", home, former)
				}
				home = slices.Clone(l.Values())
			},
			"": func(t *rapid.T) {
				if l.Score() != p.Check(l.Values()) {
					t.Fatalf("the ledger has %v, and the checker %v", l.Score(), p.Check(l.Values()))
				}
				for v, j := range l.Values() {
					if !l.Open(int32(v), j) {
						t.Fatalf("variable %d holds a barred position", v)
					}
				}
			},
		})
	})
}

// On a tree the branches of a chain never meet, so it is the shortest there is.
func TestMendFindsTheShortestRepairOfATree(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const n, colours = 9, 3
		var b problem.Builder
		b.Numbered(0, n, b.Range(1, colours))
		home := make([]int32, n)
		for v := int32(1); v < n; v++ {
			parent := rapid.Int32Range(0, v-1).Draw(t, "parent")
			home[v] = (home[parent] + rapid.Int32Range(1, colours-1).Draw(t, "colour")) % colours
			b.Add(&problem.NotEqual{X: parent, Y: v})
		}
		p, _ := b.Build()
		l := New(p, home)
		l.Bar(0, []int32{0})
		l.Mend(time.Second)
		fewest, values := n, make([]int32, n)
		for code := range 19683 {
			moved := 0
			for v := range values {
				if values[v], code = int32(code%colours), code/colours; values[v] != home[v] {
					moved++
				}
			}
			if moved < fewest && values[0] != 0 && p.Check(values).Solved() {
				fewest = moved
			}
		}
		if !l.Score().Solved() || len(l.Moved()) != fewest {
			t.Fatalf("%d moves give %v, and %d would do", len(l.Moved()), l.Score(), fewest)
		}
	})
}
