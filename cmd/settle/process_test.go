//go:build unix

package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/settle-solver/settle"
)

// endless has no solution, and none that is easily disproved.
const endless = "gen:csp,variables=80,tightness=0.4,planted=off"

type process struct {
	*exec.Cmd
	stdout, stderr output
}

// An output can be read while its process runs.
type output struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (o *output) Write(data []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.Write(data)
}

func (o *output) String() string {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.String()
}

func start(t *testing.T, args ...string) *process {
	t.Helper()
	return startCommand(t, append([]string{"settle"}, args...))
}

func startCommand(t *testing.T, command []string) *process {
	t.Helper()
	p := &process{Cmd: exec.CommandContext(t.Context(), command[0], command[1:]...)}
	p.Stdout, p.Stderr = &p.stdout, &p.stderr
	if err := p.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = p.Wait() }) // the test's end has killed it
	return p
}

// end sends a signal, unless it is 0, and returns the exit status.
func (p *process) end(signal syscall.Signal) int {
	_ = p.Process.Signal(signal) // it may have ended by itself
	_ = p.Wait()
	return p.ProcessState.ExitCode()
}

func (p *process) result(t *testing.T, signal syscall.Signal) (r settle.Result) {
	t.Helper()
	if status := p.end(signal); status != exitUnsolved || json.Unmarshal([]byte(p.stdout.String()), &r) != nil {
		t.Fatalf("exit status %d\n%s%s", status, &p.stdout, &p.stderr)
	}
	return r
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline, tick := time.Now().Add(time.Minute), time.Tick(20*time.Millisecond); !holds(); <-tick {
		if time.Now().After(deadline) {
			t.Fatal("waited in vain for", what)
		}
	}
}

func exists(path string) func() bool {
	return func() bool {
		_, err := os.Stat(path)
		return err == nil
	}
}

func TestInterruptPrintsTheBestAndResumeOutlivesAKill(t *testing.T) {
	dir := t.TempDir()
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGKILL} {
		path := filepath.Join(dir, signal.String())
		run := start(t, "solve", endless, "-a", "genet", "--nodes", "2", "--timeout", "10m", "--checkpoint", path, "--json")
		eventually(t, "a checkpoint", exists(path))
		if signal == syscall.SIGKILL {
			run.end(signal)
		} else if r := run.result(t, signal); r.StopReason != "interrupted" || len(r.Assignment) != 80 {
			t.Errorf("%s with %d values", r.StopReason, len(r.Assignment))
		}
		var saved struct{ Result settle.Result }
		if data, err := os.ReadFile(path); err != nil || json.Unmarshal(data, &saved) != nil {
			t.Fatalf("%s, %v", data, err)
		}
		if r := start(t, "solve", endless, "--resume", path, "--max-steps", "1", "--json").result(t, 0); r.Algorithm != "genet" || r.Violations > saved.Result.Violations {
			t.Errorf("%s went on from %d violations to %d", r.Algorithm, saved.Result.Violations, r.Violations)
		}
	}
}

var givenPorts sync.Map

// freePorts returns the first of n loopback ports that are free now. They lie
// below those that the system hands out, and those of the clusters' tests.
func freePorts(n int) int {
	// A process that another test forked meanwhile would hold the trial listeners open.
	syscall.ForkLock.RLock()
	defer syscall.ForkLock.RUnlock()
	for {
		first, free := 10_000+rand.IntN(1900), 0
		for port := first; port < first+n; port++ {
			if _, given := givenPorts.LoadOrStore(port, true); given {
				break
			}
			if l, err := net.Listen("tcp", fmt.Sprint("127.0.0.1:", port)); err == nil && l.Close() == nil {
				free++
			}
		}
		if free == n {
			return first
		}
	}
}
