package clusters

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/settle-solver/settle/clusters/internal/gossip"
	"github.com/settle-solver/settle/clusters/internal/store"
)

// Status is a cluster as one client sees it.
type Status struct {
	Cluster string   `json:"cluster"`
	Members []Member `json:"members"`
	// Jobs lists those that run or wait, and Finished the detached ones that have ended.
	Jobs     []Job `json:"jobs"`
	Finished []Job `json:"finished"`
	// Store is nil until a job has been detached.
	Store *Store `json:"store,omitempty"`
	// StoreFault says why detached jobs may be missing or out of date.
	StoreFault string `json:"store_fault,omitempty"`
}

// A Store is where a cluster keeps its detached jobs.
type Store struct {
	Bytes int64 `json:"bytes"`
	Bound int64 `json:"bound"`
	// Current counts the replicas that are up to date. It is 0 while the store can only be read.
	Replicas int `json:"replicas"`
	Current  int `json:"current"`
	// Behind names the nodes of the others.
	Behind []string `json:"behind,omitempty"`
}

// A Member is a node of the cluster.
type Member struct {
	Name string `json:"name"`
	// Address is the node's host, with its client port if it embeds NATS.
	Address string `json:"address"`
	State   State  `json:"state"`
	Threads int    `json:"threads"`
	Jobs    int    `json:"jobs"`
}

// A State says whether a member can be given work.
type State string

// The states of a member.
const (
	Ready       State = "ready"
	CutOff      State = "cut-off"     // it answers, but some ready node and it do not hear each other
	Unreachable State = "unreachable" // gossip lists it, but it does not answer this client
)

// A Job is a solve, with the figures of its present epoch if it has one.
type Job struct {
	ID        string  `json:"id"`
	Client    string  `json:"client"` // its host and process
	Problem   string  `json:"problem"`
	Algorithm string  `json:"algorithm"`
	Variables int     `json:"variables"`
	Workers   int     `json:"workers"`
	Nodes     int     `json:"nodes"`
	Epoch     uint32  `json:"epoch"`
	Seconds   float64 `json:"seconds"` // since the epoch began

	// State is waiting, running, finished, cancelled or failed. Reason says why it waits or has failed.
	State  string `json:"state"`
	Reason string `json:"reason,omitempty"`

	// The rest is for a detached job. Engine is the node of its last engine, and Engines counts them.
	Detached  bool      `json:"detached,omitempty"`
	Engine    string    `json:"engine,omitempty"`
	Engines   int       `json:"engines,omitempty"`
	Submitted time.Time `json:"submitted,omitzero"`
	Expires   time.Time `json:"expires,omitzero"`
	// Spent is the seconds that it has run, and Best the figures of its stored result.
	Spent float64 `json:"spent,omitempty"`
	Best  *Best   `json:"best,omitempty"`
}

// Best sums up a result, in the words of its document.
type Best struct {
	Status     string  `json:"status"`
	Violations int64   `json:"violations"`
	Unassigned int64   `json:"unassigned"`
	Cost       float64 `json:"cost"`
}

func describe(r store.Record) Job {
	return Job{
		ID: r.ID, Client: r.Client, Problem: r.Problem, Algorithm: r.Algorithm, Variables: r.Variables, State: string(r.State), Reason: r.Reason,
		Detached: true, Engine: r.Node, Engines: r.Term, Submitted: r.Submitted, Expires: r.Expires, Spent: r.Spent.Seconds(), Best: (*Best)(r.Best),
	}
}

