package clusters

import (
	"fmt"
	"net"
	"os"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/settle-solver/settle/internal/testenv"
	"github.com/settle-solver/settle/protocol"
)

// standing starts three nodes as processes, and a busy job through the first.
func standing(t *testing.T, files []string) (*run, []process) {
	var nodes []process
	for _, file := range files[:3] {
		nodes = append(nodes, startProcess(t, "node", self(t), file))
	}
	cfg := read(t, files[0])
	cfg.peers = nil
	r := newRun(t, connect(t, cfg, 3)).start()
	r.circle()
	return r, nodes
}

func TestAnyNodeCanBeKilledAndReturn(t *testing.T) {
	t.Parallel()
	files := guardedFiles(t, freeAddresses(3))
	r, nodes := standing(t, files)
	for i, n := range nodes {
		began := time.Now()
		n.kill()
		wantText(t, r.recoverOn(2), "lost node "+read(t, files[i]).name)
		t.Logf("recovered from a kill in %v", time.Since(began))
		startProcess(t, "node", self(t), files[i])
		wantText(t, r.recoverOn(3), "joined")
	}
}

func TestAFrozenNodeIsLeftOutUntilItThaws(t *testing.T) {
	t.Parallel()
	r, nodes := standing(t, plainFiles(t, 3, ""))
	began := time.Now()
	check(t, nodes[0].Process.Signal(syscall.SIGSTOP))
	// This fills the sockets to the frozen node, so that its senders block.
	for range 20 {
		r.send(0, &protocol.Hint{Values: make([]int32, 1<<20)})
	}
	r.send(2, &protocol.Hint{Values: make([]int32, 8<<20)})
	wantText(t, r.recoverOn(2), "node1")
	t.Logf("recovered from a freeze in %v", time.Since(began))
	nodes[1].journal.await(t, "member gone")
	check(t, nodes[0].Process.Signal(syscall.SIGCONT))
	r.recoverOn(3)
}

func TestANodeLeavesCleanlyOnSIGTERM(t *testing.T) {
	t.Parallel()
	r, nodes := standing(t, plainFiles(t, 3, ""))
	r.send(1, &protocol.Begin{})
	check(t, nodes[1].Process.Signal(syscall.SIGTERM))
	wantText(t, r.recoverOn(2), "node2", "it left")
	check(t, nodes[1].Wait())
	wantText(t, nodes[1].journal.String(), "node left")
}

func TestARunOutlivesAllItsNodes(t *testing.T) {
	t.Parallel()
	files := plainFiles(t, 3, "")
	r, nodes := standing(t, files)
	for _, n := range nodes {
		n.kill()
	}
	startProcess(t, "node", self(t), files[2])
	r.recoverOn(1)
}

func TestAnExternalServerCanRestart(t *testing.T) {
	t.Parallel()
	program := testenv.Program(t, "nats-server")
	at := freeAddresses(1)[0]
	host, port, _ := net.SplitHostPort(at)
	const password = "a-password-in-a-url"
	command := []string{program, "-a", host, "-p", port, "--user", "u", "--pass", password}
	server := startProcess(t, "", command...)
	r, nodes := standing(t, plainFiles(t, 3, fmt.Sprintf("nats: nats://u:%s@%s", password, at)))
	server.kill()
	nodes[0].journal.await(t, "lost NATS")
	startProcess(t, "", command...)
	r.recoverOn(3)
	nodes[2].kill()
	r.recoverOn(2)
	if strings.Contains(nodes[0].journal.String(), password) {
		t.Error("the log shows the server's password")
	}
}

func TestNodesDropTheJobOfAClientThatHasGone(t *testing.T) {
	t.Parallel()
	file := plainFiles(t, 1, "")[0]
	n := serve(t, read(t, file))
	client := startProcess(t, "client", self(t), file)
	client.journal.await(t, "epoch 1")
	check(t, client.Process.Signal(syscall.SIGSTOP))
	eventually(t, "the node holds nothing", func() bool { return n.holds() == limits{} })
	check(t, client.Process.Signal(syscall.SIGCONT))
	client.journal.await(t, "epoch 2")
}

func TestLaunchedNodesEndWithTheirParent(t *testing.T) {
	t.Parallel()
	parent := startProcess(t, "launcher", self(t))
	parent.journal.await(t, "epoch 1")
	children := regexp.MustCompile(`child (\d+)`).FindAllStringSubmatch(parent.journal.String(), -1)
	if len(children) != 2 {
		t.Fatalf("the parent has %d children", len(children))
	}
	parent.kill()
	for _, child := range children {
		eventually(t, "a child has ended", func() bool {
			stat, err := os.ReadFile("/proc/" + child[1] + "/stat")
			return err != nil || strings.Contains(string(stat), ") Z ")
		})
	}
}

func TestLaunchedNodesIgnoreCtrlCAndHideTheSecret(t *testing.T) {
	t.Parallel()
	j := newJournal(t)
	c := launch(t, 2, j.logger())
	r := newRun(t, c).start()
	var shown string
	for _, child := range c.launcher.children {
		check(t, child.process.Signal(os.Interrupt))
		arguments, err := os.ReadFile(fmt.Sprintf("/proc/%d/cmdline", child.process.Pid))
		check(t, err)
		shown += string(arguments)
	}
	r.circle()
	c.Close()
	wantNoKeys(t, c.config, shown+j.String())
}
