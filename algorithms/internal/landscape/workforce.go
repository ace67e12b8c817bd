package landscape

import (
	"cmp"
	"slices"

	"github.com/settle-solver/settle/algorithms/gls"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// workforce is the landscape of engineers' schedules, none of which breaks a rule.
// A part is a job. A move gives it to an engineer, perhaps in place of another
// job, or drops it. A feature is a job with its engineer, or with nobody, and
// costs what that job adds.
type workforce struct {
	counter
	problem *problem.Workforce
	rand    protocol.Rand
	start   [][]int32 // routes that are yet to be adopted
	undealt []int32   // jobs that are yet to be dealt out, where there is no start

	routes    [][]int32 // by engineer
	costs     []int64   // of the routes
	doer      []int32   // by job: an engineer, or nobody
	able      [][]int32 // by job: the nearest engineers with its skill
	penalties map[int64]int32
	weight    int64
	cost      int64
	best      record
	ranking   ranking // of the jobs

	without, trial []int32
	values         []int32
}

const (
	nobody int32 = -1
	// candidates is the number of engineers that a job is offered to.
	candidates = 24
	// impossible is the cost of a route that breaks a rule.
	impossible int64 = 1 << 60
)

func newWorkforce(p *problem.Workforce, start []int32, r protocol.Rand) *workforce {
	w := &workforce{
		problem: p, rand: r, routes: make([][]int32, len(p.Engineers)), costs: make([]int64, len(p.Engineers)), penalties: map[int64]int32{}, able: make([][]int32, len(p.Jobs)),
		doer: slices.Repeat([]int32{nobody}, len(p.Jobs)), values: make([]int32, len(p.Jobs)), ranking: newRanking(int32(len(p.Jobs))),
	}
	for j := range w.Parts() {
		w.cost += w.undoneCost(j)
		w.ranking.touch(j)
	}
	if start != nil {
		w.start = p.Routes(start)
	} else {
		w.undealt = slices.Clone(w.ranking.touched.Items())
		w.rand.Shuffle(w.undealt)
	}
	return w
}

func (w *workforce) Defaults() Defaults {
	return Defaults{Alpha: 0.15, Memory: 10 * int64(len(w.doer)+1)}
}

// Prepare adopts the starting routes that break no rule, or else deals out the jobs
// in random order.
func (w *workforce) Prepare() bool {
	switch e := int32(len(w.start)) - 1; {
	case e >= 0:
		if route := w.start[e]; w.price(e, route) != impossible {
			w.assign(e, route)
		}
		w.start = w.start[:e]
	case len(w.undealt) > 0:
		w.deal(w.undealt[0])
		w.undealt = w.undealt[1:]
	default:
		return true
	}
	return false
}

// deal gives a job to the nearest engineer who has time for it.
func (w *workforce) deal(j int32) {
	for _, e := range w.engineers(j) {
		if w.fit(e, j, nobody) != impossible {
			w.assign(e, w.trial)
			return
		}
	}
}

// engineers returns those that a job is offered to, finding them at its first turn.
func (w *workforce) engineers(j int32) []int32 {
	if w.able[j] != nil {
		return w.able[j]
	}
	job, able := &w.problem.Jobs[j], make([]int32, 0, candidates+1)
	away := func(e int32) int64 { return w.problem.Travel(w.problem.Engineers[e].Base, job.Site) }
	for e := range int32(len(w.routes)) {
		if w.problem.Engineers[e].Can(job) && (len(able) < candidates || away(e) < away(able[candidates-1])) {
			i, _ := slices.BinarySearchFunc(able, e, func(a, b int32) int { return cmp.Compare(away(a), away(b)) })
			able = slices.Insert(able, i, e)[:min(len(able)+1, candidates)]
		}
	}
	w.checks += 2 * int64(len(w.routes))
	w.able[j] = able
	return able
}

// undoneCost is the cost of leaving a job undone.
func (w *workforce) undoneCost(j int32) int64 { return w.problem.Jobs[j].Duration + w.problem.Penalty }

// price returns the travel and overtime of a route.
func (w *workforce) price(e int32, route []int32) (cost int64) {
	engineer := &w.problem.Engineers[e]
	now, here, stops := engineer.Start, engineer.Base, int32(1)
	for i, j := range route {
		job := &w.problem.Jobs[j]
		travel := w.problem.Travel(here, job.Site)
		if w.checks += 2; i > 0 && j < route[i-1] {
			stops++ // jobs in ascending order can share one
		}
		if now+travel > job.Latest || !engineer.Can(job) || stops > w.problem.Stops {
			return impossible
		}
		now, here, cost = max(now+travel, job.Earliest)+engineer.Takes(job), job.Site, cost+travel
	}
	travel := w.problem.Travel(here, engineer.Base)
	overtime := max(0, now+travel-engineer.End)
	if overtime > engineer.Overtime {
		return impossible
	}
	return cost + travel + overtime*overtime
}

// assign gives an engineer a route. Jobs that were only on the old one are undone.
func (w *workforce) assign(e int32, route []int32) {
	for _, j := range w.routes[e] {
		if w.ranking.touch(j); w.doer[j] == e {
			w.doer[j], w.values[j] = nobody, problem.Undone
			w.cost += w.undoneCost(j)
		}
	}
	stop := int32(0)
	for i, j := range route {
		if w.ranking.touch(j); w.doer[j] == nobody {
			w.cost -= w.undoneCost(j)
		}
		if i > 0 && (j < route[i-1] || len(route) <= int(w.problem.Stops)) {
			stop++
		}
		w.doer[j], w.values[j] = e, w.problem.Position(e, stop)
	}
	cost := w.price(e, route)
	w.cost += cost - w.costs[e]
	w.routes[e], w.costs[e] = append(w.routes[e][:0], route...), cost
}

func (w *workforce) Parts() int32 { return int32(len(w.doer)) }

// feature returns that of a job as it is done now.
func (w *workforce) feature(j int32) gls.Feature {
	e, cost := w.doer[j], w.undoneCost(j)
	if e != nobody {
		cost = max(0, w.costs[e]-w.price(e, w.drop(j)))
	}
	return gls.Feature{ID: pair(j, e), Cost: float64(cost), Penalty: float64(w.penalties[pair(j, e)])}
}

// Features gives that of the job that leads the ranking.
func (w *workforce) Features(buf []gls.Feature) []gls.Feature {
	if len(w.doer) == 0 {
		return buf
	}
	for _, j := range w.ranking.touched.Items() {
		w.ranking.set(j, w.feature(j).Utility())
		w.checks += 10
	}
	w.ranking.touched.Clear()
	return append(buf, w.feature(w.ranking.leader()))
}

func (w *workforce) Penalize(s *gls.Search, f gls.Feature) {
	j, _ := unpair(f.ID)
	w.weight = weight(s.Lambda())
	w.penalties[f.ID]++
	w.ranking.touch(j)
	s.Wake(j)
}

func (w *workforce) Cost() (float64, int) { return float64(w.cost), len(w.doer) }

func (w *workforce) Forget() {
	w.checks += 4 * int64(len(w.penalties))
	for id := range w.penalties {
		if w.penalties[id] /= 2; w.penalties[id] == 0 {
			delete(w.penalties, id)
		}
	}
	for j := range w.Parts() {
		w.ranking.touch(j)
	}
}

func (w *workforce) Score() problem.Score { return problem.Score{Cost: w.cost} }

func (w *workforce) Best() ([]int32, problem.Score) {
	w.best.offer(w.values, w.Score())
	return w.best.values, w.best.score
}
