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
	"github.com/settle-solver/settle/protocol"
)

// counter is an engine whose result is a count, which goes on from the stored one.
var counter = task.Engine{
	Load: func([]byte) (*problem.Problem, error) { return nil, nil },
	Solve: func(ctx context.Context, _ *problem.Problem, run task.Run) (s task.Standing, _ error) {
		r := newRun(new(testing.T), run.Site)
		if run.Site == nil {
			r.site, run.Keep = run.Local(1), func(task.Standing) {}
		}
		defer r.close()
		if err := r.deploy(ctx); err != nil {
			return s, err
		}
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
			case e := <-r.inbox:
				if failed, ok := e.Body.(*protocol.Failed); ok {
					return s, errors.New(failed.Why)
				} else if err := r.deploy(ctx); err != nil && ctx.Err() == nil {
					return s, err
				}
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

// replicated begins a test of several stores. JetStream reads the pointer to its server's options
// without the lock, which the race detector reports when the routes change.
func replicated(t *testing.T) {
	if testing.Short() {
		t.Skip("the NATS server has a race of its own")
	}
	t.Parallel()
}

func submit(t *testing.T, c *Client, options string) string {
	t.Helper()
	id, err := c.Submit(t.Context(), task.Task{Source: []byte("a private source"), Options: []byte(options), Problem: "a private name"})
	check(t, err)
	return id
}

func ended(t *testing.T, c *Client, id string) Job {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	job, _, err := c.Follow(ctx, id, func(task.Standing) {})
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

// Both records say that the job waits, and only the engine's names its last result.
func TestAnEngineTakesNoOtherRecordForItsOwn(t *testing.T) {
	t.Parallel()
	c, nodes := keepers(t, 1, "")
	id, ctx := ended(t, c, submit(t, c, "once")).ID, t.Context()
	l := &lease{node: nodes[0].node, store: nodes[0].config.storeOn(nodes[0].conn), held: true, news: task.Standing{Result: []byte("2")}}
	check(t, c.update(ctx, id, func(r *store.Record) bool { l.record = *r; return true }))
	if err := l.write(ctx); !errors.Is(err, errSuperseded) {
		t.Errorf("the write gives %v", err)
	}
	ended(t, c, id)
}

// To a lease from a later term, the store is like a leader that has yet to hear of its heir.
func TestAnEngineOutlastsAnAnswerFromAnOldCopy(t *testing.T) {
	t.Parallel()
	c, nodes := keepers(t, 1, "")
	for _, id := range []string{ended(t, c, submit(t, c, "once")).ID, store.NewID()} {
		l := &lease{node: nodes[0].node, store: nodes[0].config.storeOn(nodes[0].conn), held: true}
		l.record = store.Record{ID: id, Revision: 1000, Term: 2, State: store.Running}
		if err := l.write(t.Context()); err == nil || errors.Is(err, errSuperseded) {
			t.Errorf("the first write gives %v", err)
		}
		l.behind = l.behind.Add(-staleTime)
		if err := l.write(t.Context()); !errors.Is(err, errSuperseded) {
			t.Errorf("a late write gives %v", err)
		}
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
	replicated(t)
	var configs []Config
	for _, path := range plainFiles(t, 3, "store: store") {
		configs = append(configs, read(t, path).WithEngine(counter))
	}
	configs[0].peers = nil
	ctx, stop := context.WithCancel(t.Context())
	served := make(chan error, 1)
	go func() { served <- Serve(ctx, configs[0], direct, newJournal(t).logger()) }()
	defer func() { stop(); check(t, <-served) }()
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
	replicated(t)
	c, nodes := keepers(t, 3, "")
	id := submit(t, c, "once")
	ended(t, c, id)
	nodes[0].stop()
	check(t, os.RemoveAll(nodes[0].config.store))
	serve(t, nodes[0].config)
	eventually(t, "it has a replica", func() bool {
		status, err := c.Status(t.Context())
		return nodes[0].hasCopy() && err == nil && status.Store != nil && status.Store.Current == 3 && len(status.Finished) == 1
	})
}

func TestNodesWithoutAStoreTakePart(t *testing.T) {
	replicated(t)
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
		check(t, os.WriteFile(filepath.Join(own.store, storeDirFile), []byte(content), 0o600))
		refused(own, want)
	}
}

func TestAJobWithoutRoomForItsWorkersKeepsItsTime(t *testing.T) {
	t.Parallel()
	c, _ := keepers(t, 1, "limits: {workers: 3}")
	other := newRun(t, c).start()
	id := submit(t, c, "once")
	r := awaitRecord(t, c, id, "it has been refused thrice", func(r store.Record) bool { return r.Refusals >= 3 && r.State == store.Waiting })
	if wantText(t, r.Reason, "limits.workers"); r.Spent > tick || r.Result != (store.Blob{}) {
		t.Errorf("%+v", r)
	}
	other.close()
	if job := ended(t, c, id); job.State != "finished" {
		t.Errorf("%+v", job)
	}
}

func TestNothingWaitsForRoomThatItHoldsItself(t *testing.T) {
	t.Parallel()
	c, _ := keepers(t, 1, "limits: {memory: 1000GB}")
	nearlyAll := task.Task{Source: []byte("x"), Options: []byte("once"), Memory: 1000e9 - 5000}
	id, err := c.Submit(t.Context(), nearlyAll)
	check(t, err)
	wantText(t, ended(t, c, id).Reason, "too large", "limits.memory")
	_, err = c.Try(t.Context(), nearlyAll)
	wantError(t, err, "too large", "limits.memory")
}

func TestATrialShowsAndOutlivesItsSession(t *testing.T) {
	t.Parallel()
	c, nodes := keepers(t, 1, "")
	ctx, stop := context.WithCancel(t.Context())
	tried := make(chan error)
	go func() {
		_, err := c.Try(ctx, task.Task{Source: []byte("x"), Problem: "a trial"})
		tried <- err
	}()
	var last string
	for range 2 {
		eventually(t, "a new trial runs", func() bool {
			status, _ := c.Status(ctx)
			if len(status.Jobs) != 1 || status.Jobs[0].ID == last || status.Jobs[0].Problem != "a trial" {
				return false
			}
			last = status.Jobs[0].ID
			return true
		})
		nodes[0].mu.Lock()
		for _, s := range nodes[0].sessions {
			s.end("it fell silent")
		}
		nodes[0].mu.Unlock()
	}
	if stop(); !errors.Is(<-tried, context.Canceled) {
		t.Error("the trial has failed")
	}
	eventually(t, "the node holds nothing", func() bool { return nodes[0].holds() == limits{} })
}

func TestAJobThatVanishesLeavesItsPlace(t *testing.T) {
	t.Parallel()
	c, _ := keepers(t, 1, "limits: {jobs: 1}")
	id := submit(t, c, "")
	awaitRecord(t, c, id, "there is a result", hasResult)
	check(t, c.withStore(t.Context(), func(k *remote) error { return k.store.Remove(t.Context(), id) }))
	check(t, c.Remove(t.Context(), ended(t, c, submit(t, c, "once")).ID))
	if status, err := c.Status(t.Context()); err != nil || status.Store.Bytes != 0 {
		t.Errorf("%+v, %v", status.Store, err)
	}
}

func TestALoneStoreOutlastsANodeWithoutOne(t *testing.T) {
	t.Parallel()
	files := plainFiles(t, 2, "")
	lone := read(t, files[0]).WithEngine(counter)
	lone.peers, lone.store = nil, t.TempDir()
	n := serve(t, lone)
	serve(t, read(t, files[1]))
	n.journal.await(t, "give a second node a store")
	c := connect(t, lone, 1)
	ended(t, c, submit(t, c, "once"))
}

func TestALostCopyMovesToASpareNode(t *testing.T) {
	replicated(t)
	var nodes []testNode
	for _, path := range plainFiles(t, 5, "store: store") {
		cfg := read(t, path).WithEngine(counter)
		cfg.mendAfter = tick
		nodes = append(nodes, serve(t, cfg))
	}
	c := connect(t, nodes[0].config, 5)
	id := ended(t, c, submit(t, c, "once")).ID
	for range 2 {
		holder := slices.IndexFunc(nodes, testNode.hasCopy)
		nodes[holder].stop()
		nodes = slices.Delete(nodes, holder, holder+1)
		eventually(t, "three nodes have copies", func() bool {
			status, err := c.Status(t.Context())
			return err == nil && status.Store != nil && status.Store.Current == 3 && len(slices.DeleteFunc(slices.Clone(nodes), testNode.hasCopy)) == len(nodes)-3
		})
	}
	check(t, c.Remove(t.Context(), ended(t, c, id).ID))
	nodes[0].stop()
	nodes[1].stop()
	eventually(t, "the status tells", func() bool {
		status, _ := c.Status(t.Context())
		return status.StoreFault != ""
	})
}

func (n testNode) hasCopy() bool {
	blocks, _ := filepath.Glob(filepath.Join(n.config.store, "*/jetstream/*/streams/*/msgs/*.blk"))
	return len(blocks) > 0
}
