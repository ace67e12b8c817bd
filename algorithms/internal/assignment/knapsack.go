package assignment

import (
	"math"
	"slices"
)

const (
	// maxBranches bounds the search of one knapsack. Past it the bundle may not be the best.
	maxBranches = 2000
	fewOffers   = 6 // are not worth sifting
	tolerance   = 1e-7
)

// A knapsack finds the bundle of options that is worth most to one bin. A dynamic
// program over sizes alone bounds a search that also heeds rivals and both limits.
type knapsack struct {
	*Model
	checks *int64

	offered []offer // in the order of their options
	offers  []offer // those of one circle; those of one item stand together
	// table holds, for each offer and room, the most that it and later offers can add.
	table        []float64
	top          []float64 // the highest first row of all circles' tables
	room         size
	width, rooms int // a room has the place room[0]*width + room[1], of so many

	bin      *bin
	penalty  float64
	branches int
	taken    []int32

	bundle []int32
	worth  float64
}

type offer struct {
	option int32
	size   size
	next   int32 // the first offer of another item
	profit float64
	yield  float64 // profit for each grain
}

func (k *knapsack) offer(o int32, profit float64) {
	size := k.options[o].size
	k.offered = append(k.offered, offer{option: o, size: size, profit: profit, yield: profit / max(size.sum(), 1e-9)})
}

// solve packs the offers into a bin that has some load already, and pays a penalty
// for each least load that it stays below. No bundle is worth more than it returns.
// Only a thorough one can tell the [knapsack.gain] of other options afterwards.
func (k *knapsack) solve(b *bin, used load, penalty float64, thorough bool) (most float64) {
	k.bin, k.penalty, k.worth, k.bundle, k.room = b, penalty, math.Inf(-1), k.bundle[:0], b.size(b.limit.minus(used))
	k.width = int(k.room[1]) + 1
	k.rooms, k.top, most = k.width*(int(k.room[0])+1), k.top[:0], math.Inf(-1)
	for rest, first := k.offered, true; first || len(rest) > 0; first = false {
		n := 0
		for n < len(rest) && k.options[rest[n].option].circle == k.options[rest[0].option].circle {
			n++
		}
		k.offers, rest = rest[:n], rest[n:]
		most = max(most, k.pack(used, thorough))
	}
	k.offered = k.offered[:0]
	return most
}

// pack solves the knapsack of one circle's offers.
func (k *knapsack) pack(used load, thorough bool) (most float64) {
	var sum float64
	for _, f := range k.offers {
		sum += max(0, f.profit)
	}
	if sum <= k.worth && !thorough {
		return k.worth
	}
	if len(k.offers) > fewOffers {
		k.sift(k.room, used, thorough)
	}
	k.tabulate(k.room, k.bin.least.minus(used))
	for r := 0; thorough && r < k.rooms; r++ {
		if r == len(k.top) {
			k.top = append(k.top, k.table[r])
		}
		k.top[r] = max(k.top[r], k.table[r])
	}
	k.branches = 0
	k.search(0, k.room, used, 0)
	if *k.checks += int64(len(k.table)/4 + 2*k.branches + 8); k.branches > maxBranches {
		return max(k.worth, k.at(0, k.room))
	}
	return k.worth
}

// sift packs a first bundle greedily, drops the offers that cannot be in a better one
// by Dantzig's bound, and puts the highest yields first.
func (k *knapsack) sift(room size, used load, keep bool) {
	var profit, critical float64
	for free, rest, misses := room, k.offers, 0; len(rest) > 0 && misses < 4; rest = rest[1:] {
		top, highest := 0, rest[0].yield
		for i := range rest {
			if rest[i].yield > highest {
				top, highest = i, rest[i].yield
			}
		}
		*k.checks += int64(len(rest) / 4)
		rest[0], rest[top] = rest[top], rest[0]
		f := rest[0]
		if f.profit <= 0 {
			break
		}
		if critical == 0 && f.size.sum() > free.sum() {
			critical = f.yield
		}
		if free.sum() == 0 && critical > 0 {
			break
		}
		if more := used.plus(k.placements[f.option].load); f.size.within(free) && more.within(k.bin.limit) && !k.excludes(f.option, k.taken) {
			k.taken, free, used, profit = append(k.taken, f.option), free.minus(f.size), more, profit+f.profit
		} else {
			misses++
		}
	}
	if k.note(used, profit); !keep {
		most := critical * room.sum()
		for _, f := range k.offers {
			most += max(0, f.profit-critical*f.size.sum())
		}
		k.offers = slices.DeleteFunc(k.offers, func(f offer) bool { return most+min(0, f.profit-critical*f.size.sum()) <= k.worth })
	}
	if k.taken = k.taken[:0]; k.composite {
		k.gather()
	}
}

