package clusters

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/settle-solver/settle/problem"
)

func TestExampleFilesNameEachOther(t *testing.T) {
	paths, err := filepath.Glob("../cluster-config/node*.yaml")
	check(t, err)
	if len(paths) != 3 {
		t.Fatalf("the examples are %v", paths)
	}
	for _, a := range paths {
		for _, b := range paths {
			if a != b && !slices.Contains(read(t, a).peers, read(t, b).listen) {
				t.Errorf("%s does not name the node of %s", a, b)
			}
		}
	}
}

// Release c0e823f wrote these files. Their keys are made anew.
func TestFormat1StillOpens(t *testing.T) {
	paths := guardedFiles(t, []string{"other.example"})
	for _, path := range paths {
		stored, err := os.ReadFile(filepath.Join("testdata/format1", filepath.Base(path)))
		check(t, err)
		check(t, os.WriteFile(path, stored, 0o600))
	}
	node, client := read(t, paths[0]), read(t, paths[1])
	if node.name != "bo.example-7500" || node.listen != (address{"0.0.0.0", 7500}) || node.advertise != "bo.example" || node.keys.tls == nil ||
		node.keys.secret == "" || !slices.Equal(client.peers, append(node.peers, address{"bo.example", 7500})) {
		t.Errorf("the files give %+v and %+v", node, client)
	}
}

func TestNodeFilesAsEditorsSaveThem(t *testing.T) {
	const plain = "format: 1\r\nname: büro\r\nlisten: '[::1]:7500'\r\npeers: [a, 'b:9']\r\nlimits:\r\n  labels: 1_000\r\n"
	wide := []byte{0xff, 0xfe}
	for _, r := range plain {
		wide = append(wide, byte(r), 0)
	}
	for _, content := range []string{plain, "\ufeff" + plain, "# a note\n---\n" + plain, string(wide)} {
		c := read(t, writeFile(t, "node.yaml", content))
		if c.name != "büro" || c.listen != (address{"::1", 7500}) || c.limits.Labels != 1000 ||
			!slices.Equal(c.peers, []address{{"a", defaultPort}, {"b", 9}}) {
			t.Errorf("%q gives %+v", content, c)
		}
	}
}

func TestBadNodeFiles(t *testing.T) {
	short := writeFile(t, "secret", "short\n")
	for _, test := range []struct {
		content string
		line    int
		want    string
	}{
		{"", 0, "format: 1"},
		{"name: a", 0, "format is missing"},
		{"new: 1\nformat: 2", 2, "reads format 1"},
		{"format: 1\nlisen: a", 2, "listen"},
		{"format: 1\nname: a\nname: b", 3, "a duplicate of line 2"},
		{"format: 1\npeers: [a", 2, "]"},
		{"format: 1\npeers: a", 2, "expected a list"},
		{"format: 1\npeers:\n  - a\n  - b:99999", 4, "port"},
		{"format: 1\nlisten: nats://a:1", 2, "HOST:PORT"},
		{"format: 1\nlisten: 0.0.0.0", 0, "set advertise"},
		{"format: 1\nthreads: 0", 2, "whole number"},
		{"format: 1\nthreads:", 2, "single value"},
		{"format: 1\ncluster: a.>", 2, "not allowed"},
		{"format: 1\ncluster: _", 2, "NATS reserves"},
		{"format: 1\nlimits:\n  job: 1", 3, "jobs"},
		{"format: 1\nlimits:\n  memory: 4G", 3, "4GiB"},
		{"format: 1\nstore: ''", 2, "a folder"},
		{"format: 1\nkeep_jobs: 7", 2, "keep_jobs"},
		{"format: 1\nnats: http://a", 2, "nats://HOST"},
		{"format: 1\nmonitor: 80", 2, "HOST:PORT"},
		{"format: 1\nmonitor: localhost:http-ish", 2, "HOST:PORT"},
		{"format: 1\nsecret_file: absent", 2, "absent"},
		{"format: 1\nsecret_file: " + short, 2, "at least 16"},
		{"format: 1\ntls: {ca: a}", 2, "all of ca, cert and key"},
	} {
		path := writeFile(t, "node.yaml", test.content)
		_, err := ReadConfig(path)
		wantError(t, err, path, test.want)
		if input := new(problem.InputError); !errors.As(err, &input) || input.Line != test.line {
			t.Errorf("%q gives %v, want an input error at line %d", test.content, err, test.line)
		}
	}
	_, err := ReadConfig(filepath.Join(t.TempDir(), "absent.yaml"))
	if !errors.Is(err, os.ErrNotExist) {
		t.Errorf("an absent file gives %v", err)
	}
}

func TestASecretSavedOnWindowsIsTheSame(t *testing.T) {
	const secret = "0123456789abcdef"
	path := writeFile(t, "secret", "\ufeff"+secret+"\r\n")
	if got := read(t, writeFile(t, "node.yaml", "format: 1\nsecret_file: "+path)).keys.secret; got != secret {
		t.Errorf("the secret is %q", got)
	}
}
