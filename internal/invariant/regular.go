package invariant

import (
	"slices"

	"github.com/settle-solver/settle/problem"
)

// An automaton is one that goes on after a failure, from all the states that it could be in.
// Its own states are sets of the problem's, made as they are met.
type automaton struct {
	*problem.Regular
	symbols map[int64]int
	live    []int32 // the states from which an accepting one can be reached
	sets    [][]int32
	numbers map[string]int64
	accepts []bool
	// next has, for each set and symbol, twice the set that follows, plus 1 for a failure;
	// or -1. The last symbol stands for any value that is none.
	next []int64
}

func newAutomaton(c *problem.Regular) *automaton {
	a := &automaton{Regular: c, symbols: map[int64]int{}, numbers: map[string]int64{}}
	for i, symbol := range c.Symbols {
		a.symbols[symbol] = i
	}
	before := make([][]int32, len(c.Next)/len(c.Symbols)+1)
	for i, to := range c.Next {
		before[to] = append(before[to], int32(i/len(c.Symbols)+1))
	}
	seen := make([]bool, len(before))
	for todo := slices.Clone(c.Accepting); len(todo) > 0; todo = todo[1:] {
		if state := todo[0]; !seen[state] {
			seen[state], a.live, todo = true, append(a.live, state), append(todo, before[state]...)
		}
	}
	slices.Sort(a.live)
	a.number([]int32{c.Start})
	return a
}

// number returns that of a set. Once there are too many, one member stands for a new one.
func (a *automaton) number(set []int32) int64 {
	const most = 1 << 12
	numbers := make([]int64, len(set))
	for i, state := range set {
		numbers[i] = int64(state)
	}
	key := keyOf(nil, numbers)
	if n, known := a.numbers[key]; known {
		return n
	} else if len(a.sets) > most && len(set) > 1 {
		return a.number(set[:1])
	}
	a.numbers[key], a.sets = int64(len(a.sets)), append(a.sets, set)
	a.accepts = append(a.accepts, slices.ContainsFunc(set, func(state int32) bool { return slices.Contains(a.Accepting, state) }))
	a.next = append(a.next, slices.Repeat([]int64{-1}, len(a.Symbols)+1)...)
	return a.numbers[key]
}

func (a *automaton) symbol(value int64) int64 {
	if i := value - a.Symbols[0]; i >= 0 && i < int64(len(a.Symbols)) && a.Symbols[i] == value {
		return i
	} else if i, known := a.symbols[value]; known {
		return int64(i)
	}
	return int64(len(a.Symbols))
}

func (a *automaton) after(set []int32, symbol int64) (next []int32) {
	for i := 0; i < len(set) && symbol < int64(len(a.Symbols)); i++ {
		to := a.Next[int(set[i]-1)*len(a.Symbols)+int(symbol)]
		if _, live := slices.BinarySearch(a.live, to); live {
			next = append(next, to)
		}
	}
	slices.Sort(next)
	return slices.Compact(next)
}

func (a *automaton) read(set, symbol int64) (next, failures int64) {
	at := set*int64(len(a.Symbols)+1) + symbol
	if a.next[at] < 0 {
		states := a.after(a.sets[set], symbol)
		if states == nil {
			if states, failures = a.after(a.live, symbol), 1; states == nil {
				states = a.live
			}
		}
		next = a.number(states)
		a.next[at] = 2*next + failures
	}
	return a.next[at] / 2, a.next[at] % 2
}

// regular has a term for a failure at each argument, and one for ending in the wrong state.
type regular struct {
	*automaton
	args    []*Node
	symbols []int64 // as they have been noticed
	states  []int64 // before each argument, and at the end
	terms   []Term
}

func (b *builder) regular(c *problem.Regular) {
	r := &regular{automaton: newAutomaton(c), args: b.args(c.Vars), symbols: make([]int64, len(c.Vars)), states: make([]int64, len(c.Vars)+1)}
	r.terms, b.roots = ownTerms(r, len(r.states)), append(b.roots, newSource(r, r.args...))
}

func (r *regular) start(n *Network) {
	for i, x := range r.args {
		r.symbols[i], r.states[i+1] = r.symbol(x.value), -1
	}
	r.run(n, 0)
}

func (r *regular) notice(n *Network, slot int32, _, to int64) {
	n.Store(&r.symbols[slot], r.symbol(to))
	r.run(n, int(slot))
}

// run reads on from an argument, until it is in the state that it was in before.
func (r *regular) run(n *Network, i int) {
	for ; i < len(r.args); i++ {
		next, failures := r.read(r.states[i], r.symbols[i])
		if r.blame(n, i, failures); next == r.states[i+1] {
			return
		}
		n.Store(&r.states[i+1], next)
	}
	if r.accepts[r.states[i]] {
		r.blame(n, i, 0)
	} else {
		r.blame(n, i, 1)
	}
}

func (r *regular) blame(n *Network, i int, failures int64) {
	if n.Work++; failures != r.terms[i].violation {
		n.charge(&r.terms[i], failures-r.terms[i].violation)
	}
}

func (*regular) steer(*steering, *Node, goal) bool { return false }

// mend changes an argument at or before a failure, most often a near one.
func (r *regular) mend(s *steering, index int32) bool {
	end := min(int(index)+1, len(r.args))
	reach := 2
	for reach < end && s.rand.Chance(0.5) {
		reach *= 2
	}
	return s.anyOf(r.args[max(0, end-reach):end])
}
