package scenarios

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/settle-solver/settle"
	"github.com/settle-solver/settle/clusters"
	"github.com/settle-solver/settle/internal/change"
	"github.com/settle-solver/settle/internal/churn"
)

// check refuses what settle.Solve would refuse, and takes the digest. A generator
// is tried with its first seed, and a file with every seed that changes its name.
func (s *Scenario) check(ctx context.Context) error {
	type checked struct {
		*setup
		file string
	}
	seen, read, problems, sum := map[checked]bool{}, map[string]bool{}, newProblems(1), sha256.New()
	for _, t := range s.trials {
		key := checked{setup: t.setup}
		if !generated(t.source[0]) {
			key.file = t.path()
		}
		if fmt.Fprintln(sum, t.seed); seen[key] {
			continue
		}
		if err := context.Cause(ctx); err != nil {
			return err
		}
		if err := t.check(problems); err != nil {
			return err
		}
		seen[key] = true
		t.describe(sum)
		if key.file != "" && !read[key.file] {
			if err := copyContents(sum, key.file); err != nil {
				return t.instance.at.Errorf("%w", err)
			}
			read[key.file] = true
		}
	}
	s.digest = hex.EncodeToString(sum.Sum(nil))
	return nil
}

func (t trial) check(problems *problems) error {
	if err := t.Options.Validate(); err != nil {
		return t.algorithm.at.Errorf("%w", err)
	}
	if measure := t.experiment.measure; !t.Simulate && (measure == virtualTime || measure == "nccc") {
		return t.experiment.fields["measure"].Errorf("only a simulation measures %s", measure)
	}
	if _, err := churn.Parse(t.Changes); err != nil && t.Changes != "" {
		return t.algorithm.at.Errorf("changes: %w", err)
	}
	if t.Options.Cluster != "" {
		if _, err := clusters.ReadConfig(t.Options.Cluster); err != nil {
			return t.algorithm.at.Errorf("the cluster: %w", err)
		}
	}
	p, err := problems.load(t)
	if err != nil && !generated(t.name()) && strings.Contains(t.name(), "=") {
		return t.instance.at.Errorf("%w (between [ and ], a generator's spec needs quotes)", err)
	} else if err != nil {
		return t.instance.at.Errorf("%w", err)
	}
	if err = settle.Check(p, t.Options); err == nil && t.Changes != "" {
		err = change.Refuse(p)
	}
	if err != nil {
		return t.algorithm.at.Errorf("on %s: %w", t.name(), err)
	}
	return nil
}

// describe writes what makes the setup's rows, apart from where its files lie.
func (u *setup) describe(w io.Writer) {
	flags := slices.Clone(u.flags)
	if i := slices.Index(flags, "--cluster"); i >= 0 {
		flags[i+1] = filepath.Base(flags[i+1])
	}
	inputFlags := slices.Clone(u.inputFlags)
	if i := slices.Index(inputFlags, "--columns"); i >= 0 {
		text, _ := os.ReadFile(inputFlags[i+1]) // loading the problem reports a fault
		inputFlags[i+1] = string(text)
	}
	e := u.experiment
	fmt.Fprintf(w, "%q %q %q %q %q %t %t\n", e.name, u.source, inputFlags, flags, u.point, u.timed(), slices.Contains(e.plots, backbonePlot))
}

// copyContents writes a file, or the files of a folder that a reader may take.
func copyContents(w io.Writer, path string) error {
	paths := []string{path}
	if entries, err := os.ReadDir(path); err == nil {
		paths = nil
		for _, entry := range entries {
			if slices.Contains([]string{".csv", ".txt"}, strings.ToLower(filepath.Ext(entry.Name()))) && !entry.IsDir() && entry.Name() != rowsFile {
				paths = append(paths, filepath.Join(path, entry.Name()))
			}
		}
	}
	for _, path := range paths {
		f, err := os.Open(path)
		if err != nil {
			return err
		}
		_, err = io.Copy(w, f)
		if f.Close(); err != nil {
			return err
		}
	}
	return nil
}
