package main

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/settle-solver/settle"
	"github.com/settle-solver/settle/internal/churn"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/formats"
)

// longestChange bounds a line.
const longestChange = 64 << 20

// checkChanges refuses, before any work is done, changes that cannot be followed.
func (r *solveRequest) checkChanges(path string) (err error) {
	switch {
	case r.Changes == "":
	case r.detached || r.sat || r.report != "":
		return problem.Invalid("--changes goes with none of --detach, --sat and --report")
	case r.Changes == "-" && path == "-":
		return problem.Invalid("standard input can hold the problem or its changes, not both")
	case strings.HasPrefix(r.Changes, churn.Prefix):
		_, err = churn.Parse(r.Changes)
	case r.Changes != "-":
		if info, err := os.Stat(r.Changes); err != nil {
			return &problem.InputError{File: r.Changes, Err: errors.Unwrap(err)}
		} else if info.IsDir() {
			return &problem.InputError{File: r.Changes, Err: errors.New("this is a folder: changes are lines of one file")}
		}
	}
	return err
}

// follow prints the first result and each revision, until the changes or ctx end. It
// returns the last result with its problem.
func (r *solveRequest) follow(ctx context.Context, p *problem.Problem) (*problem.Problem, *settle.Result, error) {
	spec, notRandom := churn.Parse(r.Changes)
	s, err := spec.Open(ctx, p, r.Options)
	if err != nil {
		return p, nil, err
	}
	defer s.Close()
	first, err := s.Result()
	if err != nil {
		return p, nil, err
	}
	first.Input = r.Input
	err = writeTo(os.Stdout, func(w io.Writer) error {
		if r.json {
			return json.NewEncoder(w).Encode(first)
		}
		printSummary(w, first)
		printAssignment(w, first, isTerminal(os.Stdout))
		return nil
	})
	if err == nil && notRandom == nil {
		_, err = spec.Run(ctx, s, r.Options.Seed, r.printRevision)
	} else if err == nil {
		err = r.applyLines(ctx, s)
	}
	last, failed := s.Result()
	return s.Problem(), last, errors.Join(err, failed)
}

// applyLines numbers each line that is not blank, so that a caller can match the answers.
func (r *solveRequest) applyLines(ctx context.Context, s *settle.Session) error {
	lines, failed := make(chan []byte), make(chan error, 1)
	go func() { failed <- readLines(ctx, r.Changes, lines) }()
	for number := 1; ctx.Err() == nil; number++ {
		var revision *settle.Revision
		select {
		case <-ctx.Done():
			return nil
		case err := <-failed:
			return err
		case line := <-lines:
			c, err := settle.ParseChange(line)
			if c.Limits = r.Input.Limits; err == nil {
				revision, err = s.Change(ctx, c)
			}
			if _, bad := errors.AsType[*problem.InputError](err); bad {
				err = r.printRefusal(number, err)
			} else if err == nil {
				revision.Revision = number
				err = r.printRevision(revision)
			}
			if err != nil && ctx.Err() == nil {
				return err
			}
		}
	}
	return nil
}

// readLines passes on each as it comes. A file that is whole may be in any usual encoding.
func readLines(ctx context.Context, path string, lines chan<- []byte) error {
	file, name := os.Stdin, "standard input"
	if path != "-" {
		opened, err := os.Open(path)
		if err != nil {
			return &problem.InputError{File: path, Err: errors.Unwrap(err)}
		}
		defer opened.Close()
		file, name = opened, path
	}
	var source io.Reader = file
	if info, err := file.Stat(); err == nil && info.Mode().IsRegular() && info.Size() > 0 {
		data, err := io.ReadAll(file)
		if err == nil {
			data, err = formats.DecodeText(name, data)
		}
		if err != nil {
			return err
		}
		source = bytes.NewReader(data)
	}
	scanner := bufio.NewScanner(source)
	for scanner.Buffer(nil, longestChange); scanner.Scan(); {
		if line := bytes.TrimSpace(scanner.Bytes()); len(line) > 0 {
			select {
			case lines <- bytes.Clone(line):
			case <-ctx.Done():
				return nil
			}
		}
	}
	if err := scanner.Err(); errors.Is(err, bufio.ErrTooLong) {
		return &problem.InputError{File: name, Err: fmt.Errorf("a change is longer than %d MiB", longestChange>>20)}
	}
	return scanner.Err()
}

func (o *outputs) printRefusal(number int, cause error) error {
	if o.json {
		return json.NewEncoder(os.Stdout).Encode(struct {
			Revision int    `json:"revision"`
			Error    string `json:"error"`
		}{number, cause.Error()})
	}
	return writeTo(os.Stdout, func(w io.Writer) error {
		fmt.Fprintln(w)
		row(escaping{w}, fmt.Sprint("revision ", number), "refused: "+cause.Error())
		return nil
	})
}

func (o *outputs) printRevision(r *settle.Revision) error {
	if o.json {
		return json.NewEncoder(os.Stdout).Encode(r)
	}
	return writeTo(os.Stdout, func(w io.Writer) error {
		fmt.Fprintln(w)
		row(w, fmt.Sprint("revision ", r.Revision), fmt.Sprintf("%s, %s, cost %s, in %s", r.Status, counted(r.Violations, "violation"), brief(r.Cost), seconds(r.Seconds)))
		for _, warning := range r.Warnings {
			row(w, "warning", plain(warning))
		}
		shown := &settle.Result{Unassigned: r.Unassigned, Reasons: r.Reasons, Deadlocks: r.Deadlocks, Livelock: r.Livelock, Changed: r.Changed, Previous: r.Previous}
		printFindings(w, shown)
		printReasons(w, shown, true)
		return nil
	})
}

func printChanged(w io.Writer, r *settle.Result) {
	const most = 50
	was := map[string]string{}
	for _, b := range r.Previous {
		was[b.Name] = plain(b.Value.String())
	}
	row(w, "changed", fmt.Sprint(len(r.Changed)))
	for _, moved := range r.Changed[:min(len(r.Changed), most)] {
		from, had := was[moved.Name]
		switch {
		case moved.Value == nil:
			row(w, "", fmt.Sprintf("%s: had %s, now has none", plain(moved.Name), from))
		case had:
			row(w, "", fmt.Sprintf("%s: %s -> %s", plain(moved.Name), from, plain(moved.Value.String())))
		default:
			row(w, "", fmt.Sprintf("%s: had none, now has %s", plain(moved.Name), plain(moved.Value.String())))
		}
	}
	if len(r.Changed) > most {
		row(w, "", fmt.Sprintf("%d more are in the JSON", len(r.Changed)-most))
	}
}
