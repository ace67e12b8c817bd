package problem

// Distinct is how many different values its variables have.
type Distinct struct {
	Vars []Var
}

func (d *Distinct) Args(buf []Var) []Var { return append(buf, d.Vars...) }

func (d *Distinct) apply(numbers []int64) (int64, bool) {
	seen := map[int64]bool{}
	for _, v := range d.Vars {
		seen[numbers[v]] = true
	}
	return int64(len(seen)), true
}

func (d *Distinct) span(*Problem) (low, high float64, err error) {
	return float64(min(1, len(d.Vars))), float64(len(d.Vars)), nil
}

func (d *Distinct) form() form    { return formDistinct }
func (d *Distinct) code(c *coder) { list(c, &d.Vars, variable) }
