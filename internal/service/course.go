package service

import "github.com/settle-solver/settle"

// A point is the best assignment at one time of a job's searches, which are laid end to end.
type point struct {
	Seconds    float64 `json:"seconds"`
	Violations int64   `json:"violations"`
	Unassigned int64   `json:"unassigned"`
	Cost       float64 `json:"cost"`
	Moves      int64   `json:"moves"`
	// Event tells of a deadlock, a livelock or a recovery.
	Event string `json:"event,omitempty"`
}

// A course chooses the points that are worth telling.
type course struct {
	before, last point
}

// next returns nil for progress that tells little.
func (c *course) next(at settle.Progress) *point {
	p := point{max(c.last.Seconds, c.before.Seconds+at.Seconds), at.Violations, at.Unassigned, at.Cost, c.before.Moves + at.Moves, at.Event}
	passed, same := p.Seconds-c.last.Seconds, p.Violations == c.last.Violations && p.Unassigned == c.last.Unassigned && p.Cost == c.last.Cost
	if p.Event == "" && (passed < p.Seconds/200 || same && passed < min(p.Seconds/10, 0.25)) {
		return nil
	}
	c.last = p
	return &p
}

// end returns the last point of a search, from a result that counts the effort of all.
func (c *course) end(r *settle.Result) *point {
	seconds := r.Stats.SearchSeconds
	if r.Stats.Simulated != nil {
		seconds = r.Stats.SimulatedSeconds
	}
	c.last = point{Seconds: max(c.last.Seconds, seconds), Violations: r.Violations, Unassigned: int64(len(r.Unassigned)), Cost: r.Cost, Moves: r.Stats.Moves}
	c.before = c.last
	return new(c.last)
}

func (j *job) observe(at settle.Progress) {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.note(j.course.next(at))
}

func (j *job) note(p *point) {
	if p != nil {
		j.feed.add("progress", p)
	}
}
