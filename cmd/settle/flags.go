package main

import (
	"errors"
	"strings"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/settle-solver/settle"
	"github.com/settle-solver/settle/internal/settings"
	"github.com/settle-solver/settle/problem"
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

// needsSome accepts the named arguments, of which the first may be several.
func needsSome(names ...string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		return needs(names...)(cmd, args[:min(len(args), len(names))])
	}
}

// declareSettings declares the flags of those that are wanted.
func declareSettings(flags *pflag.FlagSet, c *settings.Call, wanted func(settings.Setting) bool) {
	for _, s := range c.Settings() {
		if wanted(s) && s.Traits&settings.Bare != 0 {
			flags.BoolFunc(s.Flag, s.Usage, s.Set)
		} else if wanted(s) {
			flags.Func(s.Flag, s.Usage, s.Set)
		}
	}
}

// inputFlags declares the flags of a command that only reads a problem.
func inputFlags(flags *pflag.FlagSet) *settle.Input {
	var c settings.Call
	declareSettings(flags, &c, func(s settings.Setting) bool { return s.Traits&(settings.OfInput|settings.Bare) == settings.OfInput })
	return &c.Input
}

// load reads a problem, and logs what is odd about it.
func (a *app) load(path string, in settle.Input) (*problem.Problem, error) {
	p, err := settle.Load(path, in)
	if err != nil {
		return nil, err
	}
	warnAll(a.log(), p.Warnings)
	return p, nil
}

func warnAll(log zerolog.Logger, warnings []string) {
	for _, warning := range warnings {
		log.Warn().Msg(warning)
	}
}
