package neighbourhood

import (
	"slices"

	"github.com/settle-solver/settle/internal/invariant"
	"github.com/settle-solver/settle/protocol"
)

// An arm is a proposal, and how many links an ejection chain may add to it.
type arm struct {
	propose             proposal
	links               int
	tries, work, reward float64
}

// A Mix draws kinds of move. It gives more time to those whose moves are taken, and some to all.
type Mix struct {
	*Neighbourhood
	arms    []arm
	wheel   [256]uint8
	current *arm
	since   int64 // the network's work when that was drawn
	draws   int
}

// NewMix returns one that starts with equal shares.
func NewMix(n *invariant.Network, r *protocol.Rand) *Mix {
	m := &Mix{Neighbourhood: newNeighbourhood(n, r)}
	for _, p := range m.proposals() {
		for _, links := range []int{0, 3, 30} {
			m.arms = append(m.arms, arm{propose: p, links: links, tries: 1, work: 1})
		}
	}
	m.current = &m.arms[0]
	m.share()
	return m
}

// Propose makes a move, and returns how many links may be added to it.
func (m *Mix) Propose() (links int, proposed bool) {
	const overhead, period = 10, 4096
	m.network.Work += overhead
	m.current.work, m.since = m.current.work+float64(m.network.Work-m.since), m.network.Work
	if m.draws++; m.draws%period == 0 {
		m.share()
	}
	m.current = &m.arms[m.wheel[uint8(m.rand.Uint64())]]
	m.current.tries++
	return m.current.links, m.current.propose()
}

// Reward is told that the last move was taken, and what it added to the energy. A gain counts
// for far more than a step sideways or uphill.
func (m *Mix) Reward(rise float64) {
	if rise < -1e-9 {
		m.current.reward++
	} else {
		m.current.reward += 0.02
	}
}

// share deals out the wheel, and lets the past fade.
func (m *Mix) share() {
	const even, fade = 0.12, 0.95 // even is the share of time that all get alike
	var rates, total float64
	for _, a := range m.arms {
		rates += (a.reward + 0.01) / a.work
	}
	chances := make([]float64, len(m.arms))
	for i := range m.arms {
		a := &m.arms[i]
		time := even/float64(len(m.arms)) + (1-even)*(a.reward+0.01)/a.work/rates
		total += time * a.tries / a.work
		chances[i] = total
		a.tries, a.work, a.reward = 1+fade*a.tries, 10+fade*a.work, fade*a.reward
	}
	offset := m.rand.Float()
	for slot := range m.wheel {
		i, _ := slices.BinarySearch(chances, total*(float64(slot)+offset)/float64(len(m.wheel)))
		m.wheel[slot] = uint8(min(i, len(m.arms)-1))
	}
}
