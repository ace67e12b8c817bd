package main

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/formats"
)

func templateCommand() *cobra.Command {
	var output string
	cmd := &cobra.Command{
		Use:     "template [FILE]",
		Short:   "Write a workbook in which to fill in a term",
		Long:    "Write a workbook with examples and drop-down lists, in which to fill in a term.",
		Example: "  settle template fall.xlsx",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 1 && cmd.Flags().Changed("output") {
				return problem.Invalid("the output is named twice")
			} else if len(args) == 1 {
				output = args[0]
			}
			if extension(output) != "xlsx" {
				return problem.Invalid("the template is a workbook: end its name in .xlsx")
			}
			if _, err := os.Stat(output); err == nil {
				return problem.Invalid("%s exists: choose another name", output)
			}
			err := checkOutputs(nil, output)
			if err == nil {
				err = writeFile(output, formats.WriteTemplate)
			}
			if err == nil {
				row(cmd.OutOrStdout(), "wrote", plain(output))
			}
			return err
		},
	}
	cmd.Flags().StringVarP(&output, "output", "o", "term.xlsx", "the `FILE` to write")
	return cmd
}
