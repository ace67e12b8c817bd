package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/settle-solver/settle/internal/parse"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/generate"
	"github.com/settle-solver/settle/problem/param"
)

func generateCommand() *cobra.Command {
	var names []string
	cmd := &cobra.Command{
		Use:     "generate KIND",
		Short:   "Write a seeded instance",
		Example: "  settle generate coloring --vertices 150 --edges 375 --seed 7 -o graph.col",
		Args:    cobra.ArbitraryArgs,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) > 0 {
				return param.Unknown("kind", args[0], names)
			}
			return problem.Invalid("name a kind\n\n%s", cmd.UsageString())
		},
		FParseErrWhitelist: cobra.FParseErrWhitelist{UnknownFlags: true}, // they belong to the kind that was meant
	}
	for _, kind := range generate.Kinds() {
		names = append(names, kind.Name)
		cmd.AddCommand(kindCommand(kind))
	}
	return cmd
}

func kindCommand(kind generate.Kind) *cobra.Command {
	params := map[string]string{}
	seed := uint64(1)
	var output string
	cmd := &cobra.Command{
		Use:   kind.Name,
		Short: fmt.Sprintf("%s (%s)", kind.Help, kind.Format),
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return generate.Write(kind.Name, params, seed, output, cmd.OutOrStdout())
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	for _, p := range kind.Params {
		flags.Func(p.Name, fmt.Sprintf("%s: %s (default %s)", p.Help, p.Range(), p.Default), func(value string) error {
			params[p.Name] = value
			return nil
		})
	}
	flags.FuncP("param", "p", "any of the above, as `KEY=VALUE`", parse.Pair(&params))
	flags.Func("seed", "the seed `N` (default 1)", parse.Seed(&seed))
	flags.StringVarP(&output, "output", "o", "", "the `PATH` to write (default standard output)")
	return cmd
}
