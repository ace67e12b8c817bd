package replica

import (
	"slices"

	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/internal/flat"
	"github.com/settle-solver/settle/problem"
)

// A formula lists each literal's clauses, with their other literals inline. A literal
// is 2·variable + value, and one past the last fills short clauses and is never true.
type formula struct {
	problem *problem.Problem
	never   int32
	short   flat.Index[pair]
	// long has, for a clause of over three literals, two of the others and its number.
	long flat.Index[[3]int32]
}

// A pair is the other literals of a short clause.
type pair struct{ a, b int32 }

func literal(l problem.Label) int32 { return 2*l.Var + l.Value }

func newFormula(p *problem.Problem) *formula {
	f, long := &formula{problem: p, never: 2 * int32(p.Len())}, false
	f.short = flat.NewIndex(2*p.Len(), func(add func(int32, pair)) {
		for i := range p.Constraints {
			l, literals := [3]int32{f.never, f.never, f.never}, f.literals(int32(i))
			if len(literals) > len(l) {
				long = true
				continue
			}
			for k, label := range literals {
				l[k] = literal(label)
			}
			for range literals {
				add(l[0], pair{l[1], l[2]})
				l = [3]int32{l[1], l[2], l[0]}
			}
		}
	})
	if long {
		f.long = flat.NewIndex(2*p.Len(), func(add func(int32, [3]int32)) {
			for i := range int32(len(p.Constraints)) {
				for k, l := 0, f.literals(i); k < len(l) && len(l) > 3; k++ {
					add(literal(l[k]), [3]int32{literal(l[(k+1)%len(l)]), literal(l[(k+2)%len(l)]), i})
				}
			}
		})
	}
	return f
}

func (f *formula) literals(clause int32) []problem.Label {
	return f.problem.Constraints[clause].(*problem.Clause).Literals
}

// clauses is the replica of hard clauses. A conflict is a short clause's literals, or
// two -1 and the number of a long one.
type clauses struct {
	formula
	counter
	falses      []uint64 // a bit for each literal
	shortGained []weight // beside short's items; nil without weights
	longGained  map[int32]weight

	row      [2]int64
	culprits []problem.Var
}

func newClauses(f *formula, weights environment.Weights, values []int32) *clauses {
	r := &clauses{formula: *f, falses: make([]uint64, f.never/64+1)}
	r.falses[f.never/64] = 1 << (f.never % 64)
	for v, value := range values {
		r.Set(int32(v), value)
	}
	if weights != environment.Unweighted {
		r.shortGained, r.longGained = flat.Make[weight](len(f.short.Items)), map[int32]weight{}
	}
	return r
}

// bit has a literal's in its lowest place.
func bit(falses []uint64, l int32) uint64 { return falses[uint32(l)/64] >> (uint32(l) % 64) }

func (r *clauses) Size(problem.Var) int32    { return 2 }
func (r *clauses) Value(v problem.Var) int32 { return int32(bit(r.falses, 2*v) & 1) }

func (r *clauses) Set(v problem.Var, to int32) {
	word, shift := &r.falses[uint32(v)/32], 2*(uint32(v)%32)
	*word = *word&^(3<<shift) | 2>>(to&1)<<shift
}

// both returns 1 if a pair is false, and else 0.
func both(falses []uint64, p pair) uint64 { return bit(falses, p.a) & bit(falses, p.b) & 1 }

// countFalse is most of a flip's work. Inlined, its variables would not stay in registers.
//
//go:noinline
func countFalse(falses []uint64, list []pair) (n uint64) {
	for _, p := range list {
		n += both(falses, p)
	}
	return n
}

// Price counts the clauses that only v's other value can satisfy.
func (r *clauses) Price(v problem.Var, j int32) int64 {
	l := (2*v + j) ^ 1
	list := r.short.Of(l)
	if r.checks += int64(len(list)); r.shortGained == nil && r.long.At == nil {
		return int64(countFalse(r.falses, list))
	}
	return r.weigh(l, list)
}

func (r *clauses) weigh(l int32, list []pair) int64 {
	price := uint64(0)
	if r.shortGained == nil {
		price = countFalse(r.falses, list)
	} else {
		for i, gained := range r.shortGained[r.short.At[l]:][:len(list)] {
			price += both(r.falses, list[i]) * (1 + uint64(gained))
		}
	}
	for i := 0; r.long.At != nil && i < len(r.long.Of(l)); i++ {
		if rest := r.long.Of(l)[i]; r.hangsOn(l, rest) {
			price += 1 + uint64(r.longGained[rest[2]])
		}
	}
	return int64(price)
}

// hangsOn reports whether all of a long clause's literals are false, but perhaps for l.
func (r *clauses) hangsOn(l int32, rest [3]int32) bool {
	r.checks++
	return bit(r.falses, rest[0])&bit(r.falses, rest[1])&1 != 0 && r.allFalse(rest[2], l)
}

func (r *clauses) allFalse(clause, but int32) bool {
	return !slices.ContainsFunc(r.literals(clause), func(l problem.Label) bool { return literal(l) != but && bit(r.falses, literal(l))&1 == 0 })
}

