package clusters

import (
	"bytes"
	"fmt"
	"net/http"
	"os"
	"strings"
	"syscall"
	"testing"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/settle-solver/settle/clusters/internal/store"
	"github.com/settle-solver/settle/internal/task"
	"github.com/settle-solver/settle/internal/testenv"
	"github.com/settle-solver/settle/protocol"
)

// An external is a NATS server that no node embeds.
type external struct {
	process
	at, file string
}

func newExternal(t *testing.T) *external {
	return &external{at: freeAddresses(1)[0], file: writeFile(t, "nats.conf", "")}
}

func (e *external) configure(t *testing.T, lines string) {
	check(t, os.WriteFile(e.file, []byte("listen: "+e.at+"\n"+lines), 0o600))
}

func (e *external) start(t *testing.T, lines string) *external {
	e.configure(t, lines)
	e.process = startProcess(t, "", testenv.Program(t, "nats-server"), "-c", e.file)
	e.journal.await(t, "Server is ready")
	return e
}

func withJetStream(t *testing.T) string {
	return fmt.Sprintf("jetstream { store_dir: %q }", t.TempDir())
}

// nodes starts some that use the server, and have a secret.
func (e *external) nodes(t *testing.T, count int, user, more string) (nodes []testNode) {
	secret := writeFile(t, "secret", "0123456789abcdef")
	for _, path := range plainFiles(t, count, fmt.Sprintf("nats: nats://%s%s\nsecret_file: %s\n%s", user, e.at, secret, more)) {
		nodes = append(nodes, serve(t, read(t, path).WithEngine(counter)))
	}
	return nodes
}

func TestADetachedJobOutlivesAnExternalServerAndItsNode(t *testing.T) {
	t.Parallel()
	lines := withJetStream(t)
	server := newExternal(t).start(t, lines)
	nodes := server.nodes(t, 2, "", "")
	c := connect(t, nodes[0].config, 2)
	ended(t, c, submit(t, c, "once"))
	id := submit(t, c, "")
	before := awaitRecord(t, c, id, "there is a result", hasResult)
	server.kill()
	server.start(t, lines)
	before = awaitRecord(t, c, id, "it goes on", func(r store.Record) bool { return r.Best.Cost < before.Best.Cost-100 })
	nodes[before.Node[len("node")]-'1'].stop()
	awaitRecord(t, c, id, "the other node has it", func(r store.Record) bool { return r.Node != before.Node && r.Best.Cost < before.Best.Cost })
}

func TestAnExternalServerCanLoseItsFolder(t *testing.T) {
	t.Parallel()
	server := newExternal(t).start(t, withJetStream(t))
	c := connect(t, server.nodes(t, 1, "", "")[0].config, 1)
	for range 3 {
		ended(t, c, submit(t, c, "once"))
	}
	server.kill()
	server.start(t, withJetStream(t))
	awaitRecord(t, c, submit(t, c, ""), "it runs", hasResult)
}

func TestAnExternalServerWithoutJetStreamIsNamed(t *testing.T) {
	t.Parallel()
	c := connect(t, newExternal(t).start(t, "").nodes(t, 1, "", "")[0].config, 1)
	_, err := c.Submit(t.Context(), task.Task{})
	wantError(t, err, "has no JetStream", "-js")
	if status, err := c.Status(t.Context()); err != nil || status.Store != nil {
		t.Errorf("%+v, %v", status, err)
	}
}

