package assignment

import (
	"math"
	"slices"

	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/protocol"
)

// The auction's constants. Amounts of cost are in the model's units.
const (
	maxBidders = 5
	// The premium grows from the first to the last in a round, and on to the highest
	// if the bins do not agree by then.
	firstPremium, lastPremium, highestPremium = 0.025, 1.2, 8
	// A bin takes an item from another only where its regret is below this.
	stealing = 0.6
	// These break ties between offers and between bidders.
	offerNoise, bidderNoise = 0.045, 0.11
)

// An auction turns a relaxation's solution into an assignment. Each bin holds a bundle
// that it can carry, but an item may be in none of them, or in several. The bin that
// loses least by mending that packs its knapsack anew, and the item's price moves by
// the loss. What the bin drops or takes is mended next, so items shift in chains.
//
// A bin gains a premium on an item that no other holds, and pays it on one that
// another does. The premium grows through a round, until the bins agree.
type auction struct {
	*Model
	knapsack knapsack
	rand     *protocol.Rand

	goal          tally // no more than these violations and unassigned variables
	base, prices  []float64
	regrets       []float64 // by option, at the base prices
	fine, penalty float64
	premium       float64
	stakes        []float64 // by item: its multiple of the premium

	bundles  [][]int32 // by bin
	spare    []bool    // by bin: it is not full
	short    []int64   // by bin
	holders  []int32   // by item: how many bundles have it, or leave it out
	held     []bool    // by option
	troubled environment.Set
	partial  environment.Set // the held options that leave variables out
	tally    tally           // of all held options; it has no cost

	bidders   []bidder
	candidate []int32
}

func newAuction(m *Model, rand *protocol.Rand, checks *int64) *auction {
	n := len(m.items)
	a := &auction{
		Model: m, knapsack: knapsack{Model: m, checks: checks}, rand: rand, base: make([]float64, n), prices: make([]float64, n), stakes: make([]float64, n),
		regrets: make([]float64, len(m.options)), bundles: make([][]int32, len(m.bins)), spare: make([]bool, len(m.bins)), short: make([]int64, len(m.bins)), holders: make([]int32, n),
		held: make([]bool, len(m.options)), troubled: environment.NewSet(int32(n)), partial: environment.NewSet(int32(len(m.options))),
	}
	for i, it := range m.items {
		a.troubled.Add(int32(i))
		a.stakes[i] = (1 + it.heft) / 2
	}
	return a
}

// open starts a round from a relaxation's prices.
func (a *auction) open(r *relaxation) {
	copy(a.base, r.prices)
	copy(a.prices, r.prices)
	for o := range a.regrets {
		a.regrets[o] = math.Inf(1)
	}
	r.evaluate(r.prices, func(o int32, rise float64) { a.regrets[o] = rise })
	a.goal, a.fine, a.penalty, a.premium = r.goal.limits, r.fine, 16*a.unit, firstPremium*a.unit
	for _, o := range slices.Clone(a.partial.Items()) {
		if a.placements[o].bin == nowhere {
			a.hold(o, false)
		}
	}
	for _, o := range r.taken {
		if a.placements[o].bin == nowhere {
			a.hold(o, true)
		}
	}
	for b := range int32(len(a.bins)) {
		a.repack(b, none, none)
		a.commit(b, a.knapsack.bundle)
	}
}

func (a *auction) hold(o int32, on bool) {
	opt, sign := a.options[o], int32(1)
	if a.held[o] = on; !on {
		sign = -1
	}
	a.holders[opt.item] += sign
	a.troubled.Put(opt.item, a.holders[opt.item] != 1)
	if opt.left > 0 {
		a.tally[unassigned] += int64(sign) * int64(opt.left)
		a.partial.Put(o, on)
	}
}

// commit gives a bin a bundle. An item that it takes is no longer left out.
func (a *auction) commit(b int32, bundle []int32) {
	for _, o := range a.bundles[b] {
		a.hold(o, false)
	}
	a.bundles[b] = append(a.bundles[b][:0], bundle...)
	var used load
	for _, o := range a.bundles[b] {
		a.hold(o, true)
		if omission := a.omission(a.options[o].item); a.held[omission] {
			a.hold(omission, false)
		}
		used = used.plus(a.placements[o].load)
	}
	short := a.bins[b].shortfalls(used)
	a.spare[b] = used != a.bins[b].limit
	a.tally[violations], a.short[b] = a.tally[violations]+short-a.short[b], short
}

// repack solves a bin's knapsack with an option and without an item, either of which
// may be none. It returns what the bin would gain by the new bundle.
func (a *auction) repack(number, with, without int32) (gain float64) {
	b, k, penalty := &a.bins[number], &a.knapsack, a.penalty
	if a.goal[violations] == 0 || a.short[number] == 0 && a.tally[violations] >= a.goal[violations] {
		penalty = 1 << 40
	}
	for _, o := range a.bundles[number] {
		a.holders[a.options[o].item]--
	}
	for _, o := range a.bundles[number] {
		gain -= a.profit(o)
	}
	var used load
	if with != none {
		gain, used, without = gain+a.profit(with), a.placements[with].load, a.options[with].item
	}
	room, needy := b.size(b.limit.minus(used)), b.shortfalls(used) > 0
	steal, noise := stealing*a.unit, offerNoise*a.unit
	for o := b.first; o < b.end; o++ {
		opt := &a.options[o]
		if !opt.size.within(room) || a.regrets[o] > steal && a.holders[opt.item] > 0 && !a.held[o] && !needy {
			continue
		}
		if profit := a.profit(o); (profit > 0 || needy) && opt.item != without && int64(opt.left) <= a.goal[unassigned] && (with == none || !a.clash(with, o)) {
			k.offer(o, profit+noise*(a.rand.Float()-0.5))
		}
	}
	for _, o := range a.bundles[number] {
		a.holders[a.options[o].item]++
	}
	*k.checks += int64(b.end - b.first)
	if k.solve(b, used, penalty, false); with != none {
		k.bundle = append(k.bundle, with)
	}
	return gain + k.worth + float64(a.short[number])*penalty
}

