package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/settle-solver/settle"
)

func checkCommand(a *app) *cobra.Command {
	var in *settle.Input
	cmd := &cobra.Command{
		Use:   "check PROBLEM...",
		Short: "Read a problem without solving it",
		Long: `Read a problem without solving it, and say how it was read. Of a term, say that of each
table and column, and list every fault with its sheet and cell.`,
		Example: "  settle check term.xlsx\n  settle check term/ --columns columns.yaml",
		Args:    needsSome("a PROBLEM"),
		RunE: func(cmd *cobra.Command, args []string) error {
			in.Account, in.With = escaping{cmd.OutOrStdout()}, args[1:]
			p, err := a.load(args[0], *in)
			if err == nil {
				_, err = fmt.Fprintf(in.Account, "no faults, %s\n", counted(len(p.Warnings), "warning"))
			}
			return err
		},
	}
	in = inputFlags(cmd.Flags())
	return cmd
}
