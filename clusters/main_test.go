package clusters

import (
	"bytes"
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/rs/zerolog"
)

// roleVariable makes the test binary play a part in place of running tests.
const roleVariable = "SETTLE_TEST_ROLE"

func TestMain(m *testing.M) {
	ServeIfLaunched(direct)
	role := os.Getenv(roleVariable)
	if role == "" {
		_ = flag.Set("test.parallel", "4") // most tests wait for elections and silences
		os.Exit(m.Run())
	}
	if err := play(role); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

// play is a node, or a client that holds a job on a standing or launched cluster.
func play(role string) error {
	ctx, stop := signal.NotifyContext(context.Background(), syscall.SIGTERM)
	defer stop()
	log := zerolog.New(os.Stderr).With().Timestamp().Logger().Level(zerolog.DebugLevel)
	if role == "launcher" {
		c, err := Launch(ctx, 2, 1, log)
		if err != nil {
			return err
		}
		for _, ch := range c.launcher.children {
			fmt.Printf("child %d\n", ch.process.Pid)
		}
		return hold(ctx, c)
	}
	cfg, err := ReadConfig(os.Args[1])
	if err != nil {
		return err
	}
	if role == "node" {
		return Serve(ctx, cfg, direct, log)
	}
	c, err := Connect(ctx, cfg, log)
	if err != nil {
		return err
	}
	return hold(ctx, c)
}

// hold keeps a job deployed, and prints a line for each epoch.
func hold(ctx context.Context, c *Client) error {
	for r := newRun(new(testing.T), c); ; r.next() {
		if err := r.deploy(ctx); err != nil {
			return err
		}
		fmt.Printf("epoch %d\n", r.job.Epoch)
	}
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantText(t testing.TB, got string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(got, part) {
			t.Errorf("%q lacks %q", got, part)
		}
	}
}

func wantError(t testing.TB, err error, parts ...string) {
	t.Helper()
	if err == nil {
		t.Fatalf("no error, want one with %q", parts)
	}
	wantText(t, err.Error(), parts...)
}

func eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("waited in vain until %s", what)
		}
	}
}

// A journal collects a log, which is shown if the test fails.
type journal struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func newJournal(t testing.TB) *journal {
	j := new(journal)
	t.Cleanup(func() {
		if text := j.String(); t.Failed() {
			t.Log(text[max(0, len(text)-4000):])
		}
	})
	return j
}

func (j *journal) Write(p []byte) (int, error) {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.text.Write(p)
}

func (j *journal) String() string {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.text.String()
}

func (j *journal) logger() zerolog.Logger { return zerolog.New(j).With().Timestamp().Logger() }

func (j *journal) await(t testing.TB, text string) {
	t.Helper()
	eventually(t, "the log says "+text, func() bool { return strings.Contains(j.String(), text) })
}

var givenPorts sync.Map

// freeAddresses returns loopback addresses, each with the ports after it free.
// They lie below the range from which systems pick ports themselves.
func freeAddresses(n int) (addresses []string) {
	const span = 4
	// A process that another test forked meanwhile would hold the trial listeners open.
	syscall.ForkLock.RLock()
	defer syscall.ForkLock.RUnlock()
	for len(addresses) < n {
		a := address{"127.0.0.1", 12000 + span*rand.N(5000)}
		_, taken := givenPorts.LoadOrStore(a.port, true)
		for offset := 0; offset < span && !taken; offset++ {
			l, err := net.Listen("tcp", a.at(offset))
			if taken = err != nil; !taken {
				l.Close()
			}
		}
		if !taken {
			addresses = append(addresses, a.at(0))
		}
	}
	return addresses
}

func writeFile(t testing.TB, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	check(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

// plainFiles writes the node files of a cluster without secret or TLS.
func plainFiles(t testing.TB, nodes int, more string) (paths []string) {
	addresses := freeAddresses(nodes)
	for i, a := range addresses {
		const form = "format: 1\nname: node%d\nthreads: 1\nlisten: %s\npeers: [%s]\n%s"
		paths = append(paths, writeFile(t, "node.yaml", fmt.Sprintf(form, i+1, a, strings.Join(addresses, ", "), more)))
	}
	return paths
}

// guardedFiles writes node files with a secret and TLS. The last is for clients.
func guardedFiles(t testing.TB, hosts []string) []string {
	paths, err := Init(t.TempDir(), hosts)
	check(t, err)
	return paths
}

func read(t testing.TB, path string) Config {
	t.Helper()
	cfg, err := ReadConfig(path)
	check(t, err)
	return cfg
}

// A testNode runs in the test's own process.
type testNode struct {
	*node
	journal *journal
	stop    func()
}

func serve(t testing.TB, cfg Config) testNode {
	t.Helper()
	j := newJournal(t)
	n, err := startNode(cfg, direct, j.logger())
	check(t, err)
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	running.Go(func() {
		if err := n.run(ctx); err != nil {
			t.Errorf("the node would start anew: %v", err)
		}
	})
	stop := func() { cancel(); running.Wait() }
	t.Cleanup(stop)
	return testNode{n, j, stop}
}

func (n testNode) holds() limits {
	n.mu.Lock()
	defer n.mu.Unlock()
	return n.held
}

// connect returns a client once it can deploy on the given number of nodes.
func connect(t testing.TB, cfg Config, nodes int) (c *Client) {
	t.Helper()
	log := newJournal(t).logger()
	eventually(t, "a node answers", func() bool {
		var err error
		c, err = Connect(t.Context(), cfg, log)
		log.Debug().Err(err).Msg("connect")
		return err == nil
	})
	t.Cleanup(func() { c.Close() })
	eventually(t, "all nodes are ready", func() bool {
		c.mu.Lock()
		defer c.mu.Unlock()
		return len(c.team) == nodes
	})
	return c
}

// cluster runs nodes in this process.
func cluster(t testing.TB, size int, more string) (c *Client, nodes []testNode) {
	t.Helper()
	for _, path := range plainFiles(t, size, more) {
		nodes = append(nodes, serve(t, read(t, path)))
	}
	return connect(t, nodes[0].config, size), nodes
}

// A process is one that a test has started, and ends with that test.
type process struct {
	*exec.Cmd
	journal *journal
}

func startProcess(t testing.TB, role string, command ...string) process {
	t.Helper()
	p := process{exec.Command(command[0], command[1:]...), newJournal(t)}
	p.Env, p.Stdout, p.Stderr = append(os.Environ(), roleVariable+"="+role), p.journal, p.journal
	p.SysProcAttr = childAttributes()
	check(t, p.Start())
	t.Cleanup(func() {
		p.kill()
		if strings.Contains(p.journal.String(), "DATA RACE") {
			t.Errorf("a race in a child:\n%s", p.journal)
		}
	})
	return p
}

func (p process) kill() {
	_ = p.Process.Kill() // it may have ended already
	_ = p.Wait()
}

func self(t testing.TB) string {
	program, err := os.Executable()
	check(t, err)
	return program
}
