package formats_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
	"golang.org/x/text/encoding/unicode"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/formats"
	"github.com/settle-solver/settle/problem/generate"
)

func wantError(t *testing.T, err error, part string) {
	t.Helper()
	if _, ok := errors.AsType[*problem.InputError](err); !ok || !strings.Contains(err.Error(), part) {
		t.Errorf("got the error %v, want an input error with %q", err, part)
	}
}

func parse(text string, o formats.Options) (*problem.Problem, error) {
	o.Stdin = strings.NewReader(text)
	return formats.Load("-", o)
}

func parsed(t testing.TB, text string) *problem.Problem {
	t.Helper()
	p, err := parse(text, formats.Options{})
	must(t, err)
	return p
}

// folder writes files, given by name, and returns where they are.
func folder(t testing.TB, files map[string]string) string {
	dir := t.TempDir()
	for name, text := range files {
		must(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o644))
	}
	return dir
}

func encode(t testing.TB, p *problem.Problem) []byte {
	encoded, err := p.MarshalBinary()
	must(t, err)
	return encoded
}

// samples has the example of each format that is one file, by its name.
var samples = map[string]string{
	"col": "wheel.col", "cnf": "formula.cnf", "wcnf": "weighted.wcnf", "wcsp": "costs.wcsp", "yaml": "meetings.yaml", "xcsp": "agents.xml",
	"tsplib": "square.tsp", "gap": "jobs.gap", "carseq": "cars.txt", "workforce": "day.workforce", "processors": "network.processors",
	"cfn": "rooms.cfn", "edges": "exams.csv", "points": "towns.csv", "flatzinc": "visits.fzn",
}

const examples = "../../docs/examples"

func example(t testing.TB, name string) string {
	text, err := os.ReadFile(filepath.Join(examples, name))
	must(t, err)
	return string(text)
}

func pack(t *testing.T, text string, open func(io.Writer) (io.WriteCloser, error)) string {
	var packed bytes.Buffer
	w, err := open(&packed)
	must(t, err)
	_, err = io.WriteString(w, text)
	must(t, errors.Join(err, w.Close()))
	return packed.String()
}

func gzipped(w io.Writer) (io.WriteCloser, error) { return gzip.NewWriter(w), nil }

func TestEveryFormatIsKnownByContentHoweverItIsSaved(t *testing.T) {
	for format, name := range samples {
		text := example(t, name)
		want := encode(t, load(t, filepath.Join(examples, name), formats.Options{Format: format}))
		wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
		must(t, err)
		for how, saved := range map[string]string{
			"plain": text, "mark": "\ufeff" + text, "utf-16": wide, "no last line end": strings.TrimSpace(text),
			"crlf":   strings.ReplaceAll(text, "\n", "\r\n"),
			"blanks": strings.ReplaceAll(text, "\n", " \t\n"),
			"gzip":   pack(t, text, gzipped),
			"xz":     pack(t, text, func(w io.Writer) (io.WriteCloser, error) { return xz.NewWriter(w) }),
			"zstd":   pack(t, text, func(w io.Writer) (io.WriteCloser, error) { return zstd.NewWriter(w) }),
		} {
			if p, err := parse(saved, formats.Options{}); err != nil || !bytes.Equal(encode(t, p), want) {
				t.Errorf("%s, %s: another problem, or the error %v", format, how, err)
			}
		}
	}
}

func TestDecodeTextReadsWindows1252(t *testing.T) {
	text, err := formats.DecodeText("a", []byte("caf\xe9\r\n"))
	if string(text) != "café\n" || err != nil {
		t.Errorf("got %q, %v", text, err)
	}
}

