package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/settle-solver/settle/clusters"
)

func clusterCommand(*app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "cluster",
		Short: "Set up a cluster",
		Args:  cobra.NoArgs,
		RunE:  func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(clusterInitCommand())
	return cmd
}

func clusterInitCommand() *cobra.Command {
	var dir string
	var layout clusters.Layout
	cmd := &cobra.Command{
		Use:   "init HOST[:PORT]...",
		Short: "Write node files, a secret and certificates for some hosts",
		Long: `Write a folder for each host, with its node file, the cluster's secret and
certificates for mutual TLS, and one more for the machines that submit jobs.

No folder that exists is changed. To add a host, run it again with the longer list.`,
		Example: "  settle cluster init --out lab 10.0.0.11 10.0.0.12 10.0.0.13",
		RunE: func(cmd *cobra.Command, hosts []string) error {
			layout.Hosts = hosts
			written, err := layout.Init(dir)
			out := cmd.OutOrStdout()
			for _, path := range written {
				fmt.Fprintln(out, "wrote", path)
			}
			switch {
			case err != nil:
			case len(written) == 0:
				fmt.Fprintf(out, "Every host has its folder in %s already.\n", dir)
			default:
				fmt.Fprintln(out, "Copy each host's folder to it, and run there: settle node --config FOLDER/node.yaml")
			}
			return err
		},
	}
	cmd.Flags().StringVar(&dir, "out", "settle-cluster", "the `DIR` to write to")
	cmd.Flags().BoolVar(&layout.DNS, "dns", false, "the one HOST is a DNS name for all nodes, which get the same folder")
	cmd.Flags().BoolVar(&layout.Storeless, "no-store", false, "leave out the store of detached jobs")
	return cmd
}
