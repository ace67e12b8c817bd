package algorithms

import (
	"slices"

	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/param"
	"github.com/settle-solver/settle/protocol"
)

// An entry is a method in a portfolio.
type entry struct {
	algorithm *Algorithm
	// turns is its share of a worker that runs several: slices in each cycle.
	turns int
}

// Methods names the methods that auto runs on a problem.
func Methods(s *environment.Survey, params param.Values) (names []string) {
	for _, e := range slices.Concat(schedule(s, params)...) {
		if !slices.Contains(names, e.algorithm.Name) {
			names = append(names, e.algorithm.Name)
		}
	}
	return names
}

// A portfolio is the methods that take turns on one worker.
type portfolio struct {
	*setting
	members []*member
	current int
	turn    int

	record []int32
	score  problem.Score
	finder string
}

type member struct {
	entry
	search  search // made at its first turn
	retired bool
	seen    problem.Score // its best, when the portfolio last looked
	// pending says that the portfolio has a best that it has not been offered.
	pending bool
}

// startPortfolio deals out the schedule's lanes to the workers in turn, and round again
// if there are more workers.
func startPortfolio(s *setting) search {
	t, lanes := &portfolio{setting: s}, schedule(s.survey, s.params)
	for lane := int(s.worker) % len(lanes); lane < len(lanes); lane += s.job.Workers() {
		for _, e := range lanes[lane] {
			t.members = append(t.members, &member{entry: e, seen: problem.Score{Violations: -1}})
		}
	}
	if start := s.job.Start; start != nil && (s.survey.Problem.Partial || !slices.Contains(start, problem.Unassigned)) {
		if score := s.survey.Problem.Check(start); score.Violations == 0 {
			t.hint(start, score)
		}
	}
	return t
}

func (t *portfolio) best() ([]int32, problem.Score) { return t.record, t.score }

func (t *portfolio) findings() *protocol.Findings {
	found := &protocol.Findings{Finder: t.finder}
	for _, m := range t.members {
		if a, ok := m.search.(*assigner); ok {
			found.Bound = a.findings().Bound
		}
	}
	return found
}

func (t *portfolio) hint(values []int32, score problem.Score) {
	if t.record != nil && score.Compare(t.score) >= 0 {
		return
	}
	t.record, t.score = append(t.record[:0], values...), score
	for _, m := range t.members {
		m.pending = true
	}
}

func (t *portfolio) advance(meter *meter) {
	m := t.members[t.current]
	if m.search == nil {
		m.search = t.startMember(m.entry)
	}
	if l, ok := m.search.(listener); ok && m.pending {
		l.hint(t.record, t.score)
	}
	m.search.advance(meter)
	t.review(m)
	if m.pending = false; t.record != nil && t.job.Met(t.score) {
		meter.stop = protocol.Solved
	}
	if meter.stop == protocol.LocalMinimum {
		m.retired, m.search, meter.stop = true, nil, ""
	}
	if t.turn++; m.retired || t.turn >= m.turns {
		t.rotate(meter)
	}
}

func (t *portfolio) startMember(e entry) search {
	params, err := param.Resolve(e.algorithm.Name, e.algorithm.Params, nil)
	if err == nil && e.algorithm.Tune != nil {
		err = e.algorithm.Tune(t.survey, params)
	}
	if err != nil {
		panic(err) // the schedule is wrong
	}
	return e.algorithm.start(&setting{t.survey, t.job, params, t.worker, protocol.Rand(t.rand.Uint64()), t.assignment})
}

// review takes a member's best if it is the portfolio's. A partial assignment counts
// only where one is asked for.
func (t *portfolio) review(m *member) {
	values, score := m.search.best()
	p := t.survey.Problem
	if values == nil || score == m.seen || score.Unassigned > 0 && !p.Partial {
		return
	}
	if m.seen = score; t.record == nil || score.Compare(t.score) < 0 {
		t.hint(values, score)
		t.finder = m.algorithm.Name
	}
}

func (t *portfolio) rotate(meter *meter) {
	t.turn = 0
	for range t.members {
		if t.current = (t.current + 1) % len(t.members); !t.members[t.current].retired {
			return
		}
	}
	if meter.stop == "" {
		meter.stop = protocol.LocalMinimum
	}
}
