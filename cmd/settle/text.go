package main

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/settle-solver/settle"
	"github.com/settle-solver/settle/internal/escape"
)

const (
	lineWidth = 100
	// onScreen is how many values are worth printing on a terminal.
	onScreen = 500
	// named is how many members of a list a summary shows.
	named = 12
)

// plain quotes users' text if a terminal would obey some of it.
func plain(text string) string {
	if text == "" || strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsPrint(r) || r == unicode.ReplacementChar }) {
		return strconv.Quote(text)
	}
	return text
}

// escaping writes whole messages, with their control characters but for line ends spelled out.
type escaping struct{ io.Writer }

func (e escaping) Write(data []byte) (int, error) {
	_, err := io.WriteString(e.Writer, escape.Lines(string(data)))
	return len(data), err
}

func number(f float64) string { return strconv.FormatFloat(f, 'f', -1, 64) }

// brief keeps a measure to the digits that a reader wants.
func brief(f float64) string {
	return strings.TrimSuffix(strings.TrimRight(strconv.FormatFloat(f, 'f', 4, 64), "0"), ".")
}

func seconds(s float64) string {
	d := time.Duration(s * float64(time.Second))
	if d < time.Second {
		return d.Round(10 * time.Microsecond).String()
	}
	return d.Round(10 * time.Millisecond).String()
}

func counted[N int | int64](n N, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

func some(names []string) string {
	if len(names) > named {
		return fmt.Sprintf("%s and %d more", some(names[:named]), len(names)-named)
	}
	return plain(strings.Join(names, ", "))
}

func row(w io.Writer, label, text string) { fmt.Fprintf(w, "%-11s %s\n", label, text) }

func printScore(w io.Writer, violations, unassigned int64, cost float64, metrics map[string]float64) {
	row(w, "violations", fmt.Sprint(violations))
	if unassigned > 0 {
		row(w, "unassigned", fmt.Sprint(unassigned))
	}
	row(w, "cost", brief(cost))
	var measures []string
	for _, name := range slices.Sorted(maps.Keys(metrics)) {
		measures = append(measures, strings.ReplaceAll(name, "_", " ")+" "+brief(metrics[name]))
	}
	if measures != nil {
		row(w, "measures", strings.Join(measures, ", "))
	}
}

func printSummary(w io.Writer, r *settle.Result) {
	status := string(r.Status)
	if r.Optimal {
		status += ", optimal"
	}
	if r.StopReason != string(r.Status) {
		status += " (stopped: " + r.StopReason + ")"
	}
	if row(w, "status", status); r.NoSearch != "" {
		row(w, "no search", r.NoSearch)
	}
	if len(r.Warnings) > 0 {
		row(w, "input", counted(len(r.Warnings), "warning")+", on standard error")
	}
	if isEmpty(r) {
		return
	}
	printScore(w, r.Violations, int64(len(r.Unassigned)), r.Cost, r.Metrics)
	if b := r.Bound; b != nil && !r.Optimal {
		text := fmt.Sprintf("%s, a gap of %.2f%%", brief(b.Cost), 100*b.Gap)
		if len(r.Unassigned) > 0 {
			text += fmt.Sprintf("; at least %d must stay unassigned", b.Unassigned)
		}
		row(w, "bound", text)
	}
	row(w, "algorithm", fmt.Sprintf("%s, seed %d", r.Algorithm, r.Seed))
	if r.FoundBy != "" {
		row(w, "chosen", r.Chosen+"; found by "+r.FoundBy)
	} else if r.Chosen != "" {
		row(w, "chosen", r.Chosen)
	}
	if r.Stats.Shards > 1 || r.Placement == "roaming" {
		row(w, "placement", r.Placement+", as "+r.PlacementReason)
	}
	printEffort(w, r.Stats)
	printFindings(w, r)
}

func printEffort(w io.Writer, s settle.Stats) {
	row(w, "time", fmt.Sprintf("%s, of which search %s, on %s and %s", seconds(s.Seconds), seconds(s.SearchSeconds), counted(s.Nodes, "node"), counted(s.Shards, "shard")))
	if s.Simulated != nil {
		row(w, "simulated", fmt.Sprintf("%s, %d non-concurrent constraint checks", seconds(s.SimulatedSeconds), s.NCCC))
	}
	row(w, "effort", counted(s.Moves, "move")+", "+counted(s.Learnings, "learning")+", "+counted(s.ConstraintChecks, "constraint check"))
	if s.AgentMessages > 0 {
		row(w, "agents said", counted(s.AgentMessages, "message")+" across shards")
	}
	if s.RemoteMessages > 0 || s.Recoveries > 0 {
		row(w, "network", fmt.Sprintf("%s, %s, recoveries: %d", counted(s.RemoteMessages, "message"), counted(s.RemoteBytes, "byte"), s.Recoveries))
	}
}

func printFindings(w io.Writer, r *settle.Result) {
	if m := r.Movement; m != nil {
		row(w, "agents", fmt.Sprintf("%d constant, %d stable, %d variable", len(m.Constant), len(m.Stable), len(m.Variable)))
	}
	if r.Migration != nil && r.Migration.Pattern != "" {
		row(w, "migration", "the winner's pattern is of type "+r.Migration.Pattern)
	}
	if r.Cutset != nil {
		row(w, "cutset", counted(*r.Cutset, "variable"))
	}
	if r.Livelock != nil {
		row(w, "livelock", "neighbours on other shards kept undoing the moves of "+some(r.Livelock))
	}
	for _, d := range r.Deadlocks[:min(len(r.Deadlocks), named)] {
		row(w, "deadlock", map[bool]string{true: "proven: ", false: "suspected: "}[d.Proven]+plain(d.Explanation))
		row(w, "", some(d.Variables))
	}
	if len(r.Deadlocks) > named {
		row(w, "deadlock", fmt.Sprintf("%d more are in the result document", len(r.Deadlocks)-named))
	}
	if r.Changed != nil {
		printChanged(w, r)
	}
}

func printAssignment(w io.Writer, r *settle.Result, terminal bool) {
	if n := len(r.Assignment) + len(r.Tour) + len(r.Unassigned); terminal && n > onScreen {
		fmt.Fprintf(w, "\nThe %d values are too many to show here: use -o FILE or --json.\n", n)
		return
	}
	fmt.Fprintln(w)
	for _, b := range r.Assignment {
		_, _ = io.WriteString(w, plain(b.Name)+" = "+plain(b.Value.String())+"\n") // the buffer keeps its error
	}
	printReasons(w, r, true)
	for _, name := range r.Stops {
		fmt.Fprintln(w, plain(name))
	}
	for line := range slices.Chunk(r.Tour[len(r.Stops):], lineWidth/7) {
		fmt.Fprintln(w, strings.Trim(fmt.Sprint(line), "[]"))
	}
}

// printReasons names what is unassigned, all of it or what has a reason, and then whatever
// else the checker has a complaint about.
func printReasons(w io.Writer, r *settle.Result, all bool) {
	others := maps.Clone(r.Reasons)
	for _, name := range r.Unassigned {
		if reason := r.Reasons[name]; reason != "" {
			fmt.Fprintf(w, "%s is unassigned: %s\n", plain(name), plain(reason))
		} else if all {
			fmt.Fprintf(w, "%s is unassigned\n", plain(name))
		}
		delete(others, name)
	}
	for _, name := range slices.Sorted(maps.Keys(others)) {
		fmt.Fprintf(w, "%s: %s\n", plain(name), plain(others[name]))
	}
}
