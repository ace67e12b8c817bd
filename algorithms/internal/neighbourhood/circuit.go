package neighbourhood

import "github.com/settle-solver/settle/internal/invariant"

// A round is a circuit whose places are numbered from 0.
type round struct {
	*Neighbourhood
	*group
}

// next and previous stay among the places even where an earlier step has broken the round.
func (r round) next(place int) int {
	return int(max(0, min(r.Vars[place].Value()-r.First, int64(len(r.Vars)-1))))
}

func (r round) previous(place int) int { return max(0, r.holder(r.group, r.First+int64(place))) }

func (r round) fixed(place int) bool { return r.Vars[place].Index < 0 }

func (r round) join(from, to int) round {
	r.put(r.Vars[from], r.First+int64(to))
	return r
}

// link makes b the place after a, in one of the ways that keep the round whole.
func (h *Neighbourhood) link(g *group, a, b int) bool {
	r := round{h, g}
	switch {
	case b < 0 || b >= len(g.Vars) || a == b && g.Kind == invariant.Circuit:
		return false
	case a == b:
		return r.join(r.previous(a), r.next(a)).join(a, a).apply()
	case r.next(a) == a || r.next(b) == b:
		return r.admit(a, b)
	}
	length := int64(3)
	if h.rand.Chance(0.3) {
		length = int64(len(g.Vars))
	}
	switch h.rand.Below(5) {
	case 0:
		return r.reverse(a, b) || r.relocate(a, b, h.length(length))
	case 1:
		return r.bring(a, b, h.length(length))
	case 2:
		return r.trade(a, b, h.length(length), h.length(length))
	case 3:
		return r.trade(a, b, length, length) // between routes, their tails
	default:
		return r.relocate(a, b, h.length(length))
	}
}

// admit takes a place that was skipped into the round, beside another or in its stead.
func (r round) admit(a, b int) bool {
	switch after, replaces := r.next(a), r.rand.Chance(0.3); {
	case after != a && replaces:
		r.join(a, b).join(b, r.next(after)).join(after, after)
	case after != a:
		r.join(a, b).join(b, after)
	case r.next(b) != b:
		r.join(r.previous(b), a).join(a, b)
	case r.empty():
		r.join(a, b).join(b, a)
	}
	return r.apply()
}

func (r round) empty() bool {
	for place := range r.Vars {
		if r.next(place) != place {
			return false
		}
	}
	return true
}

// extent returns the last place of a segment of some length at most. That does not reach a
// certain place, nor end in a fixed link; and it passes one only where it begins with it.
func (r round) extent(from int, length int64, short int) int {
	for k := 0; k < len(r.Vars) && r.next(from) != short; k, from = k+1, r.next(from) {
		if r.network.Work++; !r.fixed(from) && (int64(k+1) >= length || r.fixed(r.next(from))) {
			break
		}
	}
	return from
}

// relocate moves a segment that begins with b.
func (r round) relocate(a, b int, length int64) bool {
	end := r.extent(b, length, a)
	return r.join(r.previous(b), r.next(end)).join(end, r.next(a)).join(a, b).apply()
}

// bring moves a segment that ends with a.
func (r round) bring(a, b int, length int64) bool {
	start := a
	for before := r.previous(a); length > 1 && before != b && !r.fixed(r.previous(before)); before, length = r.previous(before), length-1 {
		start = before
		r.network.Work += 2
	}
	return r.join(r.previous(start), r.next(a)).join(r.previous(b), start).join(a, b).apply()
}

// trade has the segment after a and one that begins with b change places.
func (r round) trade(a, b int, own, other int64) bool {
	after, before := r.next(a), r.previous(b)
	if after == before || r.fixed(after) {
		return r.relocate(a, b, other)
	}
	first, second := r.extent(after, own, before), r.extent(b, other, a)
	return r.join(a, b).join(second, r.next(first)).join(before, after).join(first, r.next(second)).apply()
}

// reverse turns round what lies after a, up to b.
func (r round) reverse(a, b int) bool {
	const longest = 300
	r.join(a, b).join(r.next(a), r.next(b))
	for at, length := r.next(a), 0; at != b; at, length = r.next(at), length+1 {
		if r.network.Work++; r.fixed(at) || length > longest {
			return r.abandon()
		}
		r.join(r.next(at), at)
	}
	return r.apply()
}
