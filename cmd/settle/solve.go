package main

import (
	"cmp"
	"context"
	"math/rand/v2"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/settle-solver/settle"
	"github.com/settle-solver/settle/internal/parse"
	"github.com/settle-solver/settle/internal/settings"
	"github.com/settle-solver/settle/problem"
)

// A solveRequest is the command line of solve.
type solveRequest struct {
	settings.Call
	outputs

	initial, keep string
	detached      bool
}

func solveCommand(a *app) *cobra.Command {
	var r solveRequest
	cmd := &cobra.Command{
		Use:   "solve PROBLEM...",
		Short: "Solve a problem",
		Long: `Solve a file, a folder, standard input (-), or a generated problem such as
gen:coloring,vertices=150,edges=375. Several YAML files are read as one model,
and so is a MiniZinc model with its data.
Ctrl-C prints the best result so far.`,
		Example: `  settle solve graph.col --colors 5 -a genet --nodes 3
  settle solve term/ -o plan.xlsx
  settle solve model.mzn data.dzn --timeout 20s
  settle solve term/ --keep plan.json -o plan.xlsx
  settle solve formula.cnf -a genet --simulate --shards 64 --delay 200us --seed 7`,
		Args: needsSome("a PROBLEM"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := cmp.Or(r.complete(cmd.Flags()), r.checkChanges(args[0])); err != nil {
				return err
			}
			if r.Input.With = args[1:]; r.detached {
				return r.detach(cmd.Context(), a, args[0])
			}
			return r.solve(cmd.Context(), a, args[0])
		},
	}
	cmd.Flags().SortFlags = false
	r.declare(cmd.Flags())
	return cmd
}

func (r *solveRequest) declare(flags *pflag.FlagSet) {
	o := &r.Options
	flags.StringVarP(&o.Algorithm, "algorithm", "a", "", "the algorithm's `NAME`; see \"settle algorithms\" (default auto)")
	flags.StringVar(&o.Algorithm, "algo", "", "another `NAME` for --algorithm, as in pyDCOP")
	flags.FuncP("param", "p", "a parameter of the algorithm, as `KEY=VALUE`", parse.Pair(&o.Params))
	o.Seed = drawSeed()
	flags.Func("seed", "the seed `N` (default drawn, and reported)", parse.Seed(&o.Seed))
	declareSettings(flags, &r.Call, func(settings.Setting) bool { return true })
	flags.BoolVar(&r.detached, "detach", false, "leave the job to the --cluster, and print its id")
	flags.StringVar(&r.initial, "initial", "", "start from the assignment of an earlier `RESULT`")
	flags.StringVar(&r.keep, "keep", "", "change as little as can be from an earlier `RESULT`, whose problem may have been edited since")
	declareCheckpoints(flags, o)
	r.outputs.declare(flags)
}

// drawSeed returns one that is short enough to type.
func drawSeed() uint64 { return rand.Uint64N(1_000_000_000) }

func declareCheckpoints(flags *pflag.FlagSet, o *settle.Options) {
	flags.StringVar(&o.Checkpoint, "checkpoint", "", "save progress in this `FILE`")
	flags.StringVar(&o.Resume, "resume", "", "go on from this checkpoint `FILE`")
}

// complete checks what it can before the problem is read.
func (r *solveRequest) complete(flags *pflag.FlagSet) (err error) {
	for _, s := range r.Settings() {
		if s.Traits&settings.OfNetwork != 0 && flags.Changed(s.Flag) && !r.Simulate {
			return problem.Invalid("--%s needs --simulate", s.Flag)
		}
	}
	if r.Options.Checkpoint == "-" {
		return errStdout
	}
	if err := r.outputs.complete(); err != nil {
		return err
	}
	r.revised = r.Changes != ""
	if r.Simulate {
		r.Options.Simulate = &r.Network
	}
	if r.initial != "" {
		if r.Options.Initial, err = settle.ReadResult(r.initial); err != nil {
			return err
		}
	}
	if r.keep != "" {
		if r.Options.Keep, err = settle.ReadResult(r.keep); err != nil {
			return err
		}
	}
	return r.Options.Validate()
}

func (r *solveRequest) solve(ctx context.Context, a *app, path string) error {
	inputs := append([]string{path, r.Options.Resume, r.Options.Checkpoint, r.Options.Cluster, r.Input.Columns, r.Changes}, r.Input.With...)
	// A new result may replace the one that it started from.
	if err := cmp.Or(checkOutputs(inputs, r.output, r.trace, r.report), checkOutputs([]string{r.initial, r.keep}, r.trace, r.report)); err != nil {
		return err
	}
	r.Options.Started = a.started
	p, result, err := settle.LoadWithin(ctx, path, r.Input, r.Options)
	if p != nil {
		warnAll(a.log(), p.Warnings)
		if err := cmp.Or(r.checkForms(p), checkOutputs(sources(p), r.output, r.trace, r.report)); err != nil {
			return err
		}
		result, err = r.watch(a, func(observe func(settle.Progress)) (last *settle.Result, err error) {
			r.Options.Observe, r.Options.Log = observe, a.log()
			if r.Changes == "" {
				return settle.Solve(ctx, p, r.Options)
			}
			p, last, err = r.follow(ctx, p)
			return last, err
		})
	}
	if result == nil {
		return err
	}
	result.Input = r.Input
	return r.conclude(a, p, result, err)
}
