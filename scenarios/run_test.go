package scenarios

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

const small = `
instances: gen:coloring,vertices=40,edges=95,seed=$seed
algorithms:
  - min-conflicts
  - tabu
  - genet
  - {run: era, simulate: true, shards: 3, delay: 50us, jitter: 20us, loss: 0.05}
max-steps: 2000
seeds: 5
`

func TestResumingGivesTheSameRows(t *testing.T) {
	s := scenario(t, small)
	whole := run(t, s)
	want, journal := sheet(t, whole), read(t, whole, journalFile)
	firstLine := strings.Index(journal, "\n")
	for _, kept := range []int{0, 1, firstLine, firstLine + 1, len(journal) / 2, len(journal) - 1, len(journal)} {
		folder, calls := t.TempDir(), 0
		write(t, folder, manifestFile, read(t, whole, manifestFile))
		write(t, folder, journalFile, journal[:kept])
		summary, err := s.Run(t.Context(), Options{Folder: folder, Workers: 3, Observe: func(int) { calls++ }})
		must(t, err)
		before, after := strings.Count(journal[:kept], "\n"), read(t, folder, journalFile)
		if summary.Resumed != before || calls-1 != s.Trials()-before || strings.Count(after, "\n") != s.Trials() {
			t.Errorf("after %d bytes and %d trials: %+v, %d trials run", kept, before, summary, calls-1)
		}
		if got := sheet(t, folder); !reflect.DeepEqual(got, want) {
			t.Fatalf("after %d bytes:\ngot  %v\nwant %v", kept, got, want)
		}
	}
}

func TestInterruptionKeepsWholeTrialsOnly(t *testing.T) {
	s, folder := scenario(t, small), t.TempDir()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	summary, err := s.Run(ctx, Options{Folder: folder, Workers: 2, Observe: func(done int) {
		if done == 7 {
			cancel()
		}
	}})
	if !errors.Is(err, context.Canceled) || summary.Done < 7 || summary.Done > 8 || len(sheet(t, folder)) != summary.Done {
		t.Fatalf("%+v, %v", summary, err)
	}
	_, err = s.Run(t.Context(), Options{Folder: folder})
	must(t, err)
	if got, want := sheet(t, folder), sheet(t, run(t, s)); !reflect.DeepEqual(got, want) {
		t.Errorf("got  %v\nwant %v", got, want)
	}
}

func TestFolderTakesOneStudy(t *testing.T) {
	const text = "instances: g.col\ncolors: 3\nalgorithms: tabu\nmax-steps: 10\nseeds: 3\n"
	inputs := t.TempDir()
	write(t, inputs, "g.col", triangle)
	folder := run(t, load(t, write(t, inputs, "s.yaml", text), false))
	again := func(text string, quick bool, want string) {
		t.Helper()
		_, err := load(t, write(t, inputs, "s.yaml", text), quick).Run(t.Context(), Options{Folder: folder})
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	again(text+"# a remark\nabout: new words\nplots: [moves]", false, "")
	again(strings.Replace(text, "10", "11", 1), false, "have changed")
	again(strings.Replace(text, "seeds: 3", "seeds: 4", 1), false, "have changed")
	again(text, true, "a quick study and a full one")

	held, err := openFolder(folder, load(t, write(t, inputs, "s.yaml", text), false))
	must(t, err)
	again(text, false, "another study is running")
	must(t, held.journal.Close())

	write(t, inputs, "g.col", "p edge 3 1\ne 1 2\n")
	again(text, false, "have changed")
	write(t, inputs, "g.col", triangle)
	write(t, folder, journalFile, "{\n"+read(t, folder, journalFile))
	again(text, false, "trials.jsonl:1: this line is damaged")
	write(t, folder, manifestFile, `{"format": 2}`)
	again(text, false, "has format 2")
	must(t, os.Remove(filepath.Join(folder, manifestFile)))
	again(text, false, "is here already")
}

// Release c0e823f wrote this study and its scenario. It lacks its last trial, and
// has the start of that line.
func TestFormat1StillResumes(t *testing.T) {
	folder := t.TempDir()
	must(t, os.CopyFS(folder, os.DirFS("testdata/format1")))
	summary, err := load(t, filepath.Join(folder, scenarioFile), false).Run(t.Context(), Options{Folder: folder})
	must(t, err)
	if summary.Resumed != 3 || summary.Done != 4 {
		t.Fatalf("%+v", summary)
	}
	for i, want := range sheet(t, "testdata/format1")[:summary.Resumed] {
		got := sheet(t, folder)[i]
		for name := range want {
			if got[name] != want[name] {
				t.Errorf("row %d has %s=%q, want %q", i+1, name, got[name], want[name])
			}
		}
	}
}

func TestStudyOfAChangedBuiltInGoesOnAsItBegan(t *testing.T) {
	const earlier = "name: scaling\ninstances: gen:coloring\nalgorithms: genet\nsimulate: true\nseeds: 2\n"
	folder := run(t, scenario(t, earlier))
	summary, err := load(t, "scaling", false).Run(t.Context(), Options{Folder: folder})
	if err != nil || summary.Resumed != 2 || summary.Done != 2 || read(t, folder, scenarioFile) != earlier {
		t.Errorf("%+v, %v", summary, err)
	}
	if _, err := load(t, "cutset", false).Run(t.Context(), Options{Folder: folder}); err == nil {
		t.Error("another scenario took the folder")
	}
}

func TestCellsStayText(t *testing.T) {
	for cell, want := range map[string]string{"=1+1": "'=1+1", "@a": "'@a", "-1+2": "'-1+2", "+Inf": "'+Inf", "-1.5": "-1.5", "a=b": "a=b"} {
		if got := asText(cell); got != want {
			t.Errorf("%q became %q, want %q", cell, got, want)
		}
	}
	rows := sheet(t, run(t, scenario(t, "name: =A1\ninstances: gen:queens\nalgorithms: [{run: tabu, label: '@é'}]\nseeds: 1")))
	if rows[0]["experiment"] != "'=A1" || rows[0]["label"] != "'@é" {
		t.Error(rows[0])
	}
}

// BenchmarkOverhead runs a study of 10,000 trials that need no search to speak of,
// so all its time counts as overhead: checking, starting each run, the journal,
// runs.csv and the report.
func BenchmarkOverhead(b *testing.B) {
	const trials = 10_000
	path := write(b, b.TempDir(), "s.yaml", "instances: gen:queens,n=4\nalgorithms: min-conflicts\nmax-steps: 100\nseeds: 10000")
	for b.Loop() {
		summary, err := load(b, path, false).Run(b.Context(), Options{Folder: b.TempDir(), Workers: 1})
		if err != nil || summary.Done != trials {
			b.Fatal(summary, err)
		}
	}
	b.ReportMetric(b.Elapsed().Seconds()*1000/trials/float64(b.N), "ms/trial")
}
