package service

import (
	"context"
	"net/http"
	"slices"
	"sync"
)

// A roster is the jobs, the oldest first. Old ones make way for new ones, unless they search.
type roster struct {
	ctx     context.Context
	running sync.WaitGroup

	mu   sync.Mutex
	jobs []*job
}

func (r *roster) all() []*job {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Clone(r.jobs)
}

func (r *roster) find(id string) (*job, error) {
	for _, j := range r.all() {
		if j.id == id {
			return j, nil
		}
	}
	return nil, refuse(http.StatusNotFound, "there is no job %q: the server keeps its last %d, until it ends", id, mostKept)
}

// start runs a job, if there is room for it.
func (r *roster) start(j *job) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	open := slices.DeleteFunc(slices.Clone(r.jobs), func(j *job) bool { return j.ctx.Err() != nil })
	if len(open) >= mostOpen {
		i := slices.IndexFunc(open, func(j *job) bool { return j.summary().State != running })
		if i < 0 {
			return refuse(http.StatusTooManyRequests, "%d jobs are running, which is the most: cancel one, or wait", mostOpen)
		}
		open[i].end()
	}
	if len(r.jobs) >= mostKept {
		i := slices.IndexFunc(r.jobs, func(j *job) bool { return j.ctx.Err() != nil })
		r.jobs = slices.Delete(r.jobs, i, i+1)
	}
	j.ctx, j.end = context.WithCancel(r.ctx)
	r.jobs = append(r.jobs, j)
	r.running.Go(j.run)
	return nil
}
