package formats_test

import (
	"strings"
	"testing"

	"github.com/settle-solver/settle/internal/richtest"
	"github.com/settle-solver/settle/problem/formats"
)

const (
	threeNumbers = "domains: {d: {values: [1 .. 3]}, four: {values: [4 .. 4]}}\nvariables: {x1: {domain: d}, x2: {domain: d}, x3: {domain: d}}\n"
	threeShifts  = "domains: {d: {values: [rest, work]}}\nvariables: {x1: {domain: d}, x2: {domain: d}, x3: {domain: d}}\n"
)

func TestYAMLHasDefinitionsAndGlobalConstraints(t *testing.T) {
	defined := func(body string) string {
		return threeNumbers + "definitions: {y: {domain: four, " + body + "}}\nconstraints: {c: {type: predicate, function: x3 == 2 and y > 0}}"
	}
	constrained := func(variables, body string) string { return variables + "constraints: {c: {" + body + "}}" }
	for text, want := range map[string]string{
		defined("type: sum, variables: [x1, x2, 1], coefficients: [2, -1, 3], constant: 1"):                                                                "1 2 2",
		defined("type: times, variables: [x1, x2]"):                                                                                                        "2 2 2",
		defined("type: power, variables: [x1, x2]"):                                                                                                        "2 2 2",
		defined("type: divide, variables: [9, x1]"):                                                                                                        "2 1 2|2 2 2|2 3 2",
		defined("type: element, index: x1, entries: [4, 5], first: 3"):                                                                                     "3 1 2|3 2 2|3 3 2",
		defined("type: element, index: x2, entries: [x1, x3, 4]"):                                                                                          "1 3 2|2 3 2|3 3 2",
		defined("type: count, variables: [x1, x2, x3], value: 2, loads: [3, 2, 1]"):                                                                        "2 1 2|2 3 2",
		defined("type: distinct, variables: [x1, x2, x3, 0]"):                                                                                              "1 3 2|3 1 2",
		threeNumbers + "definitions: {p: {type: linear, variables: [x1, x2], min: 6}, y: {type: sum, variables: [x3, p], domain: four}}":                   "3 3 3",
		threeShifts + "definitions: {n: {type: count, variables: [x1, x2, x3], value: rest}}\nconstraints: {c: {type: linear, variables: [n], equals: 3}}": "rest rest rest",

		constrained(threeNumbers, "type: circuit, variables: [x1, x2, x3]"):                                                                                                          "2 3 1|3 1 2",
		constrained(threeNumbers, "type: circuit, variables: [x1, x2, 3], skips: true"):                                                                                              "1 2 1|1 2 2|1 2 3|2 1 1|2 1 2|2 1 3",
		constrained(threeNumbers, "type: inverse, left: [x1, x2, x3], right: [2, 3, 1]"):                                                                                             "3 1 2",
		constrained(threeNumbers, "type: no_overlap, starts: [x1, x2, x3], sizes: [1, 1, 2]"):                                                                                        "1 2 3|2 1 3",
		constrained(threeNumbers, "type: nooverlap, starts: [x1, 1], sizes: [x3, 3], y_starts: [x2, 1], y_sizes: [1, 9]"):                                                            "",
		constrained(threeNumbers, "type: cumulative, starts: [x1, x2], durations: [2, 2], demands: [x3, 3], capacity: 3"):                                                            "1 3 1|1 3 2|1 3 3|3 1 1|3 1 2|3 1 3",
		constrained(threeShifts, "type: tuples, variables: [x1, x2, x3], rows: rest work rest | work work rest"):                                                                     "rest work rest|work work rest",
		constrained(threeShifts, "type: alldifferent, variables: [x1, x2, x3], except: [rest]"):                                                                                      "rest rest rest|rest rest work|rest work rest|work rest rest",
		constrained(threeShifts, "type: regular, variables: [x1, x2, x3], start: fresh, accepting: [tired], transitions: {fresh: {rest: fresh, work: tired}, tired: {rest: fresh}}"): "rest rest work|work rest work",
	} {
		if got := strings.Join(solutions(parsed(t, text)), "|"); got != want {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}

func TestAnObjectiveTakesTheModelsSenseAndScale(t *testing.T) {
	p := parsed(t, "objective: max\n"+threeNumbers+`definitions: {y: {type: times, variables: [x1, 4000000000]}}
constraints: {gain: {type: objective, variable: y, weight: 0.5}, loss: {type: objective, variable: x2, weight: -2}}`)
	if best := p.Objective.Own(richtest.Best(p).Cost); best != 6e9-2 {
		t.Error(best)
	}
}

func TestSlipsInDefinitionsAreNamed(t *testing.T) {
	for rest, want := range map[string]string{
		"definitions: {y: {type: summ, variables: [x1]}}":                                        `did you mean "sum"`,
		"definitions: {y: {type: sum, variables: [z]}, z: {type: abs, variables: [x1]}}":         `definition y: unknown variable: "z"`,
		"definitions: {y: {type: sum, variables: [x1], cost: 2}}":                                `key: "cost"`,
		"definitions: {x1: {type: abs, variables: [x2]}}":                                        "has it already",
		"definitions: {y: {type: times, variables: [x1]}}":                                       "definition of y",
		"definitions: {y: {type: count, variables: [x1], value: 7}}":                             `none of the variables has the value "7"`,
		"partial: true\ndefinitions: {y: {type: abs, variables: [x1]}}":                          "no partial assignments",
		"constraints: {c: {type: circuit, variables: [x1, x2], cost: 3}}":                        `key: "cost"`,
		"constraints: {c: {type: nooverlap, starts: [x1, x2], sizes: [1]}}":                      "sizes must have 2 entries, not 1",
		"constraints: {c: {type: regular, variables: [x1], start: a, transitions: {a: {1: b}}}}": `state: "b"`,
	} {
		_, err := parse(threeNumbers+rest, formats.Options{})
		wantError(t, err, want)
	}
}
