package settle

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"time"

	"github.com/settle-solver/settle/internal/engine"
	"github.com/settle-solver/settle/internal/task"
	"github.com/settle-solver/settle/problem"
)

// A detached job's engine goes on from the stored best result, with what is left of the limits.
type detached struct {
	Options
	input Input
	run   task.Run

	before tally   // of the earlier engines
	best   *Result // the last that was kept
	next   time.Time
}

// A tally is the effort of all of a job's engines.
type tally struct {
	Stats
	// Limited counts the steps as the step limit does.
	Limited int64 `json:"limited"`
}

func (j *detached) solve(ctx context.Context, p *problem.Problem) (task.Standing, error) {
	stored, err := j.resume()
	if err != nil {
		return task.Standing{}, fmt.Errorf("the job's stored result is damaged: %w", err)
	}
	d, err := j.driver(p)
	if err != nil {
		return task.Standing{}, err
	}
	checkpoint := engine.NewCheckpoint(stored, j.keep)
	d.Site, d.Checkpoint, d.Tally = j.run.Site, checkpoint, j.count
	found, err := d.Solve(ctx, p, j.algorithm())
	if err != nil {
		return task.Standing{}, err
	}
	r := j.result(found)
	if j.best != nil && (found.Unstarted != "" || checkpoint.Beats(found)) {
		j.best.StopReason, j.best.Stats, r = r.StopReason, r.Stats, j.best
	}
	return j.standing(found, r)
}

// resume returns the figures of the stored result, if there is one.
func (j *detached) resume() (stored *engine.Figures, err error) {
	from := j.run.From
	if j.Started = j.run.Started; from.Tally != nil {
		if err := json.Unmarshal(from.Tally, &j.before); err != nil {
			return nil, err
		}
		j.before.Recoveries++
	}
	if j.MaxSteps > 0 {
		j.MaxSteps = max(1, j.MaxSteps-j.before.Limited)
	}
	if from.Best == nil {
		return nil, nil
	}
	if err := json.Unmarshal(from.Result, &j.best); err != nil {
		return nil, err
	}
	j.Initial = j.best
	return &engine.Figures{Violations: j.best.Violations, Unassigned: j.best.Unassigned, Cost: j.best.Cost}, nil
}

func (j *detached) keep(found *engine.Result) error {
	if found.Unstarted != "" && j.best != nil {
		return nil
	}
	j.best = j.result(found)
	s, err := j.standing(found, j.best)
	if err == nil {
		j.run.Keep(s)
	}
	return err
}

func (j *detached) count(found *engine.Result) {
	if time.Now().After(j.next) {
		j.next = time.Now().Add(100 * time.Millisecond)
		s, _ := j.standing(found, nil) // numbers can be encoded
		j.run.Keep(s)
	}
}

func (j *detached) result(found *engine.Result) *Result {
	r := j.present(found)
	r.Input, r.Stats = j.input, j.total(found).Stats
	return r
}

// standing returns the tally, and r unless that is nil.
func (j *detached) standing(found *engine.Result, r *Result) (s task.Standing, err error) {
	if s.Tally, err = json.Marshal(j.total(found)); err != nil || r == nil {
		return s, err
	}
	if !found.Empty || r == j.best {
		s.Best = &task.Figures{Status: string(r.Status), Violations: r.Violations, Unassigned: int64(len(r.Unassigned)), Cost: r.Cost}
	}
	s.Result, err = json.Marshal(r)
	return s, err
}

func (j *detached) total(found *engine.Result) tally {
	s, was := j.stats(found), j.before
	s.Nodes, s.Shards = cmp.Or(s.Nodes, was.Nodes), cmp.Or(s.Shards, was.Shards)
	s.SearchSeconds, s.Recoveries = s.SearchSeconds+was.SearchSeconds, s.Recoveries+was.Recoveries
	s.Steps, s.Moves, s.Learnings, s.ConstraintChecks = s.Steps+was.Steps, s.Moves+was.Moves, s.Learnings+was.Learnings, s.ConstraintChecks+was.ConstraintChecks
	s.AgentMessages, s.RemoteMessages, s.RemoteBytes = s.AgentMessages+was.AgentMessages, s.RemoteMessages+was.RemoteMessages, s.RemoteBytes+was.RemoteBytes
	// Workers tell where their time went when they end, which those of a lost engine never did.
	if told := s.WorkingSeconds + s.ApplyingSeconds + s.WaitingSeconds; told > 0 {
		scale := s.SearchSeconds / told
		s.WorkingSeconds, s.ApplyingSeconds, s.WaitingSeconds = scale*s.WorkingSeconds, scale*s.ApplyingSeconds, scale*s.WaitingSeconds
	}
	return tally{s, found.Effort.Limited + was.Limited}
}
