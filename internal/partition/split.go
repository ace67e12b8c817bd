// Package partition divides a problem's variables among shards, and cuts out the part
// that one node holds.
package partition

import (
	"slices"

	"github.com/settle-solver/settle/internal/flat"
	"github.com/settle-solver/settle/problem"
)

// narrow is the arity up to which all of a constraint's variables are neighbours. A
// wider one is cut wherever one variable goes, so it only chains them.
const narrow = 4

// Split gives each variable one of at most so many shards, with about the same work,
// and keeps neighbours together. It returns how many shards it has used.
func Split(p *problem.Problem, shards int) (owner []int32, used int) {
	shards = max(1, min(shards, p.Len()))
	g, vars := breadthFirst(neighbours(p))
	s := splitter{graph: g, shard: flat.Make[int32](p.Len()), seen: flat.Make[uint8](p.Len())}
	ranks := flat.Make[int32](p.Len())
	for i := range ranks {
		ranks[i] = int32(i)
	}
	s.halve(ranks, flat.Make[int32](p.Len()), 0, int32(shards), 1)
	if p.Len() >= 8*shards {
		s.refine(shards)
	}
	owner = ranks
	for rank, v := range vars {
		owner[v] = s.shard[rank]
	}
	if p.Groups != nil && shards < p.Len() {
		shards = regroup(p.Groups, owner, shards)
	}
	return owner, shards
}

type graph struct{ flat.Index[int32] }

// work is about what a variable costs its shard.
func (g *graph) work(v int32) int64 { return 2 + int64(g.At[v+1]-g.At[v]) }

func neighbours(p *problem.Problem) graph {
	var scope []problem.Var
	return graph{flat.NewIndex(p.Len(), func(add func(int32, int32)) {
		for _, c := range p.Constraints {
			scope = c.Scope(scope[:0])
			for i, v := range scope {
				first := 0
				if len(scope) > narrow {
					first = max(0, i-1)
				}
				for _, u := range scope[first:i] {
					add(u, v)
					add(v, u)
				}
			}
		}
	})}
}

// breadthFirst renumbers a graph, so that all later walks find neighbours in the
// cache. It also returns the old numbers.
func breadthFirst(g graph) (graph, []int32) {
	n := g.Len()
	ranked := graph{flat.Index[int32]{At: flat.Make[int32](n + 1), Items: flat.Make[int32](len(g.Items))[:0]}}
	queue, rank := flat.Make[int32](n)[:0], flat.Make[int32](n) // from 1
	for root, head := int32(0), 0; head < n; head++ {
		for ; head == len(queue); root++ {
			if rank[root] == 0 {
				queue, rank[root] = append(queue, root), int32(head+1)
			}
		}
		for _, u := range g.Of(queue[head]) {
			if rank[u] == 0 {
				queue, rank[u] = append(queue, u), int32(len(queue)+1)
			}
			ranked.Items = append(ranked.Items, rank[u]-1)
		}
		ranked.At[head+1] = int32(len(ranked.Items))
	}
	return ranked, queue
}

type splitter struct {
	graph
	shard []int32 // while it is split: the first of the shards that are left to a variable
	seen  []uint8 // the depth of the last walk that came by
}

// halve splits vars, again and again, across a walk from their rim. spare is as long.
func (s *splitter) halve(vars, spare []int32, first, shards int32, depth uint8) {
	if shards == 1 {
		return
	}
	order, left, total := s.walk(vars, spare[:0], first, depth), shards/2, int64(0)
	for _, v := range order {
		total += s.work(v)
	}
	middle := 0
	for work := int64(0); middle < int(left) || middle < len(order)-int(shards-left) && work*int64(shards) < total*int64(left); middle++ {
		work += s.work(order[middle])
	}
	for _, v := range order[middle:] {
		s.shard[v] = first + left
	}
	s.halve(order[:middle], vars[:middle], first, left, depth+1)
	s.halve(order[middle:], vars[middle:], first+left, shards-left, depth+1)
}

// walk lists vars breadth first from their last, which lies on the rim of the walk before.
func (s *splitter) walk(vars, queue []int32, shard int32, depth uint8) []int32 {
	head := 0
	for _, root := range slices.Backward(vars) {
		if s.seen[root] != depth {
			queue, s.seen[root] = append(queue, root), depth
		}
		for ; head < len(queue); head++ {
			for _, u := range s.Of(queue[head]) {
				if s.seen[u] != depth && s.shard[u] == shard {
					queue, s.seen[u] = append(queue, u), depth
				}
			}
		}
	}
	return queue
}

// refine moves variables to the shard that has most of their neighbours, while
// the shards' work stays within a few percent.
func (s *splitter) refine(shards int) {
	work, pull, total := make([]int64, shards), make([]int32, shards), int64(0)
	for v, shard := range s.shard {
		work[shard] += s.work(int32(v))
		total += s.work(int32(v))
	}
	mean := total / int64(shards)
	slack := mean/32 + total/int64(s.Len())
	for v := range int32(s.Len()) {
		from, to, w := s.shard[v], s.shard[v], s.work(v)
		for _, u := range s.Of(v) {
			pull[s.shard[u]]++
		}
		for _, u := range s.Of(v) {
			if shard := s.shard[u]; pull[shard] > pull[to] && work[shard]+w <= mean+slack && work[from]-w >= mean-slack {
				to = shard
			}
		}
		for _, u := range s.Of(v) {
			pull[s.shard[u]] = 0
		}
		s.shard[v], work[from] = to, work[from]-w
		work[to] += w
	}
}

// regroup sends each group to the shard of its first variable, and returns how
// many shards are left.
func regroup(groups, owner []int32, shards int) int {
	homes, used := map[int32]int32{}, make([]int32, shards+1)
	for v, group := range groups {
		if _, ok := homes[group]; !ok {
			homes[group] = owner[v]
		}
		owner[v] = homes[group]
		used[owner[v]+1] = 1
	}
	for shard := range shards {
		used[shard+1] += used[shard]
	}
	for v, shard := range owner {
		owner[v] = used[shard]
	}
	return int(used[shards])
}
