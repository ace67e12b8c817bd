package formats_test

import (
	"fmt"
	"maps"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/settle-solver/settle/internal/richtest"
	"github.com/settle-solver/settle/internal/testenv"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/formats"
)

// solutions lists the values of the variables whose names begin with x, in every solution.
func solutions(p *problem.Problem) []string {
	found := map[string]bool{}
	richtest.Assignments(p, func(values []int32) {
		if !p.Check(values).Solved() {
			return
		}
		named := map[string]string{}
		for _, b := range p.Present(values).Assignment {
			if b.Name[0] == 'x' {
				named[b.Name] = b.Value.String()
			}
		}
		var words []string
		for _, name := range slices.Sorted(maps.Keys(named)) {
			words = append(words, named[name])
		}
		found[strings.Join(words, " ")] = true
	})
	return slices.Sorted(maps.Keys(found))
}

// Gecode gets the standard decompositions, and settle its own library.
func TestModelsHaveTheSolutionsThatGecodeFinds(t *testing.T) {
	minizinc := testenv.Program(t, "minizinc")
	testenv.Program(t, "fzn-gecode")
	for _, constraint := range []string{
		"x[0] * x[1] = x[2] div x[3]", "x[0] mod x[1] = abs(x[2]) - 1", "pow(x[0], 2) = x[2]", "x[0] div x[1] = 1 \\/ x[2] = x[3]",
		"max(x) - min(x) = min(x[0], 2) + max(x[1], 0)", "x[x[0]] = x[1] + 1", "[3, 1, 2][x[0]] < x[x[1]] -> x[2] = 0", "x[x[x[0]]] = x[0]",
		"x[0] in {-1, 1, 3} xor x[1] < x[2] xor x[3] != 2", "xorall([y > 0 | y in x])", "(x[0] > 1 <-> x[1] <= x[2]) /\\ not (x[3] = 1 /\\ x[0] = x[1])",
		"x[3] = if x[0] < 0 then x[1] elseif x[0] = 1 then 2 elseif x[1] = 0 then x[2] + 1 else 0 endif", "x[0] = x[1] + 1 /\\ x[1] = x[2] * x[0]",
		"[x[0] > 0, true, x[1] = 2][x[2]] /\\ 2 * x[0] - 3 * x[1] != x[3]", "let { var 0..2: s = x[0] + x[1] } in s * s = x[2]",
		"all_different(x)", "all_different([x[0], x[1] + 1, x[0] * x[2], 2])", "all_different([x[0], x[0], x[1]])", "not all_different(x)",
		"alldifferent_except_0(x)", "alldifferent_except(x, {-1, 2, 3})", "circuit(x)", "subcircuit(x)",
		"inverse(array1d(0..1, [x[0], x[1]]), array1d(2..3, [x[2], x[3]]))", "symmetric_all_different(x)",
		"table([x[0], x[1], x[2]], [| 0, 1, 2 | 3, 3, 0 | 0, 2, 2 | 0, 1, 7 |])", "table([x[0], x[1], x[1]], [| 0, 1, 1 | 3, 3, 0 |])",
		"table([x[0], x[1], x[2]], [| 0, 1, 2 | 3, 3, 0 | 0, 2, 2 | 1, 1, 9 |]) /\\ table([x[2], x[3]], [| 0, 1 | 2, 0 |])",
		"table([x[0], x[1], x[2]], [| 0, 1, 2 | 0, 2, 3 | 1, 1, 3 | 1, 2, 0 |])", "table([x[0], x[1], x[2]], [| 0, 1, 2 | 0, 2, 3 | 2, 1, 2 | 1, 1, 3 | 1, 1, 0 |])",
		"table([x[0], x[1]], [| 0, 1 | 0, 2 | 1, 1 |])", "table([x[0], 1, x[0]], [| 0, 1, 2 | 1, 1, 1 | 1, 2, 3 |])",
		"table([x[0] > 0, x[1] > 0], [| true, false | false, false |])",
		"regular(x, 3, 2, [| 2, 1 | 3, 0 | 1, 3 |], 1, {1, 3})", "regular(x, 2, -1..0, array2d(1..2, -1..0, [2, 1, 0, 1]), 1, {1})",
		"global_cardinality([x[0], x[1], 2], [1, 2], [x[2], x[3]])", "global_cardinality(x, [0, 3], [1, 0], [2, 1])", "global_cardinality_closed(x, [0, 3], [1, 1], [3, 2])",
		"global_cardinality([x[0], x[1]], [1, 1], [x[2], x[3]])", "let { var 0..2: i } in (x[0] > 0 -> i = x[1]) /\\ (x[0] > 0 \\/ i = 2) /\\ x[2] = i",
		"count([x[0], x[1], 1], x[2], x[3])", "count(x, 1) >= 2", "nvalue(x[0], [x[1], x[2], x[3]])", "among(x[0], x, 1..2)",
		"bin_packing_load(array1d(0..1, [x[0], x[1]]), [x[2], x[3]], [1, 2])", "bin_packing_capa([3, 2], [y | y in x], [1, 2, 1, 1])", "bin_packing(3, [y | y in x], [2, 2, 1, 3])",
		"cumulative([x[0], x[1], x[2]], [2, abs(x[3]), 3], [1, 2, 1], 2)", "cumulative([x[0], x[1], 1], [2, 1, 3], [1, abs(x[2]), 1], x[3])",
		"disjunctive([x[0], x[1], x[2]], [2, x[3], 1])", "disjunctive([x[0], x[1], x[2]], [2, 1, 1])", "disjunctive_strict([x[0], x[1], x[2]], [2, x[3], 0])",
		"diffn([x[0], x[1], 0], [x[2], 1, 0], [2, 1, 1], [1, x[3], 2])",
		"lex_less([x[0], x[1]], [x[2], x[3]])", "value_precede_chain([0, 1, 2], x)", "sliding_sum(1, 3, 2, x)", "increasing(x)", "arg_max([x[0], x[1], x[2]]) = x[3]",
		"let { var set of 0..3: s } in card(s) = x[0] /\\ x[1] in s /\\ not (x[2] in s union {1})",
	} {
		t.Run(constraint, func(t *testing.T) {
			t.Parallel()
			text := `include "globals.mzn"; array[0..3] of var -1..3: x; constraint ` + constraint + `; output [join(" ", [show(y) | y in x])];`
			path := filepath.Join(folder(t, map[string]string{"m.mzn": text}), "m.mzn")
			printed, err := exec.CommandContext(t.Context(), minizinc, "--solver", "gecode", "-G", "std", "-a", path).Output()
			must(t, err)
			want := slices.DeleteFunc(strings.Split(string(printed), "\n"), func(line string) bool { return len(strings.Fields(line)) != 4 })
			slices.Sort(want)
			if got := solutions(load(t, path, formats.Options{})); !slices.Equal(got, slices.Compact(want)) {
				t.Errorf("%d solutions, but Gecode has %d:\n%.300s\n%.300s", len(got), len(want), fmt.Sprintf("%q", got), fmt.Sprintf("%q", want))
			}
		})
	}
}

