package clusters

import (
	"context"
	"fmt"
	"os"
	"path"
	"runtime"
	"runtime/debug"
	runtimemetrics "runtime/metrics"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/nats-io/nats-server/v2/server/sysmem"

	"github.com/settle-solver/settle/internal/footprint"
)

// defaultMemory is two thirds of what the machine has, or the process's control group. The
// rest is for garbage, and for estimates that are too low.
func defaultMemory() int64 {
	most := sysmem.Memory()
	if most <= 0 {
		return unlimited
	}
	files := []string{"/sys/fs/cgroup/memory/memory.limit_in_bytes"}
	groups, _ := os.ReadFile("/proc/self/cgroup") // only Linux has it
	for line := range strings.Lines(string(groups)) {
		if group, ok := strings.CutPrefix(strings.TrimSpace(line), "0::"); ok {
			for group = path.Clean("/" + group); group != "/"; group = path.Dir(group) {
				files = append(files, "/sys/fs/cgroup"+group+"/memory.max")
			}
		}
	}
	for _, file := range append(files, "/sys/fs/cgroup/memory.max") {
		text, _ := os.ReadFile(file)
		if bound, err := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 64); err == nil {
			most = min(most, bound)
		}
	}
	return most / 3 * 2
}

// heap returns the bytes in use, garbage included, and those that the last collection found alive.
func heap() (used, alive int64) {
	samples := []runtimemetrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}, {Name: "/gc/heap/live:bytes"}}
	runtimemetrics.Read(samples)
	return int64(samples[0].Value.Uint64()), int64(samples[1].Value.Uint64())
}

// A tenant is work that can be ended to free its memory.
type tenant struct {
	since time.Time // when its job came, which may be many epochs ago
	evict func(error)
}

// addTenant lists one until leave is called.
func (n *node) addTenant(since time.Time, evict func(error)) (leave func()) {
	l := &tenant{since, evict}
	n.mu.Lock()
	defer n.mu.Unlock()
	n.tenants = append(n.tenants, l)
	return func() {
		n.mu.Lock()
		defer n.mu.Unlock()
		n.tenants = slices.DeleteFunc(n.tenants, func(other *tenant) bool { return other == l })
	}
}

// watchMemory ends the newest work when the estimates have let in too much, and gives memory
// back to the system when there is no work.
func (n *node) watchMemory(ctx context.Context) {
	const every, idleAfter, leaving = tick / 5, 2 * time.Second, 15 * time.Second
	danger := max(n.config.limits.Memory, defaultMemory()) / 4 * 5
	ticker := time.NewTicker(every)
	defer ticker.Stop()
	var evicted *tenant
	var evictedAt time.Time
	for idle, next := idleAfter, time.Now(); ; {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		n.mu.Lock()
		tenants, busy := slices.Clone(n.tenants), n.held != limits{} || n.worked
		n.worked = false
		n.mu.Unlock()
		if idle += every; busy {
			idle = 0
		} else if idle == idleAfter {
			debug.FreeOSMemory()
		}
		// What was evicted may be in work that cannot be stopped, and others are not to pay for that.
		limit := n.config.limits.Memory
		if time.Since(evictedAt) < leaving {
			limit = danger
		}
		if used, _ := heap(); used <= limit || len(tenants) == 0 || time.Now().Before(next) || slices.Contains(tenants, evicted) {
			continue
		}
		began := time.Now()
		runtime.GC()
		if _, alive := heap(); alive > limit {
			evictedAt, evicted = time.Now(), slices.MaxFunc(tenants, func(a, b *tenant) int { return a.since.Compare(b.since) })
			err := fmt.Errorf("it is out of memory: limits.memory is %s, %s are in use, and this was its newest job", footprint.Words(n.config.limits.Memory), footprint.Words(alive))
			n.log.Warn().Err(err).Msg("ended a job")
			evicted.evict(err)
		}
		next = time.Now().Add(time.Since(began))
	}
}
