package problem

import (
	"errors"
	"math"
)

// Count is how many of Vars have the value that Value has or, with Loads, the sum of their
// loads. Several over the same variables are a global cardinality, or the loads of bins.
type Count struct {
	Vars  []Var
	Loads []int64 // one for each variable; nil means 1 each
	Value Var
}

func (n *Count) Args(buf []Var) []Var { return append(append(buf, n.Value), n.Vars...) }

func (n *Count) load(i int) int64 {
	if n.Loads == nil {
		return 1
	}
	return n.Loads[i]
}

func (n *Count) apply(numbers []int64) (total int64, _ bool) {
	for i, v := range n.Vars {
		if numbers[v] == numbers[n.Value] {
			total += n.load(i)
		}
	}
	return total, true
}

func (n *Count) span(*Problem) (low, high float64, err error) {
	if n.Loads != nil && len(n.Loads) != len(n.Vars) {
		return 0, 0, errors.New("a count needs one load for each variable")
	}
	for i := range n.Vars {
		low, high = low+min(0, float64(n.load(i))), high+max(0, float64(n.load(i)))
	}
	if math.Max(-low, high) > float64(MaxDefined) {
		return 0, 0, errors.New("a count's loads must add up to 2^48 at most")
	}
	return low, high, nil
}

func (n *Count) form() form { return formCount }

func (n *Count) code(c *coder) {
	list(c, &n.Vars, variable)
	list(c, &n.Loads, number)
	variable(c, &n.Value)
}