// These are forms that MiniZinc seldom writes for settle, but that FlatZinc allows.
func TestFlatZincIsReadAsSpecified(t *testing.T) {
	const truths, numbers = "var bool: x1 :: output_var; var bool: x2 :: output_var;", "var -1..1: x1 :: output_var; var {0,2}: x2 :: output_var;"
	for text, want := range map[string]string{
		truths + "constraint bool_xor(x1, x2);":                                                                                         "false true|true false",
		truths + "constraint bool_xor(x1, true, x2);":                                                                                   "false true|true false",
		truths + "constraint bool_not(x1, x2);":                                                                                         "false true|true false",
		truths + "constraint bool_and(x1, x2, false);":                                                                                  "false false|false true|true false",
		truths + "constraint bool_or(x1, x1, x2);":                                                                                      "false false|true true",
		truths + "constraint bool_lt_reif(x1, x2, x2);":                                                                                 "false false|false true|true false",
		truths + "constraint bool_eq_imp(x1, false, x2);":                                                                               "false false|false true|true false",
		truths + "constraint array_bool_and([], x1); constraint array_bool_or([], x2);":                                                 "true false",
		truths + "constraint bool_clause([], []);":                                                                                      "",
		truths + "constraint bool_lin_le([2, 3], [x1, x2], 2);":                                                                         "false false|true false",
		truths + "var 1..2: i; constraint array_var_bool_element(i, [x1, false], x2);":                                                  "false false|true false|true true",
		numbers + "constraint int_plus(x1, x1, x2);":                                                                                    "0 0|1 2",
		numbers + "constraint int_pow(x1, -2, 1); constraint int_eq(x2, 0x2);":                                                          "-1 2|1 2",
		numbers + "constraint int_lin_eq([1, -1], [x1, x2], -1) :: defines_var(x2) :: a([b(1)]);":                                       "-1 0|1 2",
		numbers + "constraint int_times(x1, x2, x1) :: defines_var(x1);":                                                                "0 0|0 2",
		numbers + "var 0..0: y = x1; array [1..1] of var 1..5: z = [x2];":                                                               "0 2",
		numbers + "var 1..0: y;":                                                                                                        "",
		numbers + "array [1..2] of set of int: s = [1..3, {}]; constraint set_in(x2, s[1]); /* a\nb */ constraint int_lt(0, x1); % c\n": "1 2",
		"predicate p(var int: a); array [1..2] of float: f = [1.5, 2e-3]; var 3..3: y; array [1..2] of var int: x :: output_array([0..1]) = [y, 4];": "3 4",
	} {
		p, err := parse(text+" solve :: s(\")\") satisfy;", formats.Options{Format: "flatzinc"})
		if must(t, err); strings.Join(solutions(p), "|") != want {
			t.Errorf("%s: got %q, want %q", text, solutions(p), want)
		}
	}
}

