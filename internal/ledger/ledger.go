// Package ledger is the checker of a problem that changes. It has the checker judge anew
// each constraint whose variables have moved, and no other, so that its cost follows the
// moves. Like the checker, it shares no state with a search.
package ledger

import (
	"maps"
	"slices"

	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// A Ledger holds three assignments: the one at hand, the best of this revision, and that of
// the revision before, which is its home. None of them but home takes a barred position.
type Ledger struct {
	problem *problem.Problem
	graph   *environment.Graph
	bars    map[problem.Var][]int32

	values             []int32
	charges            []int64         // by constraint
	stale              environment.Set // constraints whose charge is out of date
	broken, unassigned environment.Set
	score              problem.Score
	work               int64 // of the checker, in places of variables in constraints

	best      []int32
	bestScore problem.Score
	sinceBest environment.Set

	home      []int32
	sinceHome environment.Set
	disturbed environment.Set // the variables that this revision's change concerns
	untold    environment.Set // those whose shards have yet to hear of a change
}

// New returns the ledger of a problem at some values, which are its home.
func New(p *problem.Problem, values []int32) *Ledger {
	n := int32(p.Len())
	l := &Ledger{
		problem: p, graph: environment.NewGraph(p), bars: map[problem.Var][]int32{},
		values: slices.Clone(values), best: slices.Clone(values), home: slices.Clone(values),
		charges: make([]int64, len(p.Constraints)), stale: environment.NewSet(int32(len(p.Constraints))),
		broken: environment.NewSet(int32(len(p.Constraints))), unassigned: environment.NewSet(n), sinceBest: environment.NewSet(n), sinceHome: environment.NewSet(n), disturbed: environment.NewSet(n), untold: environment.NewSet(n),
	}
	for v, value := range values {
		l.unassigned.Put(int32(v), value == problem.Unassigned)
	}
	for c := range int32(len(p.Constraints)) {
		l.judge(c)
	}
	l.bestScore = l.Score()
	return l
}

// Values returns the assignment at hand, until it changes.
func (l *Ledger) Values() []int32 { return l.values }

// Home returns the assignment of the revision before, until the next commit.
func (l *Ledger) Home() []int32 { return l.home }

// Unassigned returns the variables without a value, ascending.
func (l *Ledger) Unassigned() []problem.Var {
	return slices.Sorted(slices.Values(l.unassigned.Items()))
}

// Score returns the checker's for the assignment at hand.
func (l *Ledger) Score() problem.Score {
	for _, c := range l.stale.Items() {
		l.judge(c)
	}
	l.stale.Clear()
	l.score.Violations, l.score.Unassigned = int64(len(l.broken.Items())), int64(len(l.unassigned.Items()))
	return l.score
}

func (l *Ledger) judge(c int32) {
	charge := l.charge(c)
	l.score.Cost += charge%problem.Forbidden - l.charges[c]%problem.Forbidden
	l.charges[c] = charge
	l.broken.Put(c, charge == problem.Forbidden)
}

func (l *Ledger) charge(c int32) int64 {
	constraint := l.problem.Constraints[c]
	if _, slow := constraint.(*problem.Formula); slow {
		l.work += formulaWork
	}
	l.work += int64(len(l.graph.Scope(c)))
	return l.problem.Charged(constraint, l.values)
}

// Open reports whether v may take a position.
func (l *Ledger) Open(v problem.Var, j int32) bool {
	_, barred := slices.BinarySearch(l.bars[v], j)
	return !barred
}

// Follow takes in a shard's move, and reports whether it is one that its agent may make.
func (l *Ledger) Follow(to problem.Label) bool {
	ok := to.Var >= 0 && int(to.Var) < len(l.values) && to.Value >= problem.Unassigned && to.Value < l.problem.Domain(to.Var).Len() && l.Open(to.Var, to.Value)
	if ok {
		l.put(to.Var, to.Value)
	}
	return ok
}

// Move gives v a position, of which its shard is yet to hear.
func (l *Ledger) Move(v problem.Var, to int32) {
	if l.values[v] != to {
		l.put(v, to)
		l.untold.Add(v)
	}
}

func (l *Ledger) put(v problem.Var, to int32) {
	l.values[v] = to
	l.unassigned.Put(v, to == problem.Unassigned)
	l.sinceBest.Add(v)
	l.sinceHome.Add(v)
	for _, c := range l.graph.Constraints(v) {
		l.stale.Add(c)
	}
}

// Bar closes some of v's positions, which must ascend, and opens its others. It takes away
// a value that is now barred.
func (l *Ledger) Bar(v problem.Var, positions []int32) {
	if l.bars[v] = positions; len(positions) == 0 {
		delete(l.bars, v)
	}
	if l.untold.Add(v); !l.Open(v, l.values[v]) {
		l.Move(v, problem.Unassigned)
	}
}

// Disturb notes that a change concerns v.
func (l *Ledger) Disturb(v problem.Var) {
	l.disturbed.Add(v)
	l.untold.Add(v)
}

// Fill gives each variable without a value its best open position, if it has one. Of
// equals it takes a random one or, if r is nil, the first.
func (l *Ledger) Fill(r *protocol.Rand) {
	const most = 256 // positions that are compared
	for _, v := range l.Unassigned() {
		size, best, least := l.problem.Domain(v).Len(), problem.Unassigned, problem.Score{}
		if len(l.bars[v]) == int(size) {
			continue
		}
		var first int32
		if r != nil {
			first = r.Below(size)
		}
		for j, tried := int32(0), 0; j < size && tried < most; j++ {
			if to := (first + j) % size; l.Open(v, to) {
				l.put(v, to)
				if score := l.Score(); tried == 0 || score.Compare(least) < 0 {
					best, least = to, score
				}
				tried++
			}
		}
		l.put(v, best)
		l.untold.Add(v)
	}
}

// Orders returns those that bring shards up to date: all that new shards need, or only
// what is news.
func (l *Ledger) Orders(all bool) (orders []protocol.Order) {
	if all {
		for _, v := range slices.Concat(slices.Sorted(maps.Keys(l.bars)), l.disturbed.Items()) {
			l.untold.Add(v)
		}
	}
	for _, v := range l.untold.Items() {
		orders = append(orders, protocol.Order{Label: problem.Label{Var: v, Value: l.values[v]}, Barred: l.bars[v]})
	}
	l.untold.Clear()
	return orders
}

// prefers ranks two scores. A variable without an open position is unassigned in both.
func (l *Ledger) prefers(a, b problem.Score) bool {
	if !l.problem.Partial && a.Unassigned != b.Unassigned {
		return a.Unassigned < b.Unassigned
	}
	return a.Compare(b) < 0
}

// Best returns the score of the best assignment.
func (l *Ledger) Best() problem.Score { return l.bestScore }

// Keep makes the assignment at hand the best if it is better, and reports whether it is.
func (l *Ledger) Keep() bool {
	better := l.prefers(l.Score(), l.bestScore)
	if better {
		l.Mark()
	}
	return better
}

// Mark makes the assignment at hand the best.
func (l *Ledger) Mark() {
	for _, v := range l.sinceBest.Items() {
		l.best[v] = l.values[v]
	}
	l.sinceBest.Clear()
	l.bestScore = l.Score()
}

// Rewind returns to the best assignment.
func (l *Ledger) Rewind() {
	for _, v := range l.sinceBest.Items() {
		l.Move(v, l.best[v])
	}
}

// Moved lists the variables that are not at home, ascending.
func (l *Ledger) Moved() []problem.Var {
	return slices.DeleteFunc(slices.Sorted(slices.Values(l.sinceHome.Items())), func(v problem.Var) bool { return l.values[v] == l.home[v] })
}

// Commit ends a revision with the assignment at hand, and returns where the variables
// that it has moved were before.
func (l *Ledger) Commit() (former []problem.Label) {
	for _, v := range l.Moved() {
		former, l.home[v] = append(former, problem.Label{Var: v, Value: l.home[v]}), l.values[v]
	}
	l.sinceHome.Clear()
	l.disturbed.Clear()
	return former
}