func TestFaultsAreNamed(t *testing.T) {
	const tsp = "TYPE: TSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: "
	for _, c := range []struct{ format, text, cause string }{
		{"", "", "empty"},
		{"", "hello", "cannot tell the format"},
		{"colr", "x", `did you mean "col"`},
		{"", "p edge 25 1\ne 1 31\n", ":2: vertex 31, but the header declares 25"},
		{"", "p edge 2000000000 0\n", "--limit variables"},
		{"col", "p edge 2 1\nq 1 2\n", `unknown keyword "q"`},
		{"", "p cnf 2000000000 2000000000\n", "--limit variables"},
		{"", "p cnf 2 1\n1 3 0\n", "variable 3"},
		{"", "p cnf 2 3\n1 2 0\n1", "truncated"},
		{"wcnf", "x 1 0\n", "expected a weight"},
		{"wcsp", "a 2000000000 2 0 1\n", "--limit variables"},
		{"wcsp", "a 2 2 1 9\n2 2\n2 0 1 -1 sgcc var 1\n", `"sgcc" is not supported`},
		{"wcsp", "a 2 2 1 9\n2 2\n2 0 1 0 2\n0 0 1\n", "truncated"},
		{"wcsp", "a 2 2 1 9\n2 2\n2 0 1 0 -1\n", "shared table 1"},
		{"", "TYPE: CVRP\n", "CVRP is not supported"},
		{"", tsp + "XRAY1\n", "XRAY1 is not supported"},
		{"", tsp + "EUC_2D\nFIXED_EDGES_SECTION\n", "FIXED_EDGES_SECTION is not supported"},
		{"", tsp + "EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 0 1\nEOF\n", "after 2 of 3 cities"},
		{"", tsp + "EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n0 1 2 1 0 3 2 4\n", "truncated"},
		{"gap", "2 2\n1 2\n3 4\n1 1\n1 1\n5\n", "truncated"},
		{"gap", "9000000 9000000\n", "truncated"},
		{"carseq", "3 1 1\n1\n2\n0 2 1\n", "have 2 cars"},
		{"", "p workforce 1 0 1 0\n", "declares 1 jobs"},
		{"", "p processors 1 4 0\n", "2 to 4096 processors"},
		{"", `<instance format="XCSP3"/>`, "XCSP3"},
		{"", "<instance>\n<variables>", ":2: bad XML"},
		{"", "<instance><variables/><probabilities/></instance>", "<probabilities> is not supported"},
		{"", `<instance><variables/><constraints><constraint reference="global:cumulative"/></constraints></instance>`, "cumulative"},
		{"xcsp", strings.Repeat("<a>", 1000), "--limit depth"},
		{"yaml", "a: " + strings.Repeat("[", 1000) + strings.Repeat("]", 1000), "--limit depth"},
		{"yaml", "a: " + strings.Repeat("[", 1_000_000), "depth"},
		{"yaml", "a: &a [*a]", "within its own anchor"},
		{"yaml", "a: 1\nb: 2\na: 3", `:3: the key "a" is a duplicate of line 1`},
		{"yaml", "a: 1\nb: !!python/object x", ":2: YAML's tag"},
		{"yaml", "a: 1\nb: 2\nc: [1, 2\nd: 3", ":3: bad YAML"},
		{"yaml", "a: 1\nb: 2\nc: d: e", ":3: bad YAML"},
		{"yaml", "```yaml\na: 1", ":1: bad YAML"},
		{"yaml", "a: 1\n---\nb: 2", "found 2"},
		{"yaml", strings.Repeat("- ", 1000) + "a", "--limit depth"},
		{"yaml", laughs(), "--limit aliases"},
		{"yaml", "domains: {d: {values: [1 .. 2000000000]}}\nvariables: {}", "--limit domain"},
	} {
		_, err := parse(c.text, formats.Options{Format: c.format})
		wantError(t, err, c.cause)
	}
}

// laughs returns a few lines whose aliases stand for a billion nodes.
func laughs() string {
	text := "a0: &a0 [x]\n"
	for i := range 9 {
		text += fmt.Sprintf("a%d: &a%[1]d [%sx]\n", i+1, strings.Repeat(fmt.Sprintf("*a%d, ", i), 10))
	}
	return text
}

func TestLimitsAndOptions(t *testing.T) {
	graph := "p edge 3 0\n" + strings.Repeat("c\n", 10_000)
	_, err := parse(pack(t, graph, gzipped), formats.Options{Limits: map[string]string{"bytes": "1000"}})
	wantError(t, err, "--limit bytes")
	_, err = parse(graph, formats.Options{Objective: "max"})
	wantError(t, err, "--objective does not apply")
	_, err = formats.Load("gen:sat,clases=3", formats.Options{})
	wantError(t, err, `did you mean "clauses"`)
	_, err = formats.Load(filepath.Join(t.TempDir(), "absent.col"), formats.Options{})
	wantError(t, err, "absent.col")
}

func TestBinaryGraph(t *testing.T) {
	binary, text := parsed(t, "11\np edge 3 2\n\x00\x80\x40"), parsed(t, "p edge 3 3\ne 1 2\ne 2 3\ne 3 2\n")
	if !reflect.DeepEqual(binary.Constraints, text.Constraints) || len(text.Constraints) != 2 {
		t.Errorf("got %v and %v", binary.Constraints, text.Constraints)
	}
}

