package invariant

import (
	"math"
	"slices"
	"testing"

	"github.com/settle-solver/settle/internal/richtest"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

func eachProblem(t *testing.T, seeds uint64, test func(t *testing.T, p *problem.Problem, seed uint64)) {
	for _, kind := range richtest.Kinds {
		t.Run(kind.Name, func(t *testing.T) {
			t.Parallel()
			for seed := range seeds {
				p, err := richtest.Problem(kind, seed)
				if err != nil {
					t.Fatal(seed, err)
				}
				test(t, p, seed)
			}
		})
	}
}

func (n *Network) score() problem.Score {
	if len(n.Broken()) > 0 {
		return problem.Score{Violations: 1}
	}
	return problem.Score{Cost: n.Cost()}
}

// penalty returns the weighted violations from before the move at hand.
func (n *Network) penalty() (total float64) {
	for _, t := range n.broken {
		total += t.Weight * (float64(t.before) + t.step)
	}
	return total
}

func checked(p *problem.Problem, values []int32) problem.Score {
	if score := p.Check(values); score.Solved() {
		return score
	}
	return problem.Score{Violations: 1}
}

// at returns a fresh network with the values of another.
func at(p *problem.Problem, values []int32) *Network {
	n := New(p)
	for _, x := range n.Vars {
		value, _ := n.Given(values, x)
		n.Pin(x, value)
	}
	n.Propagate()
	n.Commit()
	return n
}

// wander makes a move of a few steps, some of them steered.
func wander(t *testing.T, n *Network, r *protocol.Rand) {
	for range 1 + r.Below(3) {
		x := n.Vars[r.Below(int32(len(n.Vars)))]
		step, found := Step{x, x.Other(r)}, true
		if term := n.Worsened(r); term != nil {
			step, found = n.Repair(term, r)
		} else if broken := n.Broken(); len(broken) > 0 && len(n.moved) == 0 && r.Chance(0.6) {
			step, found = n.Repair(broken[r.Below(int32(len(broken)))], r)
		} else if r.Chance(0.2) {
			step, found = n.Improve(r)
		}
		if found && (step.Var.Index < 0 || !step.Var.Has(step.Value) || step.Value == step.Var.Value()) {
			t.Fatalf("a step to %d of variable %d", step.Value, step.Var.variable)
		} else if found {
			n.Set(step.Var, step.Value)
			n.Propagate()
		}
	}
}

func TestEveryMoveAgreesWithTheChecker(t *testing.T) {
	eachProblem(t, 300, func(t *testing.T, p *problem.Problem, seed uint64) {
		n, r := New(p), protocol.NewRand(seed, 0)
		for move := 0; move < 60 && len(n.Vars) > 0; move++ {
			want, slack := n.penalty(), 1e-6*(1+n.penalty())
			if wander(t, n, &r); r.Chance(0.3) {
				n.Undo()
			} else {
				want += n.Rise()
				n.Commit()
			}
			n.Keep()
			if got, want := n.score(), checked(p, n.Kept()); got != want && !n.Hopeless || n.Hopeless && want.Solved() {
				t.Fatalf("seed %d, move %d: %+v at %v, but the checker has %+v", seed, move, got, n.Kept(), want)
			}
			if math.Abs(n.penalty()-want) > slack+1e-6*want {
				t.Fatalf("seed %d, move %d: the penalty is %v, but the rises add up to %v", seed, move, n.penalty(), want)
			}
		}
		if fresh := at(p, n.Kept()); math.Abs(fresh.penalty()-n.penalty()) > 1e-6*(1+n.penalty()) || fresh.Cost() != n.Cost() {
			t.Fatalf("seed %d: %v and %d, but %v and %d from scratch", seed, n.penalty(), n.Cost(), fresh.penalty(), fresh.Cost())
		}
	})
}

func TestThePresolveKeepsABestSolution(t *testing.T) {
	eachProblem(t, 100, func(t *testing.T, p *problem.Problem, seed uint64) {
		n, want := New(p), problem.Score{Violations: 1}
		if best := richtest.Best(p); best.Solved() {
			want = best
		}
		best := n.score()
		for ranks, i := make([]int64, len(n.Vars)), 0; i < len(ranks); {
			for k, x := range n.Vars {
				n.Pin(x, x.At(ranks[k]))
			}
			n.Propagate()
			if n.Commit(); n.score().Compare(best) < 0 {
				best = n.score()
			}
			for i = 0; i < len(ranks); i++ {
				if ranks[i] = (ranks[i] + 1) % n.Vars[i].Size(); ranks[i] > 0 {
					break
				}
			}
		}
		if n.Hopeless && want.Solved() || !n.Hopeless && best != want || want.Solved() && n.Floor() > want.Cost {
			t.Fatalf("seed %d: the best is %+v, hopeless %v, floor %d; want %+v", seed, best, n.Hopeless, n.Floor(), want)
		}
	})
}

func TestThePresolveFindsItsPatterns(t *testing.T) {
	has := func(k Kind) func(*problem.Problem, *Network) bool {
		return func(_ *problem.Problem, n *Network) bool {
			return slices.ContainsFunc(n.Structures, func(s *Structure) bool { return s.Kind == k })
		}
	}
	follows := func(_ *problem.Problem, n *Network) bool { return slices.ContainsFunc(n.Vars, (*Node).Follows) }
	patterns := map[string]func(*problem.Problem, *Network) bool{
		"circuit": has(Circuit), "permutation": has(Permutation), "cardinality": has(Multiset), "chain": follows, "inverse": follows,
		"slack": func(p *problem.Problem, n *Network) bool { // the cost has a variable that is not searched
			return slices.ContainsFunc(n.cost.form.addends, func(a addend) bool { return a.variable >= 0 && !a.free })
		},
	}
	for _, kind := range richtest.Kinds {
		found := 0
		for seed := uint64(0); seed < 100 && patterns[kind.Name] != nil; seed++ {
			p, _ := richtest.Problem(kind, seed)
			found += count(patterns[kind.Name](p, New(p)))
		}
		if patterns[kind.Name] != nil && found < 10 {
			t.Errorf("%s is found in %d of 100 problems", kind.Name, found)
		}
	}
}

func TestBoxesWithManyRivalsOverlapAsTheCheckerSays(t *testing.T) {
	const boxes = 600 // so many that pairs share their terms too
	var b problem.Builder
	var axis problem.Axis
	for range boxes {
		axis.Starts, axis.Sizes = append(axis.Starts, b.Var("", b.Range(0, 2*boxes))), append(axis.Sizes, b.Constant(1))
	}
	b.Add(&problem.NoOverlap{Axes: []problem.Axis{axis}})
	p, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	n, r := New(p), protocol.NewRand(1, 0)
	for i, x := range n.Vars {
		n.Set(x, int64(2*i))
	}
	for range 30 {
		n.Propagate()
		n.Commit()
		if n.Keep(); n.score() != checked(p, n.Kept()) {
			t.Fatalf("%+v, but the checker has %+v", n.score(), checked(p, n.Kept()))
		}
		step := Step{n.Vars[r.Below(boxes)], int64(r.Below(2 * boxes))}
		if len(n.Broken()) > 0 {
			step, _ = n.Repair(n.Broken()[0], &r)
		}
		n.Set(step.Var, step.Value)
	}
}
