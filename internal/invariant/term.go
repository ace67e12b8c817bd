package invariant

// A Term is a part of a hard constraint with a violation and a weight of its own.
type Term struct {
	// Weight is the price of a unit of violation, for the search to raise and lower. It
	// starts at Base, which is 1 over the violation that a typical step causes.
	Weight, Base float64
	// Age is for the search to raise while the term is broken. Mending it sets that to 0.
	Age int32

	step float64 // is added to any violation, so that the last unit counts too

	violation int64
	before    int64 // the move at hand
	touched   bool
	place     int32 // in the list of broken terms, from 1

	node      *Node // whose value is the violation, or else nil
	owner     mender
	index     int32 // among its owner's
	structure *Structure
}

// A mender is an invariant that charges terms of its own.
type mender interface {
	// mend seeks a step that would lessen the violation of one.
	mend(s *steering, index int32) bool
}

type charges struct {
	touched []*Term // by the move at hand
	rise    float64
	// crowding counts the arguments that it has brought up to a maximum which should fall.
	crowding float64
	broken   []*Term
}

// Broken returns the terms that were violated when the move at hand began.
func (n *Network) Broken() []*Term { return n.broken }

// Rise returns what the move at hand adds to the weighted violations.
func (n *Network) Rise() float64 { return n.rise }

// Crowding returns how many arguments the move at hand has brought up to a maximum that should
// fall, less those that it has taken away. No violation and no cost shows that.
func (n *Network) Crowding() float64 { return n.crowding }

func (n *Network) charge(t *Term, change int64) {
	if !t.touched {
		t.touched, n.touched = true, append(n.touched, t)
	}
	units := float64(change)
	if t.violation == 0 {
		units += t.step
	}
	if n.Store(&t.violation, t.violation+change); t.violation == 0 {
		units -= t.step
	}
	n.rise += t.Weight * units
}

// list brings the broken terms up to date.
func (n *Network) list() {
	for _, t := range n.touched {
		change := 0
		switch t.before = t.violation; {
		case t.violation > 0 && t.place == 0:
			n.broken = append(n.broken, t)
			t.place, change = int32(len(n.broken)), 1
		case t.violation == 0 && t.place > 0:
			last := n.broken[len(n.broken)-1]
			n.broken[t.place-1], last.place = last, t.place
			n.broken, t.place, t.Age, change = n.broken[:len(n.broken)-1], 0, 0, -1
		}
		if t.structure != nil {
			t.structure.broken += change
		}
	}
}

// gauge gives a weight of 1 to a typical violation, to which step is added.
func (t *Term) gauge(typical, step float64) {
	t.Base = 1 / (typical + step)
	t.Weight, t.step = t.Base, step
}

// gaugeBy says by how much a typical step changes the violation.
func (t *Term) gaugeBy(grain float64) { t.gauge(grain, (grain-1)/2) }

// ownTerms makes the terms of an invariant.
func ownTerms(owner mender, count int) []Term {
	terms := make([]Term, count)
	for i := range terms {
		terms[i] = Term{Weight: 1, Base: 1, owner: owner, index: int32(i)}
	}
	return terms
}
