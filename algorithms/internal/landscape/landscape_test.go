package landscape

import (
	"slices"
	"testing"

	"github.com/settle-solver/settle/algorithms/gls"
	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/problemtest"
	"github.com/settle-solver/settle/protocol"
)

func structured(t *testing.T, s problem.Structure) *problem.Problem {
	t.Helper()
	p, err := problem.Structured(s)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func randomPoint(r *protocol.Rand, side int32) problem.Point {
	return problem.Point{X: float64(r.Below(side)), Y: float64(r.Below(side))}
}

// randomTour may have coincident cities, and any metric.
func randomTour(r *protocol.Rand, most int32) *problem.Tour {
	t := &problem.Tour{Cities: 1 + int(r.Below(most)), Metric: problem.Metric(r.Below(int32(problem.Explicit) + 1))}
	if t.Metric == problem.Explicit {
		for range t.Cities * (t.Cities - 1) / 2 {
			t.Weights = append(t.Weights, r.Below(100))
		}
		return t
	}
	side := int32(2) << r.Below(10)
	for range t.Cities {
		t.Points = append(t.Points, randomPoint(r, side))
	}
	return t
}

func randomWorkforce(r *protocol.Rand) *problem.Workforce {
	w := &problem.Workforce{Stops: 1 + r.Below(5), Penalty: int64(r.Below(100))}
	for range 1 + r.Below(20) {
		earliest := int64(r.Below(200))
		w.Jobs = append(w.Jobs, problem.Job{
			Site: randomPoint(r, 30), Duration: int64(r.Below(60)), Earliest: earliest, Latest: earliest + int64(r.Below(200)), Skill: uint8(r.Below(3)),
		})
	}
	for range 1 + r.Below(5) {
		w.Engineers = append(w.Engineers, problem.Engineer{
			Base: randomPoint(r, 30), End: int64(r.Below(400)), Overtime: int64(r.Below(30)), Pace: 50 + int64(r.Below(100)), Skills: int64(r.Below(8)),
		})
	}
	return w
}

// randomTables has only tables of one and two variables, with hard and soft parts.
func randomTables(t *testing.T, r *protocol.Rand) *problem.Problem {
	var b problem.Builder
	n := 2 + r.Below(6)
	for v := range n {
		b.Numbered(int(v), 1, b.Range(0, int64(r.Below(4))))
	}
	for range 1 + r.Below(14) {
		v := r.Below(n)
		b.Charge(func([]problem.Value) int64 {
			return []int64{0, 0, 0, 0, 1, 1, 7, 7, 100, 100, 100, problem.Forbidden}[r.Below(12)]
		}, []problem.Var{v, r.Other(n, v)}[:1+r.Below(2)]...)
	}
	p, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func randomProblem(t *testing.T, seed uint64, r *protocol.Rand) *problem.Problem {
	if seed%10 == 5 {
		p := &problem.Tour{Cities: 1 + int(r.Below(30)), Metric: problem.Directed}
		for range p.Cities * p.Cities {
			p.Weights = append(p.Weights, r.Below(100))
		}
		return structured(t, p)
	}
	switch seed % 5 {
	case 0:
		return structured(t, randomTour(r, 40))
	case 1:
		return structured(t, randomWorkforce(r))
	case 2:
		count := 2 + r.Below(20)
		return structured(t, &problem.Processors{Count: int(count), Links: 2 + int(r.Below(4)), Reserved: int(r.Below(min(count, 4)))})
	case 3:
		return randomTables(t, r)
	default:
		return problemtest.Random(seed, problemtest.Shape{Vars: 7, Values: 4, Constraints: 12, Soft: true})
	}
}

// randomValues leaves some variables unassigned.
func randomValues(p *problem.Problem, r *protocol.Rand) (values []int32) {
	for v := range int32(p.Len()) {
		values = append(values, r.Below(p.Domain(v).Len()+1)-1)
	}
	return values
}

func prepared(p *problem.Problem, start []int32, r protocol.Rand) Landscape {
	l := New(environment.Examine(p), start, 2, r)
	for !l.Prepare() {
	}
	return l
}

func current(l Landscape) []int32 {
	switch l := l.(type) {
	case *tour:
		return l.order
	case *circuit:
		return l.order
	case *workforce:
		return l.values
	default:
		return l.(Genome).Values()
	}
}

// guide takes steps as the algorithm does, and calls after for each.
func guide(l Landscape, steps int, after func(gls.Event)) {
	s := gls.New(l, gls.Options{Alpha: l.Defaults().Alpha})
	for step := 1; step <= steps; step++ {
		event := s.Step()
		after(event)
		if f, ok := l.(Focuser); ok && (event == gls.Penalized || event == gls.Stuck) {
			f.Refocus(s, event == gls.Stuck)
		}
		if step%500 == 0 {
			l.Forget()
			s.WakeAll()
		}
	}
}

func TestScoresAreTheCheckersAndTheBestIsKept(t *testing.T) {
	for seed := range uint64(500) {
		r := protocol.NewRand(seed, 0)
		p := randomProblem(t, seed, &r)
		l := prepared(p, [][]int32{nil, randomValues(p, &r)}[seed%2], r)
		least := l.Score()
		guide(l, 1200, func(gls.Event) {
			if got := p.Check(current(l)); got != l.Score() {
				t.Fatalf("seed %d: %+v, but the checker finds %+v", seed, l.Score(), got)
			} else if got.Compare(least) < 0 {
				least = got
			}
		})
		if values, score := l.Best(); p.Check(values) != score || score.Compare(least) > 0 {
			t.Fatalf("seed %d: the best is said to be %+v, and is %+v; it has passed %+v", seed, score, p.Check(values), least)
		}
	}
}

func TestASearchGoesOnFromItsStart(t *testing.T) {
	for seed := range uint64(200) {
		r := protocol.NewRand(seed, 0)
		p := randomProblem(t, seed, &r)
		first := prepared(p, nil, r)
		guide(first, 300, func(gls.Event) {})
		start, want := first.Best()
		if _, got := prepared(p, slices.Clone(start), r+1).Best(); got.Compare(want) > 0 {
			t.Errorf("seed %d: from %+v it starts at %+v", seed, want, got)
		}
	}
}

// augmented is h from scratch, on the landscapes that make no sideways moves.
func augmented(l Landscape) int64 {
	h := l.Score().Cost
	switch l := l.(type) {
	case *tour:
		for _, city := range l.order {
			h += l.weight * int64(l.penalty(city, l.next(city, true)))
		}
	case *circuit:
		for _, city := range l.order {
			h += l.weight * int64(l.penalties[l.arc(city, l.next(city, true))])
		}
	case *workforce:
		for j, e := range l.doer {
			h += l.penaltyCost(int32(j), e)
		}
	}
	return h
}

func TestEveryMoveLowersTheAugmentedCost(t *testing.T) {
	for seed := range uint64(200) {
		r := protocol.NewRand(seed, 0)
		l := prepared(randomProblem(t, []uint64{0, 1, 5}[seed%3], &r), nil, r)
		before := augmented(l)
		guide(l, 499, func(event gls.Event) {
			after := augmented(l)
			if event == gls.Moved && after >= before {
				t.Fatalf("seed %d: a move leads from %d to %d", seed, before, after)
			}
			before = after
		})
	}
}

func TestTourOffersAnEdgeOfTheHighestUtility(t *testing.T) {
	for seed := range uint64(100) {
		r := protocol.NewRand(seed, 0)
		l := prepared(structured(t, randomTour(&r, 60)), nil, r).(*tour)
		guide(l, 600, func(gls.Event) {
			var want float64
			for _, a := range l.order {
				b := l.next(a, true)
				want = max(want, float64(l.problem.Distance(a, b))/float64(1+l.penalty(a, b)))
			}
			if got := gls.Worst(l.Features(nil)); len(l.order) > 3 && got[0].Utility() != want {
				t.Fatalf("seed %d: %+v, want a utility of %v", seed, got, want)
			}
		})
	}
}

func TestKDTreeAgreesWithAScan(t *testing.T) {
	for seed := range uint64(100) {
		r := protocol.NewRand(seed, 0)
		p := randomTour(&r, 200)
		a := newKDTree(p, new(counter))
		for a.grow(&r) {
		}
		for city := int32(0); a.points != nil && int(city) < p.Cities; city++ {
			var got, want []float64
			for _, s := range a.nearest(city, 5, []box{everywhere, a.quadrant(city, int(r.Below(4)))}[city%2]) {
				got = append(got, s.distance)
			}
			for other := city + 1; int(other) < p.Cities; other++ {
				if gap := a.gap(&a.points[other], &a.points[other]); gap < everywhere.high[0] {
					want = append(want, gap)
				}
			}
			if slices.Sort(want); !slices.Equal(got, want[:min(5, len(want))]) {
				t.Fatalf("seed %d, city %d: %v, want the first of %v", seed, city, got, want)
			}
			a.remove(city)
		}
	}
}

// The difference between two entries of a row is that in h, with each violation at
// the survey's rate.
func TestPairsPriceTheAugmentedCost(t *testing.T) {
	const lambda = 3
	for seed := range uint64(300) {
		r := protocol.NewRand(seed, 0)
		p := randomTables(t, &r)
		c := newConstraints(environment.Examine(p), nil, r)
		for !c.Prepare() {
		}
		h := func() (sum int64) {
			for _, feature := range c.Exhibited(nil) {
				if penalty := int64(c.Penalties().Of(feature.ID)); feature.Hard {
					sum += c.survey.Rate * (1 + penalty)
				} else {
					sum += lambda * penalty
				}
			}
			return sum + p.Check(c.Values()).Cost
		}
		for step := range 100 {
			if id := r.Below(max(1, c.Penalties().Len())); c.Penalties().Len() > 0 && step%20 > 0 {
				c.Charge(id, 1+r.Below(9), lambda)
			} else {
				c.Forget()
			}
			v := r.Below(c.Parts())
			row, from, before := slices.Clone(c.Row(v)), c.Values()[v], h()
			if c.scatter(v); h()-before != row[c.Values()[v]]-row[from] {
				t.Fatalf("seed %d: h goes from %d to %d, by the row %v from %d to %d", seed, before, h(), row, from, c.Values()[v])
			}
		}
	}
}

func TestSmallProblemsReachTheirOptimum(t *testing.T) {
	for seed := range uint64(200) {
		r := protocol.NewRand(seed, 0)
		p := randomProblem(t, 5*seed+3+seed%2, &r)
		l := prepared(p, nil, r)
		_, want := problemtest.Optimum(p)
		_, got := l.Best()
		for round := 0; round < 100 && got != want && want.Violations == 0; round++ {
			guide(l, 2000, func(gls.Event) {})
			_, got = l.Best()
		}
		if got != want && want.Violations == 0 {
			t.Errorf("seed %d: %+v, want %+v", seed, got, want)
		}
	}
}
