package genetic

import (
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/settle-solver/settle/algorithms/internal/landscape"
	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/generate"
	"github.com/settle-solver/settle/protocol"
)

const draws = 20_000

func near(counts []int, shares ...float64) bool {
	return slices.EqualFunc(counts, shares, func(count int, share float64) bool {
		return math.Abs(float64(count)/draws-share) < 0.015 && (count == 0) == (share == 0)
	})
}

func TestTheLighterGeneWinsMoreOften(t *testing.T) {
	a := &chromosome{genes: []int32{1, 1, 1, 1}, template: []int64{0, 1, 0, 5}}
	b := &chromosome{genes: []int32{0, 0, 0, 0}, template: []int64{0, 3, 2, 0}}
	r, child, fromA := protocol.NewRand(1, 1), make([]int32, 4), make([]int, 4)
	for range draws {
		crossover(child, a, b, &r)
		for q, gene := range child {
			fromA[q] += int(gene)
		}
	}
	if !near(fromA, 0.5, 0.75, 1, 0) {
		t.Errorf("the first parent gave %v of %d", fromA, draws)
	}
}

func TestWheel(t *testing.T) {
	r := protocol.NewRand(1, 1)
	for weights, shares := range map[[4]float64][]float64{{0, 1, 0, 3}: {0, 0.25, 0, 0.75}, {}: {0.25, 0.25, 0.25, 0.25}} {
		var w wheel
		for _, weight := range weights {
			w = w.with(weight)
		}
		counts := make([]int, len(w))
		for range draws {
			counts[w.spin(&r)]++
		}
		if !near(counts, shares...) {
			t.Errorf("%v gives %v", weights, counts)
		}
	}
}

func TestMutationUsesUpTheTemplate(t *testing.T) {
	p := &Population{child: &chromosome{template: []int64{2, 0, 3}}, genes: wheel{2, 2, 5}, weight: 5}
	picked := make([]int, 3)
	for range 5 {
		picked[p.pickGene()]++
	}
	if !slices.Equal(picked, []int{2, 0, 3}) {
		t.Errorf("picked %v", picked)
	}
}

func TestCopiesOfThePenaltiesCatchUp(t *testing.T) {
	r, k := protocol.NewRand(1, 1), NewStore(3, 7)
	copies := []map[int32]int32{{}, {}, {}}
	for i := range 2000 {
		population := r.Below(1 + r.Below(3))
		answer, mine := k.Grant(int(population), &protocol.Petition{Features: []int32{r.Below(4), r.Below(20)}, Lambda: float64(i + 1)}), copies[population]
		for feature := range mine {
			if mine[feature] >>= answer.Halvings; mine[feature] == 0 {
				delete(mine, feature)
			}
		}
		for _, c := range answer.Changes {
			mine[c.Feature] = c.Count
		}
		if !maps.Equal(mine, k.counts) || answer.Lambda != 1 {
			t.Fatalf("request %d: %v at λ = %v, but the store has %v", i, mine, answer.Lambda, k.counts)
		}
	}
}

// On the Royal Road the features are plain to see: the blocks that are incomplete.
func TestGenerationsAreRankedUnderThePenalties(t *testing.T) {
	const blocks, size, lambda = 12, 8, 3
	road, err := generate.Build("royal-road", map[string]string{"blocks": "12", "size": "8"}, 1)
	if err != nil {
		t.Fatal(err)
	}
	genome, store := landscape.NewGenome(environment.Examine(road), 1), NewStore(1, 50)
	p := New(genome, Options{Size: 8, Crossover: 0.75, Mutation: 0.1}, 2)
	for range 120 {
		for p.Work() != Cycled {
		}
		for i, c := range p.members {
			want, template := fitness{}, make([]int64, 0, len(c.genes))
			for block := range int32(blocks) {
				var penalty int64
				if slices.Contains(c.genes[size*block:][:size], 0) {
					penalty = int64(store.counts[block])
					want.soft += size + lambda*float64(penalty)
				}
				template = append(template, slices.Repeat([]int64{penalty}, size)...)
			}
			if c.fitness != want || !slices.Equal(c.template, template) || c.score != road.Check(c.genes) {
				t.Fatalf("%+v, want %v and %v", c, want, template)
			}
			if i > 0 && (c.fitness.compare(p.members[i-1].fitness) < 0 || slices.Equal(c.genes, p.members[i-1].genes)) {
				t.Fatalf("member %d is fitter than the one before, or its twin", i)
			}
		}
		p.Apply(store.Grant(0, &protocol.Petition{Features: p.Worst(nil), Lambda: lambda}))
	}
	if _, best := genome.Best(); len(store.counts) == 0 || best.Compare(problem.Score{Cost: blocks * size}) >= 0 {
		t.Errorf("the best is %+v, under the penalties %v", best, store.counts)
	}
}
