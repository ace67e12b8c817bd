package clusters

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/settle-solver/settle/clusters/internal/store"
	"github.com/settle-solver/settle/internal/task"
	"github.com/settle-solver/settle/problem"
)

// counter is an engine whose result is a count, which goes on from the stored one.
var counter = task.Engine{
	Load: func([]byte) (*problem.Problem, error) { return nil, nil },
	Solve: func(ctx context.Context, _ *problem.Problem, run task.Run) (s task.Standing, _ error) {
		var hoard [][]byte
		defer runtime.KeepAlive(&hoard)
		count, _ := strconv.Atoi(string(run.From.Result))
		for tick := time.Tick(20 * time.Millisecond); ; {
			count++
			s = task.Standing{Result: fmt.Append(nil, count), Best: &task.Figures{Cost: -float64(count)}}
			switch string(run.Options) {
			case "once":
				return s, nil
			case "panic":
				panic("the engine fell over")
			case "hoard":
				hoard = append(hoard, make([]byte, 16<<20))
			}
			run.Keep(s)
			select {
			case <-ctx.Done():
				return s, nil
			case <-tick:
			}
		}
	},
}

// keepers runs nodes with stores in this process.
func keepers(t *testing.T, size int, more string) (c *Client, nodes []testNode) {
	t.Helper()
	for _, path := range plainFiles(t, size, "store: store\n"+more) {
		nodes = append(nodes, serve(t, read(t, path).WithEngine(counter)))
	}
	return connect(t, nodes[0].config, size), nodes
}

func submit(t *testing.T, c *Client, options string) string {
	t.Helper()
	id, err := c.Submit(t.Context(), task.Task{Source: []byte("a private source"), Options: []byte(options), Problem: "a private name"})
	check(t, err)
	return id
}

func ended(t *testing.T, c *Client, id string) Job {
	t.Helper()
	job, _, err := c.Follow(t.Context(), id, func(task.Standing) {})
	check(t, err)
	return job
}

func awaitRecord(t *testing.T, c *Client, id, what string, holds func(store.Record) bool) (r store.Record) {
	t.Helper()
	eventually(t, what, func() bool {
		var err error
		r, err = c.look(t.Context(), id)
		return err == nil && holds(r)
	})
	return r
}

func hasResult(r store.Record) bool { return r.Best != nil }

func TestAnEngineWritesNothingOnceAnotherHasTheJob(t *testing.T) {
	t.Parallel()
	c, nodes := keepers(t, 1, "")
	id := submit(t, c, "")
	awaitRecord(t, c, id, "there is a result", hasResult)
	var heir store.Record
	check(t, c.update(t.Context(), id, func(r *store.Record) bool {
		r.Term, r.Holder, r.State, r.Expires = r.Term+1, r.Holder+1, store.Finished, time.Now().Add(time.Hour)
		heir = *r
		return true
	}))
	nodes[0].journal.await(t, errSuperseded.Error())
	eventually(t, "the node holds nothing", func() bool { return nodes[0].holds() == limits{} })
	if job, best, err := c.Follow(t.Context(), id, func(task.Standing) {}); err != nil || job.Engines != 2 || string(best.Result) != fmt.Sprint(-heir.Best.Cost) {
		t.Errorf("%+v with %s after %+v, %v", job, best.Result, heir.Best, err)
	}
}

func TestJobsPastTheLimitWaitInOrder(t *testing.T) {
	t.Parallel()
	c, _ := keepers(t, 1, "limits: {jobs: 1}")
	first, second, third := submit(t, c, ""), submit(t, c, ""), submit(t, c, "once")
	awaitRecord(t, c, first, "the first has run for a while", func(r store.Record) bool { return r.Spent > time.Second })
	status, err := c.Status(t.Context())
	if check(t, err); len(status.Jobs) != 3 || status.Jobs[1].State != "waiting" || status.Jobs[2].State != "waiting" {
		t.Fatalf("%+v", status.Jobs)
	}
	wantText(t, status.Jobs[1].Reason, "limits.jobs")
	wantError(t, c.Remove(t.Context(), second), "cancel it first")
	check(t, c.Cancel(t.Context(), second))
	if job := ended(t, c, second); job.State != "cancelled" || job.Engines != 0 {
		t.Errorf("%+v", job)
	}
	check(t, c.Cancel(t.Context(), first))
	if job := ended(t, c, third); job.State != "finished" {
		t.Errorf("%+v", job)
	}
}

