package problem

// Within is the truth of "Sum lies in one of Intervals". It reifies comparisons, and
// clauses too: a or b or not c is a + b − c ≥ 0. [NoBound] leaves an interval open.
type Within struct {
	Sum       Sum
	Intervals []Interval // in ascending order, and disjoint
}

func (w *Within) Args(buf []Var) []Var { return w.Sum.Args(buf) }

func (w *Within) apply(numbers []int64) (int64, bool) {
	total, _ := w.Sum.apply(numbers)
	if anyHas(w.Intervals, total) {
		return 1, true
	}
	return 0, true
}

func (w *Within) span(p *Problem) (low, high float64, err error) {
	if _, _, err = w.Sum.span(p); err == nil {
		err = validIntervals(w.Intervals)
	}
	return 0, 1, err
}

func (w *Within) form() form { return formWithin }

func (w *Within) code(c *coder) {
	w.Sum.code(c)
	list(c, &w.Intervals, interval)
}
