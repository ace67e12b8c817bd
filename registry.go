package settle

import (
	"fmt"
	"slices"
	"sync"

	"github.com/settle-solver/settle/actors"
	"github.com/settle-solver/settle/agents"
	"github.com/settle-solver/settle/algorithms"
	"github.com/settle-solver/settle/internal/engine"
	"github.com/settle-solver/settle/internal/strategy"
	"github.com/settle-solver/settle/problem/param"
)

// An Algorithm describes a way to solve.
type Algorithm struct {
	Name, Help string
	// Takes describes the problems that it can solve.
	Takes  string
	Params []param.Param
}

var registry = struct {
	sync.Mutex
	all engine.Catalog // it only grows
}{all: builtIn()}

func builtIn() (all engine.Catalog) {
	for _, a := range algorithms.All() {
		all = append(all, a.Describe())
	}
	for i, a := range agents.All() {
		all = slices.Insert(all, 1+i, a.Describe(actors.Shards)) // after the default
	}
	return all
}

func catalog() engine.Catalog {
	registry.Lock()
	defer registry.Unlock()
	return registry.all
}

// Register adds an algorithm with one agent a variable. Every node that is to
// run it must register it too, so call it before [ServeIfLaunched]. It panics if
// the name is taken.
func Register(a agents.Algorithm) {
	registry.Lock()
	defer registry.Unlock()
	if taken, _ := registry.all.Lookup(a.Name); a.Name == "" || a.Found == nil || taken != nil {
		panic(fmt.Sprintf("settle: the algorithm %q needs a name of its own, and Found", a.Name))
	}
	d := a.Describe(actors.Shards)
	d.Local, d.Roam = false, nil // its agents may read the whole problem, and a table
	registry.all = append(registry.all, d)
}

func listed(a *strategy.Algorithm) Algorithm { return Algorithm{a.Name, a.Help, a.Takes, a.Params} }

// Algorithms lists the built-in algorithms, and then the registered ones.
func Algorithms() (all []Algorithm) {
	for _, a := range catalog() {
		all = append(all, listed(a))
	}
	return all
}

// Lookup finds an algorithm by name. Its error offers the nearest.
func Lookup(name string) (Algorithm, error) {
	a, err := catalog().Lookup(name)
	if err != nil {
		return Algorithm{}, err
	}
	return listed(a), nil
}