// profit is what an option is worth to a bin that holds nothing.
func (a *auction) profit(o int32) float64 {
	opt := &a.options[o]
	stake := a.premium * a.stakes[opt.item]
	if a.holders[opt.item] > 0 {
		stake = -stake
	}
	return a.prices[opt.item] + stake - opt.cost - a.fine*float64(opt.left)
}

// settled reports whether the bundles are an assignment that meets the goal.
func (a *auction) settled() bool {
	return len(a.troubled.Items()) == 0 && a.tally[unassigned] <= a.goal[unassigned]
}

// step mends one item. The auction must not be settled.
func (a *auction) step() {
	if a.tally[unassigned] > a.goal[unassigned] {
		a.recall()
		return
	}
	it := a.troubled.Items()[a.rand.Below(int32(len(a.troubled.Items())))]
	wanted := a.holders[it] == 0
	best, highest := int32(none), math.Inf(-1)
	a.invite(it)
	for _, bidder := range a.bidders {
		o := bidder.option
		var gain float64
		switch b := a.placements[o].bin; {
		case b == nowhere:
			gain = a.omitting(o)
		case wanted:
			gain = a.repack(b, o, none)
		default:
			gain = a.repack(b, none, it)
		}
		if gain += a.unit * bidderNoise * (a.rand.Float() - 0.5); gain > highest {
			best, highest, a.candidate = o, gain, append(a.candidate[:0], a.knapsack.bundle...)
		}
	}
	bid := min(max(0, -highest), a.unit/2+a.premium)/5 + a.unit/75 + a.premium/25
	if !wanted {
		bid = -bid
	}
	switch a.prices[it] += bid; {
	case best == none || highest < -math.Abs(bid)-a.unit/25: // the price has further to go
	case a.placements[best].bin == nowhere:
		a.hold(best, true)
	default:
		a.commit(a.placements[best].bin, a.candidate)
	}
}

// A bidder is an option that may mend an item. The lower its rank, the likelier it is to.
type bidder struct {
	option int32
	rank   float64
}

// invite lists the holders of an item or, if it has none, a few options for it: those
// of a low regret, and those in bins that have room to spare.
func (a *auction) invite(it int32) {
	wanted, blur := a.holders[it] == 0, a.premium+a.unit/2
	reach := a.prices[it] - a.base[it] + 3*a.premium + a.unit/7
	a.bidders = a.bidders[:0]
	for _, o := range a.choices.Of(it) {
		if wanted && a.regrets[o] > reach || !wanted && !a.held[o] {
			continue
		}
		next := bidder{o, a.regrets[o] + blur*a.rand.Float()}
		if b := a.placements[o].bin; b == nowhere || a.spare[b] {
			next.rank -= blur
		}
		if len(a.bidders) < maxBidders {
			a.bidders = append(a.bidders, next)
		} else if next.rank < a.bidders[maxBidders-1].rank {
			a.bidders[maxBidders-1] = next
		}
		for i := len(a.bidders) - 1; i > 0 && a.bidders[i].rank < a.bidders[i-1].rank; i-- {
			a.bidders[i], a.bidders[i-1] = a.bidders[i-1], a.bidders[i]
		}
	}
	*a.knapsack.checks += int64(len(a.choices.Of(it)))
}

// omitting returns the gain of leaving an item out, in place of another if need be.
func (a *auction) omitting(o int32) float64 {
	opt := a.options[o]
	if a.tally[unassigned]+int64(opt.left) <= a.goal[unassigned] {
		return a.prices[opt.item] - a.fine*float64(opt.left) + a.premium*a.stakes[opt.item]
	}
	other := a.options[a.leastExcused()]
	return a.prices[opt.item] - a.prices[other.item]/float64(a.items[other.item].weight)*float64(opt.left)
}

// leastExcused returns the cheapest of a few options that leave variables out.
func (a *auction) leastExcused() int32 {
	best, lowest, held := int32(none), math.Inf(1), a.partial.Items()
	for range min(2*len(held), 12) {
		o := held[a.rand.Below(int32(len(held)))]
		if it := a.options[o].item; a.prices[it]/float64(a.items[it].weight) < lowest {
			best, lowest = o, a.prices[it]/float64(a.items[it].weight)
		}
	}
	return best
}

// recall gives up an option that leaves variables out, as too many are.
func (a *auction) recall() {
	o := a.leastExcused()
	b := a.placements[o].bin
	if b == nowhere {
		a.hold(o, false)
		return
	}
	a.fine += a.unit / 16
	a.candidate = slices.DeleteFunc(append(a.candidate[:0], a.bundles[b]...), func(held int32) bool { return held == o })
	a.commit(b, a.candidate)
}

// chosen gives each item its cheapest held option, or none.
func (a *auction) chosen() []int32 {
	chosen := slices.Repeat([]int32{none}, len(a.items))
	for _, bundle := range a.bundles {
		for _, o := range bundle {
			if at := &chosen[a.options[o].item]; *at == none || a.options[o].cost < a.options[*at].cost {
				*at = o
			}
		}
	}
	return chosen
}
