package clusters

import (
	"fmt"
	"io"
	"net"
	"net/http"
	"runtime"
	"testing"

	"github.com/rs/zerolog"

	"github.com/settle-solver/settle/protocol"
)

func usage() (goroutines int, heap uint64) {
	runtime.GC()
	runtime.GC() // the second empties the pools
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return runtime.NumGoroutine(), stats.HeapAlloc
}

// It counts for the whole process, so it must not run in parallel.
func TestTwoHundredJobsLeaveNothingBehind(t *testing.T) {
	_, nodes := cluster(t, 2, "")
	jobs := func(count int) {
		for i := 0; i < count; {
			c := connect(t, nodes[0].config, 2)
			for r, last := newRun(t, c), i+10; i < last; i++ {
				r.problem, r.job.Start = chain(t, 2000+i), make([]int32, 2000+i)
				check(t, r.deploy(t.Context()))
				r.circle()
				r.send(1, &protocol.Begin{})
				r.close()
			}
			c.Close()
		}
		for _, n := range nodes {
			eventually(t, "the node holds nothing", func() bool { return n.holds() == limits{} })
		}
	}
	jobs(10)
	goroutines, heap := usage()
	jobs(200)
	// The logs take some of this. A problem kept from each job would take many times more.
	const slack = 2 << 20
	g, h := usage()
	defer func() {
		t.Logf("goroutines went from %d to %d, and the heap from %d to %d KiB", goroutines, g, heap>>10, h>>10)
	}()
	eventually(t, "goroutines and heap are back", func() bool {
		g, h = usage()
		return g <= goroutines && h <= heap+slack
	})
}

func TestAJoinerIsPutToWork(t *testing.T) {
	t.Parallel()
	files := plainFiles(t, 2, "")
	r := newRun(t, connect(t, serve(t, read(t, files[0])).config, 1)).start()
	serve(t, read(t, files[1]))
	wantText(t, r.recoverOn(2), "node2 joined")
}

// 127.0.0.2 stands for a second address of the machine.
func TestNodesOnOnePortOfOneMachineMeet(t *testing.T) {
	t.Parallel()
	if runtime.GOOS != "linux" {
		t.Skip("it needs all of 127.0.0.0/8")
	}
	_, port, _ := net.SplitHostPort(freeAddresses(1)[0])
	var cfg Config
	for range 4 { // the node that dials is drawn at each start
		var nodes []testNode
		for _, host := range []string{"localhost", "127.0.0.2"} {
			cfg = read(t, writeFile(t, "node.yaml", fmt.Sprintf("format: 1\nlisten: %s:%s\npeers: ['localhost:%[2]s']", host, port)))
			nodes = append(nodes, serve(t, cfg))
		}
		connect(t, cfg, 2).Close()
		for _, n := range nodes {
			n.stop()
		}
	}
}

func TestATakenPortIsNamed(t *testing.T) {
	t.Parallel()
	for offset := range gossipOffset + 1 {
		cfg := read(t, plainFiles(t, 1, "")[0])
		taken, err := net.Listen("tcp", cfg.listen.at(offset))
		check(t, err)
		wantError(t, Serve(t.Context(), cfg, direct, zerolog.Nop()), "cannot listen on "+cfg.listen.at(0))
		taken.Close()
	}
}

func get(t *testing.T, url string) (status int, body string) {
	t.Helper()
	response, err := http.Get(url)
	check(t, err)
	defer response.Body.Close()
	data, err := io.ReadAll(response.Body)
	check(t, err)
	return response.StatusCode, string(data)
}

func TestMonitor(t *testing.T) {
	t.Parallel()
	at := freeAddresses(3)
	c, _ := cluster(t, 1, "monitor: "+at[0])
	newRun(t, c).start().circle()
	_, metrics := get(t, "http://"+at[0]+"/metrics")
	wantText(t, metrics, "settle_jobs 1\n", "settle_workers 2\n", "settle_jobs_started_total 1\n", "go_goroutines")
	if status, _ := get(t, "http://"+at[0]+"/healthz"); status != http.StatusOK {
		t.Errorf("a healthy node answers %d", status)
	}

	serve(t, read(t, plainFiles(t, 1, "monitor: "+at[1]+"\nnats: nats://"+at[2])[0]))
	if status, _ := get(t, "http://"+at[1]+"/healthz"); status != http.StatusServiceUnavailable {
		t.Errorf("a node without its server answers %d", status)
	}
}
