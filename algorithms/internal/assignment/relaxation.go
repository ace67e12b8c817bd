package assignment

import (
	"cmp"
	"math"
	"slices"
)

// The pace is a step's length, as a share of that which would reach the target.
const (
	firstPace, lastPace = 0.3, 0.001
	liftEvery           = 12 // iterations
)

// A relaxation bounds a goal at a node from below, by Lagrange's method. It seeks
// the prices with the highest bound by the volume algorithm (Barahona and Anbil), a
// subgradient method that also tells how much of each option the relaxation takes.
type relaxation struct {
	*node
	goal     goal
	knapsack knapsack
	// A bin pays rate for each unit of cost, fine for each variable that is left out,
	// and penalty for each least load that it is below.
	rate, fine, penalty float64

	prices, trial []float64 // by item; prices gave bound
	bound         float64
	cooled        float64 // the bound when it last converged

	taken              []int32   // the options that the bins took at the trial prices
	excess, direction  []float64 // by item: how much it lacks of being taken once, now and on average
	shares             []float64 // by option, in units of mass
	mass, partial      float64   // partial is what the bins' options leave out, on average
	pace, rise         float64   // rise is the next lift
	iterations, misses int
	order              []int32
}

func newRelaxation(m *Model, g goal, checks *int64) *relaxation {
	n := len(m.items)
	r := &relaxation{
		node: newNode(m, g), goal: g, knapsack: knapsack{Model: m, checks: checks}, penalty: math.Inf(1), cooled: math.Inf(-1), rise: m.unit / 2,
		prices: make([]float64, n), trial: make([]float64, n), excess: make([]float64, n), direction: make([]float64, n), shares: make([]float64, len(m.options)),
	}
	switch g.level {
	case violations:
		r.penalty = 1
	case unassigned:
		r.fine = 1
	default:
		r.rate = 1
	}
	if g.limits[violations] > 0 {
		r.penalty = 16 * r.scale()
	}
	return r
}

// scale is the size of a usual step in the goal's level.
func (r *relaxation) scale() float64 {
	if r.goal.level == cost {
		return r.unit
	}
	return 1
}

// guess sets the first prices.
func (r *relaxation) guess() {
	switch r.goal.level {
	case cost:
		for i := range r.prices {
			cheapest := r.dearest
			for _, o := range r.choices.Of(int32(i)) {
				if r.options[o].left == 0 {
					cheapest = min(cheapest, r.options[o].cost)
				}
			}
			r.prices[i] = min(cheapest, 100*r.unit+r.dearest/float64(len(r.items))) + r.unit/4
		}
	case unassigned:
		r.guessByBulk()
	}
	r.restart()
}

// guessByBulk prices items by their load, which proves what the total capacity cannot hold.
func (r *relaxation) guessByBulk() {
	var bulks []float64
	for _, it := range r.items {
		if it.bulk > 0 && !math.IsInf(it.bulk, 1) {
			bulks = append(bulks, it.bulk/float64(it.weight))
		}
	}
	slices.Sort(bulks)
	bulks = slices.Compact(bulks)
	best := 0.0
	for k := len(bulks) - 1; k >= 0; k -= 1 + len(bulks)/6 {
		for i, it := range r.items {
			r.trial[i] = min(float64(it.weight), it.bulk/bulks[k])
		}
		if bound := r.evaluate(r.trial, nil); bound > best {
			best = bound
			copy(r.prices, r.trial)
		}
	}
}

// restart forgets all but the prices, after the node has changed.
func (r *relaxation) restart() {
	r.bound = r.evaluate(r.prices, nil)
	r.iterations, r.misses, r.pace, r.mass = 0, 0, firstPace, 0
	clear(r.shares)
	r.average(1)
}

// reheat goes on after convergence, if that gained anything the last time.
func (r *relaxation) reheat() {
	if r.converged() && !math.IsInf(r.bound, 1) && r.bound > r.cooled+r.scale()/100 {
		r.cooled = r.bound
		r.restart()
	}
}

// converged reports whether the bound has stopped rising.
func (r *relaxation) converged() bool { return r.pace < lastPace || math.IsInf(r.bound, 1) }

// iterate tries new prices, by a step that aims at a bound of target.
func (r *relaxation) iterate(target float64) {
	r.iterations++
	if r.iterations%liftEvery == 0 && r.goal.level == cost {
		r.lift()
		return
	}
	norm := dot(r.direction, r.direction)
	if norm < 1e-9 {
		r.pace = 0
		return
	}
	reach := max(math.Abs(r.bound)/10, r.scale()*(1+float64(len(r.items))/100))
	step := r.pace * min(reach, max(target-r.bound, r.scale()/4)) / norm
	for i, price := range r.prices {
		r.trial[i] = price + step*r.direction[i]
	}
	bound := r.evaluate(r.trial, nil)
	agreement, own := dot(r.direction, r.excess), dot(r.excess, r.excess)
	blend := max(0.07, 4/float64(r.iterations+10)) // the most that the means move
	r.average(max(blend/10, min(blend, (norm-agreement)/(norm-2*agreement+own+1e-9))))
	if bound <= r.bound+tolerance {
		if r.misses++; r.misses%4 == 0 {
			r.pace *= 0.66
		}
		return
	}
	r.prices, r.trial, r.bound, r.misses = r.trial, r.prices, bound, 0
	if agreement >= 0 {
		r.pace = min(2, r.pace*1.3)
	}
}

