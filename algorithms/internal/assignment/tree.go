package assignment

import (
	"math"
	"slices"
)

// A tree is a depth-first branch and bound for one goal. It closes each option whose
// regret alone would pass the cutoff (Posta, Ferland and Michelon), and branches on
// one that the relaxation is unsure of.
type tree struct {
	*relaxation
	branches []branch
	doomed   []int32
	budget   int // iterations at this node
}

// A branch took an option, and has yet to try without it.
type branch struct {
	option int32
	trail  int
	prices []float64
}

func newTree(root *relaxation) *tree {
	t := &tree{relaxation: newRelaxation(root.Model, root.goal, root.knapsack.checks)}
	copy(t.prices, root.prices)
	t.enter()
	return t
}

// enter starts on a node.
func (t *tree) enter() {
	if t.budget = 20; len(t.branches) == 0 {
		t.budget = 200
	}
	if t.propagate() {
		t.restart()
	}
}

// step looks for an assignment whose level is at most cutoff, and tells found of any
// that it meets. It reports whether there is more to search.
func (t *tree) step(cutoff int64, found func(chosen []int32)) bool {
	switch {
	case t.failed || proves(t.bound) > cutoff:
		return t.backtrack()
	case t.iterations < t.budget && !t.converged():
		t.iterate(float64(cutoff) + t.scale()/4)
		t.harvest(found)
		return true
	case !slices.Contains(t.chosen, none):
		found(t.chosen)
		return t.backtrack()
	}
	t.harvest(found)
	if t.narrow(cutoff); !t.propagate() {
		return t.backtrack()
	}
	if o := t.doubt(); o != none {
		t.branches = append(t.branches, branch{o, len(t.trail), slices.Clone(t.prices)})
		t.take(o)
	}
	t.enter()
	return true
}

// harvest passes on the relaxation's last solution, if it takes each item once.
func (t *tree) harvest(found func(chosen []int32)) {
	if slices.ContainsFunc(t.excess, func(x float64) bool { return x != 0 }) {
		return
	}
	chosen := slices.Clone(t.chosen)
	for _, o := range t.taken {
		chosen[t.options[o].item] = o
	}
	found(chosen)
}

func (t *tree) narrow(cutoff int64) {
	t.doomed = t.doomed[:0]
	bound := t.evaluate(t.prices, nil)
	t.evaluate(t.prices, func(o int32, rise float64) {
		if proves(bound+rise) > cutoff {
			t.doomed = append(t.doomed, o)
		}
	})
	for _, o := range t.doomed {
		t.ruleOut(o)
	}
}

// doubt returns the option to branch on: a bulky one that the relaxation takes in part.
// It returns none if all items have an option.
func (t *tree) doubt() int32 {
	best, highest := int32(none), math.Inf(-1)
	for o := range int32(len(t.options)) {
		if !t.free(o) {
			continue
		}
		share := t.share(o)
		if score := (min(share, 2*(1-share)) + share/100) * (t.items[t.options[o].item].heft + 0.1); score > highest {
			best, highest = o, score
		}
	}
	return best
}

func (t *tree) backtrack() bool {
	if len(t.branches) == 0 {
		return false
	}
	b := t.branches[len(t.branches)-1]
	t.branches = t.branches[:len(t.branches)-1]
	t.undo(b.trail)
	t.ruleOut(b.option)
	copy(t.prices, b.prices)
	t.enter()
	return true
}
