package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/settle-solver/settle"
	"github.com/settle-solver/settle/problem"
)

// connect joins the cluster of a --cluster flag.
func (a *app) connect(ctx context.Context, file string) (*settle.Cluster, error) {
	if file == "" {
		return nil, errNoCluster
	}
	return settle.Connect(ctx, file, a.log())
}

const clusterUsage = "any node `FILE` of the cluster"

var errNoCluster = problem.Invalid("name the cluster with --cluster FILE; any of its node files will do")

// detach prints the job's id, and nothing else.
func (r *solveRequest) detach(ctx context.Context, a *app, path string) error {
	if r.output+r.trace+r.report != "" || r.sat {
		return problem.Invalid("--detach ends before there is a result: give -o, --trace, --report and --sat to \"settle attach\"")
	}
	if log := a.log(); r.json {
		log.Warn().Msg("--detach prints only the job's id: give --json to \"settle attach\"")
	}
	cluster, err := a.connect(ctx, r.Options.Cluster)
	if err != nil {
		return err
	}
	defer cluster.Close()
	id, err := cluster.Detach(ctx, path, r.Input, r.Options)
	if err == nil {
		_, err = fmt.Println(id)
	}
	return err
}

func attachCommand(a *app) *cobra.Command {
	var out outputs
	var file string
	cmd := &cobra.Command{
		Use:   "attach JOB --cluster FILE",
		Short: "Follow a detached job, and print its result",
		Long: `Follow a job of "solve --detach" until it ends, and print its result as solve would.
Ctrl-C prints the best result so far, and the job goes on.`,
		Example: "  settle attach 3f9c0a7e51d2 --cluster client.yaml -o plan.xlsx",
		Args:    needs("a JOB"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := errors.Join(out.complete(), checkOutputs([]string{file}, out.output, out.trace, out.report)); err != nil {
				return err
			}
			return out.attach(cmd.Context(), a, file, args[0])
		},
	}
	cmd.Flags().SortFlags = false
	cmd.Flags().StringVar(&file, "cluster", "", clusterUsage)
	out.declare(cmd.Flags())
	return cmd
}

func (o *outputs) attach(ctx context.Context, a *app, file, id string) error {
	cluster, err := a.connect(ctx, file)
	if err != nil {
		return err
	}
	defer cluster.Close()
	var p *problem.Problem
	if formOf(o.output) != "json" || o.sat || o.report != "" {
		if p, err = cluster.Problem(ctx, id); err == nil {
			err = o.checkForms(p)
		}
		if err != nil {
			return err
		}
	}
	result, err := o.watch(a, func(observe func(settle.Progress)) (*settle.Result, error) { return cluster.Attach(ctx, id, observe) })
	log := a.log()
	if ctx.Err() != nil && errors.Is(err, context.Cause(ctx)) {
		if log.Warn().Msg("the job goes on: \"settle cancel\" ends it"); result == nil {
			return errUnsolved
		}
		err = nil
	}
	if result == nil {
		return err
	}
	warnAll(log, result.Warnings)
	return o.conclude(a, p, result, err)
}
