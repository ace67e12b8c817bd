package clusters

import (
	"cmp"
	"context"
	"slices"
)

// Status is a cluster as one client sees it.
type Status struct {
	Cluster string   `json:"cluster"`
	Members []Member `json:"members"`
	Jobs    []Job    `json:"jobs"`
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

// A Job is the present epoch of a run.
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
}

// Status returns the members by name, and the jobs of all clients, oldest first.
func (c *Client) Status(ctx context.Context) (Status, error) {
	if c.closed() {
		return Status{}, errClosed
	}
	c.mu.Lock()
	cards, answering, team := c.known, c.answering(), c.team
	c.mu.Unlock()
	answers := askAll(answering, call{Status: true})

	status := Status{Cluster: c.config.cluster, Members: []Member{}, Jobs: []Job{}}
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
	if ctx.Err() != nil {
		return Status{}, context.Cause(ctx)
	}
	slices.SortFunc(status.Jobs, func(a, b Job) int { return cmp.Compare(b.Seconds, a.Seconds) })
	return status, nil
}

func (s *Status) addJobs(jobs []Job) {
	for _, job := range jobs {
		if !slices.ContainsFunc(s.Jobs, func(other Job) bool { return other.ID == job.ID }) {
			s.Jobs = append(s.Jobs, job)
		}
	}
}
