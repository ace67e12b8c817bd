package main

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/settle-solver/settle/clusters"
	"github.com/settle-solver/settle/internal/footprint"
)

func statusCommand(a *app) *cobra.Command {
	var file string
	var asJSON bool
	cmd := &cobra.Command{
		Use:     "status --cluster FILE",
		Short:   "Show a cluster's members, and its running and finished jobs",
		Example: "  settle status --cluster cluster-config/node1.yaml",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if file == "" {
				return errNoCluster
			}
			config, err := clusters.ReadConfig(file)
			if err != nil {
				return err
			}
			client, err := clusters.Connect(cmd.Context(), config, a.log())
			if err != nil {
				return err
			}
			defer client.Close()
			status, err := client.Status(cmd.Context())
			switch {
			case err != nil:
				return err
			case asJSON:
				return json.NewEncoder(cmd.OutOrStdout()).Encode(status)
			default:
				return printClusterStatus(cmd.OutOrStdout(), status)
			}
		},
	}
	cmd.Flags().StringVar(&file, "cluster", "", clusterUsage)
	cmd.Flags().BoolVar(&asJSON, "json", false, "write JSON")
	return cmd
}

func printClusterStatus(out io.Writer, status clusters.Status) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "NODE\tADDRESS\tSTATE\tTHREADS\tJOBS")
	for _, m := range status.Members {
		fmt.Fprintf(table, "%s\t%s\t%s\t%d\t%d\n", plain(m.Name), plain(m.Address), m.State, m.Threads, m.Jobs)
	}
	printEpochs(table, status.Jobs)
	printDetached(table, slices.Concat(status.Jobs, status.Finished))
	if s := status.Store; status.StoreFault != "" {
		fmt.Fprintf(table, "\nThe store is not ready: %s.\n", status.StoreFault)
	} else if s != nil {
		fmt.Fprintf(table, "\nThe store holds %s of %s, and %d of its %d copies are current.\n", footprint.Words(s.Bytes), footprint.Words(s.Bound), s.Current, s.Replicas)
		for _, node := range s.Behind {
			fmt.Fprintf(table, "That of %s is behind.\n", plain(node))
		}
	}
	return table.Flush()
}

func printEpochs(table io.Writer, jobs []clusters.Job) {
	if jobs = slices.DeleteFunc(slices.Clone(jobs), func(j clusters.Job) bool { return j.Workers == 0 }); len(jobs) == 0 {
		fmt.Fprintln(table, "\nNo job is running.")
		return
	}
	fmt.Fprintln(table, "\nJOB\tCLIENT\tPROBLEM\tALGORITHM\tVARIABLES\tWORKERS\tNODES\tEPOCH\tEPOCH AGE")
	for _, j := range jobs {
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%d\t%d\t%d\t%d\t%v\n", plain(j.ID), plain(j.Client), plain(j.Problem),
			plain(j.Algorithm), j.Variables, j.Workers, j.Nodes, j.Epoch, time.Duration(j.Seconds)*time.Second)
	}
}

func printDetached(table io.Writer, jobs []clusters.Job) {
	if jobs = slices.DeleteFunc(jobs, func(j clusters.Job) bool { return !j.Detached }); len(jobs) > 0 {
		fmt.Fprintln(table, "\nDETACHED\tSTATE\tPROBLEM\tSUBMITTED\tENGINE\tRAN\tVIOLATIONS\tUNASSIGNED\tCOST\tNOTE")
	}
	for _, j := range jobs {
		engine, best := "-", "-\t-\t-"
		if j.Engine != "" {
			engine = plain(j.Engine)
		}
		if b := j.Best; b != nil {
			best = fmt.Sprintf("%d\t%d\t%s", b.Violations, b.Unassigned, brief(b.Cost))
		}
		var notes []string
		if reason, _, _ := strings.Cut(j.Reason, "\n"); reason != "" {
			notes = append(notes, plain(reason))
		}
		if !j.Expires.IsZero() {
			notes = append(notes, "kept until "+j.Expires.Local().Format(time.DateTime))
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\t%s\t%s\t%s\n", j.ID, j.State, plain(j.Problem), j.Submitted.Local().Format(time.DateTime), engine, seconds(j.Spent), best, strings.Join(notes, "; "))
	}
}
