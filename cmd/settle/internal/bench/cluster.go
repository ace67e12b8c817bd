//go:build unix

package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/settle-solver/settle/clusters"
)

// clusterRaces time a split GENET run on a standing cluster, alone and beside nine endless jobs.
func (b *bench) clusterRaces() []race {
	const csp = "gen:csp,variables=80,tightness=0.4,planted=off -a "
	mixed := []string{
		csp + "genet", csp + "era", csp + "gls", csp + "tabu", csp + "gga", csp + "pm", "gen:tsp,cities=2000",
		"gen:staffing,courses=500,ratio=0.96 -a ls", "gen:coloring,vertices=20000,edges=54000 -a genet",
	}
	perLearning := func(t trial) float64 { return 1000 * t.Stats.SearchSeconds / float64(1+t.Stats.Learnings) }
	races := []race{{name: "cluster: GENET among ten jobs", unit: "s"}, {name: "cluster: GENET among ten jobs, for each learning", unit: "ms"}}
	for i, m := range []measure{searchTime, perLearning} {
		races[i].contenders = []contender{
			b.among("alone", m, nil), b.among("beside tabu search", m, slices.Repeat([]string{csp + "tabu"}, 9)),
			b.among("beside GENET", m, slices.Repeat([]string{csp + "genet"}, 9)), b.among("beside a mixture", m, mixed),
		}
	}
	return races
}

// among runs GENET on a new cluster of three nodes, once they have the other jobs.
func (b *bench) among(name string, m measure, others []string) contender {
	return contender{name: name, run: func(seed int) (_ sample, err error) {
		key := fmt.Sprint(name, seed)
		t, known := b.trials[key]
		if !known {
			l := lab{settle: b.settle}
			defer l.close()
			if err := l.open(filepath.Join(b.scratch, key), others); err != nil {
				return sample{}, err
			}
			args := fmt.Sprintf("gen:coloring,vertices=150,edges=375 -a genet --timeout 1m --seed %d --cluster", seed)
			if t, err = b.solve(append(strings.Fields(args), l.client)); err == nil {
				err = l.await(len(others))
			}
			b.trials[key] = t
		}
		return sample{m(t), t.StopReason == "timeout"}, err
	}}
}

// A lab is three nodes of one thread on loopback, with TLS, and the clients of some jobs.
type lab struct {
	settle, client string
	processes      []*exec.Cmd
}

func (l *lab) open(folder string, jobs []string) error {
	files, err := clusters.Init(folder, []string{"127.0.0.1:27400", "127.0.0.1:27410", "127.0.0.1:27420"})
	if err != nil {
		return err
	}
	l.client = files[3]
	for _, file := range files[:3] {
		text, err := os.ReadFile(file)
		if err := errors.Join(err, os.WriteFile(file, append(text, "threads: 1\n"...), 0o600), l.start("node", "--config", file)); err != nil {
			return err
		}
	}
	err = l.await(0)
	for _, job := range jobs {
		err = errors.Join(err, l.start(append(strings.Fields("solve "+job+" --timeout 1h --cluster"), l.client)...))
	}
	return errors.Join(err, l.await(len(jobs)))
}

func (l *lab) start(args ...string) error {
	cmd := exec.Command(l.settle, args...)
	err := cmd.Start()
	if err == nil {
		l.processes = append(l.processes, cmd)
	}
	return err
}

// await returns once the three nodes are ready, with so many jobs.
func (l *lab) await(jobs int) error {
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(100 * time.Millisecond) {
		var s clusters.Status
		out, _ := exec.Command(l.settle, "status", "--json", "--cluster", l.client).Output() // it fails until a node is up
		unready := func(m clusters.Member) bool { return m.State != clusters.Ready }
		if json.Unmarshal(out, &s) == nil && len(slices.DeleteFunc(s.Members, unready)) == 3 && len(s.Jobs) == jobs {
			return nil
		}
	}
	return fmt.Errorf("the cluster does not have three nodes and %d jobs", jobs)
}

func (l *lab) close() {
	for _, p := range l.processes {
		_ = p.Process.Kill() // it may have ended
		_ = p.Wait()
	}
}
