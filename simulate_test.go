package settle

import (
	"bytes"
	"cmp"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/settle-solver/settle/actors"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/problemtest"
)

// methods are all algorithms, and the parameters that give one another way to work.
func methods() []string {
	all := []string{
		"genet model=stable-sw", "genet model=stable1-sw", "genet learning=local", "genet mode=lockstep", "genet backoff=off", "genet searches=3",
		"era mode=lockstep", "era behavior=lr", "era behavior=br", "era behavior=blr", "era behavior=rblr",
		"era resolve=mixed", "era resolve=mixed mixing=each", "era resolve=global", "era resolve=negotiate patience=5",
		"era resolve=hybrid iterations=5", "era resolve=hybrid iterations=5 finish=backtrack", "era resolve=dummy iterations=5", "era resolve=priority iterations=5",
		"era environment=actors", "era environment=actors resolve=negotiate", "era violation=count", "era max-iterations=9", "ls wide=pairs", "ls wide=whole", "cutset search=sls", "gls sideways=0", "maxsum mode=async", "gdba scope=row", "dsa variant=a", "dsa variant=c", "dsa mode=lockstep", "tabu tenure=queue", "pm mode=async candidates=3 steps=10", "pm candidates=3 steps=10",
		"genet copies", "auto fixed", "auto copies", "genet roaming model=stable", "genet roaming model=stable1-sw",
		"era roaming resolve=global", "era roaming resolve=hybrid iterations=5", "era roaming resolve=priority iterations=5",
	}
	for _, name := range []string{"auto", "genet", "era", "breakout", "min-conflicts", "walksat", "probsat"} {
		all = append(all, name+" roaming")
	}
	for _, a := range bundled {
		all = append(all, a.Name)
	}
	return all
}

// seeds returns how many a property gets: a twentieth under -short.
func seeds(n uint64) uint64 {
	if testing.Short() {
		return n / 20
	}
	return n
}

func micros(r *rand.Rand, most int) time.Duration {
	return time.Duration(r.IntN(most+1)) * time.Microsecond
}

// Whatever a result claims beyond its assignment, brute force must confirm.
func TestNoClaimIsFalse(t *testing.T) {
	all := methods()
	for seed := range seeds(5000) {
		r := rand.New(rand.NewPCG(seed, 1))
		p := problemtest.Random(seed, problemtest.Shape{Vars: 6, Values: 3, Constraints: 9, Soft: r.IntN(2) == 0})
		p.Partial = r.IntN(4) == 0
		o := using(all[r.IntN(len(all))])
		o.Seed, o.MaxSteps, o.Timeout = seed, 1500, 20*time.Millisecond
		o.Simulate = &actors.Network{Delay: micros(r, 100), Jitter: micros(r, 100)}
		if o.Params["searches"] == "" {
			o.Shards = 1 + r.IntN(6)
		}
		if Check(p, o) != nil { // it takes only clauses
			continue
		}
		result := solve(t, p, o)
		if slices.Contains([]string{"hybrid", "dummy", "priority", "negotiate"}, o.Params["resolve"]) { // these withdraw variables
			p.Partial = true
		}
		if _, best := problemtest.Optimum(p); !truthful(p, result, best) {
			t.Fatalf("seed %d: the optimum is %+v, but %+v", seed, best, result)
		}
	}
}

func truthful(p *problem.Problem, r *Result, best problem.Score) bool {
	proof := r.Status == Unsatisfiable || slices.ContainsFunc(r.Deadlocks, func(d Deadlock) bool { return d.Proven })
	optimal := r.Cost == p.Objective.Own(best.Cost) && int64(len(r.Unassigned)) == best.Unassigned
	return (!proof || !best.Solved()) && (!r.Optimal || optimal) &&
		(r.StopReason != "solved" || r.Status == Solved) && (!p.Partial || r.Violations == best.Violations)
}

