package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"

	"github.com/settle-solver/settle/actors"
	"github.com/settle-solver/settle/internal/parse"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/scenarios"
)

// A studyRequest is the command line of study.
type studyRequest struct {
	options             scenarios.Options
	quick, check, print bool
}

func studyCommand(a *app) *cobra.Command {
	var r studyRequest
	cmd := &cobra.Command{
		Use:   "study SCENARIO --out DIR",
		Short: "Run a scenario's trials, and write runs.csv and report.html",
		Long: `Run the trials of a scenario, which is a YAML file or one of the built-in ones.
The same command goes on with a study that was interrupted.

Built in: ` + strings.Join(scenarios.Names(), ", ") + ".",
		Example: `  settle study deadlock --quick --out deadlock-quick
  settle study cutset --print > mine.yaml
  settle study mine.yaml --out mine`,
		Args: needs("a SCENARIO"),
		RunE: func(cmd *cobra.Command, args []string) error {
			r.options.Log = a.log()
			return r.study(cmd.Context(), args[0])
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVarP(&r.options.Folder, "out", "o", "", "keep the study in this `DIR`")
	flags.BoolVar(&r.quick, "quick", false, "run a small version")
	flags.Func("workers", "run up to `N` trials at once (default one for each core)", parse.Count(&r.options.Workers))
	flags.StringVar(&r.options.Cluster, "cluster", "", "run the trials on the nodes of the cluster of this node `FILE`")
	flags.BoolVar(&r.check, "check", false, "check the scenario and count its trials, but run none")
	flags.BoolVar(&r.print, "print", false, "print the scenario, to start your own from")
	return cmd
}

func (r *studyRequest) study(ctx context.Context, name string) error {
	if r.print {
		text, err := scenarios.Text(name)
		if err == nil {
			_, err = os.Stdout.Write(text)
		}
		return err
	}
	s, err := scenarios.Load(ctx, name, r.quick)
	switch {
	case err != nil:
		return err
	case r.check:
		_, err = fmt.Printf("trials     %d\n", s.Trials())
		return err
	case r.options.Folder == "":
		return problem.Invalid("study needs a folder for its results: give --out DIR")
	}
	summary, err := r.run(ctx, s)
	if summary.Report != "" {
		fmt.Printf("trials     %d of %d (%d from before)\nsucceeded  %d\nrows       %s\nreport     %s\n",
			summary.Done, s.Trials(), summary.Resumed, summary.Succeeded, summary.Rows, summary.Report)
	}
	if ctx.Err() != nil && errors.Is(err, context.Cause(ctx)) || errors.Is(err, actors.ErrNoNodes) {
		return fmt.Errorf("%w: the same command goes on from here", err)
	}
	return err
}

func (r *studyRequest) run(ctx context.Context, s *scenarios.Scenario) (scenarios.Summary, error) {
	o := r.options
	if isTerminal(os.Stderr) {
		screen := mpb.New(mpb.WithOutput(os.Stderr), mpb.WithWidth(48))
		bar := screen.AddBar(0, mpb.BarRemoveOnComplete(),
			mpb.AppendDecorators(decor.CountersNoUnit("%d of %d trials  "), decor.Elapsed(decor.ET_STYLE_GO)))
		defer screen.Wait()
		defer bar.Abort(true)
		o.Observe = func(done int) {
			bar.SetTotal(int64(s.Trials()), false)
			bar.SetCurrent(int64(done))
		}
	}
	return s.Run(ctx, o)
}
