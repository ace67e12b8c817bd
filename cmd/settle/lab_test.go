//go:build unix

package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/settle-solver/settle/clusters"
)

// A lab is a cluster from "settle cluster init", whose nodes are processes.
type lab struct {
	t      *testing.T
	files  []string
	client string
	nodes  []*process
	// on returns the command line that runs another on a node's machine, or with -1 on the client's.
	on func(node int, command ...string) []string
}

func locally(_ int, command ...string) []string { return command }

// newLab writes the files, each with more lines, and starts no node.
func newLab(t *testing.T, more string, args ...string) *lab {
	dir := t.TempDir()
	if setUp := start(t, append([]string{"cluster", "init", "--out", dir}, args...)...); setUp.end(0) != 0 {
		t.Fatal(&setUp.stderr)
	}
	l := &lab{t: t, client: filepath.Join(dir, "client", "client.yaml"), on: locally}
	l.files, _ = filepath.Glob(filepath.Join(dir, "*", "node.yaml"))
	for _, file := range append(slices.Clone(l.files), l.client) {
		text, err := os.ReadFile(file)
		if err != nil || os.WriteFile(file, append(text, "threads: 1\n"+more...), 0o600) != nil {
			t.Fatal("cannot change", file)
		}
	}
	return l
}

// loopbackLab starts nodes on this machine.
func loopbackLab(t *testing.T, nodes int, more string, flags ...string) *lab {
	port := freePorts(4 * nodes)
	for i := range nodes {
		flags = append(flags, fmt.Sprint("127.0.0.1:", port+4*i))
	}
	return newLab(t, more, flags...).startAll()
}

func (l *lab) startAll() *lab {
	l.nodes = make([]*process, len(l.files))
	for i := range l.files {
		l.start(i)
	}
	l.awaitReady(len(l.nodes))
	return l
}

func (l *lab) start(node int) {
	p := startCommand(l.t, l.on(node, "settle", "node", "--config", l.files[node]))
	l.nodes[node] = p
	l.t.Cleanup(func() {
		if text := p.stderr.String(); l.t.Failed() {
			l.t.Log(text[max(0, len(text)-3000):])
		}
	})
}

func (l *lab) killAll() {
	for _, n := range l.nodes {
		_ = n.Process.Kill() // at the same moment
	}
	for _, n := range l.nodes {
		n.end(syscall.SIGKILL)
	}
}

// run starts a client's command.
func (l *lab) run(args ...string) *process {
	return startCommand(l.t, l.on(-1, slices.Concat([]string{"settle"}, args, []string{"--cluster", l.client})...))
}

// must returns the output of a client's command.
func (l *lab) must(status int, args ...string) string {
	l.t.Helper()
	p := l.run(args...)
	if got := p.end(0); got != status {
		l.t.Fatalf("%v: exit status %d, want %d\n%s%s", args, got, status, &p.stdout, &p.stderr)
	}
	return p.stdout.String()
}

func (l *lab) detach(args ...string) (id string) {
	l.t.Helper()
	return strings.TrimSuffix(l.must(0, append([]string{"solve", "--detach"}, args...)...), "\n")
}

// await returns the first status that something holds of.
func (l *lab) await(what string, holds func(clusters.Status) bool) (status clusters.Status) {
	l.t.Helper()
	eventually(l.t, what, func() bool {
		p := l.run("status", "--json")
		status = clusters.Status{}
		return p.end(0) == 0 && json.Unmarshal([]byte(p.stdout.String()), &status) == nil && holds(status)
	})
	return status
}

func (l *lab) awaitReady(nodes int) {
	l.t.Helper()
	l.await(fmt.Sprint(nodes, " ready nodes"), func(s clusters.Status) bool {
		ready := len(slices.DeleteFunc(s.Members, func(m clusters.Member) bool { return m.State != clusters.Ready }))
		return ready == nodes && (s.Store == nil || s.Store.Current >= min(nodes, s.Store.Replicas) && s.Store.Current > 0)
	})
}

// awaitJob returns the only running job, once something holds of it.
func (l *lab) awaitJob(what string, holds func(clusters.Job) bool) clusters.Job {
	l.t.Helper()
	return l.await(what, func(s clusters.Status) bool { return len(s.Jobs) == 1 && holds(s.Jobs[0]) }).Jobs[0]
}

// named returns the node that has a name.
func (l *lab) named(name string) int {
	return slices.IndexFunc(l.files, func(file string) bool { return filepath.Base(filepath.Dir(file)) == name })
}
