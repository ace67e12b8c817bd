package algorithms

import (
	"testing"

	"github.com/settle-solver/settle/internal/richtest"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/problemtest"
	"github.com/settle-solver/settle/protocol"
)

// reaches fails unless the search finds the best solution, and claims no proof of another.
func reaches(t *testing.T, p *problem.Problem, want problem.Score, seed uint64) {
	t.Helper()
	setting, steps := prepare(t, cbls, nil, p, nil, seed), int64(2000)
	if want.Solved() {
		setting.job.Target, steps = want.Cost, 1_000_000
	}
	s := cbls.start(setting)
	stop := walk(s, steps).stop
	values, score := s.best()
	if got := p.Check(values); want.Solved() && (got != want || score != want || stop != protocol.Solved) || !want.Solved() && score.Solved() {
		t.Errorf("seed %d: %s at %+v, which it takes for %+v; want %+v", seed, stop, got, score, want)
	}
}

func TestCBLSAgreesWithBruteForce(t *testing.T) {
	for _, kind := range richtest.Kinds {
		t.Run(kind.Name, func(t *testing.T) {
			t.Parallel()
			for seed := range uint64(60) {
				p, err := richtest.Problem(kind, seed)
				if err != nil {
					t.Fatal(err)
				}
				reaches(t, p, richtest.Best(p), seed)
			}
		})
	}
	for seed := range uint64(300) {
		p := problemtest.Random(seed, problemtest.Shape{Vars: 6, Values: 3, Constraints: 6, Soft: seed%2 == 0})
		_, want := problemtest.Optimum(p)
		reaches(t, p, want, seed)
	}
}
