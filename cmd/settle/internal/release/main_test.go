package main

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/settle-solver/settle/internal/testenv"
)

func output(t *testing.T, args ...string) string {
	t.Helper()
	out, err := exec.CommandContext(t.Context(), args[0], args[1:]...).CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %v\n%s", args, err, out)
	}
	return strings.TrimSpace(string(out))
}

// The clone has a small program in settle's place, which builds at once.
func TestArchivesHaveTheirVersionAndRun(t *testing.T) {
	git, tar := testenv.Program(t, "git"), testenv.Program(t, "tar")
	out := t.TempDir()
	t.Chdir(t.TempDir())
	t.Setenv("GOFLAGS", "")
	t.Setenv("GOWORK", "off")
	for path, text := range map[string]string{
		"go.mod": "module example.com/m\ngo 1.26\n", "docs/a.md": "A", "cmd/settle/main.go": "package main\nfunc main() { println(`ran`) }\n",
	} {
		if os.MkdirAll(filepath.Dir(path), 0o777) != nil || os.WriteFile(path, []byte(text), 0o666) != nil {
			t.Fatal("cannot write", path)
		}
	}
	for _, line := range []string{"init -q", "add .", "-c user.name=a -c user.email=a@example.com commit -qm a", "tag v1.2.3"} {
		output(t, append([]string{git}, strings.Fields(line)...)...)
	}
	if err := release(out, []string{runtime.GOOS + "/" + runtime.GOARCH, "windows/amd64"}); err != nil {
		t.Fatal(err)
	}
	own := "settle-v1.2.3-" + runtime.GOOS + "-" + runtime.GOARCH
	if output(t, tar, "xzf", filepath.Join(out, own+".tar.gz")); output(t, "./"+own+"/settle") != "ran" {
		t.Error("the binary does not run")
	}
	const windows = "settle-v1.2.3-windows-amd64"
	data, _ := os.ReadFile(filepath.Join(out, windows+".zip"))
	files, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"settle.exe", "docs/a.md"} {
		if _, err := fs.Stat(files, windows+"/"+name); err != nil {
			t.Error(err)
		}
	}
	if sums, _ := os.ReadFile(filepath.Join(out, "SHA256SUMS")); !strings.Contains(string(sums), fmt.Sprintf("%x  %s.zip\n", sha256.Sum256(data), windows)) {
		t.Errorf("the checksums are\n%s", sums)
	}
}
