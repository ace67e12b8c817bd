//go:build unix

package main

import (
	"archive/zip"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/settle-solver/settle"
	"github.com/settle-solver/settle/clusters"
)

func onNodes(n int) func(clusters.Job) bool { return func(j clusters.Job) bool { return j.Nodes == n } }

func wantText(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q lacks %q", text, part)
		}
	}
}

func TestRunOnASecuredClusterOutlivesANode(t *testing.T) {
	t.Parallel()
	l, saved := loopbackLab(t, 3, ""), filepath.Join(t.TempDir(), "saved")
	run := l.run("solve", endless, "-a", "genet", "--timeout", "10m", "--checkpoint", saved, "--json")
	eventually(t, "the search", exists(saved))
	before := l.awaitJob("a job on three nodes", onNodes(3))
	l.nodes[0].end(syscall.SIGKILL)
	if after := l.awaitJob("a job on two nodes", onNodes(2)); after.ID != before.ID {
		t.Errorf("job %s has become %s", before.ID, after.ID)
	}
	if r := run.result(t, syscall.SIGINT); r.Stats.Recoveries == 0 || len(r.Assignment) != 80 {
		t.Errorf("%+v", r.Stats)
	}
	if log := run.stderr.String(); strings.Count(log, "lost node "+filepath.Base(filepath.Dir(l.files[0]))) != 1 {
		t.Errorf("the loss does not stand once in:\n%s", log)
	}
	if status := l.nodes[1].end(syscall.SIGTERM); status != 0 {
		t.Errorf("a node left with status %d\n%s", status, &l.nodes[1].stderr)
	}
}

func TestARunThatLosesAllNodesSaysWhatItHad(t *testing.T) {
	t.Parallel()
	l, saved := loopbackLab(t, 2, "wait_for_nodes: 1s\n", "--no-store"), filepath.Join(t.TempDir(), "saved")
	if p := l.run("solve", endless, "--detach"); p.end(0) != exitUsage || !strings.Contains(p.stderr.String(), "add `store: DIR`") {
		t.Error(&p.stderr)
	}
	began := time.Now()
	run := l.run("solve", endless, "-a", "genet", "--timeout", "10m", "--checkpoint", saved, "--json")
	eventually(t, "the search", exists(saved))
	l.awaitJob("a second of search", func(j clusters.Job) bool { return j.Seconds > 1 })
	l.killAll()
	lived := time.Since(began).Seconds()
	if r := run.result(t, 0); r.StopReason != "no-nodes" || len(r.Assignment) != 80 || r.Stats.Nodes != 2 || r.Stats.SearchSeconds == 0 || r.Stats.SearchSeconds > lived+0.5 || r.Stats.Seconds < r.Stats.SearchSeconds+1 {
		t.Errorf("%s after nodes that lived %v s: %+v", r.StopReason, lived, r.Stats)
	}
	wantText(t, run.stderr.String(), "no node is left; waiting up to 1s")
}

func TestDetachedJobsCarryTheirFiles(t *testing.T) {
	t.Parallel()
	l, dir := loopbackLab(t, 1, ""), t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("../../docs/examples")); err != nil {
		t.Fatal(err)
	}
	ids, inputs := map[string]string{}, map[string]string{"term": "plan.xlsx", "links": "links.csv", "square.tsp": "square.tour", "meetings.yaml": "meetings.json", "wheel.col": "wheel.json"}
	for input := range inputs {
		ids[input] = l.detach(filepath.Join(dir, input), "--timeout", "1s")
	}
	if err := os.RemoveAll(dir); err != nil {
		t.Fatal(err)
	}
	for input, output := range inputs {
		document, table := filepath.Join(t.TempDir(), "result.json"), filepath.Join(t.TempDir(), output)
		p := l.run("attach", ids[input], "--json", "-o", table)
		status := p.end(0)
		if err := os.WriteFile(document, []byte(p.stdout.String()), 0o600); err != nil || !exists(table)() {
			t.Fatal(input, err, &p.stderr)
		}
		if verify := start(t, "verify", filepath.Join("../../docs/examples", input), document); verify.end(0) != status || status != exitSolved && status != exitUnsolved {
			t.Errorf("%s: attach ends with %d\n%s%s%s", input, status, &p.stderr, &verify.stdout, &verify.stderr)
		}
	}
	wantText(t, l.must(0, "status"), ids["term"]+"  finished", "kept until")
	wantText(t, l.must(0, "cancel", ids["term"], "--remove"), "is removed")
	for _, id := range []string{ids["term"], "*", "a.b >"} {
		if p := l.run("attach", id); p.end(0) != exitUsage || !strings.Contains(p.stderr.String(), "no detached job") {
			t.Error(id, &p.stderr)
		}
	}
	l.must(0, "attach", l.detach("../../docs/examples/meetings.yaml", "--infinity", "inf"))
	if local := start(t, "solve", "../../docs/examples/meetings.yaml", "--infinity", "inf", "--json"); local.end(0) != 0 {
		t.Error(&local.stderr)
	}
	l.must(exitUsage, "solve", endless, "--detach", "-o", "result.json")
	l.must(exitUsage, "solve", endless, "--detach", "-a", "assign")
}

