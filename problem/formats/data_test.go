package formats_test

import (
	"cmp"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/formats"
)

// data returns a path in the folder of public instances, or skips the test.
func data(t testing.TB, path string) string {
	t.Helper()
	root := cmp.Or(os.Getenv("SETTLE_DATA"), "../../../shared/data")
	if _, err := os.Stat(filepath.Join(root, "MANIFEST.tsv")); err != nil {
		t.Skip("no benchmark instances: set SETTLE_DATA")
	}
	return filepath.Join(root, path)
}

// manifest returns each file's known answer, by path.
func manifest(t *testing.T) map[string]string {
	text, err := os.ReadFile(data(t, "MANIFEST.tsv"))
	must(t, err)
	answers := map[string]string{}
	for _, line := range strings.Split(strings.TrimSpace(string(text)), "\n")[1:] {
		fields := strings.Split(line, "\t")
		answers[fields[0]] = fields[3]
	}
	return answers
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func load(t testing.TB, path string, o formats.Options) *problem.Problem {
	t.Helper()
	p, err := formats.Load(path, o)
	must(t, err)
	return p
}

func randomValues(p *problem.Problem, rng *rand.Rand) []int32 {
	values := make([]int32, p.Len())
	for v := range values {
		values[v] = rng.Int32N(p.Domain(problem.Var(v)).Len())
	}
	return values
}

// checksAgree holds the model to the application's own check, and to its copy
// from the wire.
func checksAgree(t *testing.T, p *problem.Problem) {
	t.Helper()
	encoded, err := p.MarshalBinary()
	must(t, err)
	var remote problem.Problem
	must(t, remote.UnmarshalBinary(encoded))
	values := randomValues(p, rand.New(rand.NewPCG(1, 1)))
	score := p.Check(values)
	if got := remote.Check(values); got != score {
		t.Errorf("the decoded problem scores %v, the original %v", got, score)
	}
	verdict, err := p.Verify(p.Present(values))
	must(t, err)
	if (verdict.Violations == 0) != (score.Violations == 0) {
		t.Errorf("the verdict is %+v, the score %+v", verdict, score)
	}
	if _, tightens := p.Application.(problem.Tightener); !tightens && !p.Partial && math.Abs(verdict.Cost-p.Objective.Own(score.Cost)) > 1e-9 {
		t.Errorf("the verdict's cost is %v, the model's %v", verdict.Cost, p.Objective.Own(score.Cost))
	}
}

func TestEveryInstanceLoadsOrIsRefusedByName(t *testing.T) {
	refused := map[string]string{
		"carseq/data.txt":                  "4/72 lacks the two lines",
		"pydcop/graph_coloring1_func.yaml": "external_python_constraints.py",
	}
	for path := range manifest(t) {
		if strings.HasSuffix(path, "/var.txt") {
			path = filepath.Dir(path)
		} else if strings.HasPrefix(path, "rlfap/") || path == "minizinc/" || strings.HasSuffix(path, ".tour") || strings.HasSuffix(path, ".sol") {
			continue
		}
		t.Run(path, func(t *testing.T) {
			p, err := formats.Load(data(t, path), formats.Options{})
			if cause := refused[path]; cause != "" {
				wantError(t, err, cause)
				return
			}
			must(t, err)
			checksAgree(t, p)
		})
	}
}

func TestCarSequencingCollection(t *testing.T) {
	for i := 1; i <= 79; i++ {
		_, err := formats.Load(data(t, "carseq/data.txt"), formats.Options{Instance: strconv.Itoa(i)})
		if i <= 9 {
			wantError(t, err, "lacks the two lines")
		} else {
			must(t, err)
		}
	}
}

func TestPublishedTourLengths(t *testing.T) {
	for path, answer := range manifest(t) {
		stem, ok := strings.CutSuffix(path, ".opt.tour")
		if !ok {
			continue
		}
		s, err := formats.ReadTour(data(t, path))
		must(t, err)
		verdict, err := load(t, data(t, stem+".tsp"), formats.Options{}).Verify(s)
		must(t, err)
		if want := regexp.MustCompile(`\d+`).FindString(answer); strconv.Itoa(int(verdict.Cost)) != want || verdict.Violations+verdict.Unassigned != 0 {
			t.Errorf("%s: got %+v, want the length %s", path, verdict, want)
		}
	}
}

func TestTruncatedInstancesAreRefused(t *testing.T) {
	for path := range manifest(t) {
		if !slices.Contains([]string{".tsp", ".wcsp", ".b", ".xml"}, filepath.Ext(path)) && !strings.HasPrefix(path, "gap/") {
			continue
		}
		text, err := os.ReadFile(data(t, path))
		must(t, err)
		name := filepath.Base(path)
		_, err = formats.Load(filepath.Join(folder(t, map[string]string{name: string(text[:len(text)/3])}), name), formats.Options{})
		wantError(t, err, name)
	}
}

func TestCELARObjectivesAreThoseOfTheKnownAnswers(t *testing.T) {
	for path, answer := range manifest(t) {
		if !strings.HasSuffix(path, "/var.txt") {
			continue
		}
		p := load(t, data(t, filepath.Dir(path)), formats.Options{})
		verdict, err := p.Verify(p.Present(make([]int32, p.Len())))
		must(t, err)
		_, tightens := p.Application.(problem.Tightener)
		metric := regexp.MustCompile(`frequencies|largest`).FindString(answer)
		if tightens != (metric != "") || tightens && verdict.Cost != verdict.Metrics[metric] {
			t.Errorf("%s: the answer is %q, but the verdict %+v", path, answer, verdict)
		}
	}
}
