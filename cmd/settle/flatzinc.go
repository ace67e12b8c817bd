package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"

	"github.com/settle-solver/settle"
	"github.com/settle-solver/settle/internal/settings"
	"github.com/settle-solver/settle/internal/watch"
	"github.com/settle-solver/settle/problem"
)

// A flatzincRequest is the command line that MiniZinc gives a solver.
type flatzincRequest struct {
	settings.Call
	outputs
	all, intermediate, statistics, verbose bool
	solutions                              uint
	milliseconds                           uint32
}

func flatzincCommand(a *app) *cobra.Command {
	var r flatzincRequest
	cmd := &cobra.Command{
		Use:     "run MODEL.fzn",
		Short:   "Solve a FlatZinc file with MiniZinc's flags and output",
		Long:    "This is what MiniZinc calls. It ends with status 0 whether or not there is a solution.",
		Example: "  settle minizinc run -i -t 20000 model.fzn",
		Args:    needs("a MODEL.fzn"),
		RunE:    func(cmd *cobra.Command, args []string) error { return r.run(cmd.Context(), a, args[0]) },
	}
	flags, o := cmd.Flags(), &r.Options
	flags.SortFlags, o.Seed = false, drawSeed()
	flags.BoolVarP(&r.all, "all", "a", false, "print each better solution or, without an objective, each new one that is found")
	flags.BoolVarP(&r.intermediate, "intermediate", "i", false, "print each better solution")
	flags.UintVarP(&r.solutions, "solutions", "n", 0, "without an objective, seek `N` different solutions")
	flags.BoolP("free", "f", false, "ignore search annotations, as settle always does")
	flags.IntVarP(&o.Threads, "parallel", "p", 0, "search on `N` cores (default all)")
	flags.FuncP("seed", "r", "the seed `N` (default drawn)", func(text string) error { // MiniZinc's may be negative
		var seed int64
		if _, err := fmt.Sscanln(text, &o.Seed); err == nil {
			return nil
		} else if _, err := fmt.Sscanln(text, &seed); err != nil {
			return errors.New("expected a whole number")
		}
		o.Seed = uint64(seed)
		return nil
	})
	flags.BoolVarP(&r.statistics, "statistics", "s", false, "print statistics")
	flags.BoolVarP(&r.verbose, "verbose", "v", false, "log what the search does")
	flags.Uint32VarP(&r.milliseconds, "time", "t", 0, "end after `N` milliseconds, reading included")
	declareSettings(flags, &r.Call, func(s settings.Setting) bool {
		return slices.Contains([]string{"nodes", "cluster", "max-steps"}, s.Flag)
	})
	r.declareRecords(flags)
	declareCheckpoints(flags, o)
	return cmd
}

func (r *flatzincRequest) run(ctx context.Context, a *app, path string) error {
	o := &r.Options
	o.Started, o.Timeout, o.Log = a.started, time.Duration(r.milliseconds)*time.Millisecond, r.log(a)
	if o.Checkpoint == "-" {
		return errStdout
	}
	if err := cmp.Or(r.complete(), o.Validate(), checkOutputs([]string{path, o.Resume, o.Checkpoint, o.Cluster}, r.trace, r.report)); err != nil {
		return err
	}
	p, result, err := settle.LoadWithin(ctx, path, settle.Input{Format: "flatzinc"}, *o)
	if p == nil && result == nil {
		return err
	}
	out := newAnswers(os.Stdout, p)
	if p != nil {
		warnAll(o.Log, p.Warnings)
		if result, err = r.solve(ctx, a, p, out); result == nil {
			return err
		}
		err = errors.Join(err, r.writeReport(p, result))
	}
	if result.NoSearch != "" {
		o.Log.Warn().Msg("no search was started: " + result.NoSearch)
	}
	return errors.Join(err, out.conclude(result, r.statistics))
}

// log is for people, as MiniZinc passes it on.
func (r *flatzincRequest) log(a *app) zerolog.Logger {
	level := zerolog.WarnLevel
	if r.verbose {
		level = zerolog.InfoLevel
	}
	return a.logAt(level).Output(zerolog.ConsoleWriter{Out: escaping{os.Stderr}, NoColor: true, PartsExclude: []string{zerolog.TimestampFieldName}})
}

// solve starts afresh while more solutions are wanted, until many in a row are not new.
func (r *flatzincRequest) solve(ctx context.Context, a *app, p *problem.Problem, out *answers) (*settle.Result, error) {
	const patience = 100
	if out.optimises() && (r.all || r.intermediate) {
		ctx = watch.With(ctx, watch.Lens{See: func(view func() watch.View, _ bool) { out.offerValues(view().Values) }})
	}
	more := func() bool {
		return !out.optimises() && (out.count < int(r.solutions) || r.all && r.solutions == 0) && ctx.Err() == nil
	}
	return r.watch(a, func(observe func(settle.Progress)) (*settle.Result, error) {
		o := r.Options
		o.Observe = observe
		first, err := settle.Solve(ctx, p, o)
		o.Observe, o.Checkpoint, o.Resume = nil, "", ""
		for last, repeats := first, 0; last != nil && last.Status == settle.Solved; {
			if repeats++; out.offer(problem.Solution{Assignment: last.Assignment}, last.Cost) {
				repeats = 0
			}
			if err != nil || repeats == patience || !more() {
				break
			}
			o.Seed++
			last, err = settle.Solve(ctx, p, o)
		}
		return first, err
	})
}
