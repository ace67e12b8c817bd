//go:build unix

package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// minizincRaces are on the instances that minizinc/KNOWN.tsv lists by family, model, data and sense.
func (b *bench) minizincRaces() (races []race) {
	const list = "minizinc/KNOWN.tsv"
	text, err := os.ReadFile(filepath.Join(b.data, list))
	if err != nil {
		return []race{{name: "minizinc", needs: list}}
	}
	for _, line := range strings.Split(strings.TrimSpace(string(text)), "\n")[1:] {
		fields := append(strings.Split(line, "\t"), "", "", "")
		model, data := filepath.Join(b.data, "minizinc", fields[1]), filepath.Join(b.data, "minizinc", fields[2])
		races = append(races, race{
			name: fmt.Sprintf("minizinc: %s, %s", fields[0], fields[3]), unit: map[string]string{"sat": "s"}[fields[3]],
			contenders: []contender{b.driven("settle", "minizinc", model, data), b.driven("gecode", "fzn-gecode", model, data)},
		})
	}
	return races
}

// minizinc runs the driver. Gecode gets the standard library, as Debian's copy of its own fails on some models.
func (b *bench) minizinc(solver string, args ...string) (string, error) {
	if solver == "gecode" {
		args = append(args, "-G", "std")
	}
	cmd := exec.Command("minizinc", append([]string{"--solver", solver, "--output-mode", "dzn", "--output-objective"}, args...)...)
	cmd.Env = append(os.Environ(), "HOME="+b.scratch, "MZN_SOLVER_PATH="+b.scratch)
	out, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		err = fmt.Errorf("%w: %s", err, exit.Stderr)
	}
	return string(out), err
}

var objectiveLine = regexp.MustCompile(`(?m)^_objective = (-?\d+);\n`)

// driven measures the objective after 20 s on two cores or, without one, the time to a solution.
func (b *bench) driven(solver, program, model, data string) contender {
	return contender{solver, program, func(seed int) (sample, error) {
		if err := exec.Command(b.settle, "minizinc", "install", "--dir", b.scratch).Run(); err != nil {
			return sample{}, err
		}
		began := time.Now()
		out, err := b.minizinc(solver, "--time-limit", "20000", "-p", "2", "-r", strconv.Itoa(seed), model, data)
		s := sample{value: time.Since(began).Seconds()}
		solution, _, found := strings.Cut(out, "----------\n")
		if err != nil || !found {
			return sample{value: math.Inf(1)}, err
		}
		if match := objectiveLine.FindStringSubmatch(solution); match != nil {
			s.value, err = strconv.ParseFloat(match[1], 64)
		}
		return s, errors.Join(err, b.confirm(model, data, solution))
	}}
}

// confirm gives Gecode a solution as data. Like settle, it is to pass over what only breaks symmetry.
func (b *bench) confirm(model, data, solution string) error {
	path := filepath.Join(b.scratch, "solution.dzn")
	if err := os.WriteFile(path, []byte(objectiveLine.ReplaceAllString(solution, "")), 0o600); err != nil {
		return err
	}
	out, err := b.minizinc("gecode", "--allow-multiple-assignments", "-D", "mzn_ignore_symmetry_breaking_constraints=true", model, data, path)
	if err == nil && (!strings.Contains(out, "----------") || objectiveLine.FindString(out) != objectiveLine.FindString(solution)) {
		err = fmt.Errorf("the solution is not one for Gecode, which prints:\n%s", out)
	}
	return err
}