// The server admits everyone, so only the seal stands between a stranger and the jobs.
func TestAStrangerOnASharedServerNeitherReadsSubmitsNorCancels(t *testing.T) {
	t.Parallel()
	server, ctx := newExternal(t).start(t, withJetStream(t)), t.Context()
	n := server.nodes(t, 1, "", "")[0]
	c := connect(t, n.config, 1)
	id := submit(t, c, "")
	awaitRecord(t, c, id, "there is a result", hasResult)

	conn, err := nats.Connect(natsURL(server.at))
	check(t, err)
	defer conn.Close()
	js, err := jetstream.New(conn)
	check(t, err)
	stream, err := js.Stream(ctx, "settle-settle")
	check(t, err)
	seen := 0
	for sequence := range stream.CachedInfo().State.LastSeq + 100 {
		if m, err := stream.GetMsg(ctx, sequence+1); err == nil {
			if seen++; bytes.Contains(m.Data, []byte("private")) {
				t.Errorf("%s is in the clear", m.Subject)
			}
		}
	}
	if seen < 3 {
		t.Fatalf("the stream has %d messages", seen)
	}

	guess := n.config
	guess.keys = &keys{}
	forged := store.Record{ID: store.NewID(), State: store.Waiting}
	check(t, guess.storeOn(conn).Put(ctx, &forged))
	n.journal.await(t, "not written with this cluster's secret")
	var wish store.Record
	eventually(t, "the record is overwritten", func() bool {
		wish, _ = guess.storeOn(conn).Get(ctx, id)
		wish.State, wish.Cancel = store.Cancelled, true
		return guess.storeOn(conn).Put(ctx, &wish) == nil
	})
	if r := awaitRecord(t, c, id, "it is mended", func(r store.Record) bool { return r.Revision > wish.Revision }); r.State != store.Running || r.Cancel || r.Term != 1 {
		t.Errorf("%+v", r)
	}
	if status, err := c.Status(ctx); err != nil || len(status.Jobs) != 1 || len(status.Finished) != 0 {
		t.Errorf("%+v, %v", status, err)
	}
}

func TestANodeWhoseConnectionIsClosedForGoodStartsAnew(t *testing.T) {
	t.Parallel()
	server := newExternal(t).start(t, "")
	file := plainFiles(t, 1, "nats: nats://"+server.at)[0]
	n := startProcess(t, "node", self(t), file)
	n.journal.await(t, "connected to NATS")
	server.configure(t, "max_payload: 4KB")
	check(t, server.Process.Signal(syscall.SIGHUP))
	server.journal.await(t, "Reloaded server configuration")
	r := newRun(t, connect(t, read(t, file), 1)).start()
	r.send(0, &protocol.Hint{Values: make([]int32, 1<<16)})
	n.journal.await(t, "Maximum Payload Violation")
	r.recoverOn(1)
}

func TestARefusalOfPermissionIsNamed(t *testing.T) {
	t.Parallel()
	const users = `authorization { users = [
		{user: app, password: p, permissions: {publish: "app.>", subscribe: "app.>"}}
		{user: core, password: p, permissions: {publish: "settle.>", subscribe: "settle.>"}}
	]}`
	server, monitor := newExternal(t).start(t, users+"\n"+withJetStream(t)), freeAddresses(1)[0]
	n := server.nodes(t, 1, "app:p@", "monitor: "+monitor)[0]
	n.journal.await(t, "Permissions Violation")
	if status, body := get(t, "http://"+monitor+"/healthz"); status != http.StatusServiceUnavailable {
		t.Errorf("the node's health is %d: %s", status, body)
	}
	_, err := Connect(t.Context(), n.config, newJournal(t).logger())
	wantError(t, err, "Permissions Violation")

	n = server.nodes(t, 1, "core:p@", "wait_for_nodes: 1s")[0]
	c := connect(t, n.config, 1)
	_, err = c.Submit(t.Context(), task.Task{})
	wantError(t, err, "this user may not ask")
	check(t, n.health.check())
	newRun(t, c).start().circle()
}

func TestAServerThatComesLateIsLogged(t *testing.T) {
	t.Parallel()
	server := newExternal(t)
	n := server.nodes(t, 1, "", "")[0]
	n.journal.await(t, "connection refused")
	server.start(t, "")
	if n.journal.await(t, "connected to NATS"); strings.Count(n.journal.String(), "cannot connect to NATS") != 1 {
		t.Error("the fault does not stand once in the log")
	}
}
