//go:build unix

package main

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"slices"
	"strings"
	"time"

	"github.com/settle-solver/settle"
	"github.com/settle-solver/settle/problem"
)

// changeRaces forbid random vertices their colours, one after another, through a pipe.
func (b *bench) changeRaces() (races []race) {
	for _, g := range []struct {
		kind  string
		edges int
		alone bool // GENET repairs it in good time
	}{{"geometric", 360_000, true}, {"coloring", 360_000, true}, {"coloring", 400_000, false}} {
		graph, runs := b.graph(g.kind, 200_000, g.edges), map[string][2][]float64{}
		entrant := func(name, flags string, figure int, share float64) contender {
			return contender{name: name, run: func(seed int) (_ sample, err error) {
				key := fmt.Sprint(flags, seed)
				if runs[key][0] == nil {
					if runs[key], err = b.forbid(graph, seed, flags); err != nil {
						return sample{}, err
					}
				}
				sorted := slices.Sorted(slices.Values(runs[key][figure]))
				return sample{value: sorted[int(share*float64(len(sorted)))]}, nil
			}}
		}
		for figure, unit := range []string{"ms", "moved"} {
			r := race{name: fmt.Sprintf("changes: %s, %d edges", g.kind, g.edges), unit: unit}
			if r.contenders = []contender{entrant("median", "", figure, 0.5), entrant("ninth decile", "", figure, 0.9)}; g.alone {
				r.contenders = append(r.contenders, entrant("median, unaided", "--unaided", figure, 0.5))
			}
			races = append(races, r)
		}
	}
	return races
}

// forbid returns the milliseconds until each change was answered, and how many vertices it moved.
// One that is not repaired is undone.
func (b *bench) forbid(graph instance, seed int, flags string) (figures [2][]float64, err error) {
	const changes = 101
	path, err := graph(seed)
	if err != nil {
		return figures, err
	}
	args := fmt.Sprintf("--colors 3 -a genet --nodes 2 --timeout 5s --changes - --json --seed %d %s", seed, flags)
	cmd := exec.Command(b.settle, append([]string{"solve", path}, strings.Fields(args)...)...)
	in, inErr := cmd.StdinPipe()
	out, outErr := cmd.StdoutPipe()
	if err := errors.Join(inErr, outErr, cmd.Start()); err != nil {
		return figures, err
	}
	defer func() { err = errors.Join(err, in.Close(), cmd.Wait()) }()
	var first settle.Result
	answers, colours := json.NewDecoder(bufio.NewReader(out)), map[string]problem.Value{}
	err = answers.Decode(&first)
	ask := func(line string) (r settle.Revision) {
		if _, err = fmt.Fprintln(in, line); err == nil {
			err = answers.Decode(&r)
		}
		for _, moved := range r.Changed {
			colours[moved.Name] = *moved.Value
		}
		return r
	}
	for _, binding := range first.Assignment {
		colours[binding.Name] = binding.Value
	}
	for _, v := range rand.New(rand.NewPCG(uint64(seed), 0)).Perm(len(first.Assignment))[:min(changes, len(first.Assignment))] {
		name, began := first.Assignment[v].Name, time.Now()
		r := ask(fmt.Sprintf(`{"forbid": {%q: [%v]}}`, name, colours[name]))
		if err != nil {
			break
		}
		took, moved := float64(time.Since(began))/1e6, float64(len(r.Changed))
		if r.Status != settle.Solved {
			moved = float64(len(colours))
			ask(`{"undo": true}`)
		}
		figures = [2][]float64{append(figures[0], took), append(figures[1], moved)}
	}
	return figures, err
}
