package algorithms

import (
	"cmp"
	"slices"

	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// A forest is the variables outside a cycle cutset. No constraint has more than
// two of them, and those that have two form no cycle.
type forest struct {
	order  []int32 // parents before their children
	parent []int32 // by variable; -1 for a root
	member []bool

	below []int64 // by label: the least cost of the subtrees under it
	// replies holds, for each child and each position of its parent, its best own.
	replies   []int32
	repliesAt []int
}

// growForest admits variables, the least constrained first, while they close no
// cycle. Those that are left are the cutset.
func growForest(p *problem.Problem, r *protocol.Rand) (member []bool, links [][]int32) {
	g, n := environment.NewGraph(p), p.Len()
	order, tree := make([]int32, n), make([]int32, n)
	for v := range int32(n) {
		order[v], tree[v] = v, v
	}
	r.Shuffle(order)
	slices.SortStableFunc(order, func(u, v int32) int { return cmp.Compare(len(g.Constraints(u)), len(g.Constraints(v))) })
	root := func(v int32) int32 {
		for ; tree[v] != v; v = tree[v] {
			tree[v] = tree[tree[v]]
		}
		return v
	}
	member, links = make([]bool, n), make([][]int32, n)
	admitted, last := make([]int, len(p.Constraints)), make([]int32, len(p.Constraints))
	for _, v := range order {
		var neighbours []int32
		closes := func(c int32) bool {
			if admitted[c] != 1 || slices.Contains(neighbours, last[c]) {
				return admitted[c] > 1
			}
			joined := slices.ContainsFunc(neighbours, func(u int32) bool { return root(u) == root(last[c]) })
			neighbours = append(neighbours, last[c])
			return joined
		}
		if slices.ContainsFunc(g.Constraints(v), closes) {
			continue
		}
		member[v], links[v] = true, neighbours
		for _, u := range neighbours {
			tree[root(u)], links[u] = v, append(links[u], v)
		}
		for _, c := range g.Constraints(v) {
			admitted[c], last[c] = admitted[c]+1, v
		}
	}
	return member, links
}

func newForest(t *environment.Table, member []bool, links [][]int32) *forest {
	f := &forest{member: member, parent: make([]int32, t.Len()), below: make([]int64, t.Label(t.Len(), 0)), repliesAt: make([]int, t.Len())}
	seen, replies := make([]bool, t.Len()), 0
	for root := range t.Len() {
		if !member[root] || seen[root] {
			continue
		}
		seen[root], f.parent[root] = true, -1
		f.order = append(f.order, root)
		for i := len(f.order) - 1; i < len(f.order); i++ {
			for _, child := range links[f.order[i]] {
				if !seen[child] {
					seen[child], f.parent[child], f.repliesAt[child] = true, f.order[i], replies
					replies += int(t.Size(f.order[i]))
					f.order = append(f.order, child)
				}
			}
		}
	}
	f.replies = make([]int32, replies)
	return f
}

// solve is the tree algorithm: it gives the forest the values of least energy
// while the cutset stays. With the rest of the forest unassigned, a child's row
// is its cost given the cutset and its parent.
func (f *forest) solve(t *environment.Table, r *protocol.Rand) {
	clear(f.below)
	for _, v := range f.order {
		t.Move(v, problem.Unassigned)
	}
	for _, v := range slices.Backward(f.order) {
		parent := f.parent[v]
		if parent < 0 {
			continue
		}
		for j := range t.Size(parent) {
			if t.Barred(parent, j) {
				continue
			}
			t.Move(parent, j)
			best := f.cheapest(t, v, r)
			f.replies[f.repliesAt[v]+int(j)] = best.to
			f.below[t.Label(parent, j)] += best.delta
		}
		t.Move(parent, problem.Unassigned)
	}
	for _, v := range f.order {
		if parent := f.parent[v]; parent < 0 {
			t.Move(v, f.cheapest(t, v, r).to)
		} else {
			t.Move(v, f.replies[f.repliesAt[v]+int(t.Value(parent))])
		}
	}
}

func (f *forest) cheapest(t *environment.Table, v int32, r *protocol.Rand) choice {
	best, below := noChoice(), f.below[t.Label(v, 0):]
	for j, price := range t.Row(v) {
		if !t.Barred(v, int32(j)) {
			best.offer(v, int32(j), price+below[j], r)
		}
	}
	return best
}
