package scenarios

import (
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/settle-solver/settle"
	"github.com/settle-solver/settle/internal/settings"
	"github.com/settle-solver/settle/internal/yamltree"
)

// A setup is an algorithm on an instance at a point of the sweep: all of a trial
// but its seed.
type setup struct {
	call
	experiment          *experiment
	instance, algorithm *entry
	point               point
	source              template // the problem, as the scenario names it
	folder              string
}

// A trial is one run. Its number counts from 1.
type trial struct {
	*setup
	number int
	seed   uint64
}

// expand adds an experiment's trials, so that those on one problem are together.
func (s *Scenario) expand(e *experiment) error {
	if size := e.size(); size+float64(len(s.trials)) > mostTrials {
		return e.at.Errorf("%q has %.0f trials, and a study has %d at most", e.name, size, mostTrials)
	}
	used, sweep := map[string]bool{}, points(e.sweep)
	for i := range e.instances {
		for _, p := range sweep {
			setups := make([]setup, len(e.algorithms))
			for a := range setups {
				setups[a] = setup{experiment: e, instance: &e.instances[i], algorithm: &e.algorithms[a], point: p, folder: s.folder}
				if err := setups[a].build(used, s.share(e)); err != nil {
					return err
				}
			}
			for _, seed := range e.seeds {
				for a := range setups {
					s.trials = append(s.trials, trial{&setups[a], len(s.trials) + 1, seed})
				}
			}
		}
	}
	for _, d := range e.sweep {
		if !slices.ContainsFunc(d.names, func(name string) bool { return used[name] }) {
			return d.at.Errorf("nothing uses the sweep %s: write $%[1]s in an instance, an algorithm or a setting", d.names[0])
		}
	}
	return nil
}

func (e *experiment) size() float64 {
	size := float64(len(e.instances)) * float64(len(e.algorithms)) * float64(len(e.seeds))
	for _, d := range e.sweep {
		size *= float64(len(d.values))
	}
	return size
}

func (u *setup) build(used map[string]bool, longest time.Duration) (err error) {
	if u.source, err = u.point.fill(u.instance.text, used); err != nil {
		return u.instance.at.Errorf("%w", err)
	}
	if err := u.setAlgorithm(used); err != nil {
		return u.algorithm.at.Errorf("%w", err)
	}
	for _, s := range u.Settings() {
		if err := u.set(s, used); err != nil {
			return err
		}
	}
	if longest > 0 && (u.Options.Timeout == 0 || u.Options.Timeout > longest) {
		if i := slices.Index(u.flags, "--timeout"); i >= 0 {
			u.flags = slices.Delete(u.flags, i, i+2)
		}
		u.Options.Timeout, u.flags = longest, append(u.flags, "--timeout", longest.String())
	}
	if u.Options.Threads == 0 { // all cores would make a row depend on the machine
		u.Options.Threads, u.flags = 1, append(u.flags, "--threads", "1")
	}
	if u.Simulate {
		u.Options.Simulate = &u.Network
	}
	return nil
}

func (u *setup) fill(text string, used map[string]bool) (string, error) {
	t, err := u.point.fill(text, used)
	if len(t) > 1 {
		return "", errors.New("only an instance can use $seed")
	}
	return t.with(""), err
}

func (u *setup) setAlgorithm(used map[string]bool) error {
	text, err := u.fill(u.algorithm.text, used)
	if err != nil {
		return err
	}
	words := strings.Fields(text)
	u.Options.Algorithm, u.Options.Params, u.flags = words[0], map[string]string{}, []string{"-a", words[0]}
	for _, word := range words[1:] {
		key, value, ok := strings.Cut(word, "=")
		if _, twice := u.Options.Params[key]; !ok || twice {
			return errors.New(`expected an algorithm and then each parameter once, as in "era behavior=lr p=0.1"`)
		}
		u.Options.Params[key], u.flags = value, append(u.flags, "-p", word)
	}
	return nil
}

// lookUp finds a setting: the algorithm's, the instance's, the sweep's, or else
// the experiment's.
func (u *setup) lookUp(key string, used map[string]bool) (at *yamltree.Node, texts []string, err error) {
	for _, e := range []*entry{u.algorithm, u.instance} {
		if at = e.fields[key]; at != nil {
			texts, err = at.Values()
			return at, texts, err
		}
	}
	if _, swept := u.point[key]; swept {
		used[key] = true
		return u.experiment.fields["sweep"], []string{"${" + key + "}"}, nil
	}
	at = u.experiment.fields[key]
	texts, err = at.Values()
	return at, texts, err
}

func (u *setup) set(s settings.Setting, used map[string]bool) error {
	at, texts, err := u.lookUp(s.Key, used)
	if err != nil {
		return err
	}
	if len(texts) > 1 && s.Traits&settings.Repeatable == 0 {
		return at.Errorf(`%s takes one value; to try several, put it under "sweep"`, s.Key)
	}
	for _, text := range texts {
		if text, err = u.fill(text, used); err != nil {
			return at.Errorf("%w", err)
		}
		if (s.Key == "cluster" || s.Key == "columns") && text != unset {
			text = locate(u.folder, text)
		}
		if err := u.apply(s, text); err != nil {
			return at.Errorf("%s: %s: %w", s.Key, text, err)
		}
	}
	return nil
}

// level returns the setup's value of a factor.
func (u *setup) level(factor string) string {
	switch factor {
	case byInstance:
		return u.instance.label
	case byAlgorithm:
		return u.algorithm.label
	default:
		return u.point[factor]
	}
}

// timed reports whether other work on the machine would change the trial's row
// or its measure.
func (u *setup) timed() bool {
	o := &u.Options
	alone := o.Threads == 1 && o.Nodes == 0 && o.Cluster == ""
	return u.experiment.measure == wallTime || !u.Simulate && (!alone || o.MaxSteps == 0)
}

// confined reports whether the trial needs no process but its own, and no changes from a client.
func (u *setup) confined() bool {
	return u.Changes == "" && (u.Simulate || u.Options.Nodes == 0 && u.Options.Cluster == "")
}

func (t trial) name() string { return t.source.with(strconv.FormatUint(t.seed, 10)) }

func (t trial) path() string { return locate(t.folder, t.name()) }

// problemKey is the same for trials that read the same problem in the same way.
func (t trial) problemKey() string { return t.path() + "\x00" + strings.Join(t.inputFlags, "\x00") }

func (t trial) solveOptions() settle.Options {
	o := t.Options
	o.Seed = t.seed
	return o
}

// command returns the line that runs the trial again in a POSIX shell.
func (t trial) command() string {
	words := slices.Concat([]string{"settle", "solve", t.path()}, t.inputFlags, t.flags, []string{"--seed", strconv.FormatUint(t.seed, 10)})
	for i, word := range words {
		if strings.ContainsFunc(word, special) {
			words[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(words, " ")
}

func special(r rune) bool {
	plain := r >= 'a' && r <= 'z' || r >= 'A' && r <= 'Z' || r >= '0' && r <= '9'
	return !plain && !strings.ContainsRune("_-+=:,./", r)
}
