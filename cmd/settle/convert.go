package main

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/settle-solver/settle"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/formats"
)

func convertCommand(a *app) *cobra.Command {
	var in *settle.Input
	var output, to string
	cmd := &cobra.Command{
		Use:     "convert PROBLEM [OUTPUT]",
		Short:   "Write a problem as YAML or wcsp",
		Example: "  settle convert graph.col --colors 5 -o graph.yaml\n  settle convert agents.xml --to wcsp",
		Args:    cobra.RangeArgs(1, 2),
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) == 2 && output != "" {
				return problem.Invalid("the output is named twice")
			} else if len(args) == 2 {
				output = args[1]
			}
			if output == "-" {
				output = ""
			}
			if to == "" {
				to = map[string]string{"": "yaml", "yml": "yaml", "yaml": "yaml", "wcsp": "wcsp"}[extension(output)]
			}
			if to == "" {
				return problem.Invalid("the name %s does not tell the format: give --to yaml or --to wcsp", output)
			}
			if err := checkOutputs(args[:1], output); err != nil {
				return err
			}
			p, err := a.load(args[0], *in)
			if err != nil {
				return err
			}
			if err := checkOutputs(append(sources(p), in.Columns), output); err != nil {
				return err
			}
			return writeFile(output, func(w io.Writer) error { return formats.Write(w, p, to) })
		},
	}
	in = inputFlags(cmd.Flags())
	cmd.Flags().StringVarP(&output, "output", "o", "", "the `FILE` to write (default standard output)")
	cmd.Flags().StringVar(&to, "to", "", "the `FORMAT` to write, yaml or wcsp (default by the output's name, or yaml)")
	return cmd
}