// Status returns the members by name, and the jobs of all clients, oldest first.
func (c *Client) Status(ctx context.Context) (Status, error) {
	if c.closed() {
		return Status{}, errClosed
	}
	c.mu.Lock()
	cards, answering, team, keeper := c.known, c.answering(), c.team, c.keeper()
	c.mu.Unlock()
	answers := askAll(answering, call{Status: true})

	status := Status{Cluster: c.config.cluster, Members: []Member{}, Jobs: []Job{}, Finished: []Job{}}
	for _, card := range cards {
		m := Member{Name: card.Name, Address: card.Host, State: Unreachable, Threads: card.Threads}
		if card.ClientPort != 0 {
			m.Address = card.Address(card.ClientPort)
		}
		if i := slices.IndexFunc(answering, func(k *remote) bool { return k.card.ID == card.ID }); i >= 0 {
			if a, err := answers[i](ctx); err == nil {
				if m.State, m.Jobs = CutOff, len(a.Jobs); slices.Contains(team, answering[i]) {
					m.State = Ready
				}
				status.addJobs(a.Jobs)
			}
		}
		status.Members = append(status.Members, m)
	}
	if keeper != nil {
		c.addStored(ctx, keeper.store, &status)
	} else if slices.ContainsFunc(cards, func(m gossip.Card) bool { return m.Keeper }) {
		status.StoreFault = "no node that has it answers"
	}
	if ctx.Err() != nil {
		return Status{}, context.Cause(ctx)
	}
	now := time.Now()
	began := func(j Job) time.Time {
		return cmp.Or(j.Submitted, now.Add(-time.Duration(j.Seconds*float64(time.Second))))
	}
	for _, jobs := range [][]Job{status.Jobs, status.Finished} {
		slices.SortFunc(jobs, func(a, b Job) int { return began(a).Compare(began(b)) })
	}
	return status, nil
}

// addStored adds the detached jobs. A store that does not answer costs a status only those.
func (c *Client) addStored(ctx context.Context, s *store.Store, status *Status) {
	records := map[string]store.Record{}
	first, cancel := context.WithTimeout(ctx, 4*tick)
	defer cancel()
	usage, missing := s.Usage(first)
	if errors.Is(missing, store.ErrNotFound) || missing != nil && c.config.nats != "" && !s.Allowed() {
		return
	}
	err := s.Follow(ctx, 0, func(r store.Record, err error) {
		if records[r.ID] = r; err != nil {
			delete(records, r.ID)
			c.log.Warn().Err(err).Msg("cannot read a stored job")
		}
	})
	if missing == nil || len(records) > 0 {
		status.Store = &Store{usage.Bytes, usage.Bound, usage.Replicas, usage.Current, usage.Behind}
	}
	switch {
	case status.Store == nil && c.config.nats != "": // the server may have no JetStream
	case err != nil:
		status.StoreFault = "it does not answer, so detached jobs may be missing here"
	case usage.Current == 0:
		status.StoreFault = "it has no leader, so detached jobs neither start nor store anything; most of its copies must be up"
	}
	for _, r := range records {
		job := describe(r)
		switch i := slices.IndexFunc(status.Jobs, func(other Job) bool { return other.ID == r.ID }); {
		case r.State == store.Arriving:
		case r.State.Ended():
			if i >= 0 { // its workers are being stopped
				status.Jobs = slices.Delete(status.Jobs, i, i+1)
			}
			status.Finished = append(status.Finished, job)
		case i >= 0:
			epoch := status.Jobs[i]
			job.Workers, job.Nodes, job.Epoch, job.Seconds = epoch.Workers, epoch.Nodes, epoch.Epoch, epoch.Seconds
			status.Jobs[i] = job
		default:
			if r.State == store.Waiting && r.Reason == "" && len(records) > 1 && status.StoreFault == "" {
				job.Reason = "jobs start in order, as many at once as limits.jobs and limits.memory allow"
			}
			status.Jobs = append(status.Jobs, job)
		}
	}
}

func (s *Status) addJobs(jobs []Job) {
	for _, job := range jobs {
		// A node may still have the workers of an engine that was cut off.
		if i := slices.IndexFunc(s.Jobs, func(other Job) bool { return other.ID == job.ID }); i < 0 {
			s.Jobs = append(s.Jobs, job)
		} else if job.Seconds < s.Jobs[i].Seconds {
			s.Jobs[i] = job
		}
	}
}
