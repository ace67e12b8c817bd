package pressure

// Patience says when a search for a first solution should start afresh: when it has not come
// nearer for several times as long as it took to get where it is. It waits longer each time.
// The zero value is ready for use.
type Patience struct {
	fewest            int // broken terms since the start, or 0
	began, due, extra int64
}

// Ended is told how many terms are broken, after so much work in all.
func (p *Patience) Ended(broken int, work int64) bool {
	const least = 4e6
	if broken < p.fewest || p.fewest == 0 {
		p.fewest, p.due = broken, work+least+p.extra+4*(work-p.began)
	}
	if work < p.due {
		return false
	}
	p.fewest, p.began, p.extra = 0, work, p.extra+(least+p.extra)/2
	return true
}
