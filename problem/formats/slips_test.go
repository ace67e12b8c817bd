package formats_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/formats"
)

func TestRangesHoweverWritten(t *testing.T) {
	for values, want := range map[string]struct {
		size    int32
		warning string
	}{
		`["2..5"]`: {4, ""}, `'-1 .. 1'`: {3, ""}, `[0 - 4]`: {5, "0 - 4 is read as the range"}, `1–3`: {3, "range"}, `[1...4]`: {4, "range"}, `[1 to 2]`: {2, "range"},
		`['9-11']`: {1, "the one value"}, `[1 2 3]`: {1, "the one value"}, `range(5)`: {1, "the one value"}, `[a..z]`: {1, "the one value"},
		`[0, 2-5]`: {2, `"2-5" is one value`}, `[1, 2, ..., 9]`: {4, `"..." is one value`}, `[9-11, 11-13]`: {2, ""},
	} {
		p := parsed(t, "domains:\n  d:\n    values: "+values+"\nvariables: {a: {domain: d}}")
		if wantWarning(t, values, p, want.warning); p.Domain(0).Len() != want.size {
			t.Errorf("%s has %d values", values, p.Domain(0).Len())
		}
	}
}

const paints = "domains: {d: {values: [red, green]}, n: {values: [1, 2]}}\nvariables:\n  a: {domain: d}\n  x[1]: {domain: n, floor: 3}\n"

func TestSlipsInAModelAreNamed(t *testing.T) {
	intention := func(function string) string {
		return "constraints:\n  c:\n    type: intention\n    function: |\n      " + strings.ReplaceAll(function, "\n", "\n      ")
	}
	for rest, warning := range map[string]string{
		intention(`3 * (a == "green") + x[1]`):                         "",
		intention(`sum(x[i] for i in range(1, 2))`):                    "",
		intention(`5 if 'grean' != a else 0`):                          `:8: constraint c: a is compared with "grean", which is not in its domain; did you mean "green"?`,
		intention(`5 if a in ('red', 'Green') else 0`):                 `did you mean "green"?`,
		intention(`{'red': 1, 'geren': 2}.get(a, 0)`):                  `"geren" is no value`,
		intention(`5 if x[1] == 3 else 0`):                             "x[1] is compared with 3",
		intention(`5 if x[1] == '2' else 0`):                           "has no texts",
		intention(`1 < x[1] and not a == 'red'`):                       "constraint c: its function is a truth value",
		intention(`a.startswith('r')`):                                 "truth value",
		intention("if x[1] > 1:\n  return True\nreturn False"):         "truth value",
		"author: someone\nversion: 3":                                  "",
		"constrains: {}":                                               `:5: the key "constrains" is ignored; did you mean "constraints"?`,
		"rules: {c: {type: predicate, function: a}}":                   `the key "rules" is ignored`,
		"maximize: true":                                               `the key "maximize" is ignored`,
		"  b: {domain: n, initial: 2}":                                 `did you mean "initial_value"?`,
		"  b, c: {domain: n}":                                          "this is one variable",
		"constraints: {c: {type: intention, function: 1, weight: 2}}":  `the key "weight" is ignored`,
		"constraints: {c: {type: intention, function: 1, remark: hm}}": "",
	} {
		wantWarning(t, rest, parsed(t, paints+rest), warning)
	}
	for rest, cause := range map[string]string{
		"  y[0..4]: {domain: n}": "y[0..4]: a name has no ranges", "  y1..y4: {domain: n}": "no ranges", "  y(1-4): {domain: n}": "no ranges",
		"  y: {domian: n}": `domain is missing; did you mean "domain" for "domian"?`,
		"constraints: {c: {type: extensional, variables: a, values: {1: gren}}}": `did you mean "green"?`,
		"constraints: {c: {type: allequal, variables: a, room: 1}}":              `unknown key: "room" (valid`,
		`  "y\e[2J\n": {domain: m}`:                                              `variable y\x1b[2J\n: unknown domain`,
	} {
		_, err := parse(paints+rest, formats.Options{})
		wantError(t, err, cause)
	}
}

func TestAModelInSeveralFiles(t *testing.T) {
	const rule = "constraints: {c: {type: intention, source: f.py, function: source.f(b)}}\n"
	const more = "variables: {b: {domain: n}}\n"
	dir := folder(t, map[string]string{
		"a.yaml": "name: one\n" + paints, "b.yml": "name: two\ndomains: {n: {values: [1, 2]}}\n" + more + rule, "f.py": "from math import sqrt\ndef f(x):\n  return sqrt(4 * x * x)",
		"whole.yaml": paints + "  b: {domain: n}\n" + rule, "clash.yaml": "\nvariables: {a: {domain: n}}", "g.col": "p edge 1 0\n",
	})
	in := func(name string) string { return filepath.Join(dir, name) }
	p := load(t, in("a.yaml"), formats.Options{With: []string{in("b.yml")}})
	if !bytes.Equal(encode(t, p), encode(t, load(t, in("whole.yaml"), formats.Options{}))) || p.Name != "one" {
		t.Error("the files give another problem than their whole")
	}
	_, err := formats.Load(in("a.yaml"), formats.Options{With: []string{in("clash.yaml")}})
	wantError(t, err, "clash.yaml:2: a is something else in "+in("a.yaml")+", line 4")
	_, err = formats.Load(in("g.col"), formats.Options{With: []string{in("a.yaml")}})
	wantError(t, err, "only a YAML or MiniZinc model can be in several files")
}

func TestWideExpressionsCostWhatTheirTablesWould(t *testing.T) {
	wide := func(uses int, objective, constraint string) string {
		text := "objective: " + objective + "\ndomains: {d: {values: [-100 .. 399]}}\nvariables: {a: {domain: d}, b: {domain: d}}\nconstraints:\n"
		for i := range uses {
			text += fmt.Sprintf("  c%d: {%s}\n", i, constraint)
		}
		return text
	}
	for _, c := range []struct {
		uses                        int
		objective, constraint, kind string
	}{
		{1, "min", "type: predicate, function: 2 * a - 7 <= b + b", "Linear"},
		{1, "min", "type: predicate, cost: 0.5, function: a * a > 40 * b + 1", "Formula"},
		{1, "min", `type: intention, function: "-1000 if (a == 7 and b == 9) else (a - b) / 8"`, "Formula"},
		{1, "max", `type: intention, function: "inf if a == b else max(a, 3 * b) % 7"`, "Formula"},
		{9, "min", "type: intention, function: abs(a - b) * a", "Table"},
	} {
		p := parsed(t, wide(c.uses, c.objective, c.constraint))
		if kind := fmt.Sprintf("%T", p.Constraints[0]); kind != "*problem."+c.kind {
			t.Fatalf("%s: got a %s", c.constraint, kind)
		} else if c.kind == "Table" {
			continue
		}
		eager, err := p.Application.(interface {
			Former() (*problem.Problem, error)
		}).Former()
		must(t, err)
		if _, ok := eager.Constraints[0].(*problem.Table); !ok {
			t.Fatalf("%s: eagerly it is a %T", c.constraint, eager.Constraints[0])
		}
		for rng, values, i := rand.New(rand.NewPCG(1, 4)), []int32{107, 109}, 0; i < 2000; values, i = randomValues(p, rng), i+1 {
			got, _ := p.Verify(p.Present(values))
			if want, _ := eager.Verify(p.Present(values)); got.Violations != want.Violations || got.Violations == 0 && got.Cost != want.Cost {
				t.Fatalf("%s at %v: got %+v, want %+v", c.constraint, values, got, want)
			}
		}
	}
}
