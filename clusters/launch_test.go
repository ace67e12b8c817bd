package clusters

import (
	"strings"
	"testing"

	"github.com/rs/zerolog"

	"github.com/settle-solver/settle/protocol"
)

func launch(t testing.TB, nodes int, log zerolog.Logger) *Client {
	t.Helper()
	c, err := Launch(t.Context(), nodes, 1, log)
	check(t, err)
	t.Cleanup(func() { c.Close() })
	return c
}

func TestLaunchedNodesRunJobs(t *testing.T) {
	t.Parallel()
	j := newJournal(t)
	r := newRun(t, launch(t, 3, j.logger()))
	for range 10 {
		r.start().circle()
	}
	if r.nodes != 3 {
		t.Errorf("the job ran on %d nodes", r.nodes)
	}
	j.await(t, `"node":"node3"`)
	if log := j.String(); strings.Contains(log, `"level":"warn"`) || strings.Contains(log, "Reloaded") {
		t.Error("the start brought a warning or a change of routes")
	}
}

func TestLaunchRefusesBadSizes(t *testing.T) {
	for _, nodes := range []int{0, maxLaunched + 1} {
		_, err := Launch(t.Context(), nodes, 1, zerolog.Nop())
		wantError(t, err, "ask for 1 to")
	}
}

func TestARunEndsWhenAllLaunchedNodesHave(t *testing.T) {
	t.Parallel()
	c := launch(t, 2, newJournal(t).logger())
	r := newRun(t, c).start()
	check(t, c.launcher.children[0].process.Kill())
	wantText(t, r.recoverOn(1), "node1")
	check(t, c.launcher.children[1].process.Kill())
	r.next()
	wantError(t, r.deploy(t.Context()), "have ended")
}

func BenchmarkLaunch(b *testing.B) {
	for b.Loop() {
		launch(b, 3, zerolog.Nop()).Close()
	}
}

func BenchmarkDeploy(b *testing.B) {
	r := newRun(b, launch(b, 3, zerolog.Nop()))
	for b.Loop() {
		check(b, r.deploy(b.Context()))
	}
}

// BenchmarkHop times one message from a worker to a worker on another node.
func BenchmarkHop(b *testing.B) {
	r := newRun(b, launch(b, 2, zerolog.Nop())).start()
	b.ResetTimer()
	r.send(0, &protocol.Grant{Steps: int64(b.N)})
	expect[*protocol.Report](r)
}

// BenchmarkHopAmongBusyWorkers is the same with 50 searches on each node.
func BenchmarkHopAmongBusyWorkers(b *testing.B) {
	r := newRun(b, launch(b, 2, zerolog.Nop()))
	r.each = 50
	r.start().broadcast(&protocol.Begin{})
	b.ResetTimer()
	r.send(0, &protocol.Grant{Steps: int64(b.N)})
	expect[*protocol.Report](r)
}

func TestANodeFullOfBusyWorkersStillAnswers(t *testing.T) {
	r := newRun(t, launch(t, 1, newJournal(t).logger()))
	r.each = 2000
	r.start().broadcast(&protocol.Begin{})
	for range 3 {
		r.send(0, &protocol.Probe{})
		expect[*protocol.Report](r)
	}
}
