package landscape

import (
	"github.com/settle-solver/settle/algorithms/gls"
)

// longestLook bounds the checks for one job, which long routes would make cubic.
const longestLook = 1 << 18

// A handover takes a job from its engineer and gives it to another, to the same
// one, or to nobody.
type handover struct {
	to      int32
	ejected int32 // the job that makes room, or nobody
	swapped bool  // that job goes to the first engineer, and is otherwise undone
	change  int64 // in h
	rise    int64 // in g
}

// penaltyCost is what the penalty on a job with an engineer adds to h.
func (w *workforce) penaltyCost(j, e int32) int64 {
	w.checks += 4
	return w.weight * int64(w.penalties[pair(j, e)])
}

// drop returns the route of a job's engineer without it, until the next call.
func (w *workforce) drop(j int32) []int32 {
	w.without = omit(w.without, w.routes[w.doer[j]], j)
	return w.without
}

func omit(buf, route []int32, j int32) []int32 {
	buf = buf[:0]
	for _, other := range route {
		if other != j {
			buf = append(buf, other)
		}
	}
	return buf
}

// fit finds the cheapest place for a job in an engineer's route, from which
// another may be taken out. It leaves the new route in w.trial.
func (w *workforce) fit(e, j, out int32) int64 {
	w.trial = append(omit(w.trial, w.routes[e], out), j)
	engineer, busy := &w.problem.Engineers[e], int64(0)
	for _, k := range w.trial {
		busy += engineer.Takes(&w.problem.Jobs[k])
	}
	if w.checks += 2 + int64(len(w.trial)); busy > engineer.End+engineer.Overtime-engineer.Start {
		return impossible
	}
	least, place := impossible, 0
	for i := len(w.trial) - 1; i >= 0; i-- {
		if cost := w.price(e, w.trial); cost < least {
			least, place = cost, i
		}
		if i > 0 {
			w.trial[i], w.trial[i-1] = w.trial[i-1], j
		}
	}
	copy(w.trial, w.trial[1:place+1])
	w.trial[place] = j
	return least
}

func (w *workforce) Improve(s *gls.Search, j int32) bool {
	from, best := w.doer[j], handover{}
	left := -w.undoneCost(j) // the change in g as the job leaves
	if from != nobody {
		left = w.price(from, w.drop(j)) - w.costs[from]
	}
	relief := w.penaltyCost(j, from)
	offer := func(h handover, penalties int64) {
		if h.change = h.rise + penalties - relief; h.change < best.change {
			best = h
		}
	}
	if from != nobody {
		offer(handover{to: nobody, ejected: nobody, rise: left + w.undoneCost(j)}, w.penaltyCost(j, nobody))
		offer(handover{to: from, ejected: nobody, rise: w.fit(from, j, j) - w.costs[from]}, relief)
	}
	able, limit := w.engineers(j), w.checks+longestLook
	for i, first := 0, int(w.rand.Below(int32(len(able)))); i < len(able) && w.checks < limit; i++ {
		e := able[(first+i)%len(able)]
		if e == from {
			continue
		}
		penaltyCost := w.penaltyCost(j, e)
		offer(handover{to: e, ejected: nobody, rise: left + w.fit(e, j, nobody) - w.costs[e]}, penaltyCost)
		for _, k := range w.routes[e] {
			if w.checks >= limit {
				break
			}
			cost := w.fit(e, j, k)
			if cost == impossible {
				continue
			}
			rise, penalties := cost-w.costs[e], penaltyCost-w.penaltyCost(k, e)
			offer(handover{to: e, ejected: k, rise: rise + left + w.undoneCost(k)}, penalties+w.penaltyCost(k, nobody))
			if from != nobody && w.problem.Engineers[from].Can(&w.problem.Jobs[k]) {
				offer(handover{to: e, ejected: k, swapped: true, rise: rise + w.fit(from, k, j) - w.costs[from]}, penalties+w.penaltyCost(k, from))
			}
		}
	}
	if best.change < 0 {
		w.hand(s, j, best)
	}
	return best.change < 0
}

func (w *workforce) hand(s *gls.Search, j int32, h handover) {
	from := w.doer[j]
	if h.rise > 0 {
		w.best.offer(w.values, w.Score())
	}
	switch {
	case h.to == from:
		h.ejected = j
	case h.swapped:
		w.fit(from, h.ejected, j)
		w.assign(from, w.trial)
	case from != nobody:
		w.assign(from, w.drop(j))
	}
	if h.to != nobody {
		w.fit(h.to, j, h.ejected)
		w.assign(h.to, w.trial)
	}
	if h.ejected != nobody {
		s.Wake(h.ejected)
	}
	for _, e := range [...]int32{from, h.to} {
		for i := 0; e != nobody && i < len(w.routes[e]); i++ {
			s.Wake(w.routes[e][i])
		}
	}
}
