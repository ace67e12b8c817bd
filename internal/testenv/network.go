package testenv

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"
)

// hubVariable names the namespace in which a test runs itself again.
const hubVariable = "SETTLE_TEST_HUB"

// Hosts are the addresses in a [Network].
var Hosts = []string{"10.74.0.1", "10.74.0.2", "10.74.0.3"}

// A Network is a Linux network namespace for each host, joined to a bridge in one more.
// Nothing of the machine's own network is touched.
type Network struct {
	t   *testing.T
	hub string
}

// InNetwork runs a test's body in a new network, at its bridge. That takes a second process,
// in which it is the only test. Without root it is skipped.
func InNetwork(t *testing.T, body func(Network)) {
	n := Network{t, os.Getenv(hubVariable)}
	if n.hub != "" {
		body(n)
		return
	}
	n.hub = fmt.Sprint("settle-test-", os.Getpid(), "-", t.Name())
	n.build()
	program, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	inside := exec.CommandContext(t.Context(), "ip", "netns", "exec", n.hub, program, "-test.v", "-test.timeout", "8m", "-test.run", "^"+t.Name()+"$")
	inside.Env = append(os.Environ(), hubVariable+"="+n.hub)
	out, err := inside.CombinedOutput()
	if t.Logf("%s", out); err != nil {
		t.Fatal(err)
	}
}

func (n Network) space(host int) string { return fmt.Sprint(n.hub, "-", host) }

// On returns the command line that runs another on a host.
func (n Network) On(host int, command ...string) []string {
	return append([]string{"ip", "netns", "exec", n.space(host)}, command...)
}

// Cut drops all that passes between a host and some addresses.
func (n Network) Cut(host int, addresses string) (heal func()) {
	nft := strings.Join(n.On(host, "nft"), " ")
	n.shell("%s add table ip cut", nft)
	for hook, side := range map[string]string{"input": "saddr", "output": "daddr"} {
		n.shell("%s add chain ip cut %s { type filter hook %[2]s priority 0 ; }", nft, hook)
		n.shell("%s add rule ip cut %s ip %s %s drop", nft, hook, side, addresses)
	}
	return func() { n.shell("%s delete table ip cut", nft) }
}

func (n Network) shell(format string, args ...any) {
	n.t.Helper()
	words := strings.Fields(fmt.Sprintf(format, args...))
	if out, err := exec.Command(words[0], words[1:]...).CombinedOutput(); err != nil {
		n.t.Fatalf("%v: %v\n%s", words, err, out)
	}
}

func (n Network) addNamespace(name string) {
	if out, err := exec.Command(Program(n.t, "ip"), "netns", "add", name).CombinedOutput(); err != nil {
		n.t.Skipf("cannot make a network namespace, which needs root: %v %s", err, out)
	}
	n.t.Cleanup(func() { n.shell("ip netns delete %s", name) })
	n.shell("ip -n %s link set lo up", name)
}

func (n Network) build() {
	n.addNamespace(n.hub)
	if out, err := exec.Command("ip", "netns", "exec", n.hub, Program(n.t, "nft"), "add", "table", "ip", "trial").CombinedOutput(); err != nil {
		n.t.Skipf("cannot use nftables: %v %s", err, out)
	}
	n.shell("ip -n %s link add hub type bridge", n.hub)
	n.shell("ip -n %s address add 10.74.0.254/24 dev hub", n.hub)
	n.shell("ip -n %s link set hub up", n.hub)
	for i, host := range Hosts {
		n.addNamespace(n.space(i))
		n.shell("ip -n %s link add port%d type veth peer name eth0 netns %s", n.hub, i, n.space(i))
		n.shell("ip -n %s link set port%d master hub up", n.hub, i)
		n.shell("ip -n %s address add %s/24 dev eth0", n.space(i), host)
		n.shell("ip -n %s link set eth0 up", n.space(i))
	}
}

// Name gives all hosts one name, as a DNS server would, wherever the network's commands look it up.
// It must come before they start.
func (n Network) Name(name string) (wrap func(command ...string) []string) {
	file := n.t.TempDir() + "/hosts"
	if err := os.WriteFile(file, []byte(strings.Join(append(Hosts[:len(Hosts):len(Hosts)], ""), " "+name+"\n")), 0o600); err != nil {
		n.t.Fatal(err)
	}
	return func(command ...string) []string {
		return append([]string{"unshare", "--mount", "sh", "-c", `mount --bind "$0" /etc/hosts && exec "$@"`, file}, command...)
	}
}
