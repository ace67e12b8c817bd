//go:build network

package clusters

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/settle-solver/settle/internal/testenv"
)

// hubVariable names the namespace in which the test runs itself again. Nothing
// of the machine's own network is touched.
const hubVariable = "SETTLE_TEST_HUB"

var hosts = []string{"10.74.0.1", "10.74.0.2", "10.74.0.3"}

func shell(t *testing.T, format string, args ...any) {
	t.Helper()
	words := strings.Fields(fmt.Sprintf(format, args...))
	if out, err := exec.Command(words[0], words[1:]...).CombinedOutput(); err != nil {
		t.Fatalf("%v: %v\n%s", words, err, out)
	}
}

func addNamespace(t *testing.T, name string) {
	if out, err := exec.Command(testenv.Program(t, "ip"), "netns", "add", name).CombinedOutput(); err != nil {
		t.Skipf("cannot make a network namespace, which needs root: %v %s", err, out)
	}
	t.Cleanup(func() { shell(t, "ip netns delete %s", name) })
	shell(t, "ip -n %s link set lo up", name)
}

// buildNetwork joins a namespace for each host to a bridge in the hub.
func buildNetwork(t *testing.T, hub string) {
	addNamespace(t, hub)
	if out, err := exec.Command("ip", "netns", "exec", hub, testenv.Program(t, "nft"), "add", "table", "ip", "trial").CombinedOutput(); err != nil {
		t.Skipf("cannot use nftables: %v %s", err, out)
	}
	shell(t, "ip -n %s link add hub type bridge", hub)
	shell(t, "ip -n %s address add 10.74.0.254/24 dev hub", hub)
	shell(t, "ip -n %s link set hub up", hub)
	for i, host := range hosts {
		space := fmt.Sprint(hub, "-", i)
		addNamespace(t, space)
		shell(t, "ip -n %s link add port%d type veth peer name eth0 netns %s", hub, i, space)
		shell(t, "ip -n %s link set port%d master hub up", hub, i)
		shell(t, "ip -n %s address add %s/24 dev eth0", space, host)
		shell(t, "ip -n %s link set eth0 up", space)
	}
}

// cut drops all that passes between a namespace and some addresses.
func cut(t *testing.T, space, addresses string) (heal func()) {
	nft := "ip netns exec " + space + " nft "
	shell(t, "%s add table ip cut", nft)
	for hook, side := range map[string]string{"input": "saddr", "output": "daddr"} {
		shell(t, "%s add chain ip cut %s { type filter hook %[2]s priority 0 ; }", nft, hook)
		shell(t, "%s add rule ip cut %s ip %s %s drop", nft, hook, side, addresses)
	}
	return func() { shell(t, "%s delete table ip cut", nft) }
}

func TestNetworkPartitionsHeal(t *testing.T) {
	hub := os.Getenv(hubVariable)
	if hub == "" {
		hub = fmt.Sprint("settle-test-", os.Getpid())
		buildNetwork(t, hub)
		inside := exec.Command("ip", "netns", "exec", hub, self(t), "-test.v", "-test.run", "^"+t.Name()+"$")
		inside.Env, inside.SysProcAttr = append(os.Environ(), hubVariable+"="+hub), childAttributes()
		out, err := inside.CombinedOutput()
		t.Logf("%s", out)
		check(t, err)
		return
	}

	files := guardedFiles(t, hosts)
	var nodes []process
	for i := range hosts {
		nodes = append(nodes, startProcess(t, "node", "ip", "netns", "exec", fmt.Sprint(hub, "-", i), self(t), files[i]))
	}
	r := newRun(t, connect(t, read(t, files[len(hosts)]), 3)).start()
	r.circle()
	step := func(what string, nodes int) {
		began := time.Now()
		why := r.recoverOn(nodes)
		t.Logf("%s: on %d nodes after %v (%s)", what, nodes, time.Since(began).Round(time.Millisecond), why)
	}

	heal := cut(t, hub+"-0", "10.74.0.0/24")
	step("cut off from all", 2)
	nodes[0].journal.await(t, "dropped a client's job")
	nodes[1].journal.await(t, "member gone")
	heal()
	step("healed", 3)

	heal = cut(t, hub+"-2", hosts[1])
	step("cut off from one peer", 2)
	heal()
	step("healed", 3)
}
