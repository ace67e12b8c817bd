package scenarios

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/settle-solver/settle/internal/yamltree"
	"github.com/settle-solver/settle/problem/param"
)

// quickBudget is shared by the trials of a quick study that has no sizes of its own.
const quickBudget = 15 * time.Second

// keepKey lists, in a quick version, what is not to be cut down.
const keepKey = "keep"

// shrink cuts down whatever the quick version neither keeps nor sizes itself, and notes how it
// then differs from the full experiment.
func (e *experiment) shrink(given yamltree.Fields, full *experiment) {
	kept, _ := given[keepKey].Values() // checkKeep has read them
	cuts := func(key string) bool { return given[key] == nil && !slices.Contains(kept, key) }
	if e.hurried = len(given) == 0; cuts("seeds") {
		e.seeds = e.seeds[:min(2, len(e.seeds))]
	}
	if cuts("instances") {
		e.instances = ends(e.instances, func(entry) bool { return false })
	}
	for i, d := range e.sweep {
		if cuts("sweep") {
			e.sweep[i].values = ends(d.values, func(values []string) bool { return e.baseline != "" && values[0] == e.baseline })
		}
	}
	e.abridged = "This quick version has " + strings.Join(e.cuts(given, full), "; ") + "."
}

func checkKeep(n *yamltree.Node) error {
	valid := []string{"instances", "sweep", "seeds"}
	kept, err := n.Values()
	for _, key := range kept {
		if !slices.Contains(valid, key) {
			return n.Errorf("%w", param.Unknown("value of "+keepKey, key, valid))
		}
	}
	return err
}

func (e *experiment) cuts(given yamltree.Fields, full *experiment) []string {
	cuts := []string{fmt.Sprintf("%d of the %d seeds", len(e.seeds), max(len(e.seeds), len(full.seeds)))}
	differs := func(what string, own, all []string) {
		if all != nil && !slices.Equal(own, all) {
			cuts = append(cuts, fmt.Sprintf("as %s only %s, in place of %s", what, some(own), some(all)))
		}
	}
	differs("instances", texts(e.instances), texts(full.instances))
	differs("algorithms", texts(e.algorithms), texts(full.algorithms))
	for _, d := range full.sweep {
		if i := slices.IndexFunc(e.sweep, func(own dimension) bool { return own.names[0] == d.names[0] }); i >= 0 {
			differs(d.names[0], e.sweep[i].levels(), d.levels())
		} else {
			cuts = append(cuts, "no sweep of "+d.names[0])
		}
	}
	for _, key := range slices.Sorted(maps.Keys(given)) {
		if values, _ := given[key].Values(); slices.Contains(settingKeys(), key) {
			cuts = append(cuts, key+" "+some(values))
		}
	}
	if e.hurried {
		cuts = append(cuts, "shorter time limits")
	}
	return cuts
}

func texts(entries []entry) (list []string) {
	for _, e := range entries {
		list = append(list, e.text)
	}
	return list
}

func (d dimension) levels() (levels []string) {
	for _, values := range d.values {
		levels = append(levels, values[0])
	}
	return levels
}

// ends returns the first and last of a list, and what is needed between them.
func ends[T any](list []T, needed func(T) bool) (kept []T) {
	for i, item := range list {
		if i == 0 || i == len(list)-1 || needed(item) {
			kept = append(kept, item)
		}
	}
	return kept
}

// share returns the most time that a trial of e may have, or 0 for any.
func (s *Scenario) share(e *experiment) time.Duration {
	if !e.hurried {
		return 0
	}
	each := float64(quickBudget) / float64(len(s.experiments)) / e.size()
	return max(time.Millisecond, time.Duration(each).Truncate(time.Millisecond))
}
