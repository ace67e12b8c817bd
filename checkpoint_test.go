package settle

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/settle-solver/settle/problem"
)

func read(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestResumeGoesOnFromTheCheckpoint(t *testing.T) {
	p, path := load(t, "gen:coloring,edges=2000"), filepath.Join(t.TempDir(), "run")
	o := using("tabu length=7")
	o.Checkpoint, o.MaxSteps = path, 30
	first := solve(t, p, o)
	next := solve(t, p, Options{Resume: path, MaxSteps: 1})
	if next.Algorithm != "tabu" || next.Params["length"] != "7" || next.Violations > first.Violations || first.Violations == 0 {
		t.Errorf("%s %v went from %d violations to %d", next.Algorithm, next.Params, first.Violations, next.Violations)
	}
	saved := read(t, path)
	o.MaxSteps = 1
	if solve(t, p, o); !bytes.Equal(read(t, path), saved) {
		t.Error("a worse run replaced the checkpoint")
	}
}

func TestBadCheckpointIsRefusedAndLeftAlone(t *testing.T) {
	p, path := clique(t, 4, 4), filepath.Join(t.TempDir(), "run")
	solve(t, p, Options{Checkpoint: path})
	good := read(t, path)
	for _, c := range []struct {
		p    *problem.Problem
		data []byte
		want string
	}{
		{clique(t, 4, 5), good, "another problem"},
		{p, good[:len(good)/2], "damaged"},
		{p, bytes.Replace(good, []byte(`"violations":0`), []byte(`"violations":1`), 1), "checksum"},
		{p, bytes.Replace(good, []byte(`"format":1`), []byte(`"format":99`), 1), "format 99"},
		{p, []byte("my notes"), "no checkpoint"},
	} {
		if err := os.WriteFile(path, c.data, 0o600); err != nil {
			t.Fatal(err)
		}
		for _, o := range []Options{{Resume: path}, {Checkpoint: path}} {
			if _, err := Solve(t.Context(), c.p, o); err == nil || !strings.Contains(err.Error(), c.want) || !bytes.Equal(read(t, path), c.data) {
				t.Errorf("got %v, want %s", err, c.want)
			}
		}
	}
}

// Release c0e823f wrote these files, and they must open whole in every later one.
func TestStoredResultsKeepEveryField(t *testing.T) {
	for _, name := range []string{"result", "deadlock", "livelock", "migration", "cutset", "tour"} {
		path := "testdata/format1/" + name + ".json"
		stored, err := ReadResult(path)
		if err != nil {
			t.Fatal(err)
		}
		var again bytes.Buffer
		if err := stored.Write(&again, nil, "json"); err != nil || !bytes.Equal(again.Bytes(), read(t, path)) {
			t.Errorf("%s became %s (%v)", path, &again, err)
		}
	}
}

func TestStoredFormatsOpen(t *testing.T) {
	p := load(t, "testdata/format1/model.yaml")
	stored, err := ReadResult("testdata/format1/result.json")
	if err != nil {
		t.Fatal(err)
	}
	if v, err := Verify(p, stored); err != nil || v.Cost != stored.Cost || StatusOf(v) != Solved {
		t.Errorf("%+v, %v", v, err)
	}
	if r := solve(t, p, Options{Resume: "testdata/format1/checkpoint.json", MaxSteps: 1}); !slices.Equal(r.Assignment, stored.Assignment) {
		t.Errorf("resumed at %v", r.Assignment)
	}
}
