package main

import (
	"errors"
	"math/rand/v2"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/settle-solver/settle"
	"github.com/settle-solver/settle/internal/parse"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/formats"
	"github.com/settle-solver/settle/problem/param"
)

// suggestFlag offers the nearest flag to one that is misspelt.
func suggestFlag(cmd *cobra.Command, err error) error {
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok || unknown.GetSpecifiedShortnames() != "" {
		return err
	}
	var names []string
	cmd.Flags().VisitAll(func(f *pflag.Flag) { names = append(names, "--"+f.Name) })
	return param.Unknown("flag", "--"+unknown.GetSpecifiedName(), names)
}

// needs accepts exactly the named arguments.
func needs(names ...string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) != len(names) {
			return problem.Invalid("%s needs %s, but got %d arguments", cmd.Name(), strings.Join(names, " and "), len(args))
		}
		return nil
	}
}

// pairs returns the parser of a repeated KEY=VALUE flag.
func pairs(into *map[string]string) func(string) error {
	return func(text string) error {
		key, value, ok := strings.Cut(text, "=")
		if !ok {
			return errors.New("expected KEY=VALUE")
		}
		if *into == nil {
			*into = map[string]string{}
		}
		(*into)[strings.TrimSpace(key)] = value
		return nil
	}
}

// seedFlag draws a seed that is short enough to type, and lets --seed replace it.
func seedFlag(flags *pflag.FlagSet, into *uint64, usage string) {
	*into = rand.Uint64N(1_000_000_000)
	flags.Func("seed", usage, parse.Seed(into))
}

// inputFlags declares the flags of every command that reads a problem.
func inputFlags(flags *pflag.FlagSet, in *settle.Input) {
	flags.StringVar(&in.Format, "format", "", "the input's format, by `NAME`: "+strings.Join(formats.Names(), ", "))
	flags.Func("colors", "colour a graph with `K` colours (default as few as can be found)", parse.Count(&in.Colors))
	flags.StringVar(&in.Instance, "instance", "", "pick from a file of many, by `NAME` or by number from 1")
	flags.StringVar(&in.Objective, "objective", "", "the `GOAL`: min or max for gap; cost, frequencies or largest for celar")
	flags.Func("infinity", "treat a `COST` of this size in YAML or XCSP as a hard constraint", parse.Number(&in.Infinity))
	flags.Func("limit", "change a limit on the input's size, as `NAME=N`", pairs(&in.Limits))
}

// load reads a problem, and logs what is odd about it.
func (a *app) load(path string, in settle.Input) (*problem.Problem, error) {
	p, err := settle.Load(path, in)
	if err != nil {
		return nil, err
	}
	log := a.log()
	for _, warning := range p.Warnings {
		log.Warn().Msg(warning)
	}
	return p, nil
}
