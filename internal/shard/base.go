package shard

import (
	"fmt"

	"github.com/settle-solver/settle/agents"
	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/internal/flat"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// A base is a shard's agents and their environment, whichever way they take turns.
type base struct {
	*part
	society agents.Society
	job     *protocol.Job
	table   *environment.Table
	alone   bool  // the shard holds the whole problem, and needs no coordinator
	live    *live // nil unless its job is

	agents  []agents.Agent    // of the own variables, nil for a fixed one; and then the others
	inboxes [][]agents.Letter // nil unless the society has messages
	outbox  []posting
	rands   []protocol.Rand
	words   []int64 // of own variables and ghosts
	self    agents.Self
	rand    protocol.Rand

	// Agents in turn[cursor:] act in this iteration, and those in next in the one after.
	turn, next []int32
	cursor     int
	queued     []bool

	effort
	billed   int64 // the table's checks that outboxes have been told of
	unbilled int64 // letters that they have not
	fresh    bool  // the table's best has not been reported
	history  history
	culprits []int32
}

func newBase(s *environment.Survey, society agents.Society, job *protocol.Job, sh *part, self protocol.Address) *base {
	options := environment.Options{Weights: society.Weights, Wake: environment.WakeConflicts, HardOnly: society.HardOnly, Counts: society.Counts, Part: &sh.Part, Legacy: sh.legacy(job)}
	if society.Restless || society.Lockstep {
		options.Wake = environment.WakeAll
	}
	actors := int(sh.Own) + len(sh.others[sh.shard])
	c := &base{
		part: sh, society: society, job: job, table: environment.New(s, options), alone: job.Owner == nil, rand: job.Rand(self),
		agents: flat.Make[agents.Agent](actors), rands: flat.Make[protocol.Rand](actors), queued: make([]bool, actors),
		history: newHistory(sh.Own, society.Movement), effort: newEffort(job),
	}
	if c.self.Table, c.self.ValueOf = c.table, c.valueOf; society.Messages != nil {
		c.inboxes, c.self.Send = make([][]agents.Letter, actors), c.send
	}
	if society.Talks {
		c.words, c.self.Heard = make([]int64, len(sh.Vars)), c.heard
	}
	seed := job.Seed + uint64(job.Epoch)
	if c.alone {
		seed += uint64(self) << 32
	}
	if c.populate(seed); job.Live {
		c.live = &live{environment.NewSet(sh.Own), map[int32]agents.Agent{}}
		c.pause()
	}
	c.billed = c.table.Checks
	return c
}

// populate makes the agents. A variable's first value follows from the seed, so
// every shard knows its ghosts' without being told.
func (c *base) populate(seed uint64) {
	newAgent := c.society.New()
	for i, v := range c.Vars {
		value, r := firstValue(c.job, seed, v, c.table.Size(int32(i)), c.society.Withdraws)
		if c.society.Blind && (c.job.Start == nil || c.job.Start[v] == problem.Unassigned) {
			value = problem.Unassigned
		}
		c.table.Move(int32(i), value)
		if i < int(c.Own) && (c.job.Fixed == nil || !c.job.Fixed[v]) {
			c.agents[i], c.rands[i] = newAgent(), r
		}
	}
	c.table.Woken()
	for v := range c.Own {
		if c.society.Restless || c.table.InConflict(v) {
			c.wake(v)
		}
	}
	for _, address := range c.others[c.shard] {
		v := c.actorAt(address)
		c.agents[v], c.rands[v] = c.society.Others[int(address)-len(c.owner)].New(), protocol.NewRand(seed, uint64(address))
		c.wake(v)
	}
}

func (c *base) wake(v int32) {
	if v >= 0 && !c.queued[v] && c.agents[v] != nil {
		c.queued[v] = true
		c.next = append(c.next, v)
	}
}

func (c *base) wakeWoken() {
	for _, v := range c.table.Woken() {
		c.wake(v)
	}
}

// turnOver starts an iteration. A long one keeps its order, for the cache's sake.
func (c *base) turnOver() {
	c.turn, c.next, c.cursor = c.next, c.turn[:0], 0
	if len(c.turn) <= 1024 {
		c.rand.Shuffle(c.turn)
	}
}

// act gives an agent its turn.
func (c *base) act(v int32) agents.Action {
	if c.self.Rand = &c.rands[v]; v < c.Own {
		c.self.Index, c.self.Var = v, c.Vars[v]
	} else {
		c.self.Index, c.self.Var = -1, c.others[c.shard][v-c.Own]
	}
	if c.inboxes != nil {
		c.self.Inbox, c.inboxes[v] = c.inboxes[v], c.inboxes[v][:0]
	}
	c.counters.Steps++
	c.budget--
	c.table.Checks++
	a := c.agents[v].Act(&c.self)
	if clear(c.self.Inbox); v >= c.Own {
		return agents.Action{Again: a.Again}
	}
	if a.Moves && (!c.open(v, int64(a.To)) || a.To == problem.Unassigned && !c.society.Withdraws) {
		panic(fmt.Sprintf("the agent of %s moved to position %d, which it does not have", c.problem.VarName(c.Vars[v]), a.To))
	}
	a.Moves = a.Moves && a.To != c.table.Value(v) && !c.table.Barred(v, a.To)
	a.Says = a.Says && c.society.Talks
	return a
}

// open reports whether v may hold a position.
func (c *base) open(v int32, position int64) bool {
	return position >= 0 && position < int64(c.table.Size(v)) || position == int64(problem.Unassigned) && (c.society.Withdraws || c.live != nil)
}

func (c *base) move(v, to int32) {
	c.table.Move(v, to)
	c.counters.Moves++
	if c.history.moved(v); c.live != nil {
		c.live.moved.Add(v)
	}
}

// hear applies a peer's record, and returns the ghost that it is about.
func (c *base) hear(from protocol.Address, r protocol.Record) int32 {
	ghost, known := c.ghosts[r.Var]
	switch {
	case !known || c.owner[r.Var] != int32(from), r.Said && c.words == nil, !r.Said && !c.open(ghost, r.Value):
		panic(fmt.Sprintf("shard %d sent a record that does not fit: %+v", from, r))
	case r.Said:
		c.words[ghost] = r.Value
	default:
		c.table.Move(ghost, int32(r.Value))
	}
	c.table.Checks++
	return ghost
}

func (c *base) heard(yield func(problem.Var, int64) bool) {
	for _, constraint := range c.graph.Constraints(c.self.Var) {
		scope := c.graph.Scope(constraint)
		c.table.Checks += int64(len(scope))
		for _, u := range scope {
			if word := c.words[c.local(u)]; word != 0 && u != c.self.Var && !yield(u, word) {
				return
			}
		}
	}
}

// learn has the violated terms gain weight, if chosen is nil or holds for their
// culprits. It reports whether any did.
func (c *base) learn(chosen func(culprits []int32) bool) (learned bool) {
	if c.self.Lessons++; c.society.Learning == agents.Bouts {
		for v := range int32(len(c.agents)) {
			c.wake(v)
		}
		return true
	}
	hard, soft := c.table.Violated()
	for _, terms := range [2][]int32{hard, soft} {
		for _, id := range terms {
			if chosen != nil {
				if c.culprits = c.table.Culprits(id, c.culprits[:0]); !chosen(c.culprits) {
					continue
				}
			}
			c.table.Learn(id)
			learned = true
		}
	}
	return learned
}

// endIteration lets a shard that is alone keep its best, and stop at its goal.
func (c *base) endIteration() {
	c.self.Iteration++
	c.history.sample(c.table, c.counters.Steps)
	c.keep(false)
}

// keep trusts a blind table's score only when no letter is under way, and never with the goal.
func (c *base) keep(converged bool) {
	if c.alone && (converged || !c.society.Blind) && c.table.Keep() {
		c.fresh = true
		if _, score := c.table.Best(); c.job.Met(score) && !c.society.Blind {
			c.stop = protocol.Solved
		}
	}
}

// settled is why a shard that is alone stops when none of its actors has more to do.
func (c *base) settled() protocol.Reason {
	if c.society.Complete {
		return protocol.Exhausted
	}
	return protocol.LocalMinimum
}

// spent reports whether the slice of work is over.
func (c *base) spent() bool { return c.table.Checks-c.billed+10*c.unbilled >= protocol.Slice }

func (c *base) bill(out *protocol.Outbox) {
	out.Letters, c.unbilled = out.Letters+c.unbilled, 0
	out.Checks += c.table.Checks - c.billed
	c.counters.Checks += c.table.Checks - c.billed
	c.billed = c.table.Checks
}

// report returns what both kinds of shard tell the coordinator. probe is nil
// where nobody asked.
func (c *base) report(probe *protocol.Probe) *protocol.Report {
	r := c.effort.report(probe)
	r.Score = c.table.Score()
	r.Troubled = c.society.Learning == agents.Bouts || c.society.Learning == agents.GlobalLearning && len(c.table.Conflicts()) > 0
	if probe != nil && probe.Values {
		if r.Watch = c.history.report(c, probe.Final); !c.alone && c.live == nil {
			r.Values = ascending(c.part, c.table.Values())
		}
	}
	if c.live != nil {
		r.Moved = c.journal()
	}
	if probe != nil && probe.Final {
		r.Weights = c.gainedWeights()
	}
	if c.alone && (probe == nil || probe.Values) {
		if c.keep(false); c.fresh {
			best, score := c.table.Best()
			r.Values, r.Score, c.fresh = ascending(c.part, best), score, false
		} else if c.society.Blind {
			r.Values = ascending(c.part, c.table.Values())
		}
	}
	return r
}

// Peek writes its own variables into an assignment of its problem.
func (c *base) Peek(values []int32) protocol.Counters {
	for v, value := range c.table.Values() {
		values[c.Vars[v]] = value
	}
	return c.counters
}
