package scenarios

import (
	"bytes"
	"cmp"
	"context"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/settle-solver/settle/internal/yamltree"
)

const (
	// scenarioFormat is the version of scenario files.
	scenarioFormat = 1
	mostTrials     = 1_000_000
)

// A Scenario is a list of trials that have been checked.
type Scenario struct {
	name, about    string
	text           []byte
	folder         string // that relative paths start from
	quick, builtIn bool

	experiments []*experiment
	trials      []trial
	// digest changes with the trials and their input files, and with nothing else.
	digest string
}

// Load reads a built-in scenario or a file, and checks all its trials. If quick
// is set, they are those of its small version. A mistake is a problem.InputError.
func Load(ctx context.Context, name string, quick bool) (*Scenario, error) {
	text, err := Text(name)
	if err != nil {
		return nil, err
	}
	return loadText(ctx, name, text, quick)
}

func loadText(ctx context.Context, name string, text []byte, quick bool) (s *Scenario, err error) {
	s = &Scenario{text: text, quick: quick, builtIn: slices.Contains(Names(), name)}
	if s.folder, err = filepath.Abs(filepath.Dir(name)); err != nil {
		return nil, err
	}
	if err := s.parse(name); err != nil {
		return nil, err
	}
	for _, e := range s.experiments {
		if err := s.expand(e); err != nil {
			return nil, err
		}
	}
	if err := s.check(ctx); err != nil {
		return nil, err
	}
	return s, nil
}

// asBegun returns a built-in scenario as it was when an earlier release began the study
// in a folder, which keeps its text. Otherwise it returns s.
func (s *Scenario) asBegun(ctx context.Context, path string) *Scenario {
	text, err := os.ReadFile(filepath.Join(path, scenarioFile))
	if !s.builtIn || err != nil || bytes.Equal(text, s.text) {
		return s
	}
	old, err := loadText(ctx, s.name, text, s.quick)
	if err != nil || old.name != s.name {
		return s
	}
	if fresh, err := (&folder{path: path}).admit(old); fresh || err != nil {
		return s
	}
	return old
}

// Trials returns how many trials the scenario has.
func (s *Scenario) Trials() int { return len(s.trials) }

// designKeys may stand in a scenario, an experiment and their quick versions.
var designKeys = []string{"instances", "algorithms", "sweep", "seeds", "measure", "axis", "scale", "pool", "plots", "baseline"}

func (s *Scenario) parse(file string) error {
	root, err := yamltree.Parse(file, s.text, yamltree.Limits{})
	if err != nil {
		return err
	}
	if err := checkFormat(root); err != nil {
		return err
	}
	top, err := root.Fields([]string{"format", "name", "about", "experiments", "quick"}, designKeys, settingKeys())
	if err != nil {
		return err
	}
	if s.name, s.about, err = heading(top, strings.TrimSuffix(filepath.Base(file), filepath.Ext(file))); err != nil {
		return err
	}
	if top["experiments"] == nil {
		return s.add(&experiment{at: root, name: s.name}, top, nil)
	}
	for i, item := range top["experiments"].List() {
		own, err := item.Fields([]string{"name", "about", "quick"}, designKeys, settingKeys())
		if err != nil {
			return err
		}
		e := &experiment{at: item}
		if e.name, e.about, err = heading(own, strconv.Itoa(i+1)); err != nil {
			return err
		}
		if err := s.add(e, top, own); err != nil {
			return err
		}
	}
	if s.experiments == nil {
		return top["experiments"].Errorf("there are no experiments")
	}
	return nil
}

// checkFormat comes before the other keys, which a later format may add to.
func checkFormat(root *yamltree.Node) error {
	stated := slices.ContainsFunc(root.Keys, func(key *yamltree.Node) bool { return key.Text == "format" })
	if text, _ := root.Get("format").Value(); stated && text != strconv.Itoa(scenarioFormat) {
		return root.Get("format").Errorf("this scenario has format %q, and this version of settle reads format %d", text, scenarioFormat)
	}
	return nil
}

func heading(f yamltree.Fields, fallback string) (name, about string, err error) {
	if name, err = f["name"].Value(); err == nil {
		about, err = f["about"].Value()
	}
	return cmp.Or(name, fallback), about, err
}

// add completes an experiment from its own keys, and those at the top.
func (s *Scenario) add(e *experiment, top, own yamltree.Fields) error {
	for _, other := range s.experiments {
		if other.name == e.name {
			return e.at.Errorf("two experiments are named %q", e.name)
		}
	}
	e.fields = maps.Clone(top)
	maps.Copy(e.fields, own)
	small := yamltree.Fields{}
	for _, outer := range []yamltree.Fields{top, own} {
		fields, err := outer["quick"].Fields([]string{keepKey}, designKeys, settingKeys())
		if err := cmp.Or(err, checkKeep(fields[keepKey])); err != nil {
			return err
		}
		maps.Copy(small, fields)
	}
	full := *e
	if s.quick {
		_ = full.parse(s.folder) // it is only described, and its files may be elsewhere
		maps.Copy(e.fields, small)
		e.fullLevels = full.levels()
	}
	if err := e.parse(s.folder); err != nil {
		return err
	}
	if s.quick {
		e.shrink(small, &full)
	}
	s.experiments = append(s.experiments, e)
	return nil
}
