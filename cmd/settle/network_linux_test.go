//go:build network

package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/settle-solver/settle"
	"github.com/settle-solver/settle/clusters"
	"github.com/settle-solver/settle/internal/testenv"
)

// A survivor is a detached job, and what has been seen of it.
type survivor struct {
	*lab
	last clusters.Job
}

// goesOn waits until the job has stored more, from so many nodes, and checks that it has lost nothing.
func (s *survivor) goesOn(nodes int) {
	s.t.Helper()
	spent := -1.0
	job := s.awaitJob("the job goes on", func(j clusters.Job) bool {
		if j.Nodes != nodes || j.Best == nil || j.Spent < s.last.Spent { // the last is a replica that is behind
			return false
		} else if spent < 0 {
			spent = j.Spent
		}
		return j.Spent > spent
	})
	if was := s.last; job.ID != was.ID || job.Engines < was.Engines || was.Best != nil && job.Best.Cost > was.Best.Cost {
		s.t.Errorf("the job went from %+v, %+v to %+v, %+v", was, was.Best, job, job.Best)
	}
	s.last = job
}

// fault logs how long after one the search goes on, on a node that it does not hit.
func (s *survivor) fault(what string, node int, hit func()) {
	s.t.Helper()
	witness := &s.nodes[(node+1)%3].stderr
	epochs, began := strings.Count(witness.String(), "job started"), time.Now()
	hit()
	eventually(s.t, "a new epoch", func() bool { return strings.Count(witness.String(), "job started") > epochs })
	took := time.Since(began).Round(10 * time.Millisecond)
	s.goesOn(2)
	s.t.Logf("%s: search after %v, stored after %v; engine %d has cost %v", what, took, time.Since(began).Round(100*time.Millisecond), s.last.Engines, s.last.Best.Cost)
}

func (s *survivor) kill(node int) {
	s.t.Helper()
	engines, what := s.last.Engines, "kill of a worker"
	if s.named(s.last.Engine) == node {
		engines, what = engines+1, "kill of the engine's node"
	}
	if s.fault(what, node, func() { s.nodes[node].end(syscall.SIGKILL) }); s.last.Engines < engines {
		s.t.Errorf("engine %d has outlived its node", s.last.Engines)
	}
	s.start(node)
	s.awaitReady(3)
	s.goesOn(3)
}

func TestNetworkDetachedJobOutlivesEveryLoss(t *testing.T) {
	testenv.InNetwork(t, func(network testenv.Network) {
		const tour = "gen:tsp,cities=3000"
		l := newLab(t, "limits: {jobs: 1}\n", testenv.Hosts...) // so that an heir needs the room of the last engine
		l.on = func(node int, command ...string) []string {
			if node < 0 {
				return command
			}
			return network.On(node, command...)
		}
		s := &survivor{lab: l.startAll()}
		s.last.ID = l.detach(tour, "-a", "gls", "--timeout", "1h")
		s.goesOn(3)
		for node := range 3 {
			s.kill(node)
		}
		s.kill(s.named(s.last.Engine))

		cut, heal := s.named(s.last.Engine), func() {}
		s.fault("partition of the engine's node", cut, func() { heal = network.Cut(cut, "10.74.0.0/24") })
		if s.named(s.last.Engine) == cut {
			t.Error("the node that is cut off has stored something")
		}
		heir := s.last
		heal()
		eventually(t, "the old engine stops", func() bool { return strings.Contains(l.nodes[cut].stderr.String(), "another engine has the job") })
		l.awaitReady(3)
		if s.goesOn(3); s.last.Engine != heir.Engine || s.last.Engines != heir.Engines {
			t.Errorf("engine %d on %s has given way to %d on %s", heir.Engines, heir.Engine, s.last.Engines, s.last.Engine)
		}

		began := time.Now()
		l.killAll()
		l.startAll()
		s.goesOn(3)
		t.Logf("restart of all: stored after %v; engine %d has cost %v", time.Since(began).Round(100*time.Millisecond), s.last.Engines, s.last.Best.Cost)

		l.must(0, "cancel", s.last.ID)
		var r settle.Result
		path := filepath.Join(t.TempDir(), "result.json")
		if err := json.Unmarshal([]byte(l.must(0, "attach", s.last.ID, "--json", "-o", path)), &r); err != nil || r.Cost > s.last.Best.Cost || r.Stats.Recoveries < 7 {
			t.Errorf("cost %v after %v, %+v, %v", r.Cost, s.last.Best.Cost, r.Stats, err)
		}
		if verify := start(t, "verify", tour, path); verify.end(0) != 0 {
			t.Error(&verify.stdout, &verify.stderr)
		}
	})
}

func TestNetworkNodesFindEachOtherByOneName(t *testing.T) {
	testenv.InNetwork(t, func(network testenv.Network) {
		l, resolving := newLab(t, "", "--dns", "nodes.test"), network.Name("nodes.test")
		for range 2 {
			twin := filepath.Join(t.TempDir(), "node")
			if err := os.CopyFS(twin, os.DirFS(filepath.Dir(l.files[0]))); err != nil {
				t.Fatal(err)
			}
			l.files = append(l.files, filepath.Join(twin, "node.yaml"))
		}
		l.on = func(node int, command ...string) []string {
			if node < 0 {
				return resolving(command...)
			}
			return network.On(node, resolving(command...)...)
		}
		l.startAll().must(0, "attach", l.detach("gen:queens,n=20"))
		l.nodes[0].end(syscall.SIGKILL)
		l.must(0, "attach", l.detach("gen:queens,n=30"))
	})
}

// Two scripts stand in for Slurm's commands. They run two tasks on the first host, and one on the second.
func TestNetworkSlurmScriptRunsAStudy(t *testing.T) {
	testenv.InNetwork(t, func(network testenv.Network) {
		srun, dir := "#!/usr/bin/env bash\necho $$ >step\ntrap 'kill $(jobs -p); wait' TERM\nhostname() { echo $host; }; export -f hostname\n", t.TempDir()
		for _, task := range []struct{ host, id int }{{0, 0}, {0, 1}, {1, 0}} {
			srun += fmt.Sprintf("host=%s SLURM_LOCALID=%d %s \"${@: -3}\" &\n", testenv.Hosts[task.host], task.id, strings.Join(network.On(task.host), " "))
		}
		script, err := filepath.Abs("../../cluster-config/study.sbatch")
		if err := errors.Join(err, os.WriteFile(filepath.Join(dir, "srun"), []byte(srun+"wait\n"), 0o700),
			os.WriteFile(filepath.Join(dir, "scancel"), []byte("#!/bin/sh\nkill $(cat step)\n"), 0o700)); err != nil {
			t.Fatal(err)
		}
		t.Chdir(dir)
		job := startCommand(t, []string{"env", "PATH=" + dir + ":" + os.Getenv("PATH"), "SLURM_JOB_ID=7", "SLURM_MEM_PER_CPU=2000", script, "cutset", "--quick", "--out", "study"})
		status := job.end(0)
		if left, _ := filepath.Glob(".settle*"); status != 0 || len(left) > 0 || !exists("study/report.html")() {
			t.Error(left, &job.stdout, &job.stderr)
		}
		wantText(t, job.stdout.String(), "3 of 3 nodes are ready")
	})
}
