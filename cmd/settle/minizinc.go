package main

import (
	"cmp"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/settle-solver/settle"
	"github.com/settle-solver/settle/internal/minizinc"
	"github.com/settle-solver/settle/problem"
)

func minizincCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "minizinc",
		Short: "Be a solver for MiniZinc",
		Args:  cobra.NoArgs,
		RunE:  func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	run := flatzincCommand(a)
	cmd.AddCommand(minizincInstallCommand(run.Flags()), run)
	return cmd
}

// minizincInstallCommand tells MiniZinc of the flags that the solver takes.
func minizincInstallCommand(takes *pflag.FlagSet) *cobra.Command {
	var dir string
	cmd := &cobra.Command{
		Use:   "install",
		Short: "Make settle known to MiniZinc",
		Long: `Write settle's solver configuration and library where MiniZinc looks for them.
Run it again after settle has been moved or upgraded.`,
		Example: "  settle minizinc install\n  minizinc --solver settle model.mzn data.dzn",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			program, err := os.Executable()
			if err != nil {
				return err
			}
			solver := minizinc.Solver{Version: strings.TrimPrefix(settle.Version(), "v"), Command: []string{program, "minizinc", "run"}}
			takes.VisitAll(func(f *pflag.Flag) {
				if kind, help := pflag.UnquoteUsage(f); f.Shorthand != "" {
					solver.Standard = append(solver.Standard, "-"+f.Shorthand)
				} else {
					solver.Extra = append(solver.Extra, minizinc.Flag{Name: "--" + f.Name, Help: help, Type: cmp.Or(map[string]string{"N": "int"}[kind], "string")})
				}
			})
			home, err := minizinc.Home()
			if err != nil && dir == "" {
				return problem.Invalid("%w: say where to install with --dir", err)
			}
			path, err := solver.Install(cmp.Or(dir, home))
			if err != nil {
				return problem.Invalid("cannot install: %w", err)
			}
			next := "minizinc --solver settle model.mzn data.dzn"
			if dir != "" {
				next = "MZN_SOLVER_PATH=" + plain(dir) + " " + next
			}
			fmt.Fprintf(cmd.OutOrStdout(), "wrote %s\nNow run: %s\n", plain(path), next)
			return nil
		},
	}
	cmd.Flags().StringVar(&dir, "dir", "", "write to this `DIR`, for MZN_SOLVER_PATH (default ~/.minizinc/solvers)")
	return cmd
}
