package ledger

import (
	"slices"
	"time"

	"github.com/settle-solver/settle/problem"
)

// A search wanders, and moves more than it must. These take such moves back, but leave
// no variable without the value that it has gained, which may be one that it is fixed to.

// Confine sends home each group of moved variables that no chain of moves ties to the
// change, unless that breaks a constraint or leaves a variable out.
func (l *Ledger) Confine() {
	met, passed := map[problem.Var]bool{}, map[int32]bool{}
	for _, root := range l.Moved() {
		if met[root] {
			continue
		}
		met[root] = true
		group := []problem.Var{root}
		for i := 0; i < len(group); i++ {
			for _, c := range l.graph.Constraints(group[i]) {
				for j := 0; !passed[c] && j < len(l.graph.Scope(c)); j++ {
					if u := l.graph.Scope(c)[j]; l.values[u] != l.home[u] && !met[u] {
						met[u], group = true, append(group, u)
					}
				}
				passed[c] = true
			}
		}
		if !slices.ContainsFunc(group, l.disturbed.Has) {
			l.try(group, true, 0)
		}
	}
}

// Retract sends home each moved variable that can go, with those that are then in its way.
// If steady is set, it does so even at a cost. It takes about so long at most.
func (l *Ledger) Retract(steady bool, effort time.Duration) {
	const longest, passes = 32, 3
	until := l.work + int64(effort/judgeTime)
	for range passes {
		gained := false
		for _, v := range l.Moved() {
			gained = l.values[v] != l.home[v] && l.work < until && l.try([]problem.Var{v}, steady, longest) || gained
		}
		if !gained {
			return
		}
	}
}

// try sends a group home, and then up to so many others that break a constraint with it. It
// undoes all that if the score is worse.
func (l *Ledger) try(group []problem.Var, steady bool, others int) bool {
	before, left := l.Score(), make([]problem.Label, 0, len(group))
	var now problem.Score
	worse := func() bool {
		if now = l.Score(); steady {
			now.Cost = before.Cost
		}
		return l.prefers(before, now)
	}
	goHome := func(v problem.Var) {
		if l.values[v] != l.home[v] && l.home[v] != problem.Unassigned && l.Open(v, l.home[v]) {
			left = append(left, problem.Label{Var: v, Value: l.values[v]})
			l.Move(v, l.home[v])
		}
	}
	for _, v := range group {
		goHome(v)
	}
	for i := 0; i < len(left) && len(left) < len(group)+others && worse(); i++ {
		for _, c := range l.graph.Constraints(left[i].Var) {
			for j := 0; l.broken.Has(c) && j < len(l.graph.Scope(c)); j++ {
				goHome(l.graph.Scope(c)[j])
			}
		}
	}
	if !worse() {
		return len(left) > 0
	}
	for _, was := range left {
		l.Move(was.Var, was.Value)
	}
	return false
}
