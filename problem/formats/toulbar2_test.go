package formats_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/settle-solver/settle/internal/testenv"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/formats"
	"github.com/settle-solver/settle/problem/problemtest"
)

var solutionLine = regexp.MustCompile(`New solution: (\d+) .*\n([ \d]+)\n`)

// toulbar2 returns the solutions that a short search finds, with their costs.
func toulbar2(t *testing.T, path string, options ...string) (solutions [][]int32, costs []float64) {
	path, err := filepath.Abs(path)
	must(t, err)
	command := exec.Command(testenv.Program(t, "toulbar2"), append([]string{path, "-s", "-bt=300"}, options...)...)
	command.Dir = t.TempDir()
	out, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%v:\n%s", err, out)
	}
	for _, m := range solutionLine.FindAllStringSubmatch(string(out), -1) {
		var values []int32
		for word := range strings.FieldsSeq(m[2]) {
			n, _ := strconv.Atoi(word)
			values = append(values, int32(n))
		}
		cost, _ := strconv.ParseFloat(m[1], 64)
		solutions, costs = append(solutions, values), append(costs, cost)
	}
	return solutions, costs
}

// forToulbar2 returns a copy of a wcnf file in the older form, which toulbar2 1.1
// reads, and with very heavy hard clauses: it takes their weight to bound the
// total cost, and a short search finds nothing under a tight bound.
func forToulbar2(t *testing.T, path string, variables int) string {
	if filepath.Ext(path) != ".wcnf" {
		return path
	}
	text, err := os.ReadFile(path)
	must(t, err)
	const top = "1000000000"
	hard := "h"
	if header := regexp.MustCompile(`p wcnf \d+ \d+ (\d+)`).FindSubmatch(text); header != nil {
		hard = string(header[1])
	}
	clauses := regexp.MustCompile(`(?m)^[h\d].*`).FindAllString(string(text), -1)
	body := regexp.MustCompile(`(?m)^`+hard+`\b`).ReplaceAllString(strings.Join(clauses, "\n"), top)
	older := fmt.Sprintln("p wcnf", variables, len(clauses), top) + body + "\n"
	return filepath.Join(folder(t, map[string]string{"older.wcnf": older}), "older.wcnf")
}

func TestCostsAgreeWithToulbar2(t *testing.T) {
	for name := range manifest(t) {
		if ext := filepath.Ext(name); ext != ".wcsp" && ext != ".wcnf" {
			continue
		}
		t.Run(name, func(t *testing.T) {
			p, rng := load(t, data(t, name), formats.Options{}), rand.New(rand.NewPCG(1, 1))
			path := forToulbar2(t, data(t, name), p.Len())
			solutions, costs := toulbar2(t, path)
			if len(solutions) == 0 {
				t.Fatal("toulbar2 found no solution")
			}
			for range 3 { // solutions off the beaten path
				v := rng.Int32N(int32(p.Len()))
				more, theirs := toulbar2(t, path, fmt.Sprintf("-x=,%d=%d", v, rng.Int32N(p.Domain(v).Len())))
				solutions, costs = append(solutions, more...), append(costs, theirs...)
			}
			for i, values := range solutions {
				if score := p.Check(values); !score.Solved() || p.Objective.Own(score.Cost) != costs[i] {
					t.Errorf("got %+v with the offset %d, toulbar2 %v", score, p.Objective.Offset, costs[i])
				}
			}
		})
	}
}

func TestToulbar2FindsTheOptimumOfWhatWeWrite(t *testing.T) {
	for seed := range uint64(40) {
		p := problemtest.Random(seed, problemtest.Shape{Vars: 5, Values: 4, Constraints: 5, Soft: true})
		var text strings.Builder
		must(t, formats.Write(&text, p, "wcsp"))
		_, costs := toulbar2(t, filepath.Join(folder(t, map[string]string{"p.wcsp": text.String()}), "p.wcsp"))
		if _, best := problemtest.Optimum(p); best.Solved() != (costs != nil) || costs != nil && costs[len(costs)-1] != p.Objective.Own(best.Cost) {
			t.Errorf("seed %d: the optimum is %+v, but toulbar2 has %v", seed, best, costs)
		}
	}
}

func TestSmallModelsHaveTheirKnownAnswers(t *testing.T) {
	for name, answer := range manifest(t) {
		words := strings.Fields(answer)
		if !strings.HasPrefix(name, "xcsp/") && !strings.HasPrefix(name, "pydcop/") || words[0] == "unknown" {
			continue
		}
		p, assignments := load(t, data(t, name), formats.Options{}), 1.0
		for v := range problem.Var(p.Len()) {
			assignments *= float64(p.Domain(v).Len())
		}
		if assignments > 2e6 {
			continue
		}
		_, best := problemtest.Optimum(p)
		if best.Solved() == (words[0] == "UNSAT") || words[0] == "optimum" && fmt.Sprint(p.Objective.Own(best.Cost)) != words[1] {
			t.Errorf("%s: got %+v, which is %v; want %s", name, best, p.Objective.Own(best.Cost), answer)
		}
	}
}
