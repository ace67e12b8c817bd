package scenarios

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/settle-solver/settle/internal/parse"
	"github.com/settle-solver/settle/internal/yamltree"
	"github.com/settle-solver/settle/problem/param"
)

// An experiment runs each of its algorithms on each instance, at each point of
// its sweep, with each seed.
type experiment struct {
	at          *yamltree.Node
	name, about string
	fields      yamltree.Fields

	instances, algorithms []entry
	sweep                 []dimension
	seeds                 []uint64
	// hurried says that its trials share the time of a quick study.
	hurried bool
	// abridged says how a quick version differs from the full one.
	abridged string
	// fullLevels are those of the full version, whose baseline a quick one may lack.
	fullLevels []string

	// These shape the report. axis and pool are factors; measure and scale, columns;
	// baseline, a level of the factor that is compared.
	measure, axis, scale, baseline string
	pool, plots                    []string
}

// An entry is an instance or an algorithm, with settings of its own.
type entry struct {
	at          *yamltree.Node
	text, label string
	fields      yamltree.Fields
}

// The factors that every experiment has, before those of its sweep.
const (
	byInstance  = "instance"
	byAlgorithm = "algorithm"
)

func (e *experiment) factors() []string {
	factors := []string{byInstance, byAlgorithm}
	for _, d := range e.sweep {
		factors = append(factors, d.names[0])
	}
	return factors
}

// levels lists the algorithms' labels and the sweeps' values.
func (e *experiment) levels() (levels []string) {
	for _, a := range e.algorithms {
		levels = append(levels, a.label)
	}
	for _, d := range e.sweep {
		levels = append(levels, d.levels()...)
	}
	return levels
}

func (e *experiment) parse(folder string) (err error) {
	if e.instances, err = e.entries("instances", "path"); err != nil {
		return err
	}
	if e.instances, err = matchFiles(e.instances, folder); err != nil {
		return err
	}
	if e.algorithms, err = e.entries("algorithms", "run"); err != nil {
		return err
	}
	for i, a := range e.algorithms {
		fixed := slices.DeleteFunc(strings.Fields(a.text), func(word string) bool { return strings.Contains(word, "=$") })
		e.algorithms[i].label = cmp.Or(a.label, strings.Join(fixed, " "))
	}
	if err := cmp.Or(distinct(e.instances), distinct(e.algorithms)); err != nil {
		return err
	}
	if e.sweep, err = parseSweep(e.fields["sweep"]); err != nil {
		return err
	}
	if e.seeds, err = parseSeeds(e.fields["seeds"]); err != nil {
		return err
	}
	return e.parseReport()
}

// entries reads a list whose items are texts, or mappings with the text at main.
func (e *experiment) entries(key, main string) (entries []entry, err error) {
	for _, item := range e.fields[key].List() {
		fields := yamltree.Fields{main: item}
		if item.Form == yamltree.Mapping {
			if fields, err = item.Fields([]string{main, "label"}, settingKeys()); err != nil {
				return nil, err
			}
		}
		text, textErr := fields[main].Value()
		label, labelErr := fields["label"].Value()
		if err := cmp.Or(textErr, labelErr); err != nil {
			return nil, err
		}
		if text == "" {
			return nil, item.Errorf("each of the %s needs the key %q", key, main)
		}
		entries = append(entries, entry{item, text, label, fields})
	}
	if entries == nil {
		return nil, e.at.Errorf("%q has no %s: list at least one", e.name, key)
	}
	return entries, nil
}

func generated(path string) bool { return strings.HasPrefix(path, "gen:") }

func locate(folder, path string) string {
	if generated(path) || filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(folder, path)
}

// matchFiles puts the files that a pattern matches in its place, and labels all.
func matchFiles(instances []entry, folder string) (files []entry, err error) {
	literal := strings.NewReplacer("*", "[*]", "?", "[?]", "[", "[[]").Replace(folder)
	for _, in := range instances {
		_, err := os.Stat(locate(folder, in.text))
		if err == nil || generated(in.text) || !strings.ContainsAny(in.text, "*?[") {
			in.label = cmp.Or(in.label, in.text)
			files = append(files, in)
			continue
		}
		matches, _ := filepath.Glob(locate(literal, in.text))
		if matches == nil {
			return nil, in.at.Errorf("no file matches %s", in.text)
		}
		for _, path := range matches {
			if near, err := filepath.Rel(folder, path); err == nil && !filepath.IsAbs(in.text) {
				path = near
			}
			files = append(files, entry{in.at, strings.ReplaceAll(path, "$", "$$"), strings.TrimSpace(in.label + " " + path), in.fields})
		}
	}
	return files, nil
}

func distinct(entries []entry) error {
	seen := map[string]bool{}
	for _, e := range entries {
		if seen[e.label] {
			return e.at.Errorf("%q stands twice: give each its own label", e.label)
		}
		seen[e.label] = true
	}
	return nil
}

// parseSeeds reads a count, or a list of seeds.
func parseSeeds(n *yamltree.Node) (seeds []uint64, err error) {
	const usual = "10"
	if text, err := n.Value(); err == nil {
		var count int
		if parse.Count(&count)(cmp.Or(text, usual)) != nil || count > mostTrials {
			return nil, n.Errorf("seeds is a count from 1 to %d, or a list of seeds", mostTrials)
		}
		for seed := range uint64(count) {
			seeds = append(seeds, seed+1)
		}
		return seeds, nil
	}
	seen := map[uint64]bool{}
	for _, item := range n.List() {
		var seed uint64
		if parse.Seed(&seed)(item.Text) != nil || seen[seed] {
			return nil, item.Errorf("a seed is a whole number from 0, and stands once")
		}
		seen[seed], seeds = true, append(seeds, seed)
	}
	if seeds == nil {
		return nil, n.Errorf("there are no seeds")
	}
	return seeds, nil
}

func (e *experiment) parseReport() (err error) {
	choose := func(key string, valid []string) []string {
		texts, fault := e.fields[key].Values()
		for _, text := range texts {
			if !slices.Contains(valid, text) {
				fault = e.fields[key].Errorf("%w", param.Unknown("value of "+key, text, valid))
			}
		}
		err = cmp.Or(err, fault)
		return texts
	}
	one := func(key string, valid []string) string {
		_, fault := e.fields[key].Value()
		err = cmp.Or(err, fault)
		return cmp.Or(choose(key, valid)...)
	}
	e.measure, e.axis, e.scale = one("measure", measures), one("axis", e.factors()), one("scale", quantityNames())
	e.pool, e.plots = choose("pool", e.factors()), choose("plots", append(quantityNames(), speedUpPlot, backbonePlot))
	if e.baseline, _ = e.fields["baseline"].Value(); !slices.Contains(e.fullLevels, e.baseline) {
		e.baseline = one("baseline", e.levels())
	}
	if err == nil && slices.Contains(e.pool, e.axis) {
		return e.fields["axis"].Errorf("%s is pooled, so it cannot be the axis", e.axis)
	}
	return err
}
