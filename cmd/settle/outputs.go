package main

import (
	"errors"
	"io"
	"os"

	"github.com/spf13/pflag"

	"github.com/settle-solver/settle"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/formats"
	"github.com/settle-solver/settle/scenarios"
)

// outputs are where solve and attach put a job's progress and its result.
type outputs struct {
	trace, report, output string
	json, sat             bool
	revised               bool // the result is printed revision by revision
	recorder              scenarios.Recorder
}

// declareRecords declares the flags of those that leave standard output alone.
func (o *outputs) declareRecords(flags *pflag.FlagSet) {
	flags.StringVar(&o.trace, "trace", "", "write progress over time to this CSV `FILE`")
	flags.StringVar(&o.report, "report", "", "write a report of the run to this HTML `FILE`")
}

func (o *outputs) declare(flags *pflag.FlagSet) {
	o.declareRecords(flags)
	flags.BoolVar(&o.json, "json", false, "print the result document")
	flags.BoolVar(&o.sat, "sat", false, "print a formula's result in the competition's s and v lines")
	flags.StringVarP(&o.output, "output", "o", "", "write the result document to this `FILE`, or a table or tour to a .csv, .xlsx or .tour")
}

var errStdout = problem.Invalid("standard output is for the result: give a trace, report or checkpoint a file")

func (o *outputs) complete() error {
	if o.trace == "-" || o.report == "-" {
		return errStdout
	}
	if o.output == "-" {
		o.output, o.json = "", true
	}
	if o.json && o.sat {
		return problem.Invalid("--json and --sat both print the result: choose one, and use -o for the document")
	}
	return nil
}

// isEmpty reports whether a run ended before it had any values.
func isEmpty(r *settle.Result) bool { return r.NoSearch != "" && len(r.Assignment)+len(r.Tour) == 0 }

// excuse says that there was no search, and keeps a result without values from replacing any file.
func (o *outputs) excuse(a *app, result *settle.Result) {
	text := "no search was started: " + result.NoSearch
	if result.StopReason == "timeout" {
		text += "; allow more with --timeout"
	}
	if isEmpty(result) && o.output+o.report != "" {
		o.output, o.report, text = "", "", text+"; no file is written"
	}
	log := a.log()
	log.Warn().Msg(text)
}

func (o *outputs) checkForms(p *problem.Problem) (err error) {
	if form := formOf(o.output); form != "json" {
		err = formats.CanWriteSolution(p, form)
	}
	if o.sat && err == nil {
		err = formats.CanWriteSolution(p, "sat")
	}
	return err
}

// watch runs a search with the observers that the outputs need, or with nil.
func (o *outputs) watch(a *app, search func(observe func(settle.Progress)) (*settle.Result, error)) (result *settle.Result, err error) {
	var observers []func(settle.Progress)
	if o.trace != "" {
		t := &trace{lazyFile: lazyFile{path: o.trace}}
		defer func() { err = errors.Join(err, t.Close()) }()
		observers = append(observers, t.add)
	}
	if o.report != "" {
		observers = append(observers, o.recorder.Observe)
	}
	if isTerminal(os.Stderr) && !o.revised {
		bar := newSearchBar(a)
		defer bar.close()
		observers = append(observers, bar.show)
	}
	if observers == nil {
		return search(nil)
	}
	return search(func(at settle.Progress) {
		for _, observe := range observers {
			observe(at)
		}
	})
}

// conclude delivers a result that may have come with an error, and returns the command's.
func (o *outputs) conclude(a *app, p *problem.Problem, result *settle.Result, err error) error {
	if result.NoSearch != "" {
		o.excuse(a, result)
	}
	if err = errors.Join(err, o.deliver(p, result)); err == nil && result.Status != settle.Solved {
		return errUnsolved
	}
	return err
}

func (o *outputs) writeReport(p *problem.Problem, result *settle.Result) error {
	if o.report == "" {
		return nil
	}
	return writeFile(o.report, func(w io.Writer) error { return o.recorder.WriteReport(w, p, result) })
}

// deliver prints the result even if its file cannot be written.
func (o *outputs) deliver(p *problem.Problem, result *settle.Result) (err error) {
	if o.output != "" {
		err = writeFile(o.output, func(w io.Writer) error { return result.Write(w, p, formOf(o.output)) })
	}
	return errors.Join(err, o.writeReport(p, result), writeTo(os.Stdout, func(w io.Writer) error {
		switch {
		case o.revised && p != nil:
			if !o.json && o.output != "" && err == nil {
				row(w, "wrote", plain(o.output))
			}
			return nil
		case o.json:
			return result.Write(w, p, "json")
		case o.sat:
			return result.Write(w, p, "sat")
		}
		if printSummary(w, result); isEmpty(result) {
			return nil
		}
		if o.output == "" || err != nil {
			printAssignment(w, result, isTerminal(os.Stdout))
		} else {
			row(w, "wrote", plain(o.output))
			printReasons(w, result, false)
		}
		return nil
	}))
}
