//go:build unix

package main

import (
	"fmt"
	"time"
)

const (
	long      = 10 * time.Minute
	twoNodes  = "--nodes 2 --threads 1"
	simulated = "--simulate --delay 50us --shards "
)

func (b *bench) genet(name string, m measure, graph instance, flags string) contender {
	return b.solver(name, m, long, graph, "--colors 3 -a genet "+flags)
}

// scalingRaces put the most machines first, so that a ratio is their speed-up.
func (b *bench) scalingRaces() []race {
	random := b.graph("coloring", 150_000, 300_000)
	races := []race{
		{"scaling: random graph, search", "s", "", []contender{
			b.genet("two nodes", searchTime, random, twoNodes), b.genet("one shard", searchTime, random, "--shards 1"),
			b.genet("one roaming shard", searchTime, random, "--shards 1 --placement roaming"),
		}},
		{"scaling: random graph, simulated", "s", "", []contender{
			b.genet("32 shards", virtualTime, random, simulated+"32"), b.genet("one shard", virtualTime, random, simulated+"1"),
			b.genet("one roaming shard", virtualTime, random, simulated+"1 --placement roaming"),
		}},
	}
	large, formula := b.graph("coloring", 1_000_000, 2_000_000), b.uniformSAT(400_000)
	races = append(races,
		race{"scaling: roaming, 1,000,000 random vertices, search", "s", "", []contender{
			b.genet("two nodes", searchTime, large, twoNodes), b.genet("one roaming shard", searchTime, large, "--shards 1 --placement roaming"),
		}},
		race{"scaling: roaming, 3-SAT of 400,000 variables, search", "s", "", []contender{
			b.solver("two nodes", searchTime, long, formula, twoNodes), b.solver("one thread", searchTime, long, formula, "--threads 1"),
		}},
	)
	for _, g := range []struct {
		name  string
		graph instance
	}{{"grid", b.grid(1_000_000, 1_800_000)}, {"geometric", b.graph("geometric", 1_000_000, 1_800_000)}} {
		name, one := "scaling: "+g.name+" graph, ", b.genet("one shard", virtualTime, g.graph, simulated+"1")
		races = append(races,
			race{name + "from the file", "s", "", []contender{b.genet("on all cores", processTime, g.graph, "")}},
			race{name + "search", "s", "", []contender{b.genet("two nodes", searchTime, g.graph, twoNodes), b.genet("one shard", searchTime, g.graph, "--shards 1")}},
			race{name + "8 simulated", "s", "", []contender{b.genet("8 shards", virtualTime, g.graph, simulated+"8"), one}},
			race{name + "256 simulated", "s", "", []contender{b.genet("256 shards", virtualTime, g.graph, simulated+"256"), one}},
			race{name + "a node's memory", "MB", "", []contender{
				b.genet("a lone node", nodeMemory, g.graph, "--nodes 1 --threads 1"), b.genet("the largest of 8", nodeMemory, g.graph, "--nodes 8 --threads 1"),
			}},
		)
	}
	for _, variables := range []int{400_000, 1_000_000} {
		name, formula := fmt.Sprintf("scaling: uniform 3-SAT, %d variables", variables), b.uniformSAT(variables)
		races = append(races,
			race{name, "s", "", []contender{b.solver("auto, two nodes", processTime, long, formula, twoNodes), probSAT(formula, long, false)}},
			race{name + ", memory", "MB", "", []contender{b.solver("auto, the largest process", peakMemory, long, formula, twoNodes)}},
		)
	}
	const eightNodes = "-a genet --nodes 8 --threads 1"
	huge := spec("geometric,vertices=20000000,edges=36000000")
	return append(races,
		race{"huge: 20,000,000 geometric vertices on 8 nodes", "s", "", []contender{
			b.solver("generated, solved, checked and written", processTime, long, huge, eightNodes), b.solver("search", searchTime, long, huge, eightNodes),
		}},
		race{"huge: memory", "MB", "", []contender{b.solver("client", peakMemory, long, huge, eightNodes), b.solver("the largest node", nodeMemory, long, huge, eightNodes)}},
	)
}

// simulatorRaces hold virtual time against real time.
func (b *bench) simulatorRaces() (races []race) {
	const loopback = "--simulate --delay 250us --shards " // about what a message takes between nodes on the measured machine
	for _, kind := range []string{"geometric", "coloring"} {
		for vertices := 1000; vertices <= 1_000_000; vertices *= 10 {
			name, graph := fmt.Sprintf("simulator: %s, %d vertices, ", kind, vertices), b.graph(kind, vertices, vertices*18/10)
			races = append(races,
				race{name + "one shard", "s", "", []contender{b.genet("real", searchTime, graph, "--shards 1"), b.genet("simulated", virtualTime, graph, "--simulate --shards 1")}},
				race{name + "two nodes", "s", "", []contender{b.genet("real", searchTime, graph, twoNodes), b.genet("simulated", virtualTime, graph, loopback+"2")}},
			)
		}
	}
	return races
}
