// Package generate makes seeded instances of problem families, in memory or as
// files. One kind, one set of parameters and one seed give one instance.
package generate

import (
	"fmt"
	"io"
	"math/rand/v2"
	"strings"

	"github.com/settle-solver/settle/internal/atomicfile"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/internal/yamlmodel"
	"github.com/settle-solver/settle/problem/param"
)

// A Kind is a family of instances.
type Kind struct {
	Name, Help string
	// Format names the format in which [Write] writes it.
	Format string
	Params []param.Param

	draw func(param.Values, *rand.Rand) (instance, error)
}

// An instance can become a problem or a file, without passing through the other.
type instance interface {
	Problem() (*problem.Problem, error)
	Write(w io.Writer, comments []string) error
}

// A saver is an instance that needs more than one stream.
type saver interface {
	Save(path string, comments []string) error
}

// synthetic opens the comment by which a generated file is known.
const synthetic = "Synthetic instance"

// Kinds lists the families.
func Kinds() []Kind {
	return []Kind{coloringKind, geometricKind, queensKind, cspKind, dcopKind, satKind, aimKind, staffingKind, tspKind, gapKind, workforceKind, processorsKind, royalRoadKind}
}

// Build returns an instance as a problem.
func Build(kind string, params map[string]string, seed uint64) (*problem.Problem, error) {
	made, spec, err := draw(kind, params, seed)
	if err != nil {
		return nil, err
	}
	p, err := made.Problem()
	if err != nil {
		return nil, problem.Invalid("%s: %w", spec, err)
	}
	p.Name = spec
	return p, nil
}

// Write writes an instance in its kind's format to path or, if that is empty or
// "-", to stdout. A staffing term needs a path: a folder, or a name in .xlsx.
func Write(kind string, params map[string]string, seed uint64, path string, stdout io.Writer) error {
	made, spec, err := draw(kind, params, seed)
	if err != nil {
		return err
	}
	comments := []string{synthetic + " " + spec}
	if path == "" || path == "-" {
		return made.Write(stdout, comments)
	}
	if s, ok := made.(saver); ok {
		return s.Save(path, comments)
	}
	return atomicfile.Write(path, 0o666, func(w io.Writer) error { return made.Write(w, comments) })
}

// draw returns an instance, and the spec that gives it again.
func draw(name string, params map[string]string, seed uint64) (instance, string, error) {
	var names []string
	for _, kind := range Kinds() {
		if names = append(names, kind.Name); kind.Name != name {
			continue
		}
		values, err := param.Resolve(name, kind.Params, params)
		if err != nil {
			return nil, "", err
		}
		made, err := kind.draw(values, newRand(seed))
		if err != nil {
			return nil, "", problem.Invalid("%s: %w", name, err)
		}
		var spec strings.Builder
		for _, p := range kind.Params {
			fmt.Fprintf(&spec, ",%s=%s", p.Name, values.Word(p))
		}
		return made, fmt.Sprintf("gen:%s%s,seed=%d", name, &spec, seed), nil
	}
	return nil, "", param.Unknown("generator", name, names)
}

// newRand's stream is not a search's, so that the same seed in both does not
// start the search on the planted solution.
func newRand(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0x67656e6572617465)) }

// distinct draws count different numbers below n, by Floyd's method.
func distinct(rng *rand.Rand, count int, n int64) []int64 {
	drawn := make([]int64, 0, count)
	taken := make(map[int64]bool, count)
	for top := n - int64(count); top < n; top++ {
		pick := rng.Int64N(top + 1)
		if taken[pick] {
			pick = top
		}
		taken[pick] = true
		drawn = append(drawn, pick)
	}
	return drawn
}

// A model is an instance that is nothing but its problem, and is written as YAML.
type model struct{ p *problem.Problem }

func newModel(b *problem.Builder) (instance, error) {
	p, err := b.Build()
	return model{p}, err
}

func (m model) Problem() (*problem.Problem, error) { return m.p, nil }

func (m model) Write(w io.Writer, comments []string) error { return yamlmodel.Write(w, m.p, comments) }
