// Package wiring holds a network of processors while it is searched.
package wiring

import (
	"math/bits"
	"slices"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// A Network gives no processor more neighbours than it has ports.
type Network struct {
	// Checks counts the work done.
	Checks int64

	problem    *problem.Processors
	cables     int32   // of each processor
	ends       []int32 // by cable; an unused one leads to its owner
	neighbours [][]int32

	seen, now, next []uint64 // by processor, a bit for each of 64 sources
	front, behind   []int32
	open            []int32
}

// New returns a network that is yet to be loaded.
func New(p *problem.Processors) *Network {
	n := &Network{
		problem: p, cables: int32(p.Cables()), ends: make([]int32, p.Count*p.Cables()), neighbours: make([][]int32, p.Count),
		seen: make([]uint64, p.Count), now: make([]uint64, p.Count), next: make([]uint64, p.Count),
	}
	for a := range n.neighbours {
		n.neighbours[a] = make([]int32, 0, p.Links)
	}
	return n
}

// Values returns the assignment, which changes with the network.
func (n *Network) Values() []int32 { return n.ends }

// Owner returns the processor that a cable starts from.
func (n *Network) Owner(cable int32) int32 { return cable / n.cables }

// used reports whether a cable joins two processors.
func (n *Network) used(cable int32) bool { return n.ends[cable] != n.Owner(cable) }

// Between returns the cable that joins two neighbours.
func (n *Network) Between(a, b int32) int32 {
	if i := slices.Index(n.ends[a*n.cables:][:n.cables], b); i >= 0 {
		return a*n.cables + int32(i)
	}
	return b*n.cables + int32(slices.Index(n.ends[b*n.cables:][:n.cables], a))
}

// Load lays those of an assignment's cables that find free ports, and then fills
// the other ports at random. Given nil, it begins with a random path through all
// processors.
func (n *Network) Load(values []int32, r *protocol.Rand) {
	n.open = n.open[:0]
	for a := range int32(len(n.neighbours)) {
		n.neighbours[a], n.open = n.neighbours[a][:0], append(n.open, a)
	}
	for cable := range int32(len(n.ends)) {
		n.ends[cable] = n.Owner(cable)
	}
	if values == nil {
		n.thread(r)
	}
	for i, first := 0, int(r.Below(int32(len(n.ends)))); i < len(values); i++ {
		cable := int32((first + i) % len(values))
		if a, b := n.Owner(cable), values[cable]; b != problem.Unassigned && n.joinable(a, b) {
			n.ends[cable] = b
			n.join(a, b)
		}
	}
	n.fill(r)
	n.Checks += int64(len(n.ends) * (4 + n.problem.Links/4))
}

// thread lays a path. Processors with a single port have to be its ends.
func (n *Network) thread(r *protocol.Rand) {
	path := n.open
	r.Shuffle(path)
	for end, a := range [2]int32{0, 1} {
		if i, j := slices.Index(path, a), end*(len(path)-1); n.problem.Ports(int(a)) == 1 {
			path[i], path[j] = path[j], path[i]
		}
	}
	for i := 1; i < len(path); i++ {
		if n.joinable(path[i-1], path[i]) {
			n.lay(path[i-1], path[i], r)
		}
	}
}

// fill joins free ports. Two that cannot be joined take the two ends of another
// cable.
func (n *Network) fill(r *protocol.Rand) {
	const patience = 32
	n.open = n.open[:0]
	for a := range int32(len(n.neighbours)) {
		for range n.free(a) {
			n.open = append(n.open, a)
		}
	}
	r.Shuffle(n.open)
	for i := 1; i < len(n.open); i += 2 {
		a, b := n.open[i-1], n.open[i]
		if n.joinable(a, b) {
			n.lay(a, b, r)
			continue
		}
		for range patience {
			cable := r.Below(int32(len(n.ends)))
			if x, y := n.Owner(cable), n.ends[cable]; x != y && n.apart(a, x) && n.apart(b, y) && (a != y || b != x) {
				n.ends[cable] = x
				n.part(x, y)
				n.lay(a, x, r)
				n.lay(b, y, r)
				break
			}
		}
	}
}

// lay joins two processors. Where all of one's cables are in use, it hands one of
// them to the other end, and so on. That comes to an end: if all the processors
// within reach had all their cables in use, they would have too many neighbours.
func (n *Network) lay(a, b int32, r *protocol.Rand) {
	n.join(a, b)
	for {
		own := n.ends[a*n.cables:][:n.cables]
		if i := slices.Index(own, a); i >= 0 {
			own[i] = b
			return
		}
		i := r.Below(n.cables)
		a, b, own[i] = own[i], a, b
		n.Checks += 2
	}
}

func (n *Network) free(a int32) int { return n.problem.Ports(int(a)) - len(n.neighbours[a]) }

func (n *Network) apart(a, b int32) bool { return a != b && !slices.Contains(n.neighbours[a], b) }

func (n *Network) joinable(a, b int32) bool { return n.free(a) > 0 && n.free(b) > 0 && n.apart(a, b) }

func (n *Network) join(a, b int32) {
	n.neighbours[a], n.neighbours[b] = append(n.neighbours[a], b), append(n.neighbours[b], a)
}

func (n *Network) part(a, b int32) {
	for range 2 {
		list := n.neighbours[a]
		list[slices.Index(list, b)] = list[len(list)-1]
		n.neighbours[a], a, b = list[:len(list)-1], b, a
	}
}

// Swappable reports whether two cables can trade their far ends.
func (n *Network) Swappable(i, j int32) bool {
	n.Checks += 2
	return n.used(i) && n.used(j) && n.apart(n.Owner(i), n.ends[j]) && n.apart(n.Owner(j), n.ends[i])
}

// Swap trades the far ends of two cables. A second swap undoes it.
func (n *Network) Swap(i, j int32) {
	a, b, x, y := n.Owner(i), n.Owner(j), n.ends[i], n.ends[j]
	n.part(a, x)
	n.part(b, y)
	n.join(a, y)
	n.join(b, x)
	n.ends[i], n.ends[j] = y, x
	n.Checks += 8
}

// Partners is how many cables to try a swap with, so that one move stays short.
func (n *Network) Partners() int32 {
	const most, budget = 16, 1 << 20
	return int32(max(1, min(most, budget/(len(n.ends)*len(n.neighbours)))))
}

// Score returns the network's. If remoteness is not nil, it gets the sum of each
// processor's hops to all others.
func (n *Network) Score(remoteness []int64) problem.Score {
	count := len(n.neighbours)
	var hops, paths int64
	var s problem.Score
	clear(remoteness)
	for first := 0; first < count; first += 64 {
		sources := min(64, count-first)
		h, p := n.spread(first, sources, remoteness)
		hops, paths = hops+h, paths+p
		if p < int64(sources*(count-1)) {
			s.Violations += n.islands(first, sources)
		}
	}
	s.Cost = (hops + (int64(count*(count-1))-paths)*int64(count)) / 2
	return s
}

// spread searches breadth first from up to 64 sources at once.
func (n *Network) spread(first, sources int, remoteness []int64) (hops, paths int64) {
	seen, now, next, front, behind := n.seen, n.now, n.next, n.front[:0], n.behind
	clear(seen)
	for i := range sources {
		seen[first+i], now[first+i], front = 1<<i, 1<<i, append(front, int32(first+i))
	}
	for depth := int64(1); len(front) > 0; depth++ {
		n.Checks += int64(len(front)*n.problem.Links)/2 + 1
		front, behind = behind[:0], front
		for _, a := range behind {
			for _, b := range n.neighbours[a] {
				if fresh := now[a] &^ seen[b]; fresh != 0 {
					if next[b] == 0 {
						front = append(front, b)
					}
					next[b] |= fresh
				}
			}
		}
		for _, b := range front {
			found := int64(bits.OnesCount64(next[b]))
			seen[b], now[b], next[b] = seen[b]|next[b], next[b], 0
			if hops, paths = hops+depth*found, paths+found; remoteness != nil {
				remoteness[b] += depth * found
			}
		}
	}
	n.front, n.behind = front, behind
	return hops, paths
}

// islands counts the last spread's sources, but for processor 0, that no earlier
// processor can reach.
func (n *Network) islands(first, sources int) (count int64) {
	var reached uint64
	for a := range first + sources {
		if a >= first && a > 0 && reached>>(a-first)&1 == 0 {
			count++
		}
		reached |= n.seen[a]
	}
	return count
}