// note keeps what is taken, if that is the best bundle so far.
func (k *knapsack) note(used load, profit float64) {
	if short := k.bin.shortfalls(used); short > 0 {
		profit -= float64(short) * k.penalty
	}
	if profit > k.worth {
		k.worth, k.bundle = profit, append(k.bundle[:0], k.taken...)
	}
}

// gather brings the offers of each item together, where its first one is.
func (k *knapsack) gather() {
	for i := 0; i < len(k.offers); i++ {
		it := k.options[k.offers[i].option].item
		for j := i + 1; j < len(k.offers) && k.items[it].weight > 1; j++ {
			if k.options[k.offers[j].option].item == it {
				i++
				k.offers[i], k.offers[j] = k.offers[j], k.offers[i]
			}
		}
	}
}

func (k *knapsack) excludes(o int32, bundle []int32) bool {
	return k.clashes(o, bundle) || k.composite && slices.ContainsFunc(bundle, func(other int32) bool { return k.options[other].item == k.options[o].item })
}

func (k *knapsack) at(i int32, room size) float64 {
	return k.table[int(i)*k.rooms+int(room[0])*k.width+int(room[1])]
}

func (k *knapsack) tabulate(room size, lacking load) {
	n, w := len(k.offers), k.width
	k.table = slices.Grow(k.table[:0], (n+1)*k.rooms)[:(n+1)*k.rooms]
	last := k.table[n*k.rooms:]
	clear(last)
	if need := max(0, lacking[0]) + max(0, lacking[1]); need > 0 && k.bin.exact {
		for r := range last {
			if (int64(room.sum())-int64(r/w+r%w))*k.bin.grain < need {
				last[r] = -k.penalty
			}
		}
	}
	for i := n - 1; i >= 0; i-- {
		f := &k.offers[i]
		if f.next = int32(i + 1); k.composite && i+1 < n && k.options[f.option].item == k.options[k.offers[i+1].option].item {
			f.next = k.offers[i+1].next
		}
		row, after := k.table[i*k.rooms:(i+1)*k.rooms], k.table[int(f.next)*k.rooms:]
		copy(row, k.table[(i+1)*k.rooms:])
		shift := int(f.size[0])*w + int(f.size[1])
		for line := int(f.size[0]) * w; line < len(row); line += w {
			for r := line + int(f.size[1]); r < line+w; r++ {
				if with := f.profit + after[r-shift]; with > row[r] {
					row[r] = with
				}
			}
		}
	}
}

// gain bounds what the last knapsack is worth with an option of some size.
func (k *knapsack) gain(s size, profit float64) float64 {
	if !s.within(k.room) {
		return math.Inf(-1)
	}
	s = k.room.minus(s)
	return profit + k.top[int(s[0])*k.width+int(s[1])]
}

func (k *knapsack) search(i int32, room size, used load, profit float64) {
	if profit+k.at(i, room) <= k.worth+tolerance {
		return
	}
	if int(i) == len(k.offers) {
		k.note(used, profit)
		return
	}
	if k.branches++; k.branches > maxBranches+len(k.offers) {
		return
	}
	f, with := &k.offers[i], math.Inf(-1)
	if f.size.within(room) {
		with = f.profit + k.at(f.next, room.minus(f.size))
	}
	eager := with >= k.at(i+1, room)
	if !eager {
		k.search(i+1, room, used, profit)
	}
	if profit+with > k.worth+tolerance {
		if more := used.plus(k.placements[f.option].load); more.within(k.bin.limit) && !k.clashes(f.option, k.taken) {
			k.taken = append(k.taken, f.option)
			k.search(f.next, room.minus(f.size), more, profit+f.profit)
			k.taken = k.taken[:len(k.taken)-1]
		}
	}
	if eager {
		k.search(i+1, room, used, profit)
	}
}
