package engine

import (
	"math"
	"slices"

	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/internal/strategy"
	"github.com/settle-solver/settle/problem"
)

// A local search cannot tell that it has seen all there is. So the best score of a tiny
// problem is worked out first, and the search ends when it has reached that.
const (
	tinyWork   = 1 << 18 // of the checker, for all assignments
	tinyCities = 13
)

// optimum returns the best score of a problem that is tiny, if that is a solution's or
// there is only one assignment. Otherwise the search may have a deadlock to show, unless the
// problem is rich.
func optimum(s *environment.Survey) *problem.Score {
	p := s.Problem
	if tour, ok := p.Structure.(*problem.Tour); ok && tour.Cities <= tinyCities {
		return &problem.Score{Cost: shortest(tour)}
	}
	if p.Structure != nil || strategy.Judged(p) || p.Partial {
		return nil
	}
	count, work := int64(1), 1+s.Size+int64(p.Len())
	if s.Formulas {
		work *= 1000
	}
	var free []problem.Var
	for v := range p.Free() {
		free = append(free, v)
		if count *= int64(p.Domain(v).Len()); !s.Soft && !p.Rich() || count > tinyWork/work {
			return nil
		}
	}
	values := make([]int32, p.Len())
	best := p.Check(values)
	for range count - 1 {
		i := 0
		for ; values[free[i]] == p.Domain(free[i]).Len()-1; i++ {
			values[free[i]] = 0
		}
		values[free[i]]++
		if score := p.Check(values); score.Compare(best) < 0 {
			best = score
		}
	}
	if !best.Solved() && count > 1 && !p.Rich() {
		return nil
	}
	return &best
}

// shortest returns the length of the best tour, by Held and Karp's recurrence.
func shortest(t *problem.Tour) int64 {
	const far = math.MaxInt64 / 2
	others := int32(t.Cities - 1) // the last city is home
	if others == 0 {
		return 0
	}
	// paths holds, for each set of cities and each of them, the least way from home
	// through the set that ends there.
	paths := slices.Repeat([]int64{far}, int(others)<<others)
	for set := int32(1); set < 1<<others; set++ {
		for last := range others {
			at, before := &paths[set*others+last], set&^(1<<last)
			if before == 0 {
				*at = t.Distance(others, last)
			}
			for previous := int32(0); previous < others && before != set; previous++ {
				if way := paths[before*others+previous]; way < far {
					*at = min(*at, way+t.Distance(previous, last))
				}
			}
		}
	}
	length := int64(far)
	for last, way := range paths[len(paths)-int(others):] {
		length = min(length, way+t.Distance(int32(last), others))
	}
	return length
}

// ceiling returns the cost from which an assignment of p is no solution after all.
func ceiling(p *problem.Problem) int64 {
	if app, ok := p.Application.(interface {
		Ceiling(*problem.Problem) (int64, bool)
	}); ok {
		if cost, ok := app.Ceiling(p); ok {
			return cost
		}
	}
	return math.MaxInt64
}