// lift tries to move all prices in proportion to the loads. Where capacity is tight, the
// bound rises along that line so gently that subgradients would take long.
func (r *relaxation) lift() {
	for i, price := range r.prices {
		r.trial[i] = price + r.rise*r.items[i].heft
	}
	if bound := r.evaluate(r.trial, nil); bound > r.bound+tolerance {
		r.prices, r.trial, r.bound, r.rise = r.trial, r.prices, bound, 2*r.rise
		return
	}
	if r.rise *= -0.6; math.Abs(r.rise) < r.unit/100 {
		r.rise *= 4
	}
}

func dot(a, b []float64) (sum float64) {
	for i, x := range a {
		sum += x * b[i]
	}
	return sum
}

// average gives the last solution a weight in the running means.
func (r *relaxation) average(weight float64) {
	for i, x := range r.excess {
		r.direction[i] += weight * (x - r.direction[i])
	}
	if r.mass = max(1, r.mass/max(1-weight, 1e-9)); r.mass > 1e100 {
		for o := range r.shares {
			r.shares[o] /= r.mass
		}
		r.mass = 1
	}
	var partial float64
	for _, o := range r.taken {
		if r.shares[o] += weight * r.mass; r.placements[o].bin != nowhere {
			partial += float64(r.options[o].left)
		}
	}
	r.partial += weight * (partial - r.partial)
}

func (r *relaxation) share(o int32) float64 { return r.shares[o] / r.mass }

func (r *relaxation) profit(prices []float64, o int32) float64 {
	opt := &r.options[o]
	return prices[opt.item] - r.rate*opt.cost - r.fine*float64(opt.left)
}

// evaluate returns the bound that some prices give. It tells regret, which may be
// nil, by how much at least the bound would rise if a free option had to be taken.
func (r *relaxation) evaluate(prices []float64, regret func(o int32, rise float64)) float64 {
	bound := r.rate * r.paid
	for i, price := range prices {
		if r.excess[i] = 0; r.chosen[i] == none {
			bound, r.excess[i] = bound+price, 1
		}
	}
	r.taken = r.taken[:0]
	bound += r.omit(prices, regret)
	if limit := r.goal.limits[violations]; limit > 0 {
		bound -= r.penalty * float64(limit)
	}
	k := &r.knapsack
	for number := range r.bins {
		b, used := &r.bins[number], r.used[number]
		needy := b.shortfalls(used) > 0
		for o := b.first; o < b.end; o++ {
			if r.free(o) {
				if profit := r.profit(prices, o); profit > 0 || needy {
					k.offer(o, profit)
				}
			}
		}
		if len(k.offered) == 0 && !needy && regret == nil {
			continue
		}
		most := k.solve(b, used, r.penalty, regret != nil)
		bound -= most
		for _, o := range k.bundle {
			r.taken = append(r.taken, o)
			r.excess[r.options[o].item]--
		}
		for o := b.first; o < b.end && regret != nil; o++ {
			if r.free(o) {
				regret(o, most-k.gain(r.options[o].size, r.profit(prices, o)))
			}
		}
	}
	*k.checks += int64(len(r.options)/2 + len(r.items))
	return bound
}

// omit leaves out the items that are dearer than the fine, and returns what that adds
// to the bound. Where only so many may be left out, the fine is the price of the last.
func (r *relaxation) omit(prices []float64, regret func(o int32, rise float64)) (bound float64) {
	r.order = r.order[:0]
	for i := range int32(len(r.items)) {
		if r.free(r.omission(i)) {
			r.order = append(r.order, i)
		}
	}
	each := func(i int32) float64 { return prices[i] / float64(r.items[i].weight) }
	room := math.Inf(1)
	if bound = r.fine * float64(r.left); r.goal.level == cost {
		slices.SortFunc(r.order, func(i, j int32) int { return cmp.Compare(each(j), each(i)) })
		*r.knapsack.checks += int64(20 * len(r.order))
		r.fine, room = 0, max(0, float64(r.allowance-r.left)-r.partial)
		for rest, k := room, 0; k < len(r.order) && rest >= 0; k++ {
			if rest -= float64(r.items[r.order[k]].weight); rest < 0 {
				r.fine = max(0, each(r.order[k]))
			}
		}
		bound = -r.fine * float64(r.allowance-r.left)
	}
	for _, i := range r.order {
		o, weight := r.omission(i), float64(r.items[i].weight)
		profit := r.profit(prices, o)
		if regret != nil {
			regret(o, max(0, -profit))
		}
		if bound -= max(0, profit); profit > -tolerance && room > 0 {
			r.excess[i] -= min(1, room/weight)
			r.taken, room = append(r.taken, o), room-weight
		}
	}
	return bound
}

// proves returns the least whole number that a bound allows, given its rounding errors.
func proves(bound float64) int64 {
	return int64(math.Ceil(max(0, min(bound, 1<<60)) - 1e-3 - 1e-10*min(math.Abs(bound), 1<<60)))
}
