package clusters

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/settle-solver/settle/actors"
	"github.com/settle-solver/settle/clusters/internal/bus"
	"github.com/settle-solver/settle/clusters/internal/store"
	"github.com/settle-solver/settle/internal/panics"
	"github.com/settle-solver/settle/internal/task"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// A trial is a task that runs on this node alone, for as long as its client's session lasts.
type trial struct {
	session *session
	stop    context.CancelCauseFunc
	order   trialOrder
	began   time.Time
}

func (t *trial) describe() Job {
	j := t.order.About
	j.ID, j.Client, j.State = bus.ID(t.order.ID).String()[:8], t.session.Name, string(store.Running)
	j.Workers, j.Nodes, j.Seconds = t.session.node.card.Takes(t.order.Threads), 1, time.Since(t.began).Seconds()
	return j
}

// try starts a trial, which answers the call when it ends. The node must be locked.
func (s *session) try(call uint64, order trialOrder) error {
	n := s.node
	stored := s.problems[order.Blob]
	switch {
	case n.config.engine == nil:
		return errors.New("it hosts only workers")
	case stored == nil || stored.decode == nil || n.trials[order.ID] != nil:
		return errors.New("it does not have the trial's problem")
	}
	need := limits{Memory: order.Memory, Threads: int64(n.card.Takes(order.Threads))}
	if err := n.reserve(need, stored.room); err != nil {
		return err
	}
	ctx, stop := context.WithCancelCause(context.Background())
	n.trials[order.ID] = &trial{s, stop, order, time.Now()}
	local := func(threads int) actors.Site {
		return trialSite{n, cmp.Or(threads, n.card.Threads), stored.room.plus(1, need), stop}
	}
	go func() {
		leave := n.addTenant(time.Now(), stop)
		result, err := n.solve(ctx, stored.decode, task.Run{Options: order.Options, Local: local})
		leave()
		answer := notice{Answers: call, Result: result}
		if answer.refuse(cmp.Or(context.Cause(ctx), err)); answer.Error != "" {
			answer.Result = nil
		}
		stop(nil)
		n.mu.Lock()
		delete(n.trials, order.ID)
		n.release(need)
		dropped := n.sessions[s.id] != s
		n.mu.Unlock()
		if !dropped { // else the client is to learn of that, and try again
			s.tell(answer)
		}
	}()
	return nil
}

func (n *node) solve(ctx context.Context, decode func() (*problem.Problem, error), run task.Run) (result []byte, err error) {
	defer panics.Catch(&err)
	p, err := decode()
	if err != nil {
		return nil, err
	}
	last, err := n.config.engine.Solve(ctx, p, run)
	return last.Result, err
}

// A trialSite hosts a trial's workers within the node's limits and turns. A wait for room
// would change the trial's result, so it ends the trial, which its client then tries again.
type trialSite struct {
	node    *node
	threads int
	own     limits
	stop    context.CancelCauseFunc
}

func (s trialSite) Deploy(ctx context.Context, d actors.Deployment) (actors.Crew, error) {
	n, job := s.node, d.Plan([]int{s.threads})
	need := demand(d.Problem, job, 0)
	need.Jobs, d.Plan = 0, func([]int) *protocol.Job { return job } // threads bound the number of trials
	n.mu.Lock()
	err := n.reserve(need, s.own)
	n.mu.Unlock()
	if err != nil {
		s.stop(err)
		return nil, err
	}
	crew := trialCrew{node: n, room: need}
	if crew.Crew, err = (actors.Local{Direct: n.direct, Threads: s.threads}).Deploy(ctx, d); err != nil {
		crew.leave()
		return nil, err
	}
	return crew, nil
}

type trialCrew struct {
	actors.Crew
	node *node
	room limits
}

func (c trialCrew) Close() actors.Traffic {
	defer c.leave()
	return c.Crew.Close()
}

func (c trialCrew) leave() {
	c.node.mu.Lock()
	defer c.node.mu.Unlock()
	c.node.release(c.room)
}
