//go:build network

package clusters

import (
	"testing"
	"time"

	"github.com/settle-solver/settle/internal/testenv"
)

func TestNetworkPartitionsHeal(t *testing.T) {
	testenv.InNetwork(t, func(network testenv.Network) {
		files := guardedFiles(t, testenv.Hosts)
		var nodes []process
		for i := range testenv.Hosts {
			nodes = append(nodes, startProcess(t, "node", network.On(i, self(t), files[i])...))
		}
		r := newRun(t, connect(t, read(t, files[len(nodes)]), 3)).start()
		r.circle()
		step := func(what string, nodes int) {
			began := time.Now()
			why := r.recoverOn(nodes)
			t.Logf("%s: on %d nodes after %v (%s)", what, nodes, time.Since(began).Round(time.Millisecond), why)
		}

		heal := network.Cut(0, "10.74.0.0/24")
		step("cut off from all", 2)
		nodes[0].journal.await(t, "dropped a client's job")
		nodes[1].journal.await(t, "member gone")
		heal()
		step("healed", 3)

		heal = network.Cut(2, testenv.Hosts[1])
		step("cut off from one peer", 2)
		heal()
		step("healed", 3)
	})
}
