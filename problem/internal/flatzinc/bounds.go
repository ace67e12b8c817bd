package flatzinc

import (
	"math"

	"github.com/settle-solver/settle/problem"
)

// MiniZinc declares a variable that is bounded on one side only as "var int", and states the
// bound as a constraint. So the sums are asked for bounds before such a variable is narrowed.

// widest is the most that a free variable's bounds may differ by.
const widest = math.MaxInt32 - 1

// exact is the size below which whole numbers add up exactly as floats.
const exact = 1 << 52

// inferBounds gives each variable that is too wide the bounds that the sums imply.
func (p *parser) inferBounds() {
	const passes = 8
	open := false
	for _, v := range p.variables {
		v.implied, open = v.hull(), open || v.width() >= widest && v.definition == nil
	}
	for pass := 0; pass < passes && open; pass++ {
		open = false
		for _, r := range p.relations {
			if r.function == nil && len(r.in) > 0 {
				open = r.sum.bound(1, r.in[len(r.in)-1].High) || open
				open = r.sum.bound(-1, -r.in[0].Low) || open
			}
		}
	}
}

// bound draws from "the sum, times a sign, is at most some limit" what follows for its wide
// variables, and reports whether that is anything new.
func (s sum) bound(sign float64, limit int64) (changed bool) {
	least := make([]float64, len(s.terms))
	for i, t := range s.terms {
		k := sign * float64(s.coefficients[i])
		least[i] = min(k*float64(t.implied.Low), k*float64(t.implied.High))
	}
	room, size, unbounded := float64(limit)-sign*float64(s.constant), math.Abs(float64(limit))+math.Abs(float64(s.constant)), 0
	for _, part := range least {
		if math.Abs(part) >= exact {
			unbounded++
		} else {
			room, size = room-part, size+math.Abs(part)
		}
	}
	for i := 0; i < len(s.terms) && unbounded <= 1 && size < exact; i++ {
		v, k, own := s.terms[i].variable, sign*float64(s.coefficients[i]), room
		if part := least[i]; math.Abs(part) < exact && unbounded == 0 {
			own += part
		} else if math.Abs(part) < exact || k == 0 {
			continue
		}
		was := v.implied
		if k > 0 && v.width() >= widest {
			v.implied.High = max(was.Low, min(was.High, int64(math.Floor(own/k))))
		} else if k < 0 && v.width() >= widest {
			v.implied.Low = min(was.High, max(was.Low, int64(math.Ceil(own/k))))
		}
		changed = changed || v.implied != was
	}
	return changed
}

// window returns the values of a free variable that the search gets, and whether those are all
// that a solution could have. Of too many, it gets those nearest to 0.
func (v *variable) window() (in problem.Interval, whole bool) {
	if in = v.implied; in.High-in.Low < widest {
		return in, true
	}
	in.Low = max(in.Low, min(-widest/2, in.High-widest))
	in.High = in.Low + widest
	return in, false
}