func TestOneSeedGivesOneResult(t *testing.T) {
	for _, method := range methods() {
		p := suitable(t, using(method).Algorithm, "gen:sat,variables=40")
		var documents [2]bytes.Buffer
		for i := range documents {
			o := using(method)
			o.Seed, o.Threads, o.Timeout = 11, 1+3*i, 30*time.Millisecond
			if Check(p, o) != nil { // it takes no clauses, or not so many
				p = load(t, map[bool]string{true: "gen:staffing", false: "gen:dcop,variables=15"}[o.Algorithm == "era"])
			}
			o.Simulate = &actors.Network{Machines: 3, Delay: 50 * time.Microsecond, Jitter: 40 * time.Microsecond, Loss: 0.02}
			r := solve(t, p, o)
			r.Stats.Seconds, r.Stats.SearchSeconds = 0, 0
			if err := r.Write(&documents[i], p, "json"); err != nil {
				t.Fatal(err)
			}
		}
		if documents[0].String() != documents[1].String() {
			t.Errorf("%s gave\n%s\nand\n%s", method, &documents[0], &documents[1])
		}
	}
}

func schedule(r *rand.Rand) *actors.Network {
	n := &actors.Network{Machines: 2 + r.IntN(4), Delay: micros(r, 60), Jitter: micros(r, 60), Loss: float64(r.IntN(3)) * 0.05}
	for range 1 + r.IntN(4) {
		f := actors.Fault{Kind: []actors.FaultKind{actors.Crash, actors.Partition, actors.Slow}[r.IntN(3)], Factor: 20, At: micros(r, 400)}
		f.Machines, f.Until = r.Perm(n.Machines)[:1+r.IntN(n.Machines)], f.At+time.Microsecond+micros(r, 20_000)
		n.Faults = append(n.Faults, f)
	}
	return n
}

var schedules = flag.Uint64("schedules", 1000, "how many schedules of faults to try")

// Once the faults have healed, a solvable problem must get solved.
func TestEveryScheduleOfFaultsEndsWell(t *testing.T) {
	able := []string{
		"genet", "genet model=stable-sw", "genet learning=local", "genet learning=local model=stable-sw", "dba", "era p=0.2",
		"genet roaming", "genet roaming model=stable", "era roaming p=0.2", "breakout roaming", "min-conflicts roaming walk=0.2", "walksat roaming", "probsat roaming",
		"genet copies", "auto", "tabu", "pm", "pm mode=async", "gls", "gga",
	}
	loose := []string{"gen:coloring,vertices=45,edges=70", "gen:sat,variables=45,clauses=130", "gen:queens,n=8"}
	recovered := 0
	for seed := range seeds(*schedules) {
		r := rand.New(rand.NewPCG(seed, 2))
		o, family := using(able[r.IntN(len(able))]), 0
		if o.Algorithm == "probsat" {
			family = 1
		} else if o.Placement == "roaming" {
			family = r.IntN(len(loose))
		}
		p := load(t, fmt.Sprintf("%s,seed=%d", loose[family], seed))
		if split := o.Placement == "roaming" || o.Algorithm == "dba" || o.Algorithm == "genet" && o.Placement == ""; split && r.IntN(8) == 0 {
			o.Shards = 33 + r.IntN(8) // which report up a tree
		}
		o.Seed, o.Simulate, o.Timeout = seed, schedule(r), time.Minute
		least := int64(-1)
		o.Observe = func(at Progress) {
			if least >= 0 && at.Violations > least {
				t.Fatalf("seed %d: the best went from %d violations to %d", seed, least, at.Violations)
			}
			least = at.Violations
		}
		result := solve(t, p, o)
		if result.Status != Solved || result.StopReason != "solved" {
			t.Fatalf("seed %d, %+v: %+v", seed, o.Simulate, result)
		}
		recovered += cmp.Compare(result.Stats.Recoveries, 0)
	}
	if recovered < int(seeds(*schedules))/3 {
		t.Errorf("the faults struck only %d runs", recovered)
	}
}

func TestLivelockIsNamedWithoutBackoff(t *testing.T) {
	p := load(t, "gen:coloring")
	for _, backoff := range []string{"on", "off"} {
		o := using("genet backoff=" + backoff)
		o.Shards, o.Timeout, o.Simulate = 8, 5*time.Second, &actors.Network{Delay: 200 * time.Microsecond}
		if r := solve(t, p, o); backoff == "on" && r.Status != Solved || (r.Livelock != nil) != (backoff == "off") {
			t.Errorf("backoff=%s: %s, with the livelock %v", backoff, r.Status, r.Livelock)
		}
	}
}
