package main

import (
	"context"
	"errors"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/settle-solver/settle"
	"github.com/settle-solver/settle/problem"
)

func cancelCommand(a *app) *cobra.Command {
	var file string
	var remove bool
	cmd := &cobra.Command{
		Use:     "cancel JOB --cluster FILE",
		Short:   "End a detached job, and keep its best result",
		Long:    `End a job of "solve --detach", and wait until it has stopped. "settle attach" prints its best result.`,
		Example: "  settle cancel 3f9c0a7e51d2 --cluster client.yaml",
		Args:    needs("a JOB"),
		RunE: func(cmd *cobra.Command, args []string) error {
			cluster, err := a.connect(cmd.Context(), file)
			if err != nil {
				return err
			}
			defer cluster.Close()
			return cancelJob(cmd.Context(), cluster, args[0], remove)
		},
	}
	cmd.Flags().StringVar(&file, "cluster", "", clusterUsage)
	cmd.Flags().BoolVar(&remove, "remove", false, "also take the job and its result out of the store")
	return cmd
}

func cancelJob(ctx context.Context, cluster *settle.Cluster, id string, remove bool) error {
	result, err := cluster.Cancel(ctx, id)
	fate := " has ended"
	if remove && !errors.As(err, new(*problem.InputError)) { // also a job that cannot be read
		fate, err = " is removed", cluster.Remove(ctx, id)
	}
	if err != nil {
		return err
	}
	return writeTo(os.Stdout, func(w io.Writer) error {
		if row(w, "job", id+fate); result != nil {
			printSummary(w, result)
		}
		return nil
	})
}
