package ledger

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/settle-solver/settle/problem"
)

// A local search does not know the way home, so a repair that it misses at first may spread
// over the whole problem. A short one is better sought depth first: a variable takes a
// value, those in its way find others, and so on.

const (
	longestChain = 256
	// judgeTime is about what the checker takes for each variable of a constraint, with the
	// ledger's own work. Effort is counted by it, so that a simulation replays.
	judgeTime   = 25 * time.Nanosecond
	formulaWork = 100
	optionWork  = 2
)

// A chain is the moves of a repair that is being tried. Each variable moves once.
type chain struct {
	*Ledger
	trail []problem.Label // where they were
	cut   bool            // a longer chain might have done
	until int64           // the work at which to give up
	below int32           // the positions that it may take
}

// Mend gives values to the variables that have none, and mends broken constraints, each by
// the shortest chain of moves that it finds to break nothing else. It takes about so long at
// most, and leaves the rest as it is.
func (l *Ledger) Mend(effort time.Duration) { l.MendBelow(math.MaxInt32, effort) }

// MendBelow is Mend with only the first so many positions.
func (l *Ledger) MendBelow(positions int32, effort time.Duration) {
	l.Score()
	ch := &chain{Ledger: l, below: positions, until: l.work + int64(effort/judgeTime)}
	vars, constraints := l.Unassigned(), slices.Sorted(slices.Values(l.broken.Items()))
	for most := 1; most <= longestChain && len(vars)+len(constraints) > 0 && !ch.spent(); most += (most + 2) / 3 {
		vars = slices.DeleteFunc(vars, func(v problem.Var) bool { return ch.done(ch.best([]problem.Var{v}, -1, most)) })
		constraints = slices.DeleteFunc(constraints, func(c int32) bool { return ch.done(ch.mend(c, most)) })
	}
}

func (ch *chain) spent() bool { return ch.work >= ch.until }

// done ends a chain, and reports whether there is no use in trying a longer one.
func (ch *chain) done(found bool) bool {
	for _, was := range ch.trail {
		ch.untold.Add(was.Var)
	}
	cut := ch.cut
	ch.trail, ch.cut = ch.trail[:0], false
	return found || !cut
}

func (ch *chain) step(to problem.Label) {
	ch.trail = append(ch.trail, problem.Label{Var: to.Var, Value: ch.values[to.Var]})
	ch.put(to.Var, to.Value)
}

func (ch *chain) back(to int) {
	for _, was := range slices.Backward(ch.trail[to:]) {
		ch.put(was.Var, was.Value)
	}
	ch.trail = ch.trail[:to]
}

func (ch *chain) breaks(c int32) bool {
	ch.Score()
	return ch.broken.Has(c)
}

// mend makes a constraint hold by so many moves at most, and reports whether it has.
func (ch *chain) mend(c int32, most int) bool {
	if !ch.breaks(c) {
		return true
	}
	var culprits []problem.Var
	for _, v := range ch.graph.Scope(c) {
		if ch.spent() || slices.ContainsFunc(ch.trail, func(was problem.Label) bool { return was.Var == v }) {
			continue
		}
		at := ch.values[v]
		if ch.values[v] = problem.Unassigned; ch.charge(c) != problem.Forbidden {
			culprits = append(culprits, v)
		}
		ch.values[v] = at
	}
	return ch.best(culprits, c, most)
}

// An option is a move, with the constraints that it breaks and what all then cost.
type option struct {
	problem.Label
	broken []int32
	cost   int64
}

// best makes the shortest chain that begins with a move of one of some variables, and
// reports whether there is one. That move must mend the constraint c, unless it is -1.
func (ch *chain) best(vars []problem.Var, c int32, most int) bool {
	var shortest []problem.Label
	from := len(ch.trail)
	for _, o := range ch.options(vars, c) {
		if ch.cut = ch.cut || 1+len(o.broken) > most; 1+len(o.broken) > most || ch.spent() {
			break
		}
		ch.step(o.Label)
		mended := true
		for i := 0; i < len(o.broken) && mended; i++ {
			mended = ch.mend(o.broken[i], most-(len(ch.trail)-from)-(len(o.broken)-1-i))
		}
		if mended {
			shortest, most = shortest[:0], len(ch.trail)-from-1
			for _, was := range ch.trail[from:] {
				shortest = append(shortest, problem.Label{Var: was.Var, Value: ch.values[was.Var]})
			}
		}
		ch.back(from)
	}
	for _, to := range shortest {
		ch.step(to)
	}
	return shortest != nil
}

// options lists the moves that mend c, those that break the fewest first.
func (ch *chain) options(vars []problem.Var, c int32) (options []option) {
	for _, v := range vars {
		at, constraints := ch.values[v], ch.graph.Constraints(v)
		ch.Score()
		for j := int32(0); j < min(ch.below, ch.problem.Domain(v).Len()) && !ch.spent(); j++ {
			ch.work += optionWork
			if ch.values[v] = j; j == at || !ch.Open(v, j) || c >= 0 && ch.charge(c) == problem.Forbidden {
				continue
			}
			o := option{Label: problem.Label{Var: v, Value: j}}
			for _, other := range constraints {
				if charge := ch.charge(other); charge != problem.Forbidden {
					o.cost += charge - ch.charges[other]%problem.Forbidden
				} else if !ch.broken.Has(other) {
					o.broken = append(o.broken, other)
				}
			}
			options = append(options, o)
		}
		ch.values[v] = at
	}
	slices.SortStableFunc(options, func(a, b option) int { return cmp.Or(len(a.broken)-len(b.broken), cmp.Compare(a.cost, b.cost)) })
	return options
}