func TestFlatZincIsRefusedByName(t *testing.T) {
	const x, end = "var 1..3: x;\n", "\nsolve satisfy;"
	for text, want := range map[string]string{
		"var 0.0..1.0: share;" + end:                          ":1: share is a float variable",
		x + "constraint int2float(x, 1.0);" + end:             ":2: the constraint int2float is over floats",
		x + "var set of 1..3: s;" + end:                       ":2: s is a set variable",
		x + "constraint gecode_circuit(1, [x]);" + end:        ":2: settle does not know the constraint gecode_circuit",
		x + "constraint int_times_reif(x, x, x, true);" + end: "does not know the constraint int_times_reif",
		x + "constraint int_le(x);" + end:                     "int_le takes 2 arguments, not 1",
		x + "constraint int_le(x, y);" + end:                  ":2: y is not declared",
		x + "constraint int_lin_le([x], [x], 1);" + end:       "needs constants as argument 1",
		x + "constraint int_lin_le([1, 2], [x], 1);" + end:    "equally long",
		x + "constraint int_le(x, 1.5);" + end:                "needs an integer or a truth value as argument 2",
		x + "array [1..2] of var int: a = [x];" + end:         "a is declared with 2 entries, but has 1",
		x + "constraint int_le(x, 99999999999999999999);":     "not an integer of 64 bits",
		x + x + end:                    ":2: x is declared twice",
		x + "constraint int_le(x, 2);": "without a solve item",
		x + "constraint int_le(x, ":    ":2: expected a value, but the file ends",
		"var 2000000000000000000..2000000000000000001: x;" + end: "x has values beyond 2^48",
		x + "solve minimize 1.5;":                                "does not take floats",
		`include "globals.mzn";` + end:                           "ends in .mzn",
		x + end + "\nsolve minimize x;":                          "second solve item",
		x + "constraint x > 1;" + end:                            `:2: expected "(", found ">"`,
		x + "/* constraint int_le(x, 2);":                        ":2: this comment never ends",
		x + "constraint settle_table([x, x], [1]);" + end:        "one value for each",
	} {
		_, err := parse(text, formats.Options{Format: "flatzinc"})
		wantError(t, err, want)
	}
}

func TestEquationsDefineTotalsButNotTheirPeers(t *testing.T) {
	p := parsed(t, `var 0..1: a; var 0..1: b; var 0..1: c; var 0..9: total; var 0..9: u; var 0..99: v :: var_is_introduced;
		constraint int_lin_eq([1, 1, 1], [a, b, c], 1);
		constraint int_lin_eq([3, 5, -1], [a, b, total], 0);
		constraint int_times(u, u, v); constraint int_div(v, 3, u);
		solve satisfy;`)
	var free []string
	for v := range p.Free() {
		free = append(free, p.VarName(v))
	}
	if !slices.Equal(free, []string{"a", "b", "c", "u"}) {
		t.Error(free)
	}
}

func TestAModelIsNotCompiledForOthers(t *testing.T) {
	_, err := formats.Load("m.mzn", formats.Options{Files: fstest.MapFS{"m.mzn": {Data: []byte(`include "secret.mzn";`)}}})
	wantError(t, err, "flatten it first")
	t.Setenv("PATH", t.TempDir())
	_, err = formats.Load(filepath.Join(examples, "roster.mzn"), formats.Options{})
	wantError(t, err, "apt install minizinc")
}

func FuzzFlatZinc(f *testing.F) {
	fuzzFile(f, "flatzinc", "var bool: p;\nvar {1,3}: x :: output_var;\nconstraint int_le_reif(x, 2, p);\nconstraint settle_regular([x], 1..3, [1,0,1], 1, {1});\nsolve maximize x;",
		"var int: x;\nvar int: y;\nconstraint int_pow(x, x, y);\nconstraint settle_loads([x], [2], [1], [y]);\nconstraint settle_diffn([x], [y], [1], [2]);\nsolve satisfy;")
}
