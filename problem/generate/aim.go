package generate

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/internal/sat"
	"github.com/settle-solver/settle/problem/param"
)

var (
	aimVariables = param.Int("variables", 100, 10, 1_000_000, "number of variables")
	aimClauses   = param.Int("clauses", 0, 20, 10_000_000, "number of clauses, at least two a variable; auto is 3.5 for each").OrAuto()
	aimSolutions = param.Choice("solutions", "whether the planted solution is the only one", "one", "many")

	aimKind = Kind{
		Name: "aim", Help: "3-SAT with a planted solution that no count of literals gives away, after Asahiro, Iwama and Miyano", Format: "cnf",
		Params: []param.Param{aimVariables, aimClauses, aimSolutions},
		draw:   drawAIM,
	}
)

// A deal makes clauses from a deck in which each literal stands about equally often.
// The AIM formulas of the DIMACS collection have that attribute, and a single solution.
// The construction is our own.
type deal struct {
	rng     *rand.Rand
	hidden  []int32
	left    [2][]int // by variable: the cards of its false literal, and of its true one
	clauses [][3]card
}

// A card is a literal, by whether the hidden assignment makes it true.
type card struct {
	of    problem.Var
	holds int32
}

func drawAIM(v param.Values, rng *rand.Rand) (instance, error) {
	v.ChooseNumber(aimClauses, math.Round(3.5*v.Float(aimVariables)))
	n, m := int(v.Int(aimVariables)), int(v.Int(aimClauses))
	if m < 2*n {
		return nil, errors.New("there must be at least two clauses for each variable")
	}
	d := &deal{rng: rng, hidden: make([]int32, n), left: [2][]int{make([]int, n), make([]int, n)}}
	for i, literal := range rng.Perm(2 * n) {
		d.left[literal%2][literal/2], d.hidden[literal/2] = (3*m+i)/(2*n), rng.Int32N(2)
	}
	if v.Word(aimSolutions) == "one" {
		d.pin()
	}
	d.fill(m)
	rng.Shuffle(m, func(i, j int) { d.clauses[i], d.clauses[j] = d.clauses[j], d.clauses[i] })
	f := &sat.Formula{Variables: n, Clauses: make([]problem.Clause, m)}
	for i, clause := range d.clauses {
		for _, k := range rng.Perm(len(clause)) {
			c := clause[k]
			f.Clauses[i].Literals = append(f.Clauses[i].Literals, problem.Label{Var: c.of, Value: d.hidden[c.of] ^ c.holds ^ 1})
		}
	}
	return f, nil
}

func (d *deal) add(clause [3]card) {
	for _, c := range clause {
		d.left[c.holds][c.of]--
	}
	d.clauses = append(d.clauses, clause)
}

// pin leaves the hidden assignment as the only solution. Seven clauses force three variables,
// and one clause each further variable, given two of the last few.
func (d *deal) pin() {
	const recent = 4
	var pinned []problem.Var // that have false cards left
	for i, x := range d.rng.Perm(len(d.hidden)) {
		if i >= 3 {
			last := pinned[max(0, len(pinned)-recent):]
			pair := distinct(d.rng, 2, int64(len(last)))
			d.add([3]card{{last[pair[0]], 0}, {last[pair[1]], 0}, {problem.Var(x), 1}})
		}
		pinned = append(pinned, problem.Var(x))
		for signs := int32(1); signs < 8 && i == 2; signs++ {
			d.add([3]card{{pinned[0], signs & 1}, {pinned[1], signs >> 1 & 1}, {pinned[2], signs >> 2}})
		}
		for k := len(pinned) - 1; k >= max(0, len(pinned)-1-recent) && len(pinned) > 2; k-- {
			if d.left[0][pinned[k]] <= 0 {
				pinned = slices.Delete(pinned, k, k+1)
			}
		}
	}
}

// fill deals the rest of the deck, a true card first to each clause.
func (d *deal) fill(clauses int) {
	pile := func(holds int32) (cards []card) {
		for x, count := range d.left[holds] {
			cards = append(cards, slices.Repeat([]card{{problem.Var(x), holds}}, max(0, count))...)
		}
		return cards
	}
	shuffled := func(cards []card) []card {
		d.rng.Shuffle(len(cards), func(i, j int) { cards[i], cards[j] = cards[j], cards[i] })
		return cards
	}
	trues, lacking := shuffled(pile(1)), clauses-len(d.clauses)
	rest := shuffled(slices.Concat(trues[lacking:], pile(0)))
	for _, first := range trues[:lacking] {
		clause := [3]card{first}
		for k := 1; k < len(clause); k++ {
			fits := func(c card) bool { return c.of != clause[0].of && c.of != clause[k-1].of }
			if i := slices.IndexFunc(rest, fits); i >= 0 {
				clause[k], rest[i] = rest[i], rest[0]
			} else { // the last cards are of the clause's own variables
				for clause[k] = first; !fits(clause[k]); {
					clause[k] = card{d.rng.Int32N(int32(len(d.hidden))), rest[0].holds}
				}
			}
			rest = rest[1:]
		}
		d.add(clause)
	}
}