// It counts the memory of the whole process, so it must not run in parallel.
func TestNoJobTakesTheNodeDown(t *testing.T) {
	c, _ := keepers(t, 1, "limits: {memory: 300MB, store_bytes: 1MB}")
	bystander := submit(t, c, "")
	awaitRecord(t, c, bystander, "it runs", hasResult)
	wantText(t, ended(t, c, submit(t, c, "panic")).Reason, "the engine fell over")
	wantText(t, ended(t, c, submit(t, c, "hoard")).Reason, "out of memory", "limits.memory")

	_, err := c.Submit(t.Context(), task.Task{Memory: 400e6})
	wantError(t, err, "too large", "limits.memory")
	source := make([]byte, 900_000)
	rand.Read(source)
	_, err = c.Submit(t.Context(), task.Task{Source: source})
	wantError(t, err, "the store is full", "limits.store_bytes", "--remove")

	var large [2]string
	for i := range large {
		large[i], err = c.Submit(t.Context(), task.Task{Memory: 200e6})
		check(t, err)
	}
	wantText(t, awaitRecord(t, c, large[1], "it says why it waits", func(r store.Record) bool { return r.Reason != "" }).Reason, "busy", "limits.memory")
	check(t, c.Cancel(t.Context(), large[0]))
	awaitRecord(t, c, large[1], "it runs", hasResult)
	if r, err := c.look(t.Context(), bystander); err != nil || r.State != store.Running || r.Term != 1 {
		t.Errorf("%+v, %v", r, err)
	}
}

func TestFinishedJobsExpire(t *testing.T) {
	t.Parallel()
	c, _ := keepers(t, 1, "keep_jobs: 1s")
	id := submit(t, c, "once")
	eventually(t, "the store is empty", func() bool {
		status, err := c.Status(t.Context())
		return err == nil && status.Store != nil && status.Store.Bytes == 0
	})
	wantError(t, c.Cancel(t.Context(), id), "it may have expired")
}

func TestALoneNodeSharesItsJobsWithThoseThatJoin(t *testing.T) {
	t.Parallel()
	var configs []Config
	for _, path := range plainFiles(t, 3, "store: store") {
		configs = append(configs, read(t, path).WithEngine(counter))
	}
	configs[0].peers = nil
	ctx, stop := context.WithCancel(t.Context())
	served := make(chan error, 1)
	go func() { served <- Serve(ctx, configs[0], direct, newJournal(t).logger()) }()
	defer func() { stop(); <-served }()
	c := connect(t, configs[0], 1)
	done, running := submit(t, c, "once"), submit(t, c, "")
	ended(t, c, done)
	before := awaitRecord(t, c, running, "there is a result", hasResult)

	serve(t, configs[1])
	serve(t, configs[2])
	c = connect(t, configs[1], 3)
	eventually(t, "all have both jobs", func() bool {
		status, err := c.Status(t.Context())
		return err == nil && status.Store != nil && status.Store.Current == 3 && len(status.Finished) == 1 && len(status.Jobs) == 1 && status.Jobs[0].Engines > 1
	})
	stop()
	awaitRecord(t, c, running, "the count goes on", func(r store.Record) bool {
		return r.State == store.Running && r.Node != "node1" && r.Best.Cost < before.Best.Cost
	})
}

func TestANodeThatHasLostItsFolderGetsTheJobsBack(t *testing.T) {
	t.Parallel()
	c, nodes := keepers(t, 3, "")
	id := submit(t, c, "once")
	ended(t, c, id)
	nodes[0].stop()
	check(t, os.RemoveAll(nodes[0].config.store))
	serve(t, nodes[0].config)
	eventually(t, "it has a replica", func() bool {
		blocks, _ := filepath.Glob(filepath.Join(nodes[0].config.store, "*/jetstream/*/streams/*/msgs/*.blk"))
		status, err := c.Status(t.Context())
		return len(blocks) > 0 && err == nil && status.Store != nil && status.Store.Current == 3 && len(status.Finished) == 1
	})
}

func TestNodesWithoutAStoreTakePart(t *testing.T) {
	t.Parallel()
	var configs []Config
	for _, path := range plainFiles(t, 3, "store: store") {
		configs = append(configs, read(t, path).WithEngine(counter))
	}
	configs[0].store = ""
	for _, cfg := range configs {
		serve(t, cfg)
	}
	c := connect(t, configs[0], 3)
	if job := ended(t, c, submit(t, c, "once")); job.State != "finished" || job.Engine == "node1" {
		t.Errorf("%+v", job)
	}
	newRun(t, c).start().circle()
}

func TestAStoreFolderThatIsNotTheNodesIsRefusedAndKept(t *testing.T) {
	t.Parallel()
	_, nodes := keepers(t, 1, "")
	own := nodes[0].config
	other := read(t, plainFiles(t, 1, "store: "+own.store)[0])
	refused := func(cfg Config, want string) {
		t.Helper()
		files := func() []string { found, _ := filepath.Glob(filepath.Join(own.store, "*")); return found }
		before := files()
		_, err := startNode(cfg, direct, newJournal(t).logger())
		if wantError(t, err, want); !errors.As(err, new(*problem.InputError)) || !slices.Equal(before, files()) {
			t.Errorf("%v, and %v became %v", err, before, files())
		}
	}
	if runtime.GOOS != "windows" {
		refused(other, "another node is using")
	}
	nodes[0].stop()
	other.keys = &keys{secret: "another"}
	refused(other, "another cluster name or secret")
	for content, want := range map[string]string{`{"format": 2}`: "reads up to 1", "{": "damaged", "{}": "damaged"} {
		check(t, os.WriteFile(filepath.Join(own.store, depotFile), []byte(content), 0o600))
		refused(own, want)
	}
}