func (r *clauses) Row(v problem.Var) []int64 {
	r.row = [2]int64{r.Price(v, 0), r.Price(v, 1)}
	return r.row[:]
}

func (r *clauses) Flips(vars []problem.Var) []int64 {
	r.flips = r.flips[:0]
	for _, v := range vars {
		r.flips = append(r.flips, r.Price(v, 1-r.Value(v)))
	}
	return r.flips
}

func (r *clauses) broken(c *Conflict) uint64 {
	return bit(r.falses, c[0]) & bit(r.falses, c[1]) & bit(r.falses, c[2]) & 1
}

func (r *clauses) Culprits(c Conflict) []problem.Var {
	r.checks, r.culprits = r.checks+1, r.culprits[:0]
	switch {
	case c[0] >= 0 && r.broken(&c) != 0:
		for _, l := range c {
			if l != r.never {
				r.culprits = append(r.culprits, l>>1)
			}
		}
	case c[0] < 0 && r.allFalse(c[2], -1):
		r.culprits = r.problem.Constraints[c[2]].Scope(r.culprits)
	}
	return r.culprits
}

func (r *clauses) Move(_ Conflict, to problem.Label, made []Conflict) []Conflict {
	r.Set(to.Var, to.Value)
	return r.Broken(to.Var, made)
}

func (r *clauses) falseLiteral(v problem.Var) int32 { return (2*v + r.Value(v)) ^ 1 }

// listFalse does without a branch, which no predictor could learn.
//
//go:noinline
func listFalse(falses []uint64, l int32, list []pair, found []Conflict) (n int) {
	for _, p := range list {
		c := &found[n]
		c[0], c[1], c[2] = l, p.a, p.b
		n += int(both(falses, p))
	}
	return n
}

func (r *clauses) Broken(v problem.Var, found []Conflict) []Conflict {
	l := r.falseLiteral(v)
	list, n := r.short.Of(l), len(found)
	r.checks, found = r.checks+int64(len(list)), slices.Grow(found, len(list))[:n+len(list)]
	found = found[:n+listFalse(r.falses, l, list, found[n:])]
	for i := 0; r.long.At != nil && i < len(r.long.Of(l)); i++ {
		if rest := r.long.Of(l)[i]; r.hangsOn(l, rest) {
			found = append(found, Conflict{-1, -1, rest[2]})
		}
	}
	return found
}

func (r *clauses) Breaks(v problem.Var) bool {
	r.found = r.Broken(v, r.found[:0])
	return len(r.found) > 0
}

func (r *clauses) Scan(share, shares int, found []Conflict) []Conflict {
	for v, end := Share(r.problem.Len(), share, shares); v < end; v++ {
		before := len(found)
		found = r.Broken(v, found)
		found = found[:before+len(slices.DeleteFunc(found[before:], func(c Conflict) bool {
			return c[0] < 0 && r.literals(c[2])[0].Var != v || c[0] > min(c[1], c[2])
		}))]
	}
	return found
}

// weightAt returns the weight of a short clause in the list of its k-th literal.
func (r *clauses) weightAt(c Conflict, k int) *weight {
	a, b := c[(k+1)%3], c[(k+2)%3]
	i := slices.IndexFunc(r.short.Of(c[k]), func(p pair) bool { return p == pair{a, b} || p == pair{b, a} })
	r.checks += int64(i)
	return &r.shortGained[int(r.short.At[c[k]])+i]
}

func (r *clauses) Learn(c Conflict) { r.Raise(c, r.Gained(c)+1) }

func (r *clauses) Gained(c Conflict) int32 {
	if c[0] < 0 {
		return int32(r.longGained[c[2]])
	}
	return int32(*r.weightAt(c, 0))
}

func (r *clauses) Raise(c Conflict, gained int32) {
	if c[0] < 0 {
		w := r.longGained[c[2]]
		w.raise(gained)
		r.longGained[c[2]] = w
		return
	}
	for k, l := range c {
		if l != r.never {
			r.weightAt(c, k).raise(gained)
		}
	}
}

func (r *clauses) Prefetch(coming []Conflict) {
	at := r.short.At
	if len(coming) > 2*ahead {
		c := &coming[2*ahead]
		flat.Prefetch(at, c[0]^1, c[1]^1, c[2]^1)
	}
	if len(coming) > ahead && coming[ahead][0] >= 0 {
		c := &coming[ahead]
		i, j, k := c[0]^1, min(c[1]^1, r.never-1), min(c[2]^1, r.never-1)
		flat.Prefetch(r.short.Items, at[i], at[j], at[k])
		if flat.Prefetch(r.short.Items, at[i+1]-1, at[j+1]-1, at[k+1]-1); r.shortGained != nil {
			flat.Prefetch(r.shortGained, at[i], at[j], at[k])
		}
	}
}

func (r *clauses) PrefetchBroken(coming []problem.Var) {
	if at := r.short.At; len(coming) > 4*ahead {
		l, later := r.falseLiteral(coming[2*ahead]), 2*coming[4*ahead]
		flat.Prefetch(at, later, later, later+2)
		flat.Prefetch(r.short.Items, at[l], at[l], at[l+1]-1)
	}
}
