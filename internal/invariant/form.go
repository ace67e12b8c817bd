package invariant

import (
	"cmp"
	"math"
	"slices"
)

// An addend is a node with a coefficient.
type addend struct {
	*Node
	coefficient int64
}

// A form is a constant plus a sum of distinct nodes.
type form struct {
	addends  []addend
	constant int64
}

func constant(n int64) form { return form{constant: n} }

func (x *Node) asForm() form {
	if x.fixed() {
		return constant(x.bounds.low)
	}
	return form{addends: []addend{{x, 1}}}
}

// combine returns Σ coefficients[i]·forms[i]. Nil coefficients are all 1.
func combine(coefficients []int64, forms ...form) (total form) {
	var all []addend
	for i, f := range forms {
		k := int64(1)
		if coefficients != nil {
			k = coefficients[i]
		}
		total.constant += k * f.constant
		for _, a := range f.addends {
			all = append(all, addend{a.Node, k * a.coefficient})
		}
	}
	slices.SortFunc(all, func(a, b addend) int { return cmp.Compare(a.id, b.id) })
	total.addends = all[:0]
	for _, a := range all {
		if last := len(total.addends) - 1; last >= 0 && total.addends[last].Node == a.Node {
			total.addends[last].coefficient += a.coefficient
		} else {
			total.addends = append(total.addends, a)
		}
	}
	total.addends = slices.DeleteFunc(total.addends, func(a addend) bool { return a.coefficient == 0 })
	return total
}

func (f form) plus(n int64) form  { return form{f.addends, f.constant + n} }
func (f form) times(k int64) form { return combine([]int64{k}, f) }
func (f form) minus(g form) form  { return combine([]int64{1, -1}, f, g) }
func (f form) not() form          { return f.times(-1).plus(1) }

func (f form) coefficientOf(x *Node) int64 {
	if i := slices.IndexFunc(f.addends, func(a addend) bool { return a.Node == x }); i >= 0 {
		return f.addends[i].coefficient
	}
	return 0
}

// product stops at an open bound.
func product(a, b int64) int64 {
	if p := float64(a) * float64(b); p >= infinite {
		return infinite
	} else if p <= -infinite {
		return -infinite
	}
	return a * b
}

func (a addend) reach() span {
	p, q := product(a.coefficient, a.bounds.low), product(a.coefficient, a.bounds.high)
	return span{min(p, q), max(p, q)}
}

func (f form) bounds() span {
	total := only(f.constant)
	for _, a := range f.addends {
		part := a.reach()
		total = span{max(-infinite, total.low+part.low), min(infinite, total.high+part.high)}
	}
	return total
}

// size bounds all that is added up on the way to its value.
func (f form) size() float64 {
	total := math.Abs(float64(f.constant))
	for _, a := range f.addends {
		total += math.Abs(float64(a.coefficient)) * float64(max(1, -a.bounds.low, a.bounds.high))
	}
	return total
}

func (f form) value() int64 {
	total := f.constant
	for _, a := range f.addends {
		total += a.coefficient * a.value
	}
	return total
}
