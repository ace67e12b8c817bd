// Command settle solves constraint problems with many small actors, in one
// process, across machines or in a simulator.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"slices"
	"syscall"
	"time"

	"github.com/mattn/go-isatty"
	"github.com/rs/zerolog"
	"github.com/spf13/cobra"

	"github.com/settle-solver/settle"
	"github.com/settle-solver/settle/internal/escape"
	"github.com/settle-solver/settle/problem"
)

// The exit statuses.
const (
	exitSolved   = 0
	exitFailure  = 1
	exitUsage    = 2
	exitUnsolved = 3
)

// errUnsolved ends a command that has printed a result which is no solution.
var errUnsolved = errors.New("unsolved")

func main() {
	boundGarbage()
	shrinkRegistry()
	settle.ServeIfLaunched()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// A second signal ends the process at once, unless it is an echo: timeout sends two.
	context.AfterFunc(ctx, func() { time.AfterFunc(100*time.Millisecond, stop) })
	os.Exit(run(ctx, os.Args[1:]))
}

// An app is what the commands share.
type app struct {
	started time.Time
	level   *zerolog.Level // nil unless it was asked for
	stderr  io.Writer
	running bool // the command line has been accepted
}

func run(ctx context.Context, args []string) int {
	a := &app{started: time.Now(), stderr: os.Stderr}
	root := rootCommand(a)
	root.SetArgs(args)
	// A command with nothing to save or to show ends at a signal, whatever it is doing.
	if cmd, _, err := root.Find(args); err == nil && !slices.Contains([]string{"solve", "attach", "study", "node", "serve", "run"}, cmd.Name()) {
		signal.Reset(os.Interrupt, syscall.SIGTERM)
	}
	cmd, err := root.ExecuteContextC(ctx)
	switch _, bad := errors.AsType[*problem.InputError](err); {
	case err == nil:
		return exitSolved
	case errors.Is(err, errUnsolved):
		return exitUnsolved
	case !a.running:
		fmt.Fprintf(escaping{os.Stderr}, "settle: %v\nSee \"%s --help\".\n", err, cmd.CommandPath())
		return exitUsage
	case bad:
		fmt.Fprintln(escaping{os.Stderr}, "settle:", err)
		return exitUsage
	default:
		fmt.Fprintln(escaping{os.Stderr}, "settle:", err)
		return exitFailure
	}
}

func rootCommand(a *app) *cobra.Command {
	root := &cobra.Command{
		Use:   "settle",
		Short: "Solve constraint problems with many small actors",
		Long: `settle solves constraint problems with many small actors: in one process, across
machines, or in a deterministic simulator.

Exit status: 0 solved; 3 ended without a solution; 2 bad usage or input; 1 other failure.`,
		Example:       "  settle solve gen:queens,n=100\n  settle solve graph.col --colors 5 -a genet --nodes 3",
		Version:       version(),
		SilenceErrors: true, SilenceUsage: true,
		PersistentPreRun: func(*cobra.Command, []string) { a.running = true },
	}
	root.PersistentFlags().Func("log-level", "log from this `LEVEL` up: debug, info, warn or error", func(text string) error {
		level, err := zerolog.ParseLevel(text)
		if err != nil {
			return errors.New("expected debug, info, warn or error")
		}
		a.level = &level
		return nil
	})
	root.SetFlagErrorFunc(suggestFlag)
	root.AddCommand(solveCommand(a), checkCommand(a), templateCommand(), verifyCommand(a), generateCommand(), convertCommand(a), algorithmsCommand(),
		serveCommand(a), studyCommand(a), nodeCommand(a), statusCommand(a), attachCommand(a), cancelCommand(a), clusterCommand(a), minizincCommand(a))
	return root
}

// version names the commit too, where the build knows it.
func version() string {
	text := settle.Version()
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, s := range info.Settings {
			if s.Key == "vcs.revision" {
				text += ", commit " + s.Value
			}
		}
	}
	return text
}

func isTerminal(f *os.File) bool { return isatty.IsTerminal(f.Fd()) }

// log returns the logger of a command that speaks only when something is amiss.
func (a *app) log() zerolog.Logger { return a.logAt(zerolog.WarnLevel) }

// logAt returns a logger that is readable on a terminal, and JSON elsewhere.
func (a *app) logAt(level zerolog.Level) zerolog.Logger {
	if a.level != nil {
		level = *a.level
	}
	out := a.stderr
	if isTerminal(os.Stderr) {
		out = zerolog.ConsoleWriter{Out: out, TimeFormat: time.TimeOnly, FormatMessage: func(text any) string { return escape.Controls(fmt.Sprint(text)) }}
	}
	return zerolog.New(zerolog.SyncWriter(out)).Level(level).With().Timestamp().Logger()
}
