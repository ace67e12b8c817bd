package eax

import (
	"slices"
	"testing"
	"time"

	"github.com/settle-solver/settle/algorithms/internal/landscape"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// randomCities may have coincident ones.
func randomCities(r *protocol.Rand, cities int, side int32) *problem.Tour {
	p := &problem.Tour{Cities: cities}
	for range cities {
		p.Points = append(p.Points, problem.Point{X: float64(r.Below(side)), Y: float64(r.Below(side))})
	}
	return p
}

func shuffled(n int, r *protocol.Rand) []int32 {
	order := counting(n)
	r.Shuffle(order)
	return order
}

// measured returns the checker's length of an order, which must visit each city once.
func measured(t *testing.T, p *problem.Tour, order []int32) int64 {
	t.Helper()
	whole, err := problem.Structured(p)
	if err != nil {
		t.Fatal(err)
	}
	if !whole.Fits(order) || !whole.Check(order).Solved() {
		t.Fatalf("%v is no tour", order)
	}
	return whole.Check(order).Cost
}

func atlasOf(p *problem.Tour, ties landscape.Ties) (*atlas, *landscape.Descent) {
	d := landscape.NewDescent(p, ties, nil, 1)
	for !d.Step() {
	}
	return newAtlas(p, ties, d), d
}

// subtours counts them by walking.
func subtours(t *tour) (count int) {
	seen := make([]bool, len(t.links))
	for start := range int32(len(seen)) {
		if !seen[start] {
			count++
		}
		for last, city := t.links[start][0], start; !seen[city]; last, city = city, t.links[city][0]^t.links[city][1]^last {
			seen[city] = true
		}
	}
	return count
}

func same(a, b *tour) bool {
	for city, links := range a.links {
		if !b.has(int32(city), links[0]) || !b.has(int32(city), links[1]) {
			return false
		}
	}
	return a.length == b.length
}

func TestCyclesLeadFromAToBAndMendingGivesATour(t *testing.T) {
	for seed := range uint64(300) {
		r := protocol.NewRand(seed, 0)
		p := randomCities(&r, MinCities+int(r.Below(50)), 4<<r.Below(8))
		atlas, _ := atlasOf(p, nil)
		order := shuffled(p.Cities, &r)
		a, b, c, cs := atlas.tourOf(order), atlas.tourOf(shuffled(p.Cities, &r)), newChild(atlas), newCycles(p.Cities)
		cs.find(a, b, &r)
		c.begin(a)
		start, listed := c.mark(), make([]int32, p.Cities)
		for i := range int32(cs.Len()) {
			if c.apply(cs.Of(i), c.change(cs.Of(i))); c.segment() != subtours(a) {
				t.Fatalf("seed %d: %d subtours, want %d", seed, c.segment(), subtours(a))
			}
			before := c.mark()
			if c.mend(1 << 40) {
				if a.list(listed); measured(t, p, listed) != a.length {
					t.Fatalf("seed %d: a length of %d, want %d", seed, a.length, measured(t, p, listed))
				}
			}
			c.undo(before)
		}
		if !same(a, b) {
			t.Fatalf("seed %d: all cycles do not lead to B", seed)
		}
		if c.undo(start); !same(a, atlas.tourOf(order)) {
			t.Fatalf("seed %d: undoing does not lead back to A", seed)
		}
	}
}

func TestAWindowsToursStandForWholeOnes(t *testing.T) {
	for seed := range uint64(200) {
		r := protocol.NewRand(seed, 0)
		p := randomCities(&r, 60+int(r.Below(100)), 1000)
		order, cellOf := shuffled(p.Cities, &r), divide(p.Points, 2, int(seed))
		w := newWindow(p, order, func(city int32) bool { return cellOf[city] == 0 })
		atlas, d := atlasOf(w.problem, w.ties)
		outside := measured(t, p, order) - atlas.tourOf(w.narrow(order)).length
		for range 3 {
			if inner := atlas.tourOf(d.Order()); measured(t, p, w.widen(inner)) != inner.length+outside {
				t.Fatalf("seed %d: %d inside and %d outside make %d", seed, inner.length, outside, measured(t, p, w.widen(inner)))
			}
			for d.Restart(); !d.Step(); {
			}
		}
	}
}

// optimum is Held and Karp's.
func optimum(p *problem.Tour) int64 {
	n := int32(p.Cities)
	paths := make([][]int64, 1<<n) // from city 0, by the cities visited and the last
	for set := 1; set < len(paths); set += 2 {
		paths[set] = slices.Repeat([]int64{1 << 50}, int(n))
		for last := int32(1); last < n; last++ {
			for before := int32(0); before < n && set>>last&1 == 1; before++ {
				paths[set][last] = min(paths[set][last], paths[set^1<<last][before]+p.Distance(before, last))
			}
		}
		paths[1][0] = 0
	}
	least := int64(1 << 50)
	for last, length := range paths[len(paths)-1] {
		least = min(least, length+p.Distance(int32(last), 0))
	}
	return least
}

func TestSmallToursReachTheirOptimum(t *testing.T) {
	for seed := range uint64(60) {
		r := protocol.NewRand(seed, 0)
		p := randomCities(&r, MinCities+int(r.Below(5)), 2<<r.Below(10))
		if seed%2 == 0 {
			p.Metric, p.Points = problem.Explicit, nil
			for range p.Cities * (p.Cities - 1) / 2 {
				p.Weights = append(p.Weights, r.Below(100))
			}
		}
		s := NewSolver(p, Options{Size: fewest, Window: 50, Workers: 1, Own: r})
		for range 5000 {
			s.Step(protocol.Never)
		}
		if order, score := s.Best(); measured(t, p, order) != score.Cost || score.Cost != optimum(p) {
			t.Errorf("seed %d: %d, which the checker finds %d; want %d", seed, score.Cost, measured(t, p, order), optimum(p))
		}
	}
}

// work lets some solvers take turns and trade, until each has done so many checks. It returns
// the best length.
func work(t *testing.T, p *problem.Tour, workers, window int, checks int64) int64 {
	t.Helper()
	solvers, done, least := make([]*Solver, workers), make([]int64, workers), int64(1<<60)
	for w := range solvers {
		solvers[w] = NewSolver(p, Options{Size: 8, Window: window, Worker: w, Workers: workers, Own: protocol.NewRand(1, uint64(w))})
	}
	for w := 0; done[w] < checks; w = slices.Index(done, slices.Min(done)) {
		s, other := solvers[w], solvers[(w+1)%workers]
		s.Step(time.Duration(checks - done[w]))
		if done[w] += 1 + s.Bill(); other == s || !s.Ripe() {
			continue
		}
		if mine, theirs := s.Emigrant(), other.Emigrant(); mine != nil && theirs != nil {
			other.Immigrate(mine)
			s.Immigrate(theirs)
		}
	}
	for _, s := range solvers {
		order, score := s.Best()
		if least = min(least, score.Cost); measured(t, p, order) != score.Cost {
			t.Fatalf("a length of %d, but the checker finds %d", score.Cost, measured(t, p, order))
		}
	}
	return least
}

func TestMoreWorkersFindShorterTours(t *testing.T) {
	r := protocol.NewRand(1, 0)
	p := randomCities(&r, 2000, 1<<20)
	for _, window := range []int{250, p.Cities} {
		if one, four := work(t, p, 1, window, 2e7), work(t, p, 4, window, 2e7); four >= one {
			t.Errorf("with a window of %d, four reach %d and one %d", window, four, one)
		}
	}
}

func TestARoundFitsItsTime(t *testing.T) {
	for _, c := range []struct {
		founders   int
		from, left time.Duration
		want       bool
	}{
		{7, protocol.Never, protocol.Never, false},
		{8, protocol.Never, protocol.Never, true},
		{8, 1000, 990, true},  // there is time for a much larger one
		{8, 1000, 900, false}, // there is not, so this one grows
		{20, 1000, 750, true},
		{5, 1000, 750, true},
		{3, 1000, 1, false},
	} {
		if r := (round{founders: make([]*tour, c.founders), size: 8, from: c.from}); r.complete(c.left) != c.want {
			t.Errorf("%+v", c)
		}
	}
	if r := (round{from: 1000}); r.share(500) != usualShare || r.share(50) <= 2*usualShare {
		t.Errorf("the shares are %v, and near the end %v", r.share(500), r.share(50))
	}
}