func TestADetachedJobHasOneBudgetForAllItsEngines(t *testing.T) {
	t.Parallel()
	l := loopbackLab(t, 1, "")
	id := l.detach(endless, "-a", "genet", "--timeout", "1h")
	first := l.awaitJob("a second of search", func(j clusters.Job) bool { return j.Spent > 1 && j.Best != nil })
	watcher := l.run("attach", id, "--json", "--log-level", "info")
	l.nodes[0].end(syscall.SIGTERM)
	l.startAll().awaitJob("the next engine", func(j clusters.Job) bool { return j.Engines == 2 && j.Spent > first.Spent+1 })
	wantText(t, l.must(0, "cancel", id), "stopped: interrupted")
	r := watcher.result(t, 0)
	if r.Violations > first.Best.Violations || r.Stats.SearchSeconds < first.Spent || r.Stats.Seconds < r.Stats.SearchSeconds || r.Stats.Recoveries != 1 {
		t.Errorf("from %+v to %d violations, %+v", first.Best, r.Violations, r.Stats)
	}
}

// The node that stored these jobs was killed while it ran the tour.
func TestAStoreOfFormat1StillOpens(t *testing.T) {
	t.Parallel()
	stored, err := zip.OpenReader("testdata/format1/store.zip")
	if err != nil {
		t.Fatal(err)
	}
	defer stored.Close()
	dir := t.TempDir()
	file := filepath.Join(dir, "node.yaml")
	text := fmt.Appendf(nil, "format: 1\nlisten: 127.0.0.1:%d\nthreads: 1\nstore: store\n", freePorts(3))
	if err := errors.Join(os.CopyFS(dir, stored), os.WriteFile(file, text, 0o600)); err != nil {
		t.Fatal(err)
	}
	l := (&lab{t: t, files: []string{file}, client: file, on: locally}).startAll()
	tour := l.awaitJob("the next engine", func(j clusters.Job) bool { return j.Engines == 2 && j.Nodes == 1 })
	wantText(t, l.must(0, "cancel", tour.ID), "gls, seed 7")
	term := l.await("both jobs", func(s clusters.Status) bool { return len(s.Finished) == 2 }).Finished[0]
	plan := filepath.Join(dir, "plan.csv")
	wantText(t, l.must(exitUnsolved, "attach", term.ID, "-o", plan), "deadlock")
	if !exists(plan)() || tour.Best.Cost > 10192194 {
		t.Errorf("there is no plan, or the tour has lost: %+v", tour.Best)
	}
}

func TestAStudyOnAClusterHasTheSameRowsAfterAnyLoss(t *testing.T) {
	t.Parallel()
	l, dir := loopbackLab(t, 2, "wait_for_nodes: 1s\n", "--no-store"), t.TempDir()
	scenario, there, here := filepath.Join(dir, "study.yaml"), filepath.Join(dir, "there"), filepath.Join(dir, "here")
	const text = "instances: ['gen:coloring,vertices=100,edges=260,seed=$seed']\nalgorithms: [genet, era]\nsimulate: true\nmax-steps: 20000\nseeds: 100\n"
	if err := os.WriteFile(scenario, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	rows := func(folder string) (rows []string) {
		data, _ := os.ReadFile(filepath.Join(folder, "trials.jsonl"))
		for line := range strings.Lines(string(data)) {
			var row struct {
				Trial, Violations int
				Course            json.RawMessage
				Stats             settle.Stats
			}
			_ = json.Unmarshal([]byte(line), &row) // the last may be half written
			row.Stats.Seconds, row.Stats.SearchSeconds = 0, 0
			same, _ := json.Marshal(row)
			rows = append(rows, string(same))
		}
		return slices.Sorted(slices.Values(rows))
	}
	study := l.run("study", scenario, "--out", there)
	eventually(t, "some trials", func() bool { return len(rows(there)) > 5 })
	l.nodes[0].end(syscall.SIGKILL)
	done := len(rows(there))
	eventually(t, "more trials", func() bool { return len(rows(there)) > done+5 })
	l.killAll()
	if study.end(0) != exitFailure || !strings.Contains(study.stderr.String(), "the same command goes on") {
		t.Fatal(&study.stdout, &study.stderr)
	}
	wantText(t, l.startAll().must(0, "study", scenario, "--out", there), "200 of 200")
	if local := start(t, "study", scenario, "--out", here); local.end(0) != 0 || !slices.Equal(rows(here), rows(there)) {
		t.Errorf("the rows differ\n%v\n%v\n%s", rows(here)[:2], rows(there)[:2], &local.stderr)
	}
}