func TestColoursTightenUntilACliqueStopsThem(t *testing.T) {
	p := parsed(t, "p edge 4 4\ne 1 2\ne 2 3\ne 1 3\ne 3 4\n")
	if !p.Check(p.Initial).Solved() {
		t.Fatal("the first colouring is not proper")
	}
	if tighter, _ := p.Application.(problem.Tightener).Tighten(p, p.Initial, 0); tighter != nil {
		t.Error("a triangle proves three colours optimal")
	}
	p = parsed(t, "p edge 5 5\ne 1 2\ne 2 3\ne 3 4\ne 4 5\ne 5 1\n")
	if tighter, start := p.Application.(problem.Tightener).Tighten(p, p.Initial, 0); tighter.Domain(0).Len() != 2 || !tighter.Fits(start) {
		t.Error("a cycle of five is to be tried with two colours")
	}
}

func TestFormulaOddities(t *testing.T) {
	p := parsed(t, "c\np cnf 3 3\n1 1\n-2 0 2 -2 0\n3 0\n%\n0\n")
	if len(p.Constraints) != 2 || !p.Check([]int32{1, 1, 1}).Solved() || p.Check([]int32{0, 1, 0}).Violations != 2 {
		t.Errorf("got %v", p.Constraints)
	}
	old, modern := parsed(t, "p wcnf 2 2 9\n9 1 0\n4 -1 2 0\n"), parsed(t, "h 1 0\n4 -1 2 0\n")
	if !bytes.Equal(encode(t, old), encode(t, modern)) || old.Check([]int32{1, 0}) != (problem.Score{Cost: 4}) {
		t.Error("the two forms of wcnf differ")
	}
}

func TestLinesAreClausesWhereTheHeaderCountsThemSo(t *testing.T) {
	const clauses = "1\n-1 0\n2 0\n"
	if p := parsed(t, "p cnf 2 3\n"+clauses); len(p.Constraints) != 3 || len(p.Warnings) != 1 || !strings.Contains(p.Warnings[0], "only 2 end in 0") {
		t.Errorf("got %d clauses and the warnings %q", len(p.Constraints), p.Warnings)
	}
	if p := parsed(t, "p cnf 2 2\n"+clauses); len(p.Constraints) != 1 || p.Warnings != nil {
		t.Errorf("a clause that spans lines: got %d clauses and the warnings %q", len(p.Constraints), p.Warnings)
	}
}

func BenchmarkMillionVertices(b *testing.B) {
	path := filepath.Join(b.TempDir(), "large.col")
	must(b, generate.Write("coloring", map[string]string{"vertices": "1000000", "edges": "1800000"}, 1, path, nil))
	b.ReportAllocs()
	for b.Loop() {
		load(b, path, formats.Options{Colors: 3})
	}
}

func BenchmarkYAML(b *testing.B) {
	for _, n := range []int{5_000, 50_000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			var text strings.Builder
			must(b, formats.Write(&text, load(b, fmt.Sprintf("gen:coloring,vertices=%d,edges=%d", n, 2*n), formats.Options{}), "yaml"))
			b.SetBytes(int64(text.Len()))
			b.ReportAllocs()
			for b.Loop() {
				parsed(b, text.String())
			}
		})
	}
}

func BenchmarkExpressions(b *testing.B) {
	const variables, constraints = 100_000, 200_000
	var text strings.Builder
	text.WriteString("domains:\n  d:\n    values: [0, 1, 2]\nvariables:\n")
	for v := range variables {
		fmt.Fprintf(&text, "  v%d:\n    domain: d\n", v)
	}
	text.WriteString("constraints:\n")
	for c := range constraints {
		fmt.Fprintf(&text, "  c%d:\n    type: intention\n    function: %d * abs(v%d - v%d)\n", c, 1+c%9, c%variables, (c*7919+1)%variables)
	}
	b.ReportAllocs()
	for b.Loop() {
		parsed(b, text.String())
	}
}

func BenchmarkDIMACS(b *testing.B) {
	for _, kind := range []string{"coloring", "sat"} {
		for _, n := range []int{50_000, 500_000} {
			b.Run(fmt.Sprint(kind, "/", n), func(b *testing.B) {
				params, o := map[string]string{"variables": fmt.Sprint(n)}, formats.Options{}
				if kind == "coloring" {
					params, o.Colors = map[string]string{"vertices": fmt.Sprint(n), "edges": fmt.Sprint(5 * n)}, 3
				}
				path := filepath.Join(b.TempDir(), "instance")
				must(b, generate.Write(kind, params, 1, path, nil))
				info, err := os.Stat(path)
				must(b, err)
				b.SetBytes(info.Size())
				b.ReportAllocs()
				for b.Loop() {
					load(b, path, o)
				}
			})
		}
	}
}
