package clusters

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/settle-solver/settle/protocol"
)

// It runs alone, since its flood would starve the nodes of other tests.
func TestMessagesArriveOnceAndInOrder(t *testing.T) {
	c, _ := cluster(t, 3, "")
	r := newRun(t, c).start()
	r.broadcast(&protocol.Round{})
	for range 6 {
		expect[*protocol.Report](r)
	}
	// Each of six workers floods the four on other nodes, gets a round and reports.
	if traffic, want := r.close(), int64(6*(4*floodFrames+2)); traffic.Messages != want || traffic.Bytes < want*2000 {
		t.Errorf("traffic is %+v, want %d messages", traffic, want)
	}
}

func TestLargeProblemsJobsAndMessages(t *testing.T) {
	t.Parallel()
	const variables = 300_000
	c, nodes := cluster(t, 2, "")
	r := newRun(t, c)
	r.problem, r.job.Start, r.each = chain(t, variables), make([]int32, variables), 1
	r.job.Start[variables-1] = 2
	r.start().send(1, &protocol.Probe{})
	if got := expect[*protocol.Report](r); got.Sent != variables || !slices.Equal(got.Values, r.job.Start) {
		t.Errorf("the worker has %d variables and %d starting values", got.Sent, len(got.Values))
	}
	if size := nodes[1].holds().ProblemBytes; size <= chunkSize {
		t.Errorf("the problem has only %d bytes", size)
	}
	values := make([]int32, variables) // five bytes each on the wire
	for i := range values {
		values[i] = int32(1<<20 + i)
	}
	r.send(0, &protocol.Hint{Values: values})
	if !slices.Equal(expect[*protocol.Report](r).Values, values) {
		t.Error("a large message changed on its way")
	}
}

func TestJobsAtOnceAreIsolated(t *testing.T) {
	t.Parallel()
	c, nodes := cluster(t, 3, "")
	clients := []*Client{c, connect(t, nodes[2].config, 3)}
	for i := range 6 {
		t.Run(fmt.Sprint("job", i), func(t *testing.T) {
			t.Parallel()
			r := newRun(t, clients[i%2])
			r.problem, r.job.Seed = chain(t, 10+i), uint64(i)
			for range 5 {
				r.start().circle()
				r.send(i, &protocol.Probe{})
				if got := expect[*protocol.Report](r).Sent; got != uint64(10+i) {
					t.Errorf("the worker has the problem with %d variables", got)
				}
			}
		})
	}
}

func TestBadJobsLeaveOthersAlone(t *testing.T) {
	t.Parallel()
	c, nodes := cluster(t, 2, "limits: {workers: 10, labels: 1000, problem_bytes: 10000}")
	bystander := newRun(t, c).start()
	for want, spoil := range map[string]func(*run){
		"unknown algorithm":      func(r *run) { r.job.Algorithm = "none" },
		"the director fell over": func(r *run) { r.job.Algorithm = "bad-director" },
		"limits.workers":         func(r *run) { r.each = 11 },
		"limits.labels":          func(r *run) { r.problem = chain(t, 200) },
		"limits.problem_bytes":   func(r *run) { r.problem = chain(t, 10000) },
		"do not fit":             func(r *run) { r.job.Start = []int32{1} },
	} {
		r := newRun(t, c)
		spoil(r)
		wantError(t, r.deploy(t.Context()), want)
	}

	r := newRun(t, c).start()
	r.send(1, &protocol.Learn{})
	wantText(t, expect[*protocol.Failed](r).Why, "the worker fell over", "actors_test.go")
	r.start().send(1, &protocol.Lost{})
	wantText(t, expect[*protocol.Failed](r).Why, "does not exist")
	r.start().send(99, &protocol.Probe{})
	wantText(t, expect[*protocol.Failed](r).Why, "does not exist")
	r.job.Algorithm = "bad-cast"
	r.start().send(0, &protocol.Begin{})
	wantText(t, expect[*protocol.Failed](r).Why, "the cast fell over")
	r.close()

	bystander.circle()
	c.Close()
	for _, n := range nodes {
		eventually(t, "the node holds nothing", func() bool { return n.holds() == limits{} })
	}
}

func TestAJobWaitsForRoom(t *testing.T) {
	t.Parallel()
	c, _ := cluster(t, 2, "limits: {jobs: 1}")
	first, second := newRun(t, c).start(), newRun(t, c)
	soon, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
	defer cancel()
	if err := second.deploy(soon); !errors.Is(err, context.DeadlineExceeded) {
		t.Fatalf("deploying on a full cluster gave %v", err)
	}
	deployed := make(chan error)
	go func() { deployed <- second.deploy(t.Context()) }()
	first.circle()
	first.close()
	check(t, <-deployed)
	second.circle()
}

func TestStatusShowsMembersAndOtherClientsJobs(t *testing.T) {
	t.Parallel()
	c, nodes := cluster(t, 2, "")
	r := newRun(t, c)
	r.problem.Name = "chain"
	r.start()
	status, err := connect(t, nodes[1].config, 2).Status(t.Context())
	check(t, err)
	want := []Member{
		{"node1", nodes[0].config.listen.at(0), Ready, 1, 1},
		{"node2", nodes[1].config.listen.at(0), Ready, 1, 1},
	}
	if !slices.Equal(status.Members, want) || len(status.Jobs) != 1 {
		t.Fatalf("status is %+v", status)
	}
	if job := status.Jobs[0]; job.Problem != "chain" || job.Algorithm != "ring" || job.Variables != 10 || job.Workers != 4 || job.Nodes != 2 {
		t.Errorf("the job is %+v", job)
	}
}

func TestAClosedClientRefusesWork(t *testing.T) {
	t.Parallel()
	c, _ := cluster(t, 1, "")
	r := newRun(t, c).start()
	c.Close()
	if m := r.next(); m == nil {
		t.Error("the coordinator was not told")
	}
	wantError(t, r.deploy(t.Context()), "closed")
	_, err := c.Status(t.Context())
	wantError(t, err, "closed")
}
